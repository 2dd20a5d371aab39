"""Zaharis, Goudos and Yioultsis's problem: the most gain from collinear dipoles with equal feeds,
under a limit on the side lobes and a limit on every feed's SWR.

The side lobes' limit is counted from the gain in the wanted direction. Counted from the peak, it
would reward a beam that is steered less far than was asked.
"""

from functools import cached_property
from typing import Any

import numpy as np

from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.problem import Judged, Problem
from swarmbeam.problems.wires.layout import Layout
from swarmbeam.problems.wires.polish import Polish
from swarmbeam.solvers import mom
from swarmbeam.study.study import Study
from swarmbeam.study.tables.dipoles import DipoleDesign, DipolesTable

GAIN_WEIGHT, SIDELOBE_WEIGHT, SWR_WEIGHT = -1.0, 1.0, 1.0
"""The weights of equation (7). The paper gives only their signs."""
WALL = 1e6
SEARCH_PER_LOBE = 8
SEARCH_SPARE_DB, SEARCH_SPARE_REFLECTION = 0.02, 0.002
"""About how far the search's model can be from the verdict's. Its limits are that much tighter."""
ROUNDING = 0.005
"""A miss too small to show in two decimals is no miss."""
HALF_POWER_DB = 3.0


def paper_cost(
    gain_dbi: np.ndarray, sidelobe_db: np.ndarray, swr: np.ndarray, limit_db: float, max_swr: float
) -> np.ndarray:
    """Equations (7) to (10). `swr` is [design, feed]."""
    too_high = np.maximum(sidelobe_db - limit_db, 0)
    mismatched = WALL * (swr > max_swr).sum(axis=-1)
    return GAIN_WEIGHT * gain_dbi + SIDELOBE_WEIGHT * too_high + SWR_WEIGHT * mismatched


def excess(sidelobe_db: Any, impedances: np.ndarray, table: DipolesTable) -> np.ndarray:
    """The share by which the worst side lobe's field or the worst reflection is over its limit."""
    reflected = np.abs(mom.reflection(impedances, table.feed_ohms)).max(axis=-1)
    mismatch = reflected * (table.max_swr + 1) / (table.max_swr - 1)
    return np.maximum(np.maximum(10 ** ((sidelobe_db - table.sidelobe_db) / 20), mismatch) - 1, 0)


def graded_cost(gain_dbi: Any, over: Any) -> Any:
    """The cost inside `auto`. Unlike the paper's wall, it says which way the limits lie."""
    return 10 * np.log1p(over) - gain_dbi


class DipoleProblem(Problem):
    """Each attempt of `auto` flies a small swarm and polishes its best on the search's model. If
    no earlier attempt did clearly better, it polishes again on the verdict's.
    """

    stops_when_met = False
    SAVED = ("leader", "leader_cost", "promising")

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.table = study.table_as(DipolesTable)
        self.layout = Layout(self.table)
        self.lower, self.upper = self.layout.lower, self.layout.upper
        # The time of an analysis grows faster than the square of the count.
        shrink = min(20 / self.table.count, 1) ** 1.5
        self.budget = int(round(shrink * (10_000 if self.search.method == "auto" else 60_000), -2))
        self.leader, self.leader_cost, self.promising = self.lower, None, False

    def given(self) -> DipoleDesign:
        return self.study.design_as(DipoleDesign) if self.study.design else self.layout.even()

    def suggested(self) -> dict[str, Any]:
        return {"particles": 20, "iterations": 10} if self.search.method == "auto" else {}

    def objective(self) -> Objective:
        self.survey(np.empty((0, len(self.lower))))  # compiles now, and not on a run's clock
        return Objective(self.lower, self.upper, self._evaluate)

    def _evaluate(self, points: np.ndarray, costs: np.ndarray, _: None) -> int:
        table = self.table
        gain, sidelobes, ohms = self.survey(points)
        if self.search.method == "auto":
            costs[:] = graded_cost(gain, excess(sidelobes, ohms, table))
        else:
            allowed = (table.max_swr - 1) / (table.max_swr + 1)
            allowed = max(allowed - SEARCH_SPARE_REFLECTION, allowed / 2)
            limits = table.sidelobe_db - SEARCH_SPARE_DB, (1 + allowed) / (1 - allowed)
            costs[:] = paper_cost(gain, sidelobes, mom.swr(ohms, table.feed_ohms), *limits)
        return len(points)

    def survey(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """On the search's model: each point's gain in dBi, side lobes in dB and impedances."""
        table, (lengths, centres, feeds) = self.table, self.layout.unpack(points)
        series = np.interp(lengths, *self._correction)
        figures, ohms = mom.compiled().survey(
            centres, lengths, feeds, series, float(table.radius), mom.SEARCH_MODES,
            table.drive == "voltage", self.layout.aim, SEARCH_PER_LOBE,
        )  # fmt: skip
        aimed, _, _, side = figures.T
        return mom.decibels(aimed), mom.decibels(side / aimed), ohms

    @cached_property
    def _correction(self) -> tuple[np.ndarray, np.ndarray]:
        """Lengths, and the ohms by which the search's model of a lone dipole is off at each.

        Its error lies in each dipole's own tips, so the same ohms mend a dipole in an array.
        """
        table, lengths = self.table, np.linspace(self.lower[0], self.upper[0], 6)
        fine, coarse = (
            np.array(
                [mom.Dipoles(n, (), table.radius, modes).drive().impedances[0] for n in lengths]
            )
            for modes in (None, mom.SEARCH_MODES)
        )
        return lengths, fine - coarse

    def start(self, attempt: int, rng: np.random.Generator, count: int) -> np.ndarray:
        if self.table.from_design and attempt == 0:
            given = self.layout.point(self.given())
            return np.vstack([given, self.layout.shaken(np.tile(given, (count, 1)), rng, 0.02)])
        if attempt % 2 == 0 or self.leader_cost is None:
            return self.layout.tapered(rng, count)
        return self.layout.shaken(np.tile(self.leader, (count, 1)), rng, rng.uniform(0.03, 0.25))

    def polish(self, judged: Judged, stage: int, budget: int) -> tuple[np.ndarray | None, int]:
        if stage > 1 or (stage == 1 and not self.promising):
            return None, 0
        modes = mom.fine_modes(self.table.radius) if stage else mom.SEARCH_MODES
        polish = Polish(self.layout, judged.x, modes, self.tick)
        # Some of the budget is kept back, so that the last attempt too can end on the fine model.
        x = polish.run(40 if stage else 100, min(200, budget if stage else budget * 2 // 3))
        if not stage and polish.used:
            record = np.inf if self.leader_cost is None else self.leader_cost
            self.promising = bool(polish.cost < record + 0.005)
            if polish.cost < record:
                self.leader, self.leader_cost = x, polish.cost  # type: ignore[assignment]
        return x, polish.used

    def judge(self, x: np.ndarray) -> Judged:
        driven = self.layout.drive(self.layout.design(x))
        beam = driven.beam(self.table.direction_deg)
        over = float(excess(_sidelobes_db(beam), driven.impedances, self.table))
        met = not self.misses(driven, beam)
        shortfall = -beam.gain_dbi if met else over + max(_astray_db(beam) - HALF_POWER_DB, 0)
        return Judged(x, met, shortfall, graded_cost(beam.gain_dbi, over))

    def cost_of(self, judged: Judged) -> float:
        return float(judged.detail)

    def misses(self, driven: mom.Driven, beam: mom.BeamFigures) -> list[str]:
        table, swr, found = self.table, driven.swr(self.table.feed_ohms), []
        if (high := _sidelobes_db(beam) - table.sidelobe_db) > ROUNDING:
            astray = _astray_db(beam) > ROUNDING
            off = f" for the gain at {table.direction_deg:g}°" if astray else ""
            found.append(f"the side lobes are {high:.2f} dB too high{off}")
        if over := int((swr > table.max_swr + ROUNDING).sum()):
            worst = f"has {swr.max():.2f}" if np.isfinite(swr.max()) else "takes in power"
            found.append(
                f"the SWR is above {table.max_swr:g} at {over} of {len(swr)} feeds; "
                f"dipole {swr.argmax() + 1} {worst}"
            )
        if _astray_db(beam) > HALF_POWER_DB:
            found.append(f"the beam points at {beam.peak_deg:.1f}°, not {table.direction_deg:g}°")
        return found

    def report(self, x: np.ndarray) -> dict[str, Any]:
        return self.describe(self.layout.design(x))

    def analyze(self) -> dict[str, Any]:
        return self.describe(self.given())

    def describe(self, design: DipoleDesign) -> dict[str, Any]:
        driven = self.layout.drive(design)
        beam = driven.beam(self.table.direction_deg)
        misses = self.misses(driven, beam)
        phases = design.phases_deg or np.angle(self.layout.feeds(design), deg=True) + 0.0  # no −0.0
        return {
            "met": not misses,
            "misses": misses,
            "design": design.model_dump() | {"phases_deg": phases},
            "metrics": {
                "gain_dbi": beam.gain_dbi,
                "sidelobe_db": beam.sidelobe_db,
                "peak_deg": beam.peak_deg,
                "swr": [s if np.isfinite(s) else None for s in driven.swr(self.table.feed_ohms)],
            },
        }

    def advice(self) -> list[str]:
        # A paper's method alone often stops short of limits that can be met.
        auto = self.search.method == "auto"
        looser = " More dipoles, or looser limits, would help." if auto else ""
        return [f"This is the nearest design found.{looser}"]


def _astray_db(beam: mom.BeamFigures) -> float:
    return beam.peak_dbi - beam.gain_dbi


def _sidelobes_db(beam: mom.BeamFigures) -> float:
    return -np.inf if beam.sidelobe_db is None else beam.sidelobe_db + _astray_db(beam)
