"""A user's own Python function as a problem."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.jobs import each
from swarmbeam.problems.problem import Judged, Problem
from swarmbeam.study.study import Search

Function = Callable[[np.ndarray], Any]


class Minimum(NamedTuple):
    """What `minimize` found."""

    x: np.ndarray
    cost: float
    """With several objectives, their sum."""
    evaluations: int
    stopped: str
    history: list[tuple[int, float]]
    archive: np.ndarray | None = None
    """For `mopso`: the non-dominated points, a row each."""
    front: np.ndarray | None = None
    """Their objectives."""


class OwnProblem(Problem):
    """It keeps the best point itself, so that nothing is lost if the function raises."""

    budget = 20_000
    SAVED = ("best", "best_cost", "calls")

    def __init__(
        self,
        function: Function,
        box: np.ndarray,
        bits: bool,
        constraints: Sequence[Function],
        search: Search,
    ) -> None:
        self.function, self.constraints, self.search = function, constraints, search
        self.lower, self.upper = np.ascontiguousarray(box.T)
        self.bits, self.has_front, self.executor = bits, not bits, None
        self.target = -np.inf if search.target is None else search.target
        self.stops_when_met = search.target is not None and search.method != "mopso"
        self.best, self.best_cost, self.calls = np.full(len(box), np.nan), np.inf, 0

    def identity(self) -> dict[str, Any]:
        box = {"lower": self.lower.tolist(), "upper": self.upper.tolist(), "bits": self.bits}
        return box | {"search": self.search.model_dump(exclude_none=True)}

    def suggested(self) -> dict[str, Any]:
        # Particles that wait for each other's costs would leave all workers but one idle.
        return super().suggested() | ({"update": "synchronous"} if self.executor else {})

    def objective(self) -> Objective:
        def evaluate(points: np.ndarray, costs: np.ndarray, tables: None) -> int:
            costs[:], _, used = self._goals(points)
            return used

        return Objective(
            self.lower, self.upper, evaluate, None, self.target, self.bits, self._goals
        )

    def _goals(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
        points = points.astype(int) if self.bits else points
        allowed = [i for i, x in enumerate(points) if all(_holds(c, x) for c in self.constraints)]
        costs, values = np.full(len(points), np.inf), np.full((len(points), 1), np.inf)
        copies = [points[i].copy() for i in allowed]  # the function may change what it is given
        for i, answer in zip(
            allowed, each(self.executor, self.function, copies, self.tick), strict=True
        ):
            numbers = self._numbers(answer)
            self.calls += 1
            if np.isfinite(numbers).all():
                if np.isinf(costs).all():
                    values = np.full((len(points), len(numbers)), np.inf)
                if len(numbers) != values.shape[1]:
                    raise InputError("the function must always return as many objectives")
                costs[i], values[i] = numbers.sum(), numbers
            if costs[i] < self.best_cost:
                self.best, self.best_cost = points[i].copy(), float(costs[i])
            self.tick()
        return costs, values, len(allowed)

    def _numbers(self, answer: Any) -> np.ndarray:
        numbers = np.ravel(answer)
        if numbers.dtype.kind not in "biuf" or not len(numbers):
            raise InputError(f"the function should return real numbers, not {answer!r:.60}")
        if len(numbers) > 1 and self.search.method != "mopso":
            raise InputError('the function returns several objectives, which needs method="mopso"')
        if len(numbers) == 1 and self.search.method == "mopso" and np.isfinite(numbers[0]):
            others = ", ".join(self.methods()[:-1])
            raise InputError(f"mopso needs several objectives; for one, choose from {others}")
        return numbers.astype(float)

    def judge(self, x: np.ndarray) -> Judged:
        return Judged(x, self.best_cost <= self.target, self.best_cost)

    def cost_of(self, judged: Judged) -> float:
        return judged.shortfall

    def report(self, x: np.ndarray) -> dict[str, Any]:
        raise InputError("a search of your own function has no result file; see `minimize`")

    def analyze(self) -> dict[str, Any]:
        return self.report(self.best)


def _holds(constraint: Function, x: np.ndarray) -> bool:
    """A constraint answers True, or gives numbers that are zero or more, as in SciPy."""
    answer = np.asarray(constraint(x.copy()))
    return bool(answer.all() if answer.dtype == bool else (answer >= 0).all())
