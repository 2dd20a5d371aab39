"""Directions as unit vectors: three rows u, v and w, along x, y and z. An array faces +z."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

Pair = tuple[np.ndarray, np.ndarray]


def stacked(u: ArrayLike, v: ArrayLike, w: ArrayLike) -> np.ndarray:
    vectors = np.empty((3, *np.broadcast(u, v, w).shape))
    vectors[0], vectors[1], vectors[2] = u, v, w
    return vectors


def in_front(u: ArrayLike, v: ArrayLike = 0.0) -> np.ndarray:
    """The directions with these cosines along x and y, on the side of +z."""
    return stacked(u, v, np.sqrt(np.maximum(1 - np.square(u) - np.square(v), 0)))


def on_side(vectors: np.ndarray, side: int) -> np.ndarray:
    """The same u and v, in front (`side` = 1) or behind (−1). With 0, they stay as they are."""
    if not side:
        return vectors
    return stacked(vectors[0], vectors[1], side * np.abs(vectors[2]))


def is_behind(vectors: np.ndarray) -> np.ndarray:
    return vectors[2] < -1e-12


def from_theta_phi(theta: ArrayLike, phi: ArrayLike) -> np.ndarray:
    theta, phi = np.radians(theta), np.radians(phi)
    return stacked(np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta))


def to_theta_phi(vectors: np.ndarray) -> Pair:
    u, v, w = vectors
    return np.degrees(np.arctan2(np.hypot(u, v), w)), np.degrees(np.arctan2(v, u))


def from_elevation_azimuth(elevation: ArrayLike, azimuth: ArrayLike) -> np.ndarray:
    """Elevation is towards +x, and azimuth towards +y. An azimuth beyond ±90° is behind."""
    elevation, azimuth = np.radians(elevation), np.radians(azimuth)
    across = np.cos(elevation)
    return stacked(np.sin(elevation), across * np.sin(azimuth), across * np.cos(azimuth))


def to_elevation_azimuth(vectors: np.ndarray) -> Pair:
    u, v, w = vectors
    return np.degrees(np.arctan2(u, np.hypot(v, w))), np.degrees(np.arctan2(v, w))


@dataclass(frozen=True)
class Grid:
    """Every pair of a value of u and a value of v that is a real direction."""

    u: np.ndarray
    v: np.ndarray

    @cached_property
    def visible(self) -> np.ndarray:
        """[u, v]"""
        return np.hypot.outer(self.u, self.v) <= 1

    def vectors(self) -> np.ndarray:
        rows, columns = np.nonzero(self.visible)
        return in_front(self.u[rows], self.v[columns])


@dataclass(frozen=True)
class Directions:
    """A list of directions, and whatever order in it an array can use to save work."""

    vectors: np.ndarray
    grid: Grid | None = None
    """The list begins with this grid."""
    paired: bool = False
    """Its second half is its first, with −u for u."""

    @classmethod
    def of_grid(cls, grid: Grid, points: np.ndarray) -> "Directions":
        return cls(np.hstack([grid.vectors(), points]), grid)

    @cached_property
    def on_grid(self) -> int:
        return int(self.grid.visible.sum()) if self.grid else 0

    @property
    def points(self) -> np.ndarray:
        """Those that follow the grid."""
        return self.vectors[:, self.on_grid :]

    def behind(self) -> "Directions":
        return replace(self, vectors=on_side(self.vectors, -1))
