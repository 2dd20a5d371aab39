"""A broadside beam's side lobes against its width: by taper, by thinning or by position."""

from abc import abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.arrays import metrics
from swarmbeam.arrays.directions import in_front
from swarmbeam.arrays.elements import CO
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.masks import TOLERANCE_DB, CutMask
from swarmbeam.arrays.scan import scan_for
from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.masks.report import beam_report, beam_warnings
from swarmbeam.problems.problem import Judged, Problem
from swarmbeam.study.study import Study
from swarmbeam.study.tables.pencil import (
    AperiodicTable,
    BitsDesign,
    PencilTable,
    SpacingsDesign,
    TaperDesign,
    ThinningTable,
    TradeoffTable,
)

PER_LOBE = 24
TOLERANCE_DEG = 0.01
NO_GOAL_DB = -100.0
"""With no goal for the side lobes, the cost is their height above this."""

Design = tuple[np.ndarray, np.ndarray]
"""Positions and amplitudes."""


class PencilProblem(Problem):
    """Every variable runs from 0 to 1. `PencilTables` says what the arguments mean."""

    has_front = True

    def __init__(
        self,
        study: Study,
        layout: np.ndarray,
        fixed: ArrayLike,
        other: np.ndarray,
        shares: ArrayLike = (),
    ) -> None:
        super().__init__(study)
        self.goals, self.element = study.table_as(PencilTable), study.radiator()
        self.layout, self.fixed = np.ascontiguousarray(layout), np.full(len(other), fixed, float)
        self.other, self.shares = other, np.array(shares, float)
        self.lower, self.upper = np.zeros(len(layout)), np.ones(len(layout))
        self.stops_when_met = self.goals.sidelobe_db is not None and self.search.method != "mopso"
        self.attempts = None if self.stops_when_met else 10

    def design(self, x: np.ndarray) -> Design:
        amplitudes = self.fixed + x @ self.layout
        return self.other, amplitudes / amplitudes.max() if amplitudes.any() else amplitudes + 1

    @abstractmethod
    def given(self) -> Design:
        """The study's own design; an even, uniform array if it has none."""

    @abstractmethod
    def _keys(self, positions: np.ndarray, amplitudes: np.ndarray) -> dict[str, Any]:
        """A design as the study's [design] would hold it."""

    def objective(self) -> Objective:
        from swarmbeam.problems.masks.pencil_kernels import PencilTables, pencil_cost, pencil_goals

        table, length = self.goals, np.ptp(self.design(self.upper)[0])
        u = np.linspace(0, 1, int(PER_LOBE * max(length, 8)) + 1)
        goals = float(table.sidelobe_db or NO_GOAL_DB), float(table.null_width_deg or 180)
        parts = (
            self.layout,
            self.fixed,
            self.other,
            self.shares,
            self.element.powers(in_front(u))[CO],
        )
        tables = PencilTables(*parts, *goals)
        return Objective(
            self.lower,
            self.upper,
            pencil_cost,
            tables,
            target=0.0,
            bits=self.bits,
            goals=lambda points: pencil_goals(points, tables),
        )

    def looks_met(self, x: np.ndarray) -> bool:
        return bool(self.objective().costs(x[None])[0][0] <= TOLERANCE_DB)

    def judge(self, x: np.ndarray) -> Judged:
        far_field = self._far_field(*self.design(x))
        width = metrics.widths(far_field)[0].null_to_null_deg
        met = not self._misses(metrics.sidelobe_db(far_field), width)
        return Judged(x, met, float(self.objective().costs(x[None])[0][0]))

    def report(self, x: np.ndarray) -> dict[str, Any]:
        return self._describe(*self.design(x))

    def analyze(self) -> dict[str, Any]:
        return self._describe(*self.given())

    def report_front(self, points: np.ndarray) -> list[dict[str, Any]]:
        goals = self.objective().goals
        assert goals
        return [
            {
                "design": self._keys(*self.design(x)),
                "metrics": {"sidelobe_db": level, "null_width_deg": width},
            }
            for x, (level, width) in zip(points, goals(points)[1], strict=True)
        ]

    def _far_field(self, positions: np.ndarray, amplitudes: np.ndarray) -> FarField:
        scan = scan_for(Line(positions, self.element), CutMask())
        return FarField(scan, amplitudes / amplitudes.max())

    def _too_high_db(self, sidelobe_db: float | None) -> float:
        return 0.0 if sidelobe_db is None else max(sidelobe_db - (self.goals.sidelobe_db or 0), 0.0)

    def _misses(self, sidelobe_db: float | None, null_width_deg: float | None) -> list[str]:
        misses = []
        if (high := self._too_high_db(sidelobe_db)) > TOLERANCE_DB:
            misses.append(f"the side lobes are {high:.2f} dB too high")
        if (wide := (null_width_deg or 360) - (self.goals.null_width_deg or 360)) > TOLERANCE_DEG:
            misses.append(f"the beam is {wide:.2f}° too wide")
        return misses

    def _describe(self, positions: np.ndarray, amplitudes: np.ndarray) -> dict[str, Any]:
        far_field = self._far_field(positions, amplitudes)
        beam = beam_report("main", amplitudes, far_field)
        found = {key: value for key, value in beam["metrics"].items() if key != "peak_deg"}
        misses = self._misses(found["sidelobe_db"], found["null_width_deg"])
        return {
            "met": not misses,
            "misses": misses,
            "warnings": beam_warnings("main", far_field),
            "worst_violation_db": self._too_high_db(found["sidelobe_db"]),
            "beams": [beam],
            "design": self._keys(positions, amplitudes),
            "metrics": found,
        }


def _owners(count: int, symmetric: bool) -> np.ndarray:
    """[variable, place]: 1 where the variable sets that place. Mirrored places may share one."""
    place = np.arange(count)
    owner = np.minimum(place, place[::-1]) if symmetric else place
    return (np.arange(owner.max() + 1)[:, None] == owner).astype(float)


class TradeoffProblem(PencilProblem):
    """Arce's first experiment."""

    def __init__(self, study: Study) -> None:
        table = study.table_as(TradeoffTable)
        line = Line.evenly_spaced(table.elements, table.spacing)
        super().__init__(study, np.eye(line.count), 0.0, line.x)

    def given(self) -> Design:
        if isinstance(design := self.study.design, TaperDesign):
            return self.other, np.array(design.amplitudes)
        return self.other, np.ones(len(self.other))

    def _keys(self, positions: np.ndarray, amplitudes: np.ndarray) -> dict[str, Any]:
        return {"amplitudes": amplitudes}


class ThinningProblem(PencilProblem):
    bits, has_front = True, False

    def __init__(self, study: Study) -> None:
        table = study.table_as(ThinningTable)
        line = Line.evenly_spaced(table.elements, table.spacing)
        inner = np.pad(_owners(line.count - 2, table.symmetric), [(0, 0), (1, 1)])
        super().__init__(study, inner, 1 - inner.sum(axis=0), line.x)

    def given(self) -> Design:
        design = self.study.design
        bits = design.bits if isinstance(design, BitsDesign) else "1" * len(self.other)
        return self.other, np.array(list(bits), float)

    def _keys(self, positions: np.ndarray, amplitudes: np.ndarray) -> dict[str, Any]:
        return {"bits": "".join("1" if on else "0" for on in amplitudes)}


class AperiodicProblem(PencilProblem):
    """Jin's section 6. The square of each variable widens a gap, so that compact arrays are not
    a mere corner of the box. Gaps that overrun the aperture are scaled back to fit: the narrowest
    beams use all of it, and would otherwise hide behind a wall.
    """

    def __init__(self, study: Study) -> None:
        self.table = table = study.table_as(AperiodicTable)
        closest = Line.evenly_spaced(table.elements, table.min_spacing)
        gaps = _owners(table.elements - 1, table.symmetric)
        shares = np.full(len(gaps), min(1, 4 / len(gaps)))
        widening = gaps * ((table.aperture - closest.length) * shares / gaps.sum(axis=1))[:, None]
        shift = np.pad(widening.cumsum(axis=1), [(0, 0), (1, 0)])
        super().__init__(
            study, shift - shift[:, -1:] / 2, closest.x, np.ones(table.elements), shares
        )

    def design(self, x: np.ndarray) -> Design:
        return self.fixed + x**2 @ self.layout / max(x**2 @ self.shares, 1), self.other

    def given(self) -> Design:
        x = np.linspace(0, self.table.aperture, self.table.elements)
        if isinstance(self.study.design, SpacingsDesign):
            x = np.cumsum([0, *self.study.design.spacings])
        return x - x[-1] / 2, self.other

    def _keys(self, positions: np.ndarray, amplitudes: np.ndarray) -> dict[str, Any]:
        return {"spacings": np.diff(positions)}

    def _describe(self, positions: np.ndarray, amplitudes: np.ndarray) -> dict[str, Any]:
        report, table = super()._describe(positions, amplitudes), self.table
        if np.diff(positions).min() < table.min_spacing - 1e-9:
            report["misses"].append(f"a gap is below {table.min_spacing:g} wavelengths")
        if np.ptp(positions) > table.aperture + 1e-9:
            report["misses"].append(f"the array is longer than {table.aperture:g} wavelengths")
        return report | {"met": not report["misses"]}
