"""A mask as the local searches see it: one ratio for each limit, which is at most 1 if it holds."""

from typing import NamedTuple

import numpy as np

from swarmbeam.arrays.elements import CO
from swarmbeam.arrays.units import from_db
from swarmbeam.problems.masks.samples import Samples

NEAR_THE_PEAK_DB, LOWER_STEEPNESS = 6.0, 5.0


class Limits(NamedTuple):
    """ratio = offset + slope·P, where P is the array factor's power over that in the beam.

    For a side lobe, that is its power over its limit. A limit near the peak cannot be beaten by
    many dB, so its ratio is steeper, and it leaves the margin to the side lobes.
    """

    sample: np.ndarray
    """The index of each limit's direction among the samples."""
    u: np.ndarray
    """Counted from the beam's own."""
    v: np.ndarray
    slope: np.ndarray
    offset: np.ndarray

    @staticmethod
    def of(samples: Samples, aim: np.ndarray) -> "Limits":
        upper, lower, response = samples.upper_db[0], samples.lower_db[0], samples.response
        at_the_aim = response.array.element.powers(aim[:, None])[CO, 0]
        element = np.abs(response.element[CO]) ** 2 / max(at_the_aim, 1e-12)
        above, below = np.flatnonzero(upper < -1e-3), np.flatnonzero(np.isfinite(lower))
        steepness = np.r_[
            np.maximum(NEAR_THE_PEAK_DB / -upper[above], 1),
            -np.maximum(NEAR_THE_PEAK_DB / np.maximum(-lower[below], 0.01), LOWER_STEEPNESS),
        ]
        sample, limit = np.r_[above, below], from_db(np.r_[upper[above], lower[below]])
        u, v = response.directions.vectors[:2, sample] - aim[:2, None]
        return Limits(sample, u, v, steepness * element[sample] / limit, 1 - steepness)

    def along_a_line(self, every: int) -> "Limits":
        """One in `every` of the folded limits, and those on both sides of any step."""
        limits = self.folded()
        steps = np.abs(np.diff(limits.slope)) > 0.5 * np.abs(limits.slope[1:])
        keep = (np.arange(len(limits.u)) % every == 0) | np.r_[True, steps] | np.r_[steps, True]
        return Limits(np.arange(keep.sum()), *(column[keep] for column in limits[1:]))

    def folded(self) -> "Limits":
        """Equal elements give one power at opposite sides of the beam: keep the tighter limit."""
        side = np.where((self.u < -1e-9) | ((self.u < 1e-9) & (self.v < 0)), -1, 1)
        turned = self._replace(u=side * self.u, v=side * self.v)
        keys = np.round([turned.u, turned.v, self.offset], 9) + 0.0
        order = np.lexsort([-self.slope, *keys[::-1]])
        first = np.r_[True, np.diff(keys[:, order]).any(axis=0)][: len(order)]
        return Limits(*(column[order[first]] for column in turned))
