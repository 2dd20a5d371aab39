"""The Yagi-Uda: the most gain from a boom, with limits on the front-to-back ratio and the SWR."""

from typing import Any

import numpy as np

from swarmbeam.optimize.mopso import dominates
from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.problem import Judged, Problem
from swarmbeam.problems.wires import yagi_report
from swarmbeam.problems.wires.yagi_model import Figures, YagiModel
from swarmbeam.problems.wires.yagi_polish import PRICE, polish
from swarmbeam.solvers import mom
from swarmbeam.study.study import Study
from swarmbeam.study.tables.yagi import (
    LEAST_GAP,
    LONGEST,
    SHORTEST,
    WIDEST_BAND,
    WIDEST_GAP,
    YagiDesign,
    YagiTable,
)

SPARE_DB, SPARE_SWR = 0.1, 0.01
"""How far inside its limits a polish aims. The second is a share of the SWR."""
COARSE_SPARE = 5
"""A swarm alone has only the search's model, so it keeps this many times as much."""
MODEL_ERROR = 0.001
"""Wavelengths by which two sound models of a wire differ in its length."""
NEARLY_AS_GOOD_DB, FINE_EVALUATIONS = 0.02, 400


class YagiProblem(Problem):
    """A point has the lengths and then the spacings. Spacings too long for the boom are shrunk.

    Each attempt of `auto` flies a small swarm and polishes its best on the search's model. If no
    earlier attempt did clearly better, it polishes again on the verdict's.
    """

    stops_when_met, has_front = False, True
    SAVED = ("leader", "leader_cost", "promising")

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.table = table = study.table_as(YagiTable)
        self.count, self.radius = table.count, table.wire_radius(study.frequency_ghz)
        self.has_limits = table.max_swr is not None or table.front_to_back_db is not None
        self.fine, self.coarse = YagiModel(self.radius), YagiModel(self.radius, coarse=True)
        widest = min(WIDEST_GAP, table.max_boom - LEAST_GAP * (self.count - 2)) + 1e-9
        self.lower = np.repeat([SHORTEST, LEAST_GAP], [self.count, self.count - 1])
        self.upper = np.repeat([LONGEST, widest], [self.count, self.count - 1])
        self.sampled, self.checked = self._ratios(0.02, 3), self._ratios(0.0025, 9)
        work = len(self.sampled) * max(self.count / 7, 1)
        self.budget = int(round((30_000 if self.search.method == "auto" else 60_000) / work, -2))
        self.leader, self.leader_cost, self.promising = self.lower, None, False

    def _ratios(self, step: float, least: int) -> np.ndarray:
        """Frequencies across the band, as multiples of the design's."""
        if not (width := self.table.bandwidth):
            return np.ones(1)
        count = max(2 * int(np.ceil(width / step / 2 - 1e-9)) + 1, least)
        return 1 + np.linspace(-width / 2, width / 2, count)

    def unpack(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The lengths and the spacings of each row."""
        lengths, spare = points[..., : self.count], points[..., self.count :] - LEAST_GAP
        room = self.table.max_boom - LEAST_GAP * (self.count - 1)
        shrink = np.minimum(room / np.maximum(spare.sum(axis=-1, keepdims=True), 1e-12), 1)
        return lengths, LEAST_GAP + shrink * spare

    def design(self, x: np.ndarray) -> YagiDesign:
        lengths, spacings = self.unpack(x)
        return YagiDesign(lengths=lengths.tolist(), spacings=spacings.tolist())

    def point(self, design: YagiDesign) -> np.ndarray:
        return np.clip([*design.lengths, *design.spacings], self.lower, self.upper)

    def given(self) -> YagiDesign:
        """With no [design], the rule of thumb: a longer reflector, and ever shorter directors."""
        if self.study.design:
            return self.study.design_as(YagiDesign)
        directors = np.linspace(0.445, 0.42, self.count - 2) - 3 * self.radius
        gap = min(self.table.max_boom / (self.count - 1), 0.25)
        lengths = np.round([0.495, 0.465, *directors], 4).tolist()
        return YagiDesign(lengths=lengths, spacings=[gap] * (self.count - 1))

    # What the search sees.

    def loads(self, figures: Figures, spare: float = 1.0) -> np.ndarray:
        """The field backwards, and the reflection, as shares of their limits: [design, limit]."""
        table, loads = self.table, [np.zeros((len(figures.ohms), 1))]
        if table.front_to_back_db is not None:
            limit_db = table.front_to_back_db + spare * SPARE_DB
            loads.append(10 ** ((limit_db - figures.front_to_back_db) / 20))
        if table.max_swr:
            swr = max(table.max_swr * (1 - spare * SPARE_SWR), (table.max_swr + 1) / 2)
            loads.append(
                np.abs(mom.reflection(figures.ohms, table.feed_ohms)) * (swr + 1) / (swr - 1)
            )
        return np.hstack(loads)

    def cost(self, figures: Figures, spare: float) -> np.ndarray:
        """The least gain in the band, with a minus sign, and a price on each broken limit."""
        over = np.log(np.maximum(self.loads(figures, spare), 1)).sum(axis=1)
        return self._swarm_price * over / figures.ohms.shape[1] - figures.gain_dbi.min(axis=1)

    @property
    def _swarm_price(self) -> float:
        """Inside `auto`, a polish will mend the limits, and the swarm should look for gain."""
        return 2.0 if self.search.method == "auto" else 6.0 * len(self.sampled)

    def objective(self) -> Objective:
        self.coarse.figures(*self.unpack(self.lower))  # compiles now, and not on a run's clock
        return Objective(self.lower, self.upper, self._evaluate, goals=self._goals)

    def _evaluate(self, points: np.ndarray, costs: np.ndarray, _: None) -> int:
        costs[:] = self.cost(self.coarse.figures(*self.unpack(points), self.sampled), COARSE_SPARE)
        return len(points)

    def _goals(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
        figures = self.coarse.figures(*self.unpack(points), self.sampled)
        traded = self._traded(self.coarse, points, figures)
        # The front is of designs that keep the SWR, however they fare in what is traded.
        reflected = self.loads(figures, COARSE_SPARE)[:, -figures.ohms.shape[1] :]
        over = 30 * np.log(np.maximum(reflected, 1)).max(axis=1) if self.table.max_swr else 0
        scale = 100 if self.table.trade == "bandwidth" else 1
        values = np.column_stack([over - figures.gain_dbi.min(axis=1), over - scale * traded])
        return self.cost(figures, COARSE_SPARE), values, len(points)

    def _traded(self, model: YagiModel, points: np.ndarray, figures: Figures) -> np.ndarray:
        """The front-to-back ratio in dB, or the widest band in which the limits hold."""
        if self.table.trade == "front-to-back":
            return figures.front_to_back_db.min(axis=1).clip(max=40)  # more is only a null's luck
        halves = WIDEST_BAND / 2 * np.array([0, 0.05, 0.12, 0.22, 0.35, 0.6, 1])
        lower, upper = (
            self.loads(model.figures(*self.unpack(points), 1 + side * halves), 0)
            for side in (-1, 1)
        )
        limits = (lower.shape[1] - 1) // len(halves)
        loads = np.maximum(lower, upper)[:, 1:].reshape(len(points), limits, len(halves))
        rising = np.maximum.accumulate(loads.max(axis=1), axis=1)
        return 2 * np.array([np.interp(1, each, halves) for each in rising])

    def report_front(self, points: np.ndarray) -> list[dict[str, Any]]:
        figures = self.fine.figures(*self.unpack(points), self.checked)
        traded, front = self._traded(self.fine, points, figures), []
        # The finer model can find that a design is beaten after all.
        values = -np.column_stack([figures.gain_dbi.min(axis=1), traded])
        unbeaten = np.flatnonzero(~dominates(values[:, None], values).any(axis=0))
        for index in unbeaten[values[unbeaten, 0].argsort()]:
            metrics = yagi_report.worst(Figures(*(each[index] for each in figures)), self.table)
            if self.table.trade == "bandwidth":
                metrics["bandwidth"] = float(traded[index])
            front.append({"design": self.design(points[index]).model_dump(), "metrics": metrics})
        return front

    # The attempts of `auto`.

    def suggested(self) -> dict[str, Any]:
        if self.search.method == "auto":
            return {"particles": 24, "iterations": 15, "update": "synchronous"}
        return {"iterations": 1000} if self.search.method == "mopso" else {}

    def start(self, attempt: int, rng: np.random.Generator, count: int) -> np.ndarray:
        span = np.repeat([0.008, 0.05], [self.count, self.count - 1])
        if self.table.from_design and attempt == 0:
            centre, span = self.point(self.given()), span / 4
        elif attempt % 2 and self.leader_cost is not None:
            centre = self._rearranged(self.leader, rng)
        else:
            directors = rng.uniform(0.415, 0.46, self.count - 2) - 3 * self.radius
            gaps = rng.dirichlet(np.full(self.count - 1, 4.0)) * min(
                self.table.max_boom, 0.4 * self.count
            )
            centre = np.r_[0.485, 0.465, directors, gaps]
        points = centre + span * rng.normal(size=(count, len(centre)))
        points[0] = centre
        return np.clip(points, self.lower, self.upper)

    def _rearranged(self, x: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """With two spacings drawn afresh. Good designs differ chiefly in which wires pair up."""
        x, gaps = x.copy(), self.count + rng.permutation(self.count - 1)[:2]
        x[gaps] = x[gaps].sum() * rng.dirichlet(np.ones(len(gaps)))
        return x

    def polish(self, judged: Judged, stage: int, budget: int) -> tuple[np.ndarray | None, int]:
        if stage > 1 or (stage == 1 and not self.promising):
            return None, 0
        if stage:
            ratios = np.union1d(self.sampled, self.checked[:: max(len(self.checked) // 4, 1)])
            x, _, used = self._polished(self.fine, ratios, judged.x, min(budget, FINE_EVALUATIONS))
            return x, used
        # Some of the budget is kept back, so that the last attempt too can end on the fine model.
        x, cost, used = self._polished(self.coarse, self.sampled, judged.x, budget // 2)
        record = np.inf if self.leader_cost is None else self.leader_cost
        is_new = abs(cost - record) > 0.002
        self.promising = bool(used and is_new and cost < record + NEARLY_AS_GOOD_DB)
        if used and cost < record:
            self.leader, self.leader_cost = x, cost  # type: ignore[assignment]
        return x, used

    def _miscut(
        self, model: YagiModel, lengths: np.ndarray, spacings: np.ndarray, ratios: np.ndarray
    ) -> Figures:
        """Of each design as it is, with all wires long or short, and with them so by turns.

        A search would otherwise lean on resonances that no model has right and no saw can cut.
        """
        alike = max(2 * self.table.cutting_error, MODEL_ERROR) * np.ones(self.count)
        by_turns = 2 * self.table.cutting_error * (-1) ** np.arange(self.count)
        errors = 0, alike, -alike, by_turns, -by_turns
        builds = [model.figures(lengths + error, spacings, ratios) for error in errors]
        return Figures(*(np.hstack(each) for each in zip(*builds, strict=True)))

    def _polished(
        self, model: YagiModel, ratios: np.ndarray, x: np.ndarray, budget: int
    ) -> tuple[np.ndarray, float, int]:
        def look(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            self.tick()
            figures = self._miscut(model, points[:, : self.count], points[:, self.count :], ratios)
            return figures.gain_dbi, self.loads(figures)

        start = np.concatenate(self.unpack(x))
        return polish(look, start, (self.lower, self.upper), self.table.max_boom, budget)

    # The verdict.

    def judge(self, x: np.ndarray) -> Judged:
        figures = self.fine.figures(*self.unpack(x), self.checked)
        over, gain = float(self.loads(figures, 0).max()) - 1, float(figures.gain_dbi.min())
        met = not yagi_report.misses(
            yagi_report.worst(figures, self.table), self.design(x), self.table
        )
        if met and self.search.method == "auto":  # of two that pass, prefer the one that can be cut
            built = self._miscut(self.fine, *self.unpack(x), self.sampled)
            gain = built.gain_dbi.min() - PRICE * max(self.loads(built, 0).max() ** 2 - 1, 0)
        return Judged(x, met, -float(gain) if met else over, float(self.cost(figures, 0)[0]))

    def cost_of(self, judged: Judged) -> float:
        return float(judged.detail)

    def report(self, x: np.ndarray) -> dict[str, Any]:
        return yagi_report.describe(self.design(x), self.table, self.radius, self.checked)

    def analyze(self) -> dict[str, Any]:
        return yagi_report.describe(self.given(), self.table, self.radius, self.checked)

    def advice(self) -> list[str]:
        auto = self.search.method == "auto"
        looser = " More wires, a narrower band or looser limits would help." if auto else ""
        return [f"This is the nearest design found.{looser}"]
