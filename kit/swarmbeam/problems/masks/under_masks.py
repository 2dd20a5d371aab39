"""What every problem with a mask shares: the samples, the verdict, learning and the report."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from swarmbeam.arrays.directions import in_front
from swarmbeam.arrays.elements import CO
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.masks import Mask
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.sampling import check_count, search_directions
from swarmbeam.arrays.scan import Scan, scan_for
from swarmbeam.arrays.verdict import Verdict, judge
from swarmbeam.errors import InputError
from swarmbeam.optimize.objective import Objective
from swarmbeam.own_code import OwnFunction
from swarmbeam.problems.masks.active_ports import ActivePorts
from swarmbeam.problems.masks.band import Band, delay_aims, delay_paths, worst_db
from swarmbeam.problems.masks.own_cost import with_own_cost
from swarmbeam.problems.masks.report import beam_report, beam_warnings
from swarmbeam.problems.masks.samples import Samples
from swarmbeam.problems.problem import Judged, Problem
from swarmbeam.study.file_warnings import file_warnings, has_one_cut
from swarmbeam.study.study import Study
from swarmbeam.study.tables.hardware import HardwareTable

MOST_LEARNT, MOST_LEARNT_AT_ONCE, MOST_LEARNT_FREQUENCIES = 2000, 400, 8
PRESSED_DB = 0.03
"""A design that presses on its mask is held to this, so that any other check passes it too."""

Stage = tuple[np.ndarray | None, int]


class UnderMasks(Problem):
    """A subclass says what its variables stand for: weights, switches or positions."""

    has_mask = True

    def __init__(self, study: Study, array: Array, masks: list[Mask]) -> None:
        super().__init__(study)
        self.array, self.masks, self.hardware = array, masks, study.hardware or HardwareTable()
        self.sample_count = self.search.directions
        """Along a cut, or along the side of a grid; None for the usual."""
        check_count(array, masks[0], self.sample_count)
        self._check_element()
        self.aims = np.array([mask.aim() for mask in masks])
        self.margin_db = self.search.margin_db or 0.0
        self.learnt: list[list[float]] = []
        """Where the samples passed a design and the verdict did not: a beam, and its angles."""
        self.learnt_ghz: list[float] = []
        self.band = Band(study, masks, self.aims) if self.search.band else None
        self.ports = ActivePorts(study, self.band, self.hardware.alive(array.count))
        self._latest: list[FarField] = []
        self._lenient: Objective | None = None
        """The cost under a mask that is wider by the verdict's tolerance."""

    def _check_element(self) -> None:
        on_a_surface = len(self.masks[0].angle_keys) > 1
        u = np.linspace(-0.7, 0.7, 15)
        seen, where = in_front(u[:, None], u if on_a_surface else 0.0), "forwards (+z)"
        if self.masks[0].region in ("xy cut", "sphere"):
            seen, where = self.masks[0].at(180 * u[:, None], 250 * u), "where the mask is"
        if not self.array.element.powers(seen)[CO].max() > 1e-12:
            raise InputError(f"the element sends nothing {where} in that polarisation")

    # What the search sees.

    @cached_property
    def samples(self) -> Samples:
        return self._sample(self.learnt)

    @cached_property
    def _even_samples(self) -> Samples:
        """With nothing learnt, so that every design's margin is measured alike."""
        return self._sample([])

    def _sample(self, learnt: list[list[float]]) -> Samples:
        rows = np.reshape(learnt, (-1, 1 + len(self.masks[0].angle_keys))).T
        vectors = [mask.directions(rows[1:, rows[0] == i]) for i, mask in enumerate(self.masks)]
        widest = self.band.widest if self.band else self.array
        directions = search_directions(widest, self.masks, self.sample_count, np.hstack(vectors))
        frequencies = self._frequencies(learnt=bool(learnt))
        arrays = [self.array, *map(self.study.radiators, frequencies[1:])]
        samples = Samples.at(directions, arrays, self.masks, self.margin_db)
        if self.band and self.hardware.true_time_delay:
            samples = replace(samples, delays=np.array([*map(self.band.delays, frequencies)]))
        return replace(samples, match=self.ports.limit(frequencies))

    def _frequencies(self, learnt: bool = True) -> list[float]:
        """Those that the search samples; none without a band."""
        return [*self.band.sampled, *(self.learnt_ghz if learnt else [])] if self.band else []

    @abstractmethod
    def sampled(self, x: np.ndarray) -> tuple[np.ndarray, float]:
        """A point's power [pattern, direction], and the dB by which its ports are mismatched."""

    def guide(self) -> Objective:
        if isinstance(cost := self.search.cost, OwnFunction):
            return with_own_cost(self.objective(), cost, self.samples, self.sampled)
        return self.objective()

    def _resample(self) -> None:
        self.samples, self._lenient = self._sample(self.learnt), None

    def learn(self, judged: Judged, always: bool = False) -> bool:
        if judged.met and not always:
            return False
        worst = max(judged.detail, key=lambda verdict: verdict.worst_db)
        is_new = (
            worst.ghz and worst.worst_db > PRESSED_DB / 2 and worst.ghz not in self._frequencies()
        )
        if is_new and len(self.learnt_ghz) < MOST_LEARNT_FREQUENCIES:
            self.learnt_ghz = [*self.learnt_ghz, worst.ghz]
        for index, verdict in enumerate(judged.detail):
            beam = index % len(self.masks)
            if always or verdict.angles.size or (is_new and verdict is worst):
                peak = self.masks[beam].angles(verdict.peak.direction)
                places = [peak.tolist(), *verdict.angles.T[:MOST_LEARNT_AT_ONCE].tolist()]
                self.learnt += [[beam, *angles] for angles in places]
        self.learnt = self.learnt[-MOST_LEARNT:]
        self._resample()
        return True

    def restored(self) -> None:
        # Release 1 kept only the u of each direction on a cut.
        self.learnt = [
            row if isinstance(row, list) else [0, *self.masks[0].angles(in_front(row))]
            for row in self.learnt
        ]
        self._resample()

    def forget(self) -> None:
        if self.learnt:
            self.learnt, self.learnt_ghz = [], []
            self._resample()

    # The verdict.

    @cached_property
    def scans(self) -> list[Scan]:
        return [scan_for(self.array, mask) for mask in self.masks]

    def far_fields(self, weights: np.ndarray, array: Array | None = None) -> list[FarField]:
        """One for each beam; `weights` is [beam, element]. `array` stands in for the study's."""
        if array:
            return list(map(FarField, [scan.over(array) for scan in self.scans], weights))
        weights = _scaled(weights)
        latest = self._latest  # a design is judged, and then drawn or reported
        if not np.array_equal([far_field.weights for far_field in latest], weights):
            latest = self._latest = list(map(FarField, self.scans, weights))
        return latest

    def patterns(self, weights: np.ndarray) -> Iterator[FarField]:
        """Every one that must meet a mask: each beam's, and across a band."""
        yield from self.far_fields(weights)
        if self.band:
            for ghz in self.band.checked:
                yield from self.band.far_fields(_scaled(weights), ghz)

    def verdicts(self, weights: np.ndarray, array: Array | None = None) -> list[Verdict]:
        return [judge(far_field) for far_field in self.far_fields(weights, array)]

    def _in_band(
        self, weights: np.ndarray, judge: Callable[[FarField], Verdict], enough_db: float = np.inf
    ) -> list[Verdict]:
        """Each beam's verdict, and then any others across a band; see `Band.verdicts`."""
        verdicts = list(map(judge, self.far_fields(weights)))
        if self.band is None:
            return verdicts
        others = self._frequencies()[1:]
        return self.band.verdicts(_scaled(weights), judge, verdicts, others, enough_db, self.tick)

    # Reports.

    def warnings(self) -> list[str]:
        found = super().warnings()
        if self.study.ports and not self.study.has_match:
            found.append("[ports] has no effect on ideal dipoles")
        return found + file_warnings(self.study)

    def _describe(
        self, weights: np.ndarray, far_fields: list[FarField] | None = None
    ) -> dict[str, Any]:
        """`far_fields` stand in for those of the problem's own array."""
        names = [beam.name for beam in self.study.beams()]
        if far_fields:
            found = list(map(judge, far_fields))
        else:
            far_fields, found = self.far_fields(radiating(weights)), self._in_band(weights, judge)
        verdicts = [
            max(found[beam :: len(names)], key=lambda verdict: verdict.worst_db)
            for beam in range(len(names))
        ]
        beams = list(map(beam_report, names, weights, far_fields, verdicts))
        for beam, more in zip(beams, self.ports.metrics(weights), strict=True):
            beam["metrics"] |= more
            if has_one_cut(self.study):
                beam["metrics"]["directivity_dbi"] = None
        if self.hardware.true_time_delay and self.study.centre_ghz:
            paths = delay_paths(self.study, self.array, delay_aims(self.study, far_fields))
            for beam, wavelengths in zip(beams, paths, strict=True):
                beam["delays_ps"] = (1000 * wavelengths / self.study.centre_ghz).tolist()
        misses = self.ports.misses(weights)
        warnings = [text for each in map(beam_warnings, names, far_fields) for text in each]
        return {
            "met": all(verdict.met for verdict in verdicts) and not misses,
            "misses": misses,
            "worst_violation_db": worst_db(verdicts),
            "beams": beams,
            "goal": {"name": "met"},
            "warnings": file_warnings(self.study) + warnings,
        }


def _scaled(weights: np.ndarray) -> np.ndarray:
    return weights / np.abs(weights).max(axis=1, keepdims=True)


def radiating(weights: np.ndarray) -> np.ndarray:
    if not (np.abs(weights).max(axis=1) > 1e-300).all():
        raise InputError("every weight is zero, so the array has no pattern")
    return weights
