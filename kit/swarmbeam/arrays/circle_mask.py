"""A mask all round a circle, whose ends at ±180° meet."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.arrays.directions import Pair, stacked
from swarmbeam.arrays.masks import ON_CORNER_DEG, SHAPED_LOBES, CutMask


def wrapped(degrees: ArrayLike) -> np.ndarray:
    """Into −180…180. An angle that is there already keeps every digit."""
    degrees = np.asarray(degrees, float)
    return degrees - 360 * np.rint(degrees / 360)


class CircleMask(CutMask):
    """Limits by φ, in the xy plane. It also serves as the azimuth cut of a whole sphere."""

    region = "xy cut"

    def __init__(self, upper: Sequence[ArrayLike] = (), lower: Sequence[ArrayLike] = ()) -> None:
        super().__init__(upper, lower, "phi")

    def at(self, degrees: ArrayLike, azimuth: ArrayLike = 0.0) -> np.ndarray:
        return stacked(np.cos(np.radians(degrees)), np.sin(np.radians(degrees)), 0)

    def angles(self, vectors: np.ndarray) -> np.ndarray:
        return np.degrees([np.arctan2(vectors[1], vectors[0])])

    def tangents(self, vectors: np.ndarray) -> np.ndarray:
        return stacked(-vectors[1], vectors[0], 0)[None]

    def path(self, start: np.ndarray, end: np.ndarray, step: float) -> np.ndarray:
        turn = self.turn_deg(start, end)
        return self.at(
            self.angles(start)[0] + np.linspace(0, turn, int(abs(np.radians(turn)) / step) + 3)
        )

    def limits(self, *angles: ArrayLike) -> Pair:
        degrees = np.atleast_1d(wrapped(angles[0]))
        upper, lower = super().limits(degrees)
        if (on_seam := np.abs(degrees) > 180 - ON_CORNER_DEG).any():  # the tighter end holds
            both = super().limits([-180, 180])
            upper[on_seam], lower[on_seam] = both[0].min(), both[1].max()
        return upper, lower

    @cached_property
    def _degrees(self) -> np.ndarray:
        return np.union1d(np.arange(-180, 180, 0.25), self.corners)[:-1]

    def _widest_run(self, chosen: np.ndarray) -> tuple[float, float]:
        """The start and the width of the longest unbroken stretch of the chosen `_degrees`."""
        if chosen.all():
            return -180.0, 360.0
        gap = int(chosen.argmin())  # counted from a gap, no stretch is cut by the seam
        degrees = np.append(self._degrees[gap:], self._degrees[:gap] + 360)
        edges = np.flatnonzero(np.diff(np.roll(chosen, -gap), prepend=False, append=False))
        starts, stops = degrees[edges[::2]], degrees[edges[1::2] - 1]
        widest = (stops - starts).argmax()
        return float(starts[widest]), float(stops[widest] - starts[widest])

    @cached_property
    def aim_deg(self) -> float:
        upper, lower = self.limits(self._degrees)
        served = np.isfinite(lower).any()
        start, width = self._widest_run(
            lower >= lower.max() - 1 if served else upper == upper.max()
        )
        return float(wrapped(start + width / 2))

    def aim(self) -> np.ndarray:
        return self.at(self.aim_deg)

    def served_widths(self) -> tuple[float, float]:
        """In radians, since the circle has no one cosine."""
        served = np.isfinite(self.limits(self._degrees)[1])
        width = float(np.radians(self._widest_run(served)[1])) if served.any() else 0.0
        return width, width

    def is_shaped(self, size: np.ndarray) -> bool:
        return bool(size[:2].max() * self.served_widths()[0] > SHAPED_LOBES)
