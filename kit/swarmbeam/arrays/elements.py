"""What one radiator does alone. It faces +z; a direction is given by its cosines u, v and w."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

Polarisation = Literal["total", "x", "y", "left", "right"]
Field = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True, kw_only=True)
class Element(ABC):
    polarisation: Polarisation = "total"
    """The wanted polarisation. With "total", all the power counts as co-polar."""
    ludwig: int = 3

    @abstractmethod
    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        """Eθ and Eφ; angles in radians."""

    def powers(self, u: ArrayLike, v: ArrayLike, w: ArrayLike | None = None) -> np.ndarray:
        """Co-polar, cross-polar and total power, stacked. With no `w`, in front of the array."""
        off_axis = np.hypot(u, v)
        w = np.sqrt(np.maximum(1 - off_axis**2, 0)) if w is None else w
        theta, phi = np.arctan2(off_axis, w), np.arctan2(v, u)
        e_theta, e_phi = self.field(theta, phi)
        total = np.abs(e_theta) ** 2 + np.abs(e_phi) ** 2
        if self.polarisation == "total":
            return np.array([total, 0 * total, total])
        if self.ludwig == 1:  # project on fixed axes; the third definition follows the sphere
            e_theta = e_theta * np.cos(theta)
        x = e_theta * np.cos(phi) - e_phi * np.sin(phi)
        y = e_theta * np.sin(phi) + e_phi * np.cos(phi)
        if self.polarisation in ("left", "right"):
            x, y = (x + 1j * y) / np.sqrt(2), (x - 1j * y) / np.sqrt(2)
        co, cross = (x, y) if self.polarisation in ("x", "right") else (y, x)
        return np.array([np.abs(co) ** 2, np.abs(cross) ** 2, total])


def _in_front(theta: np.ndarray) -> np.ndarray:
    return theta <= np.pi / 2 + 1e-12


@dataclass(frozen=True)
class Patch(Element):
    """Lanza's equations (3) and (4): `a` along x and `b`, the resonant side, along y."""

    a: float
    b: float

    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        u, v = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
        slots = np.sinc(self.a * u) * np.cos(np.pi * self.b * v) * _in_front(theta)
        return slots * np.sin(phi), slots * np.cos(theta) * np.cos(phi)


@dataclass(frozen=True)
class Dipole(Element):
    """A thin wire with a sinusoidal current, in free space, along "x" or "y"."""

    length: float
    axis: str

    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        turned = phi - np.pi / 2 * (self.axis == "y")
        along = np.sin(theta) * np.cos(turned)
        # (cos(πL·along) − cos(πL)) / (1 − along²), in a form that is finite on the axis
        shape = np.sinc(self.length * (1 + along) / 2) * np.sinc(self.length * (1 - along) / 2)
        return shape * np.cos(theta) * np.cos(turned), -shape * np.sin(turned)


@dataclass(frozen=True)
class Cosine(Element):
    """A field of cos(θ) to the power `exponent`, polarised along y, and nothing behind."""

    exponent: float

    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        shape = np.abs(np.cos(theta)) ** self.exponent * _in_front(theta)
        return shape * np.sin(phi), shape * np.cos(phi)


@dataclass(frozen=True)
class Measured(Element):
    """A pattern from a file. `lookup` takes θ and φ in degrees."""

    lookup: Callable[[np.ndarray, np.ndarray], Field]

    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        return self.lookup(np.degrees(theta), np.degrees(phi))
