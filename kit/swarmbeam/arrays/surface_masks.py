"""Masks over the half-space in front of an array, or over the whole sphere.

Each kind names a direction by two angles of its own, in degrees. Its limits have their corners
along lines on which one of those is constant.
"""

from abc import abstractmethod
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.arrays.circle_mask import CircleMask
from swarmbeam.arrays.directions import (
    Pair,
    from_elevation_azimuth,
    from_theta_phi,
    in_front,
    to_elevation_azimuth,
    to_theta_phi,
)
from swarmbeam.arrays.masks import CutMask, Mask, PrincipalCut
from swarmbeam.arrays.units import SPANS, to_u

NEAR_THE_RIM = np.array([72.0, 80.0, 86.0])
"""A grid in u and v is sparse in angle there, so these get lines of their own."""
MOST_LINES = 100
ALL_ROUND = (-540.0, 540.0)


class SurfaceMask(Mask):
    spans: tuple[tuple[float, float], tuple[float, float]]
    """How far each of the two angles may go."""

    def __init__(self, cross: CutMask | None, whole: bool) -> None:
        self.region = "sphere" if whole else "front"
        self.cross = cross or CutMask(angle="theta")
        """Its upper limit is on the cross-polar level, by θ, in dB below the co-polar peak."""

    @abstractmethod
    def reach(self, angles: np.ndarray, step: float) -> np.ndarray:
        """How far each angle must move, for the direction cosines to move by `step`."""

    @abstractmethod
    def _own_lines(self, step: float, fine: bool) -> list[np.ndarray]: ...

    @abstractmethod
    def corner_angles(self, fine: bool) -> Pair:
        """The values of each angle along which the limits bend."""

    @abstractmethod
    def circle_radius(self, first: np.ndarray) -> np.ndarray:
        """Of the circle that the second angle runs round, at these values of the first."""

    def at(self, degrees: ArrayLike, azimuth: ArrayLike = 0.0) -> np.ndarray:
        return from_elevation_azimuth(degrees, azimuth)

    def clipped(self, angles: np.ndarray) -> np.ndarray:
        return np.array([angles[0].clip(*self.spans[0]), angles[1].clip(*self.spans[1])])

    def lines(self, step: float, fine: bool) -> list[np.ndarray]:
        """Directions along every corner and the rim, `step` apart. `fine` adds lines between."""
        cross_corners = _corner_angles(self.cross, fine=False)[1:-1]
        return self._own_lines(step, fine) + self.rings(cross_corners, step)

    @staticmethod
    def rings(thetas: np.ndarray, step: float) -> list[np.ndarray]:
        """Circles round the z axis, with a direction every `step` in direction cosine."""
        counts = 4 * (2 + (np.pi / 2 * np.sin(np.radians(thetas)) / step).astype(int))
        return [
            from_theta_phi(theta, np.linspace(-180, 180, count, endpoint=False))
            for theta, count in zip(thetas, counts, strict=True)
        ]

    def cross_limit(self, vectors: np.ndarray) -> np.ndarray | float:
        return self.cross.limits(to_theta_phi(vectors)[0])[0] if self.cross.upper else np.inf

    def principal_cuts(self, through: np.ndarray) -> list[PrincipalCut]:
        elevation, azimuth = map(float, to_elevation_azimuth(through))
        span = SPANS["phi" if self.region == "sphere" else "broadside"]
        return [
            PrincipalCut("elevation", elevation, partial(from_elevation_azimuth, azimuth=azimuth)),
            PrincipalCut("azimuth", azimuth, partial(from_elevation_azimuth, elevation), span),
        ]

    def turn_deg(self, before: np.ndarray, after: np.ndarray) -> float:
        return float(np.degrees(2 * np.arcsin(np.linalg.norm(after - before) / 2)))


class RoundMask(SurfaceMask):
    """The same limits at every φ. The angles are θ and φ."""

    angle_keys = ("angle_deg", "phi_deg")

    def __init__(self, theta: CutMask | None = None, cross: CutMask | None = None) -> None:
        self.theta = theta or CutMask(angle="theta")
        self.spans = (self.theta.span, ALL_ROUND)
        super().__init__(cross, whole=self.theta.span[1] > 90)

    def corner_angles(self, fine: bool) -> Pair:
        return _corner_angles(self.theta, fine), np.empty(0)

    def circle_radius(self, first: np.ndarray) -> np.ndarray:
        return np.sin(np.radians(first))

    def narrowest_deg(self) -> float:
        return self.theta.narrowest_deg()

    def directions(self, angles: np.ndarray) -> np.ndarray:
        return from_theta_phi(*angles)

    def angles(self, vectors: np.ndarray) -> np.ndarray:
        return np.array(to_theta_phi(vectors))

    def limits(self, *angles: ArrayLike) -> Pair:
        return self.theta.limits(angles[0])

    def reach(self, angles: np.ndarray, step: float) -> np.ndarray:
        theta = np.radians(angles[0])
        rates = np.maximum(np.cos(theta), step**0.5), np.maximum(np.sin(theta), step / 3)
        return np.degrees(step / np.array(rates))

    def _own_lines(self, step: float, fine: bool) -> list[np.ndarray]:
        return self.rings(_corner_angles(self.theta, fine), step)

    def aim(self) -> np.ndarray:
        if self.region == "front":
            return in_front(0.0, 0.0)
        thetas = np.arange(0, 180.1, 0.5)
        upper, lower = self.theta.limits(thetas)
        wanted = lower if np.isfinite(lower).any() else upper
        best = thetas[wanted == wanted.max()]
        at_a_pole = [pole for pole in (0, 180) if pole in best]
        return from_theta_phi(at_a_pole[0] if at_a_pole else best[len(best) // 2], 0)

    def served_widths(self) -> tuple[float, float]:
        across = 2 * max((float(to_u(piece[-1, 0])) for piece in self.theta.lower), default=0.0)
        return across, across

    def in_beam(self, vectors: np.ndarray) -> np.ndarray:
        return self.theta.in_beam_at(self.angles(vectors)[0])


class SectorMask(SurfaceMask):
    """The product of two cuts' masks. The angles are elevation and azimuth."""

    angle_keys = ("angle_deg", "azimuth_deg")

    def __init__(
        self, elevation: CutMask, azimuth: CutMask, floor_db: float, cross: CutMask
    ) -> None:
        whole = isinstance(azimuth, CircleMask)
        super().__init__(cross, whole)
        self.elevation, self.azimuth, self.floor_db = elevation, azimuth, floor_db
        self.spans = (elevation.span, ALL_ROUND if whole else azimuth.span)

    def corner_angles(self, fine: bool) -> Pair:
        return _corner_angles(self.elevation, fine), _corner_angles(self.azimuth, fine)

    def circle_radius(self, first: np.ndarray) -> np.ndarray:
        return np.cos(np.radians(first))

    def narrowest_deg(self) -> float:
        return min(self.elevation.narrowest_deg(), self.azimuth.narrowest_deg())

    def directions(self, angles: np.ndarray) -> np.ndarray:
        return from_elevation_azimuth(*angles)

    def angles(self, vectors: np.ndarray) -> np.ndarray:
        return np.array(to_elevation_azimuth(vectors))

    def limits(self, *angles: ArrayLike) -> Pair:
        upper, lower = np.add(self.elevation.limits(angles[0]), self.azimuth.limits(angles[1]))
        return np.maximum(upper, self.floor_db), lower

    def reach(self, angles: np.ndarray, step: float) -> np.ndarray:
        cos_elevation, cos_azimuth = np.maximum(np.cos(np.radians(angles)), step**0.5)
        return np.degrees([step / cos_elevation, step / cos_elevation / cos_azimuth])

    def _own_lines(self, step: float, fine: bool) -> list[np.ndarray]:
        even = np.linspace(-90, 90, 2 * int(np.pi / 2 / step) + 1)
        azimuths, elevations = (_corner_angles(cut, fine) for cut in (self.azimuth, self.elevation))
        across = [from_elevation_azimuth(at, np.union1d(even, azimuths)) for at in elevations]
        down = [from_elevation_azimuth(np.union1d(even, elevations), at) for at in azimuths]
        return across + down

    def aim(self) -> np.ndarray:
        u = self.elevation.aim_cosine
        if isinstance(self.azimuth, CircleMask):
            return from_elevation_azimuth(np.degrees(np.arcsin(u)), self.azimuth.aim_deg)
        return in_front(u, self.azimuth.aim_cosine * np.sqrt(1 - u**2))

    def served_widths(self) -> tuple[float, float]:
        if not (self.elevation.lower and self.azimuth.lower):
            return 0.0, 0.0
        return self.elevation.served_widths()[0], self.azimuth.served_widths()[0]

    def in_beam(self, vectors: np.ndarray) -> np.ndarray:
        elevation, azimuth = self.angles(vectors)
        return self.elevation.in_beam_at(elevation) & self.azimuth.in_beam_at(azimuth, True)


def _corner_angles(mask: CutMask, fine: bool) -> np.ndarray:
    """The angles that get a line: corners, and with `fine` the insides of short segments too."""
    angles = mask.corners
    if fine:
        half_degrees = np.arange(*mask.span, 0.5)
        added = np.setdiff1d(mask.sample(half_degrees, 2, beside=False), half_degrees)
        angles = np.union1d(angles, added)
    if len(angles) > MOST_LINES:  # a smooth curve, of which only the sharpest bends need lines
        left, centre, right = (
            np.clip(mask.limits(mask.corners + side), -300, 0) for side in (-0.05, 0, 0.05)
        )
        bend = np.abs(left - 2 * centre + right).max(axis=0)
        angles = np.union1d(mask.corners[np.argsort(-bend)[:MOST_LINES]], mask.span)
    if fine:
        rim = np.concatenate([-NEAR_THE_RIM, NEAR_THE_RIM])
        angles = np.union1d(angles, rim[rim > mask.span[0]])
    return angles
