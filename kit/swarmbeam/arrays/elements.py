"""What one radiator does alone. It faces +z, and directions are unit vectors [3, ...]."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

Polarisation = Literal["total", "x", "y", "left", "right", "theta", "phi"]
Behind = Literal["nothing", "mirror", "any"]
Field = tuple[np.ndarray, np.ndarray]
CO, CROSS, TOTAL = range(3)


def radians_of(vectors: np.ndarray) -> Field:
    """θ and φ."""
    u, v, w = vectors
    return np.arctan2(np.hypot(u, v), w), np.arctan2(v, u)


@dataclass(frozen=True, kw_only=True)
class Element(ABC):
    behind: ClassVar[Behind]
    """What it sends backwards, beside what it sends forwards."""
    polarisation: Polarisation = "total"
    """The wanted polarisation. With "total", all the power counts as co-polar."""
    ludwig: int = 3

    @abstractmethod
    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        """Eθ and Eφ; angles in radians."""

    def components(self, vectors: np.ndarray) -> np.ndarray:
        """The co-polar and the cross-polar field, and the size of the whole field, stacked."""
        return self.resolved(self.field(*radians_of(vectors)), vectors)

    def resolved(self, field: Field | np.ndarray, vectors: np.ndarray) -> np.ndarray:
        """`components`, of any Eθ and Eφ in these directions."""
        (e_theta, e_phi), w = field, vectors[2]
        total = np.sqrt(np.abs(e_theta) ** 2 + np.abs(e_phi) ** 2)
        if self.polarisation == "total":
            return np.array([total, np.zeros_like(total), total])
        if self.polarisation in ("theta", "phi"):
            pair = [e_theta, e_phi] if self.polarisation == "theta" else [e_phi, e_theta]
            return np.array([*pair, total])
        theta, phi = radians_of(vectors)
        circular = self.polarisation in ("left", "right")
        if self.ludwig == 1:  # project on fixed axes; the third definition follows the sphere
            e_theta = e_theta * w
        elif not circular:  # it has no meaning at −z, so behind the array it is taken about −z
            e_theta = np.where(_in_front(theta), e_theta, -e_theta)
        cos, sin = np.cos(phi), np.sin(phi)
        x, y = e_theta * cos - e_phi * sin, e_theta * sin + e_phi * cos
        if circular:
            x, y = (x + 1j * y) / np.sqrt(2), (x - 1j * y) / np.sqrt(2)
        return np.array([x, y, total] if self.polarisation in ("x", "right") else [y, x, total])

    def powers(self, vectors: np.ndarray) -> np.ndarray:
        """Co-polar, cross-polar and total power, stacked."""
        return np.abs(self.components(vectors)) ** 2


@dataclass(frozen=True)
class Isotropic(Element):
    behind = "mirror"

    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        return np.ones_like(theta), np.zeros_like(theta)

    def components(self, vectors: np.ndarray) -> np.ndarray:
        return np.multiply.outer([1.0, 0.0, 1.0], np.ones(vectors.shape[1:]))  # with no angles


ISOTROPIC = Isotropic()


def _in_front(theta: np.ndarray) -> np.ndarray:
    return theta <= np.pi / 2 + 1e-12


@dataclass(frozen=True)
class Patch(Element):
    """Lanza's equations (3) and (4): `a` along x and `b`, the resonant side, along y."""

    behind = "nothing"
    a: float
    b: float

    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        u, v = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
        slots = np.where(_in_front(theta), np.sinc(self.a * u) * np.cos(np.pi * self.b * v), 0)
        return slots * np.sin(phi), slots * np.cos(theta) * np.cos(phi)


@dataclass(frozen=True)
class Dipole(Element):
    """A thin wire with a sinusoidal current, in free space, along "x", "y" or "z"."""

    behind: ClassVar[Behind] = "mirror"
    length: float
    axis: str

    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        turned = phi - np.pi / 2 if self.axis == "y" else phi
        along = np.cos(theta) if self.axis == "z" else np.sin(theta) * np.cos(turned)
        # (cos(πL·along) − cos(πL)) / (1 − along²), in a form that is finite on the axis
        shape = np.sinc(self.length * (1 + along) / 2) * np.sinc(self.length * (1 - along) / 2)
        if self.axis == "z":
            return -shape * np.sin(theta), np.zeros_like(shape)
        return shape * np.cos(theta) * np.cos(turned), -shape * np.sin(turned)


@dataclass(frozen=True)
class DipoleOverGround(Dipole):
    """With its image in a perfect ground, `height` wavelengths below it."""

    behind = "nothing"
    height: float

    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        path = 2 * np.pi * self.height * np.cos(theta)
        both = np.where(_in_front(theta), np.cos(path) if self.axis == "z" else np.sin(path), 0)
        e_theta, e_phi = super().field(theta, phi)
        return both * e_theta, both * e_phi


@dataclass(frozen=True)
class Cosine(Element):
    """A field of cos(θ) to the power `exponent`, polarised along y, and nothing behind."""

    behind = "nothing"
    exponent: float

    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        shape = np.where(_in_front(theta), np.abs(np.cos(theta)) ** self.exponent, 0)
        return shape * np.sin(phi), shape * np.cos(phi)


@dataclass(frozen=True)
class Measured(Element):
    """A pattern from a file. `lookup` takes θ and φ in degrees."""

    behind = "any"
    lookup: Callable[[np.ndarray, np.ndarray], Field]

    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        return self.lookup(np.degrees(theta), np.degrees(phi))
