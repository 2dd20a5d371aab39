"""The verdict: does the continuous pattern meet the mask? In float64, apart from any search."""

from typing import NamedTuple

import numpy as np

from swarmbeam.arrays.elements import CO, CROSS
from swarmbeam.arrays.far_field import FarField, Peak
from swarmbeam.arrays.masks import LIMITS, TOLERANCE_DB, with_margin
from swarmbeam.arrays.units import to_db


class Verdict(NamedTuple):
    worst_db: float
    """The largest excursion from the mask; 0 for a pattern wholly inside it."""
    angles: np.ndarray
    """[angle, miss]: where it is beyond the tolerance, in the mask's own angles, worst first."""
    excesses_db: np.ndarray
    """[limit, miss]: how far the pattern is beyond each of `LIMITS` there."""
    peak: Peak
    ghz: float | None = None
    """Where it is one of several across a band."""

    @property
    def met(self) -> bool:
        return self.worst_db <= TOLERANCE_DB

    def broken_limits(self) -> list[str]:
        return [LIMITS[index] for index in self.excesses_db.argmax(axis=0)]


def over_limits(levels_db: np.ndarray, limits_db: np.ndarray) -> np.ndarray:
    """By how much co- and cross-polar levels break the upper, lower and cross-polar limits."""
    upper, lower, cross = limits_db
    return np.array([levels_db[CO] - upper, lower - levels_db[CO], levels_db[CROSS] - cross])


def judge(
    far_field: FarField,
    in_search: bool = False,
    margin_db: float = 0.0,
    reported_db: float = TOLERANCE_DB,
) -> Verdict:
    """Check a dense grid and both sides of every corner, then zoom in on each near miss.

    A higher peak behind the array lowers every level in front. A search must not profit from
    that, so `in_search` holds the upper limits below the highest level in front. It may also
    keep a margin, and hear of smaller misses.
    """
    scan, mask, peak = far_field.scan, far_field.scan.mask, far_field.peak
    gift_db = peak.power_db - far_field.front_peak.power_db if in_search else 0.0
    tighter = np.array([[gift_db], [0.0], [gift_db]])

    def excesses(angles: np.ndarray) -> np.ndarray:
        vectors = mask.directions(angles)
        powers = scan.array.powers(far_field.weights, vectors)
        return over_limits(
            to_db(powers[:2]) - peak.power_db,
            with_margin(mask.limits_at(vectors), margin_db) - tighter,
        )

    levels = to_db(far_field.sampled[scan.side][:2]) - peak.power_db
    sampled = over_limits(levels, with_margin(scan.limits, margin_db) - tighter).max(axis=0)
    angles, heights = scan.worst(lambda angles: excesses(angles).max(axis=0), sampled)
    failing = angles[:, heights > reported_db]
    return Verdict(max(float(heights[0]), 0.0), failing, excesses(failing), peak)
