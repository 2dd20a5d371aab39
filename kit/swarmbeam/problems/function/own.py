"""A user's own Python function as a problem."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.function.black_box import BlackBox
from swarmbeam.problems.jobs import each
from swarmbeam.problems.problem import Judged
from swarmbeam.study.tables.search import Search

Function = Callable[[np.ndarray], Any]
WITNESSES, REFUSED, REPEATS = 3, 10, 4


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


class OwnProblem(BlackBox):
    """It keeps the best point itself, so that nothing is lost if the function raises."""

    budget = 20_000
    SAVED = (*BlackBox.SAVED, "best", "best_cost", "calls", "witnesses", "refused")

    def __init__(
        self,
        function: Function,
        box: np.ndarray,
        bits: bool,
        constraints: Sequence[Function],
        search: Search,
    ) -> None:
        self._prepare(search)
        self.function, self.constraints = function, constraints
        self.lower, self.upper = np.ascontiguousarray(box.T)
        self.bits, self.has_front = bits, not bits
        self.target = -np.inf if search.target is None else search.target
        self.stops_when_met = search.target is not None and search.method != "mopso"
        self.best, self.best_cost, self.calls = np.full(len(box), np.nan), np.inf, 0
        self.witnesses: list[tuple[np.ndarray, np.ndarray]] = []
        """The first few points, which lie far apart, with the function's answers."""
        self.refused: list[np.ndarray] = []
        """The first and the latest points that broke a constraint."""

    def identity(self) -> dict[str, Any]:
        box = {"lower": self.lower.tolist(), "upper": self.upper.tolist(), "bits": self.bits}
        return box | {"search": self.search.model_dump(exclude_none=True)}

    def fingerprint(self) -> str:
        return ""

    def differs_from(self, saved: dict[str, Any]) -> str | None:
        """A function's name and code say nothing of the data that it uses, so it is asked again."""
        known = list(saved.get("witnesses", []))
        if np.isfinite(saved["best_cost"]):
            known.append((saved["best"], saved["best_cost"]))
        if any(map(self._allowed, saved.get("refused", []))):
            return "a constraint"
        for x, answer in known:
            if not self._allowed(x):
                return "a constraint"
            if not self._answers_again(x, answer):
                return "the function"
        return None

    def _answers_again(self, x: np.ndarray, before: np.ndarray | float) -> bool:
        """`before` is every objective, or their sum. A noisy function may be off by its noise."""

        def ask() -> np.ndarray:
            (answer,) = each(self.executor, self.function, [self._argument(x)])
            numbers = self._numbers(answer)
            return numbers if np.ndim(before) else numbers.sum(keepdims=True)

        now = ask()
        if now.size != np.size(before):
            return False
        if np.allclose(now, before, rtol=1e-9, atol=0):
            return True
        repeats = np.array([now, *(ask() for _ in range(REPEATS))])
        # The best of many noisy answers is a lucky one, so it is far from the usual.
        return bool((np.abs(now - before) <= 20 * np.ptp(repeats, axis=0)).all())

    def _argument(self, x: np.ndarray) -> np.ndarray:
        """A copy, since the function may change what it is given."""
        return x.astype(int if self.bits else float)

    def _allowed(self, x: np.ndarray) -> bool:
        return all(_holds(constraint, self._argument(x)) for constraint in self.constraints)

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
        allowed = []
        for i, x in enumerate(points):
            if self._allowed(x):
                allowed.append(i)
            else:
                self.refused = [
                    *self.refused[:REFUSED],
                    *self.refused[REFUSED:][-REFUSED:],
                    x.copy(),
                ]
        costs, values = np.full(len(points), np.inf), np.full((len(points), 1), np.inf)
        copies = [self._argument(points[i]) for i in allowed]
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
                if len(self.witnesses) < WITNESSES:
                    self.witnesses.append((points[i].copy(), numbers))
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

    def plan_attempt(self, best: Judged, left: int, rng: np.random.Generator) -> None:
        found = self.best_cost < np.inf
        super().plan_attempt(self.judge(self.best if found else self.lower), left, rng)

    def cost_of(self, judged: Judged) -> float:
        return judged.shortfall

    def report(self, x: np.ndarray) -> dict[str, Any]:
        raise InputError("a search of your own function has no result file; see `minimize`")

    def analyze(self) -> dict[str, Any]:
        return self.report(self.best)


def _holds(constraint: Function, x: np.ndarray) -> bool:
    """A constraint answers True, or gives numbers that are zero or more, as in SciPy."""
    answer = np.asarray(constraint(x))
    return bool(answer.all() if answer.dtype == bool else (answer >= 0).all())
