"""Pattern masks: limits in dB over directions, as straight lines between corners."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.arrays.directions import (
    Pair,
    from_elevation_azimuth,
    in_front,
    is_behind,
    stacked,
    to_elevation_azimuth,
)
from swarmbeam.arrays.units import SPANS, from_db, from_u, to_u
from swarmbeam.errors import InputError

TOLERANCE_DB = 0.05
"""A mask is met when the continuous pattern leaves it by no more than this."""

DEEPEST_DB = -150.0
HIGHEST_DB = 3.0
ON_CORNER_DEG = 1e-9
BESIDE_CORNER_DEG = 1e-6
SHAPED_LOBES = 2
Region = Literal["xz cut", "xy cut", "front", "sphere"]
LIMITS = ("upper", "lower", "cross")


def with_margin(limits_db: np.ndarray, margin_db: float) -> np.ndarray:
    """The three `LIMITS`, drawn in. Near 0 dB they move less, since the peak must stay there.

    A stray field that lifts a side lobe by the margin moves the beam about a tenth as far.
    """
    if not margin_db:
        return limits_db
    upper, lower, cross = limits_db
    raised = np.minimum(lower + margin_db / 10, lower / 2)
    return np.array([np.maximum(upper - margin_db, 2 * upper), raised, cross - margin_db])


class PrincipalCut(NamedTuple):
    """A circle of directions through a given one, along which a pattern is drawn and measured."""

    name: str
    through_deg: float
    directions: Callable[[np.ndarray], np.ndarray]
    """From degrees along the circle to unit vectors."""
    span: tuple[float, float] = SPANS["broadside"]
    """The part of it that is in front."""

    def degrees(self, length: float) -> np.ndarray:
        """Angles over the span, close enough to draw the pattern of an array this long."""
        return np.linspace(*self.span, 2 * int(np.clip(24 * length, 180, 1800)) + 1)


class Mask(ABC):
    """It names a direction by angles of its own, in degrees: one on a cut, two on a surface."""

    angle_keys: tuple[str, ...]
    """What a result calls them."""
    region: Region
    """The directions that it covers."""

    @abstractmethod
    def directions(self, angles: np.ndarray) -> np.ndarray:
        """From [angle, ...] to unit vectors [3, ...]."""

    @abstractmethod
    def angles(self, vectors: np.ndarray) -> np.ndarray:
        """The inverse of `directions`."""

    @abstractmethod
    def at(self, degrees: ArrayLike, azimuth: ArrayLike = 0.0) -> np.ndarray:
        """Unit vectors by a user's angles: a cut's own, or elevation and azimuth on a surface."""

    @abstractmethod
    def limits(self, *angles: ArrayLike) -> Pair:
        """Upper and lower co-polar limit in dB; 0 and −inf where none is listed."""

    def cross_limit(self, vectors: np.ndarray) -> np.ndarray | float:
        return np.inf

    def limits_at(self, vectors: np.ndarray) -> np.ndarray:
        """The three `LIMITS` in directions [3, direction]. Outside its region, nothing is asked."""
        limits = stacked(*self.limits(*self.angles(vectors)), self.cross_limit(vectors))
        if self.region != "sphere":
            limits[:, is_behind(vectors)] = [[0.0], [-np.inf], [np.inf]]
        return limits

    @abstractmethod
    def aim(self) -> np.ndarray:
        """The unit vector along which the mask wants its beam."""

    @abstractmethod
    def served_widths(self) -> tuple[float, float]:
        """How far the lower limits stretch, in u and in v."""

    def is_shaped(self, size: np.ndarray) -> bool:
        """Whether the beam must be much wider than the pencil beam of an array of this size."""
        return bool((size[:2] * self.served_widths()).max() > SHAPED_LOBES)

    @abstractmethod
    def in_beam(self, vectors: np.ndarray) -> np.ndarray:
        """Which directions are served by a lower limit, or lie on the skirts beside one."""

    def tangents(self, vectors: np.ndarray) -> np.ndarray:
        """[angle, 3, direction]: ways along the region. Zero at a rim, which may cut a peak off."""
        u, v, w = vectors
        both = np.array([[w, np.zeros_like(u), -u], [-u * v, 1 - v**2, -w * v]])
        return np.where((w > 0.05) | (self.region == "sphere"), both[: len(self.angle_keys)], 0)

    def path(self, start: np.ndarray, end: np.ndarray, step: float) -> np.ndarray:
        """Directions from one to another, about `step` radians apart."""
        first, last = np.array(to_elevation_azimuth(start)), np.array(to_elevation_azimuth(end))
        if abs(last[1] - first[1]) > 180 + 1e-6:  # the shorter way round
            last[1] -= 360 * np.sign(last[1] - first[1])
        count = int(np.radians(np.abs(last - first).max()) / step) + 3
        return from_elevation_azimuth(*np.linspace(first, last, count).T)

    @abstractmethod
    def narrowest_deg(self) -> float:
        """The width of its narrowest feature."""

    @abstractmethod
    def principal_cuts(self, through: np.ndarray) -> list[PrincipalCut]: ...

    @abstractmethod
    def turn_deg(self, before: np.ndarray, after: np.ndarray) -> float:
        """How far a beam has moved. On a cut, it has a sign."""


class CutMask(Mask):
    """Limits by one angle, in the xz plane.

    `upper` and `lower` are lists of pieces; a piece is a list of [angle, dB] corners.
    """

    angle_keys = ("angle_deg",)
    region: Region = "xz cut"

    def __init__(
        self,
        upper: Sequence[ArrayLike] = (),
        lower: Sequence[ArrayLike] = (),
        angle: str = "broadside",
        span: tuple[float, float] | None = None,
    ) -> None:
        self.angle, self.span = angle, span or SPANS[angle]
        self.upper = [self._checked("upper", piece) for piece in upper]
        self.lower = [self._checked("lower", piece) for piece in lower]
        self.corners = np.unique(
            np.concatenate([self.span, *(piece[:, 0] for piece in self.upper + self.lower)])
        )
        # The limits are straight between corners, so if they cross, it shows at a corner.
        angles = self.around_corners()
        top, bottom = self.limits(angles)
        worst = (bottom - top).argmax()
        if bottom[worst] > top[worst] + 1e-4:
            raise InputError(
                f"the lower limit ({bottom[worst]:.4g} dB) is above the upper limit "
                f"({top[worst]:.4g} dB) at {round(angles[worst], 4):zg}°"
            )

    def _checked(self, name: str, corners: ArrayLike) -> np.ndarray:
        piece = np.array(corners, dtype=float)
        for index, (angle, level) in enumerate(piece):
            corner = f"{name} corner [{angle:g}, {level:g}]"
            if not self.span[0] <= angle <= self.span[1]:
                raise InputError(
                    f"{corner} is outside {self.span[0]:g}…{self.span[1]:g}°, "
                    f'the range of angle = "{self.angle}"'
                )
            if index and angle < piece[index - 1, 0]:
                raise InputError(f"{corner} is out of order: angles must not decrease")
            if level > HIGHEST_DB:
                raise InputError(f"{corner} is above the peak, 0 dB; did you mean {-level:g}?")
            if level < DEEPEST_DB:
                raise InputError(f"{corner} is below the deepest level, {DEEPEST_DB:g} dB")
        return piece

    def at(self, degrees: ArrayLike, azimuth: ArrayLike = 0.0) -> np.ndarray:
        sin, cos = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
        return stacked(cos, 0, sin) if self.angle == "axis" else stacked(sin, 0, cos)

    def directions(self, angles: np.ndarray) -> np.ndarray:
        return self.at(angles[0])

    def angles(self, vectors: np.ndarray) -> np.ndarray:
        u, _, w = vectors
        return np.degrees([np.arctan2(w, u) if self.angle == "axis" else np.arctan2(u, w)])

    def principal_cuts(self, through: np.ndarray) -> list[PrincipalCut]:
        return [PrincipalCut("pattern", float(self.angles(through)[0]), self.at, self.span)]

    def turn_deg(self, before: np.ndarray, after: np.ndarray) -> float:
        return float((self.angles(after)[0] - self.angles(before)[0] + 180) % 360 - 180)

    def limits(self, *angles: ArrayLike) -> Pair:
        degrees = np.atleast_1d(np.asarray(angles[0], dtype=float))
        upper, lower = np.zeros(degrees.shape), np.full(degrees.shape, -np.inf)
        for piece in self.upper:  # the lowest level is the highest of the piece upside down
            upper = np.minimum(upper, -_highest(piece * [1, -1], degrees))
        for piece in self.lower:
            lower = np.maximum(lower, _highest(piece, degrees))
        return upper, lower

    def served_widths(self) -> tuple[float, float]:
        served = [to_u(piece[:, 0], self.angle) for piece in self.lower]
        return float(np.ptp(np.concatenate(served))) if served else 0.0, 0.0

    def in_beam(self, vectors: np.ndarray) -> np.ndarray:
        return self.in_beam_at(self.angles(vectors)[0])

    def in_beam_at(self, degrees: np.ndarray, to_the_ends: bool = False) -> np.ndarray:
        """A skirt runs on to the first level stretch of the upper limit that is below 0 dB.

        One that never comes to such a shelf is an envelope for side lobes, unless `to_the_ends`.
        """
        starts, stops = self.corners[:-1], self.corners[1:]
        left, right = (
            self.limits(starts + BESIDE_CORNER_DEG),
            self.limits(stops - BESIDE_CORNER_DEG),
        )
        served = np.isfinite(left[1])
        window = served | (np.minimum(left[0], right[0]) >= 0)
        shelf = ~window & np.isclose(left[0], right[0])
        beam = window.copy() if not self.lower else np.zeros(len(starts), bool)
        for first in np.flatnonzero(served):
            for outwards in (np.arange(first, len(starts)), np.arange(first, -1, -1)):
                ends = (
                    shelf[outwards] if shelf[outwards].any() or to_the_ends else ~window[outwards]
                )
                beam[outwards[~np.logical_or.accumulate(ends)]] = True
        segment = np.searchsorted(self.corners, degrees).clip(1, len(starts)) - 1
        return beam[segment]

    def narrowest_deg(self) -> float:
        points = any(np.ptp(piece[:, 0]) == 0 for piece in self.upper)
        return 0.0 if points else float(np.diff(self.corners).min())

    def around_corners(self) -> np.ndarray:
        """Every corner's angle, and one just to each side of it."""
        offsets = [-BESIDE_CORNER_DEG, 0, BESIDE_CORNER_DEG]
        return np.unique(np.clip(np.add.outer(self.corners, offsets), *self.span))

    def sample(self, grid: np.ndarray, per_segment: int, beside: bool = True) -> np.ndarray:
        """`grid` with the corners added, and `per_segment` angles in any segment that had fewer.

        A narrow notch crowds its nulls together, so it needs samples of its own. `beside`
        adds an angle just to each side of every corner.
        """
        per_segment = min(per_segment, 2 + 1000 // len(self.corners))
        sparse = np.diff(np.searchsorted(np.sort(grid), self.corners)) < per_segment
        inside = np.linspace(self.corners[:-1][sparse], self.corners[1:][sparse], per_segment + 2)
        corners = self.around_corners() if beside else self.corners
        return np.unique(np.concatenate([grid, inside.ravel(), corners]))

    def aim(self) -> np.ndarray:
        return in_front(self.aim_cosine)

    @cached_property
    def aim_cosine(self) -> float:
        """The u at which the mask wants its beam."""
        u = np.concatenate([np.linspace(-1, 1, 2001), to_u(self.corners, self.angle)])
        u = np.unique(u.round(14))
        upper, lower = self.limits(from_u(u, self.angle))
        if np.isfinite(lower).any():
            high = u[lower >= lower.max() - 1]
            middle = float(np.round((high[0] + high[-1]) / 2, 12))
            gap = np.abs(high - middle)
            return middle if gap.min() < 0.002 else float(high[gap.argmin()])
        # With no lower limit, the beam belongs in the widest window that the upper one leaves.
        window = from_db(upper - upper.max()) > 0.999
        edges = np.flatnonzero(np.diff(window, prepend=False, append=False)).reshape(-1, 2)
        start, stop = max(((u[a], u[b - 1]) for a, b in edges), key=lambda w: w[1] - w[0])
        return float(np.round((start + stop) / 2, 12))


def _highest(piece: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """One piece's level at each angle: the higher one on a step, and −inf beyond its ends."""
    level = np.interp(angles, piece[:, 0], piece[:, 1], left=-np.inf, right=-np.inf)
    corners, first = np.unique(piece[:, 0], return_index=True)
    on_corner = np.maximum.reduceat(piece[:, 1], first)
    nearest = np.minimum(np.searchsorted(corners, angles - ON_CORNER_DEG), len(corners) - 1)
    return np.where(np.abs(angles - corners[nearest]) <= ON_CORNER_DEG, on_corner[nearest], level)
