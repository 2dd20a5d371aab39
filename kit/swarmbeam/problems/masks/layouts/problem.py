"""What tapers, switches and positions share: their cost, their verdict and their report.

The goal is a mask, or else a level for all that lies beyond the beam's first nulls.
"""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from swarmbeam.arrays import goals, metrics, steering
from swarmbeam.arrays.directions import Directions, in_front, to_theta_phi
from swarmbeam.arrays.elements import CO
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.masks import TOLERANCE_DB, CutMask, Mask
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.sampling import MOST_ACROSS
from swarmbeam.arrays.scan import Scan, scan_for
from swarmbeam.arrays.units import from_db, from_u, to_u
from swarmbeam.arrays.verdict import judge
from swarmbeam.optimize.local import one_thread
from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.masks.encoding import Encoding
from swarmbeam.problems.masks.layouts.gaps import Gaps
from swarmbeam.problems.masks.layouts.limits import Limits
from swarmbeam.problems.masks.samples import Samples
from swarmbeam.problems.masks.under_masks import PRESSED_DB, UnderMasks
from swarmbeam.problems.problem import Judged
from swarmbeam.study.study import Study
from swarmbeam.study.tables.array import WeightsTable
from swarmbeam.study.tables.pencil import PencilTable

if TYPE_CHECKING:
    from swarmbeam.problems.masks.kernels import LobeGoals

TOLERANCE_DEG = 0.01
NO_GOAL_DB = -100.0
"""With no goal for the side lobes, the cost is their height above this."""
USUAL_DB = -20.0
USUAL_EDGE = 1.35
"""Where side lobes begin, in units of an even array's first null."""
IN_A_NOTCH = 80
MOST_TABULATED = 512
"""The elements of a line up to which a table of phasors is quicker than an FFT."""

Layout = tuple[Array, np.ndarray]
"""An array, and its amplitudes."""


class LayoutProblem(UnderMasks):
    """Every variable runs from 0 to 1.

    `array` and `masks` are what the search sees, which `arrays.steering` has enlarged for a range
    of steering angles. `places` and `mask` are the real ones.
    """

    SAVED: tuple[str, ...] = ("learnt", "edges")
    gaps: Gaps | None = None

    def __init__(self, study: Study, variables: int) -> None:
        assert isinstance(study.table, PencilTable)
        self.goals = table = study.table
        self.places, self.mask = table.places(study.radiator()), study.mask.build()
        self.reach = study.layout.reach if study.layout else 1.0
        self._element = steering.element_over(self.places, self.reach)
        super().__init__(
            study, self.enlarged(self.places), [steering.narrowed(self.mask, self.reach)]
        )
        self.lower, self.upper = np.zeros(variables), np.ones(variables)
        self.has_mask, self.on_a_line = study.has_mask, isinstance(self.places, Line)
        self.aim = _aim(self.mask)
        self.has_front = self.on_a_line and not (self.has_mask or self.bits)
        self.has_limits = bool(self.has_mask or table.sidelobe_db or table.null_width_deg)
        self.goal = self.search.goal_name if self.has_mask else "met"
        has_level = table.sidelobe_db is not None and self.search.method != "mopso"
        self.stops_when_met = self.goal == "met" and (self.has_mask or has_level)
        self.watched = self.goal != "met" and self.search.method != "auto"
        self.edges = self.first_edges(USUAL_EDGE)
        """With no mask: the u and v at which the local searches take the side lobes to begin."""
        self.per_lobe, self.sample_count = self._sampling()
        self._objective: tuple[Samples, Objective] | None = None

    @abstractmethod
    def layout(self, x: np.ndarray) -> Layout: ...

    @abstractmethod
    def given(self) -> Layout:
        """The study's own design; an even, uniform array if it has none."""

    @abstractmethod
    def keys(self, array: Array, amplitudes: np.ndarray) -> dict[str, Any]:
        """A design as the study's [design] would hold it."""

    def owners(self) -> np.ndarray:
        """The variable that is each element's amplitude; −1 where that is always one."""
        return np.full(self.places.count, -1)

    def breaches(self, array: Array, amplitudes: np.ndarray) -> list[str]:
        """The rules of its table that a given design breaks."""
        return []

    def weights_of(self, array: Array, amplitudes: np.ndarray) -> np.ndarray:
        """With the phases that put the beam where the mask wants it."""
        phases = -2 * np.pi * array.centred[:, :2] @ self.aim[:2]
        return amplitudes / amplitudes.max() * np.exp(1j * phases)

    def enlarged(self, array: Array) -> Array:
        return steering.enlarged(array, self.reach, self._element)

    # What the search sees.

    def _sampling(self) -> tuple[int, int | None]:
        """Far denser than for weights, since these searches go on to the last 0.01 dB."""
        width = max(self.array.size.max(), 8 if self.on_a_line else 4)
        if self.mask.region == "xz cut":
            per_lobe = 32 if width <= 32 and self.has_mask else 24 if width <= 256 else 12
            return per_lobe, 2 * int(per_lobe * width) + 1
        if self.mask.region != "front":
            return 8, None
        per_lobe = 12 if width <= 12 else 8
        return per_lobe, min(2 * int(per_lobe * width) + 1, MOST_ACROSS)

    def _sample(self, learnt: list[list[float]]) -> Samples:
        if self.has_mask:
            return super()._sample(self._in_notches() + learnt)
        if not self.on_a_line:  # a map has no first null to walk to, so an ellipse stands in
            return self._beyond(super()._sample(learnt), self.first_edges(USUAL_EDGE))
        half = in_front(np.linspace(0, 1, (self.sample_count or 0) // 2 + 1))
        even = Directions(np.hstack([half, half * [[-1], [1], [1]]]), paired=True)
        return Samples.at(even, [self.array], self.masks, 0.0)

    def _in_notches(self) -> list[list[float]]:
        """More samples for the short stretches of a cut, where nulls crowd together."""
        mask = self.masks[0]
        if not (isinstance(mask, CutMask) and self.sample_count):
            return []
        even = from_u(np.linspace(-1, 1, self.sample_count), mask.angle)
        return [[0, angle] for angle in np.setdiff1d(mask.sample(even, IN_A_NOTCH, False), even)]

    def _beyond(self, samples: Samples, edges: np.ndarray) -> Samples:
        """With the side lobes' limit outside an ellipse round the beam."""
        u, v = samples.response.directions.vectors[:2] / edges[:, None]
        upper = np.where(np.hypot(u, v) >= 1, self.goals.sidelobe_db or USUAL_DB, 0.0)
        return samples.with_limits(upper[None], samples.lower_db)

    def first_edges(self, lobes: float) -> np.ndarray:
        edges = lobes / (self.array.size[:2] + 0.5)
        if width := self.goals.null_width_deg:
            edges = np.minimum(edges, 0.9 * to_u(width / 2) / self.reach)
        return np.minimum(edges, 0.9)

    def move_edges(self, judged: Judged) -> bool:
        """Out to the design's own nulls, or in if they are too wide. False if they are right."""
        if self.has_mask or not judged.detail:
            return False
        nulls, before = to_u(np.minimum(judged.detail, 180) / 2) / self.reach, self.edges
        edges = 0.98 * nulls
        if width := self.goals.null_width_deg:
            wanted = to_u(max(width - TOLERANCE_DEG, width / 2) / 2) / self.reach
            edges = np.minimum(edges, before * wanted / nulls)
        self.edges = np.where(self.array.size[:2] > 0, edges, before)
        return bool(np.abs(self.edges / before - 1).max() > 1e-3)

    def limits(self) -> Limits:
        samples = self.samples if self.has_mask else self._beyond(self.samples, self.edges)
        return Limits.of(samples, self.aim)

    @cached_property
    def _lobe_goals(self) -> "LobeGoals":
        from swarmbeam.problems.masks.kernels import LobeGoals

        table, by_nulls = self.goals, self.on_a_line and not self.has_mask
        return LobeGoals(
            samples=(self.sample_count or 0) // 2 + 1 if by_nulls else 0,
            reach=self.reach,
            sidelobe_db=float(table.sidelobe_db or NO_GOAL_DB),
            null_width_deg=float(table.null_width_deg or 180),
            least=0.0 if self.stops_when_met else -np.inf,
        )

    def objective(self) -> Objective:
        if not (self._objective and self._objective[0] is self.samples):
            self._objective = self.samples, self._cost_under(self.samples)
        return self._objective[1]

    def _cost_under(self, samples: Samples) -> Objective:
        from swarmbeam.problems.masks.kernel_tables import layout_tables
        from swarmbeam.problems.masks.kernels import layout_cost

        target = 0.0 if self.stops_when_met or self._lobe_goals.samples else -np.inf
        objective = Objective(self.lower, self.upper, self._evaluate, None, target, self.bits)
        if not (samples.response.directions.paired and self.places.count <= MOST_TABULATED):
            return objective
        phases = np.angle(self.weights_of(self.places, np.ones(self.places.count)))
        amplitudes = WeightsTable(vary="amplitude")
        code = Encoding([self.owners()], phases[None], np.ones(1, bool), amplitudes, self.hardware)
        tables = layout_tables(samples, code, self._lobe_goals, self.gaps, float(self.aim[0]))

        def both(points: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
            costs, found = np.empty(len(points)), np.empty((len(points), 2))
            used = layout_cost(np.array(points, order="C"), costs, tables._replace(found=found))
            return costs, found, used

        return replace(objective, evaluate=layout_cost, tables=tables, goals=both)

    def _evaluate(self, points: np.ndarray, costs: np.ndarray, _: None) -> int:
        """For panels and long lines, whose own sums are quicker than a table."""
        from swarmbeam.problems.masks.kernels import worst_lobe

        samples = self.samples
        limits = from_db([-samples.upper_db[0], samples.lower_db[0]]).astype(np.float32)
        with one_thread():
            for k, x in enumerate(points):
                (power,), _mismatch = self.sampled(x)
                costs[k] = worst_lobe(power.astype(np.float32), *limits, self._lobe_goals)[0]
                self.tick()
        return len(points)

    def sampled(self, x: np.ndarray) -> tuple[np.ndarray, float]:
        array, amplitudes = self.layout(x)
        weights = self.weights_of(array, amplitudes) / array.count
        return self.samples.response.of(self.enlarged(array)).powers(weights)[None, CO], 0.0

    def looks_met(self, x: np.ndarray) -> bool:
        return bool(self.objective().costs(x[None])[0][0] <= TOLERANCE_DB)

    def learn(self, judged: Judged, always: bool = False) -> bool:
        return self.has_mask and super().learn(judged, always)

    # The verdict.

    @cached_property
    def _scan(self) -> Scan:
        return self.scans[0] if self.reach == 1 else scan_for(self.places, self.mask)

    def far_field(self, array: Array, amplitudes: np.ndarray) -> FarField:
        """The real pattern, with the beam where the mask has it."""
        return FarField(self._scan.over(array), self.weights_of(array, amplitudes))

    def over_steering(self, array: Array, amplitudes: np.ndarray) -> FarField:
        """The pattern that answers for every steering angle; `far_field` if there is only one."""
        return FarField(
            self.scans[0].over(self.enlarged(array)), self.weights_of(array, amplitudes)
        )

    def judge(self, x: np.ndarray) -> Judged:
        with one_thread():
            array, amplitudes = self.layout(x)
            far_field = self.over_steering(array, amplitudes)
            return (self._by_mask if self.has_mask else self._by_lobes)(x, far_field)

    def _by_mask(self, x: np.ndarray, far_field: FarField) -> Judged:
        verdict = judge(far_field, in_search=True, margin_db=self.margin_db)
        met = verdict.worst_db <= (TOLERANCE_DB if self.goal == "met" else PRESSED_DB)
        if not met or self.goal == "met":
            return Judged(x, verdict.met, verdict.worst_db, [verdict])
        # Equal elements have gain and EIRP by their number alone. Margin settles a tie.
        margin = goals.margin_db(far_field) or 0.0
        value = (
            margin if self.goal == "margin" else np.count_nonzero(far_field.weights) + margin / 1000
        )
        return Judged(x, True, -value, [verdict])

    def _by_lobes(self, x: np.ndarray, far_field: FarField) -> Judged:
        from swarmbeam.problems.masks.kernels import PER_DEGREE

        level, widths = metrics.sidelobe_db(far_field), self._null_widths(far_field)
        too_wide = max(max(widths) - (self.goals.null_width_deg or 360), 0)
        too_high = max((level or 0) - (self.goals.sidelobe_db or NO_GOAL_DB), 0)
        met = not self._misses(level, max(widths))
        return Judged(x, met, too_high + PER_DEGREE * too_wide, widths)

    def _null_widths(self, over_steering: FarField) -> list[float]:
        """In degrees, at broadside."""
        widths = np.array([each.null_to_null_deg or 360 for each in metrics.widths(over_steering)])
        if self.reach > 1:
            widths = 2 * np.degrees(
                np.arcsin(np.minimum(self.reach * to_u(widths.clip(0, 180) / 2), 1))
            )
        return widths.tolist()

    def _too_high_db(self, sidelobe_db: float | None) -> float:
        return 0.0 if sidelobe_db is None else max(sidelobe_db - (self.goals.sidelobe_db or 0), 0.0)

    def _misses(self, sidelobe_db: float | None, null_width_deg: float) -> list[str]:
        misses, steered = [], " when the beam is steered" * (self.reach > 1)
        if (high := self._too_high_db(sidelobe_db)) > TOLERANCE_DB:
            misses.append(f"the side lobes are {high:.2f} dB too high{steered}")
        if (wide := null_width_deg - (self.goals.null_width_deg or 360)) > TOLERANCE_DEG:
            misses.append(f"the beam is {wide:.2f}° too wide")
        return misses

    # Reports.

    def report(self, x: np.ndarray) -> dict[str, Any]:
        return self._report(*self.layout(x), self.goal)

    def analyze(self) -> dict[str, Any]:
        return self._report(*self.given(), "met")

    def report_front(self, points: np.ndarray) -> list[dict[str, Any]]:
        both = self.objective().goals
        assert both
        return [
            {
                "design": self.keys(*self.layout(x)),
                "metrics": {"sidelobe_db": level, "null_width_deg": width},
            }
            for x, (level, width) in zip(points, both(points)[1], strict=True)
        ]

    def _report(self, array: Array, amplitudes: np.ndarray, goal: goals.Goal) -> dict[str, Any]:
        real = self.far_field(array, amplitudes)
        worst = self.over_steering(array, amplitudes) if self.reach > 1 else real
        report = self._describe((amplitudes.max() * real.weights)[None], [real])
        found = dict(report["beams"][0]["metrics"])
        level = found["sidelobe_db"]
        for key in ("peak_deg", "peak_azimuth_deg"):
            found.pop(key, None)
        if self.bits:
            found["elements_on"] = np.count_nonzero(amplitudes)
        if self.reach > 1:
            level = found["steered_sidelobe_db"] = metrics.sidelobe_db(worst)
        if self.has_mask:
            found["margin_db"] = goals.margin_db(worst)
            values = {"gain": "efficiency_db", "eirp": "eirp_db", "margin": "margin_db"}
            report["goal"] = {"name": goal, "value_db": found.get(values.get(goal))}
            report |= self._steered_verdict(worst, report) if self.reach > 1 else {}
        else:
            del report["goal"]
            report["worst_violation_db"] = self._too_high_db(level)
            report["misses"] = self._misses(level, max(self._null_widths(worst)))
        misses = report["misses"] + self.breaches(array, amplitudes)
        met = report["met"] and not misses
        design = self.keys(array, amplitudes)
        return report | {"met": met, "misses": misses, "design": design, "metrics": found}

    def _steered_verdict(self, over_steering: FarField, report: dict[str, Any]) -> dict[str, Any]:
        verdict, misses = judge(over_steering), []
        if not verdict.met:
            vector = self.masks[0].directions(verdict.angles[:, :1])[:, 0]
            aim, where = map(self._in_words, steering.where_seen(self.places, vector, self.reach))
            side = "above the upper" if verdict.broken_limits()[0] == "upper" else "below the lower"
            misses = [f"{verdict.worst_db:.2f} dB {side} limit at {where}, with the beam at {aim}"]
        worst_db = max(verdict.worst_db, report["worst_violation_db"])
        return {"misses": misses, "worst_violation_db": worst_db}

    def _in_words(self, vector: np.ndarray) -> str:
        if self.on_a_line:
            return f"{self.mask.angles(vector)[0]:z.1f}°"
        return "θ = {:.1f}°, φ = {:z.0f}°".format(*to_theta_phi(vector))


def _aim(mask: Mask) -> np.ndarray:
    """Broadside, if the mask allows: then no element needs a phase shifter."""
    broadside = in_front(0.0)
    upper, lower, _ = mask.limits_at(np.column_stack([broadside, mask.aim()]))
    allowed = mask.region != "xy cut" and upper[0] >= 0 and lower[0] >= lower[1]
    return broadside if allowed else mask.aim()
