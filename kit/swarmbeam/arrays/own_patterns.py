"""Elements that do not share one pattern: those that face their own ways, and coupled ports.

Each field has one more axis than its directions, for the elements. Its phase counts from the
element's own position.
"""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from swarmbeam.arrays.elements import Cosine, Element, Field, radians_of

CHUNK = 2000
"""Directions at a time."""
NEAR_THE_HORIZON_DEG = 45


@dataclass(frozen=True, eq=False)
class OwnPatterns(Element):
    behind = "any"
    __eq__, __hash__ = object.__eq__, object.__hash__  # its tables are too large to compare

    @abstractmethod
    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        """Eθ and Eφ as [direction, element], from angles as [direction, 1] in radians."""

    def pair(self, vectors: np.ndarray) -> np.ndarray:
        """Eθ and Eφ in directions [3, direction], as [2, direction, element]."""
        return np.array(self.field(*radians_of(vectors[..., None])))

    def each_power(self, vectors: np.ndarray) -> np.ndarray:
        """`powers`, of every element."""
        listed = vectors.reshape(3, -1)
        parts = np.array_split(listed, 1 + listed.shape[1] // CHUNK, axis=1)
        powers = np.hstack([np.abs(self.components(part[..., None])) ** 2 for part in parts])
        return powers.reshape(*vectors.shape, powers.shape[-1])

    def powers(self, vectors: np.ndarray) -> np.ndarray:
        """The mean over the elements. N times it is the most that unit power can send there."""
        return self.each_power(vectors).mean(axis=-1)


@dataclass(frozen=True, eq=False)
class Ports(OwnPatterns):
    """Embedded patterns: each port's, with the others matched. The strongest has a peak of one."""

    lookup: Callable[[np.ndarray, np.ndarray], Field]
    """From θ and φ in degrees, as [direction], to Eθ and Eφ as [direction, port]."""
    gain_dbi: float | None = None
    """The realised gain of a field of one, where the files give a scale."""

    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        return self.lookup(np.degrees(theta[:, 0]), np.degrees(phi[:, 0]))


@dataclass(frozen=True, eq=False)
class Turned(OwnPatterns):
    """Copies of one element. A column of each of `rotations` is one of that copy's own axes."""

    element: Element
    rotations: np.ndarray
    """[distinct way of facing, 3, 3]"""
    which: np.ndarray
    """For each element, its index in `rotations`."""
    polarised: bool = True
    """Otherwise the fields add as plain numbers."""

    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        outwards, along_theta, along_phi = _axes(theta[:, 0], phi[:, 0])
        u, v, w = np.einsum("ngl,gd->ldn", self.rotations, outwards, optimize=True)
        if isinstance(self.element, Cosine) and not self.polarised:  # with no angles, for speed
            size = np.where(w >= -1e-12, np.abs(w) ** self.element.exponent, 0)[:, self.which]
            return size, np.zeros_like(size)
        own_angles = np.arctan2(np.hypot(u, v), w), np.arctan2(v, u)
        e_theta, e_phi = self.element.field(*own_angles)
        if not self.polarised:
            size = np.hypot(np.abs(e_theta), np.abs(e_phi))[:, self.which]
            return size, np.zeros_like(size)
        # Both bases are square to the same direction, so one is the other turned by some angle.
        own_theta = np.einsum("ngl,ldn->gdn", self.rotations, _axes(*own_angles)[1])
        cos = np.einsum("gdn,gd->dn", own_theta, along_theta)
        sin = np.einsum("gdn,gd->dn", own_theta, along_phi)
        turned = e_theta * cos - e_phi * sin, e_theta * sin + e_phi * cos
        return turned[0][:, self.which], turned[1][:, self.which]


def _axes(theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
    """The unit vectors along r, θ and φ, as [vector, xyz, ...]."""
    cos, sin, cos_phi, sin_phi = np.cos(theta), np.sin(theta), np.cos(phi), np.sin(phi)
    outwards, along_theta = (
        [sin * cos_phi, sin * sin_phi, cos],
        [cos * cos_phi, cos * sin_phi, -sin],
    )
    return np.array([outwards, along_theta, [-sin_phi, cos_phi, np.zeros_like(phi)]])


def turned(element: Element, facing: np.ndarray, polarised: bool) -> Turned:
    """`facing` has θ and φ of each boresight in degrees, and perhaps a roll about it.

    With a roll of zero an element stands upright, its own x axis along the sphere's θ. Where none
    is given, elements that all face near the horizon do so; any others tilt by the shortest way.
    """
    return _turned(element, tuple(map(tuple, facing.T.tolist())), polarised)


@lru_cache(maxsize=8)  # so that what is known of these elements is found again
def _turned(element: Element, facing: tuple[tuple[float, ...], ...], polarised: bool) -> Turned:
    from scipy.spatial.transform import Rotation

    theta, phi, *given = np.array(facing)
    upright = (np.abs(np.abs(theta) - 90) <= NEAR_THE_HORIZON_DEG).all()
    roll = given[0] if given else np.zeros_like(phi) if upright else -phi
    angles, which = np.unique(np.c_[phi, theta, roll], axis=0, return_inverse=True)
    rotations = Rotation.from_euler("ZYZ", angles, degrees=True).as_matrix()
    wanted: dict[str, Any] = {"polarisation": element.polarisation, "ludwig": element.ludwig}
    return Turned(element, rotations, which.ravel(), polarised, **wanted)
