"""One set of weights across a band. The array grows in wavelengths as the frequency rises."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.masks import Mask
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.peaks import local_maxima
from swarmbeam.arrays.scan import Scan, scan_for
from swarmbeam.arrays.verdict import Verdict
from swarmbeam.problems.masks.encoding import feeds_of
from swarmbeam.study.study import Study

SAMPLED_PER_LOBE, CHECKED_PER_LOBE = 2, 8
"""Frequencies, for each lobe's width by which a pattern slides from one edge to the other."""
MOST_SAMPLED, MOST_CHECKED = 7, 65
CLOSER_LOOKS, HALVINGS = 2, 4

Check = Callable[[float], list[Verdict]]
"""From a frequency to each beam's verdict there."""


def worst_db(verdicts: Sequence[Verdict]) -> float:
    return max(verdict.worst_db for verdict in verdicts)


def delay_aims(study: Study, far_fields: Sequence[FarField]) -> np.ndarray:
    """Delay lines steer to where each mask wants its beam; with no limits, to the peak."""
    aims = []
    for each in far_fields:
        upper, lower, _ = each.scan.limits
        limited = study.search.band or (upper < 0).any() or np.isfinite(lower).any()
        aims.append(each.scan.aim if limited else each.peak.direction)
    return np.array(aims)


def delay_paths(study: Study, array: Array, aims: np.ndarray) -> np.ndarray:
    """[beam, element]: the delays that steer along `aims`, in wavelengths; one a subarray."""
    assert study.array
    paths = aims @ array.centred.T
    group = feeds_of(array.shape, study.array.subarray, separable=False)[0]
    if study.array.subarray:
        paths = np.array([(np.bincount(group, row) / np.bincount(group))[group] for row in paths])
    return paths - paths.min(axis=1, keepdims=True)


class Band:
    """Phase shifters keep their phases. Delay lines, if there are any, steer along `aims`."""

    def __init__(self, study: Study, masks: Sequence[Mask], aims: np.ndarray) -> None:
        assert study.hardware and study.hardware.band_ghz and study.centre_ghz
        self.study, self.masks, self.centre = study, masks, study.centre_ghz
        self.low, self.high = study.hardware.band_ghz
        self.widest = study.radiators(self.high)
        self.paths = np.zeros((len(masks), self.widest.count))
        if study.hardware.true_time_delay:
            self.paths = delay_paths(study, study.radiators(), aims)
        self._scans: dict[float, list[Scan]] = {}

    def delays(self, ghz: float) -> np.ndarray:
        """What each weight is multiplied by, [beam, element]."""
        return np.exp(-2j * np.pi * (ghz / self.centre - 1) * self.paths)

    @cached_property
    def _lobes(self) -> float:
        return float(self.widest.size.max() * (1 - self.low / self.high))

    def _even(self, count: float, least: int, most: int) -> list[float]:
        odd = int(np.clip(2 * np.ceil(count / 2) + 1, least, most))
        return np.linspace(self.low, self.high, odd).round(9).tolist()

    @cached_property
    def sampled(self) -> list[float]:
        """Where a search looks at first; the design's own frequency leads."""
        even = self._even(SAMPLED_PER_LOBE * self._lobes, 3, MOST_SAMPLED)
        return [self.centre, *(ghz for ghz in even if not np.isclose(ghz, self.centre))]

    @cached_property
    def checked(self) -> list[float]:
        """Close enough that no lobe can slide through the narrowest notch between two."""
        narrowest = max(np.radians(min(mask.narrowest_deg() for mask in self.masks)), 1e-6)
        notches = (1 - self.low / self.high) / narrowest
        count = max(
            CHECKED_PER_LOBE * self._lobes, min(notches, 3 * CHECKED_PER_LOBE * self._lobes)
        )
        in_files = [ghz for ghz in self.study.tabulated_ghz() if self.low < ghz < self.high]
        return [*self._even(count, 9, MOST_CHECKED), *in_files]

    @cached_property
    def _finest(self) -> list[Scan]:
        return [scan_for(self.widest, mask) for mask in self.masks]

    def far_fields(self, weights: np.ndarray, ghz: float) -> list[FarField]:
        if not (scans := self._scans.get(ghz)):
            array = self.study.radiators(ghz)
            scans = [scan.over(array) for scan in self._finest]
            if ghz in self.sampled:  # these are looked at again and again
                self._scans[ghz] = scans
        return list(map(FarField, scans, weights * self.delays(ghz)))

    def verdicts(
        self,
        weights: np.ndarray,
        judge: Callable[[FarField], Verdict],
        at_centre: list[Verdict],
        others: Sequence[float],
        enough_db: float,
        tick: Callable[[], None],
    ) -> list[Verdict]:
        """Each beam's, at the centre, at the `others`, and then at the worst frequency of all.

        It looks for that one only if the rest are within `enough_db` of the mask.
        """

        def check(ghz: float) -> list[Verdict]:
            tick()
            return [judge(each)._replace(ghz=ghz) for each in self.far_fields(weights, ghz)]

        known = {self.centre: [verdict._replace(ghz=self.centre) for verdict in at_centre]}
        known |= {ghz: check(ghz) for ghz in others}
        sampled = [verdict for each in known.values() for verdict in each]
        if worst_db(sampled) > enough_db:
            return sampled
        self._sweep(check, known)
        return sampled + max(known.values(), key=worst_db)

    def _sweep(self, check: Check, known: dict[float, list[Verdict]]) -> None:
        """Add the verdicts between the `known` ones, and zoom in on the worst frequencies."""
        for ghz in self.checked:
            if not np.isclose(ghz, list(known), rtol=1e-9).any():
                known[ghz] = check(ghz)
        grid = sorted(known)
        worst = np.array([worst_db(known[ghz]) for ghz in grid])
        tops = sorted(local_maxima(worst), key=lambda top: -worst[top])[:CLOSER_LOOKS]
        for top in (top for top in tops if worst[top] > 0):
            ghz, step = grid[top], np.diff(grid).max()
            for _ in range(HALVINGS):
                step /= 2
                beside = [near for near in (ghz - step, ghz + step) if self.low < near < self.high]
                known.update((near, check(near)) for near in beside)
                ghz = max([ghz, *beside], key=lambda each: worst_db(known[each]))
