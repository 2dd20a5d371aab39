"""A broadside beam's side lobes against its width: by taper, by thinning or by position."""

from abc import abstractmethod
from typing import Any

import numpy as np

from swarmbeam.arrays.linear import LinearArray
from swarmbeam.arrays.masks import TOLERANCE_DB
from swarmbeam.arrays.metrics import measure
from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.masks.problem import elements
from swarmbeam.problems.problem import Judged, Problem
from swarmbeam.study.study import Study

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
        self, study: Study, layout: np.ndarray, fixed: Any, other: np.ndarray, room: Any = ()
    ) -> None:
        super().__init__(study)
        self.layout, self.fixed = np.ascontiguousarray(layout), fixed + 0 * other
        self.other, self.room = other, np.array(room, float)
        self.lower, self.upper = np.zeros(len(layout)), np.ones(len(layout))
        self.element = study.radiator()
        self.stops_when_met = study.table.sidelobe_db is not None and self.optimiser != "mopso"
        self.attempts = None if self.stops_when_met else 10

    def design(self, x: np.ndarray) -> Design:
        x = x**2 if len(self.room) else x
        varied = self.fixed + x @ self.layout / max(x @ self.room if len(self.room) else 0, 1)
        if len(self.room):
            return varied, self.other
        return self.other, varied / varied.max() if varied.any() else varied + 1

    @abstractmethod
    def given(self) -> Design:
        """The study's own design; an even, uniform array if it has none."""

    @abstractmethod
    def _keys(self, positions: np.ndarray, amplitudes: np.ndarray) -> dict[str, Any]:
        """A design as the study's [design] would hold it."""

    def objective(self) -> Objective:
        from swarmbeam.problems.masks.pencil_kernels import PencilTables, pencil_cost, pencil_goals

        table, line = self.study.table, LinearArray(self.design(self.upper)[0], self.element)
        u = np.linspace(0, 1, int(PER_LOBE * max(line.length, 8)) + 1)
        goals = float(table.sidelobe_db or NO_GOAL_DB), float(table.null_width_deg or 180)
        parts = self.layout, self.fixed, self.other, self.room, line.element_power(u)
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
        met = self.report(x)["met"]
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

    def _describe(self, positions: np.ndarray, amplitudes: np.ndarray) -> dict[str, Any]:
        table, line = self.study.table, LinearArray(positions, self.element)
        metrics = measure(line, amplitudes / amplitudes.max())._asdict()
        peak_deg = np.degrees(np.arcsin(metrics.pop("peak_u")))
        level = metrics["sidelobe_db"]
        over = 0.0 if level is None else level - (table.sidelobe_db or 0.0)
        wide = (metrics["null_width_deg"] or 360.0) - (table.null_width_deg or 360.0)
        misses = [f"the side lobes are {over:.2f} dB too high"] * (over > TOLERANCE_DB)
        misses += [f"the beam is {wide:.2f}° too wide"] * (wide > TOLERANCE_DEG)
        beam = {
            "name": "main",
            "elements": elements(line, amplitudes),
            "metrics": metrics | {"peak_deg": peak_deg},
            "misses": [],
        }
        return {
            "met": not misses,
            "misses": misses,
            "worst_violation_db": max(over, 0.0),
            "beams": [beam],
            "design": self._keys(positions, amplitudes),
            "metrics": metrics,
        }


def _owners(count: int, symmetric: bool) -> np.ndarray:
    """[variable, place]: 1 where the variable sets that place. Mirrored places may share one."""
    place = np.arange(count)
    owner = np.minimum(place, place[::-1]) if symmetric else place
    return (np.arange(owner.max() + 1)[:, None] == owner).astype(float)


class TradeoffProblem(PencilProblem):
    """Arce's first experiment."""

    def __init__(self, study: Study) -> None:
        line = LinearArray.evenly_spaced(study.table.elements, study.table.spacing)
        super().__init__(study, np.eye(line.count), 0.0, line.x)

    def given(self) -> Design:
        design = self.study.design
        return self.other, np.array(design.amplitudes) if design else np.ones(len(self.other))

    def _keys(self, positions: np.ndarray, amplitudes: np.ndarray) -> dict[str, Any]:
        return {"amplitudes": amplitudes}


class ThinningProblem(PencilProblem):
    bits, has_front = True, False

    def __init__(self, study: Study) -> None:
        line = LinearArray.evenly_spaced(study.table.elements, study.table.spacing)
        inner = np.pad(_owners(line.count - 2, study.table.symmetric), [(0, 0), (1, 1)])
        super().__init__(study, inner, 1 - inner.sum(axis=0), line.x)

    def given(self) -> Design:
        bits = self.study.design.bits if self.study.design else "1" * len(self.other)
        return self.other, np.array(list(bits), float)

    def _keys(self, positions: np.ndarray, amplitudes: np.ndarray) -> dict[str, Any]:
        return {"bits": "".join("01"[int(on)] for on in amplitudes)}


class AperiodicProblem(PencilProblem):
    """Jin's section 6. The square of each variable widens a gap, so that compact arrays are not
    a mere corner of the box. Gaps that overrun the aperture are scaled back to fit: the narrowest
    beams use all of it, and would otherwise hide behind a wall.
    """

    def __init__(self, study: Study) -> None:
        table = study.table
        closest = LinearArray.evenly_spaced(table.elements, table.min_spacing)
        gaps = _owners(table.elements - 1, table.symmetric)
        room = np.full(len(gaps), min(1, 4 / len(gaps)))
        widening = gaps * ((table.aperture - closest.length) * room / gaps.sum(axis=1))[:, None]
        shift = np.pad(widening.cumsum(axis=1), [(0, 0), (1, 0)])
        super().__init__(study, shift - shift[:, -1:] / 2, closest.x, np.ones(table.elements), room)

    def given(self) -> Design:
        table, design = self.study.table, self.study.design
        x = (
            np.cumsum([0, *design.spacings])
            if design
            else np.linspace(0, table.aperture, table.elements)
        )
        return x - x[-1] / 2, self.other

    def _keys(self, positions: np.ndarray, amplitudes: np.ndarray) -> dict[str, Any]:
        return {"spacings": np.diff(positions)}

    def _describe(self, positions: np.ndarray, amplitudes: np.ndarray) -> dict[str, Any]:
        report, table = super()._describe(positions, amplitudes), self.study.table
        if np.diff(positions).min() < table.min_spacing - 1e-9:
            report["misses"].append(f"a gap is below {table.min_spacing:g} wavelengths")
        if np.ptp(positions) > table.aperture + 1e-9:
            report["misses"].append(f"the array is longer than {table.aperture:g} wavelengths")
        return report | {"met": not report["misses"]}
