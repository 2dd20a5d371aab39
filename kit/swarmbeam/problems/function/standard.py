"""Test functions, whose minimum is known: zero."""

from typing import Any

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.function.black_box import BlackBox
from swarmbeam.problems.problem import Judged
from swarmbeam.study.study import Study
from swarmbeam.study.tables.function import FunctionTable, PointDesign


class FunctionProblem(BlackBox):
    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.table = table = study.table_as(FunctionTable)
        self.lower, self.upper = (np.full(table.dimensions, float(end)) for end in table.bounds)
        self.target = table.target if study.search.target is None else study.search.target

    def objective(self) -> Objective:
        from swarmbeam.problems.function.kernels import NAMES, function_cost

        which = NAMES.index(self.table.name)
        return Objective(self.lower, self.upper, function_cost, which, self.target)

    def judge(self, x: np.ndarray) -> Judged:
        cost = float(self.objective().costs(x[None])[0][0])
        return Judged(x, cost <= self.target, cost)

    def report(self, x: np.ndarray) -> dict[str, Any]:
        _, met, cost, _ = self.judge(x)
        misses = [] if met else [f"the cost is above the target of {self.target:g}"]
        return {"met": met, "misses": misses, "design": {"x": x}, "metrics": {"cost": cost}}

    def analyze(self) -> dict[str, Any]:
        if not self.study.design:
            raise InputError("there is no point to evaluate: add [design] with x = [...]")
        return self.report(np.array(self.study.design_as(PointDesign).x))
