"""The verdict: does the continuous pattern meet the mask? In float64, apart from any search."""

from typing import NamedTuple

import numpy as np

from swarmbeam.arrays.linear import LinearArray
from swarmbeam.arrays.masks import TOLERANCE_DB, Mask
from swarmbeam.arrays.peaks import local_maxima, refine
from swarmbeam.arrays.units import from_u, to_db, to_u


class Miss(NamedTuple):
    """A place where the pattern leaves the mask."""

    angle_deg: float
    limit: str
    """The limit that is broken: "upper", "lower" or "cross"."""
    excess_db: float
    second_deg: float | None = None
    """For a planar array, the mask's other angle."""


class Verdict(NamedTuple):
    worst_db: float
    """The largest excursion from the mask; 0 for a pattern wholly inside it."""
    misses: list[Miss]
    """Excursions beyond the tolerance, worst first."""
    directions: np.ndarray
    """What a search should add to its samples to see those misses: theirs, and the peak's."""
    peak: float
    """The power to which the levels refer."""
    peak_at: tuple[float, float]
    """The u and v of that peak."""

    @property
    def met(self) -> bool:
        return self.worst_db <= TOLERANCE_DB


def judge(array: LinearArray, mask: Mask, weights: np.ndarray, near_u: float = 0.0) -> Verdict:
    """Check a dense grid and both sides of every corner, then zoom in on each near miss.

    Of equal lobes, the one nearest `near_u` is called the peak.
    """
    peak_u, peak = array.peak(weights, near_u)

    def level(degrees: np.ndarray) -> np.ndarray:
        return to_db(array.power(weights, to_u(degrees, mask.angle)) / peak)

    def excess(degrees: np.ndarray) -> np.ndarray:
        return mask.excess(degrees, level(degrees))

    grid = mask.sample(array.angles(mask.angle), per_segment=48)
    sampled = excess(grid)
    tops = local_maxima(sampled)
    angles, heights = refine(excess, grid, tops[sampled[tops] > sampled.max().clip(max=0) - 3])

    failing = np.argsort(-heights, kind="stable")[: np.count_nonzero(heights > TOLERANCE_DB)]
    above = level(angles) > mask.limits(angles)[0]
    return Verdict(
        worst_db=max(float(heights.max()), 0.0),
        misses=[
            Miss(float(angles[i]), "upper" if above[i] else "lower", float(heights[i]))
            for i in failing
        ],
        directions=np.append(angles[failing], from_u(peak_u, mask.angle)),
        peak=peak,
        peak_at=(peak_u, 0.0),
    )
