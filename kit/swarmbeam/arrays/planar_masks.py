"""Masks over the half-space in front of a planar array.

Each kind names a direction by two angles of its own, `a` and `b`, in degrees. Its limits have
their corners along lines on which one of those is constant.
"""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.arrays.masks import Mask
from swarmbeam.arrays.units import forwards

Pair = tuple[np.ndarray, np.ndarray]
NEAR_THE_RIM = np.array([72.0, 80.0, 86.0])
"""A grid in u and v is sparse in angle there, so these get lines of their own."""


def from_elevation_azimuth(elevation: ArrayLike, azimuth: ArrayLike) -> Pair:
    """The direction cosines u and v."""
    v = np.cos(np.radians(elevation)) * np.sin(np.radians(azimuth))
    return np.sin(np.radians(elevation)) + 0 * v, v


def to_elevation_azimuth(u: ArrayLike, v: ArrayLike) -> Pair:
    w = forwards(u, v)
    return np.degrees(np.arctan2(u, np.hypot(v, w))), np.degrees(np.arctan2(v, w))


def _from_theta_phi(theta: ArrayLike, phi: ArrayLike) -> Pair:
    radius = np.sin(np.radians(theta))
    return radius * np.cos(np.radians(phi)), radius * np.sin(np.radians(phi))


def _to_theta_phi(u: ArrayLike, v: ArrayLike) -> Pair:
    return np.degrees(np.arcsin(np.minimum(np.hypot(u, v), 1))), np.degrees(np.arctan2(v, u))


def _rings(thetas: np.ndarray, step: float) -> list[Pair]:
    """Circles round the z axis, with a point every `step` in direction cosine."""
    counts = 4 * (2 + (np.pi / 2 * np.sin(np.radians(thetas)) / step).astype(int))
    return [
        (np.full(count, theta), np.linspace(-180, 180, count, endpoint=False))
        for theta, count in zip(thetas, counts, strict=True)
    ]


def _corner_lines(mask: Mask, fine: bool) -> np.ndarray:
    """A mask of very many corners is a smooth curve, of which only the steps need lines."""
    angles = mask.sample(np.arange(*mask.span, 0.5), 2, beside=False) if fine else mask.corners
    lines = angles[np.isin(angles, mask.corners) | (angles % 0.5 != 0)]
    if len(lines) > 100:
        levels = np.array([mask.limits(mask.corners + side) for side in (-0.05, 0.05)]).clip(-300)
        bend = np.abs(levels.sum(axis=0) - 2 * np.clip(mask.limits(mask.corners), -300, 0)).max(
            axis=0
        )
        lines = np.union1d(mask.corners[np.argsort(-bend)[:100]], mask.span)
    rim = np.r_[-NEAR_THE_RIM, NEAR_THE_RIM] if fine else np.empty(0)
    return np.union1d(lines, rim[rim > mask.span[0]])


class PlanarMask(ABC):
    second_angle: str
    """What a result calls the angle `b`."""
    spans: tuple[tuple[float, float], tuple[float, float]]
    cross: Mask
    """Its upper limit is on the cross-polar level, by θ, in dB below the co-polar peak."""

    @abstractmethod
    def cosines(self, a: ArrayLike, b: ArrayLike) -> Pair: ...

    @abstractmethod
    def angles(self, u: ArrayLike, v: ArrayLike) -> Pair: ...

    @abstractmethod
    def limits(self, a: np.ndarray, b: np.ndarray) -> Pair:
        """Upper and lower co-polar limit in dB."""

    @abstractmethod
    def reach(self, a: np.ndarray, b: np.ndarray, step: float) -> Pair:
        """How far each angle must move, for the direction cosines to move by `step`."""

    @abstractmethod
    def _own_lines(self, step: float, fine: bool) -> list[Pair]: ...

    @abstractmethod
    def aim(self) -> tuple[float, float]:
        """The u and v at which the mask wants its beam."""

    def lines(self, step: float, fine: bool) -> list[Pair]:
        """Points along every corner and the rim, `step` apart. `fine` adds lines between them."""
        return self._own_lines(step, fine) + self.rings(
            _corner_lines(self.cross, False)[1:-1], step
        )

    def rings(self, thetas: np.ndarray, step: float) -> list[Pair]:
        """Circles round the z axis, in this mask's angles."""
        return [self.angles(*_from_theta_phi(*ring)) for ring in _rings(thetas, step)]

    def cross_limit(self, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        if not self.cross.upper:
            return np.full(np.shape(u), np.inf)
        # Rounded, so that a point on a corner's ring is not nudged off it.
        return self.cross.limits(_to_theta_phi(u, v)[0].round(9))[0]


class RoundMask(PlanarMask):
    """The same limits at every φ. The angles are θ and φ."""

    second_angle, spans = "phi_deg", ((0.0, 90.0), (-540.0, 540.0))

    def __init__(self, theta: Mask, cross: Mask) -> None:
        self.theta, self.cross = theta, cross

    def cosines(self, a: ArrayLike, b: ArrayLike) -> Pair:
        return _from_theta_phi(a, b)

    def angles(self, u: ArrayLike, v: ArrayLike) -> Pair:
        return _to_theta_phi(u, v)

    def limits(self, a: np.ndarray, b: np.ndarray) -> Pair:
        return self.theta.limits(a)

    def reach(self, a: np.ndarray, b: np.ndarray, step: float) -> Pair:
        cos, sin = np.cos(np.radians(a)), np.sin(np.radians(a))
        return np.degrees(step / np.maximum(cos, step**0.5)), np.degrees(
            step / np.maximum(sin, step / 3)
        )

    def _own_lines(self, step: float, fine: bool) -> list[Pair]:
        return _rings(_corner_lines(self.theta, fine), step)

    def aim(self) -> tuple[float, float]:
        return 0.0, 0.0


class SectorMask(PlanarMask):
    """The product of two cuts' masks. The angles are elevation and azimuth."""

    second_angle, spans = "azimuth_deg", ((-90.0, 90.0), (-90.0, 90.0))

    def __init__(self, elevation: Mask, azimuth: Mask, floor_db: float, cross: Mask) -> None:
        self.elevation, self.azimuth, self.floor_db, self.cross = (
            elevation,
            azimuth,
            floor_db,
            cross,
        )

    def cosines(self, a: ArrayLike, b: ArrayLike) -> Pair:
        return from_elevation_azimuth(a, b)

    def angles(self, u: ArrayLike, v: ArrayLike) -> Pair:
        return to_elevation_azimuth(u, v)

    def limits(self, a: np.ndarray, b: np.ndarray) -> Pair:
        upper, lower = np.add(self.elevation.limits(a), self.azimuth.limits(b))
        return np.maximum(upper, self.floor_db), lower

    def reach(self, a: np.ndarray, b: np.ndarray, step: float) -> Pair:
        cos_a, cos_b = (np.maximum(np.cos(np.radians(angle)), step**0.5) for angle in (a, b))
        return np.degrees(step / cos_a), np.degrees(step / cos_a / cos_b)

    def _own_lines(self, step: float, fine: bool) -> list[Pair]:
        even = np.linspace(-90, 90, 2 * int(np.pi / 2 / step) + 1)
        across, down = (_corner_lines(mask, fine) for mask in (self.azimuth, self.elevation))
        every_az, every_el = np.union1d(even, across), np.union1d(even, down)
        level = [(np.full(len(every_az), el), every_az) for el in down]
        return level + [(every_el, np.full(len(every_el), az)) for az in across]

    def aim(self) -> tuple[float, float]:
        u = self.elevation.aim()
        return u, self.azimuth.aim() * float(np.sqrt(1 - u**2))


def cut_paths(through: tuple[ArrayLike, ArrayLike], degrees: np.ndarray) -> dict[str, Pair]:
    """The u and v along the elevation and the azimuth cut through one u and v."""
    elevation, azimuth = to_elevation_azimuth(*through)
    return {
        "elevation": from_elevation_azimuth(degrees, azimuth),
        "azimuth": from_elevation_azimuth(elevation, degrees),
    }
