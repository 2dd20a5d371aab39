"""What a run needs from a design problem."""

from abc import ABC, abstractmethod
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.optimize.local import flip_bits, slide_down
from swarmbeam.optimize.objective import Objective
from swarmbeam.optimize.settings import DEFAULTS, FOR_BITS, FOR_REALS
from swarmbeam.study.study import Study


class Judged(NamedTuple):
    """A point of the search space with its verdict, which owes nothing to the search's cost."""

    x: np.ndarray
    met: bool
    shortfall: float
    """Ranks designs that are alike in `met`; lower is better. For a mask, the worst violation."""
    detail: Any = None


class Problem(ABC):
    """Physics, encoding, cost and verdict for one study."""

    lower: np.ndarray
    upper: np.ndarray
    """The box that is searched."""
    bits = False
    """Every variable is 0 or 1."""
    has_front = False
    """Its objective has `goals`, so that `mopso` can trade them against each other."""
    slow = False
    """One evaluation takes long enough to be worth sending to `executor`."""
    stops_when_met = True
    """False where a better design is always wanted, so that the search goes on to its end."""
    budget = 200_000
    """Evaluations, unless the study or the method's paper says otherwise."""
    attempts: int | None = None
    """The most that `auto` makes."""
    SAVED: tuple[str, ...] = ()
    """The attributes that change during a search, for checkpoints: JSON values or float arrays."""

    def __init__(self, study: Study) -> None:
        self.study, self.search = study, study.search
        self.executor: Executor | None = None

    def tick(self) -> None:  # noqa: B027
        """To be called often during slow work. A caller swaps in one that raises to end it."""

    def identity(self) -> dict[str, Any]:
        """What a checkpoint must have been made for."""
        return self.study.to_dict()

    def methods(self) -> tuple[str, ...]:
        return ("auto", *(FOR_BITS if self.bits else FOR_REALS), *["mopso"] * self.has_front)

    def check_method(self, method: str) -> None:
        if method not in self.methods():
            needs = {"mopso": "several objectives", "binary": "bits"}.get(method, "real variables")
            raise InputError(
                f"method '{method}' needs {needs}, which this problem does not have; "
                f"choose from {', '.join(self.methods())}"
            )

    @property
    def optimiser(self) -> str:
        """The method that flies: the study's own, or the swarm inside `auto`."""
        if self.search.method != "auto":
            return self.search.method
        return "binary" if self.bits else "tournament"

    def suggested(self) -> dict[str, Any]:
        """Parameters that suit this problem better than the method's own."""
        if self.search.method != "auto":
            return {}
        return {"particles": 30, "iterations": 100}

    def settings(self) -> dict[str, Any]:
        """The method's parameters, under this problem's suggestions, under the study's choices."""
        own = {"particles": min(max(2 * len(self.lower), 10), 5000)} | DEFAULTS[self.optimiser]
        if self.search.evaluations:  # a budget that is asked for replaces the paper's run length
            own.pop("iterations", None)
        return own | self.suggested() | self.search.chosen()

    def evaluations(self) -> int:
        """The budget of a run."""
        settings = self.settings()
        planned = settings.get("iterations", 0) * settings["particles"]
        return self.search.evaluations or (self.search.method != "auto" and planned) or self.budget

    @abstractmethod
    def objective(self) -> Objective:
        """The cost that an optimiser minimises. It changes when the problem learns."""

    @abstractmethod
    def judge(self, x: np.ndarray) -> Judged: ...

    @abstractmethod
    def report(self, x: np.ndarray) -> dict[str, Any]:
        """The keys of a result that describe this design, `met` among them."""

    @abstractmethod
    def analyze(self) -> dict[str, Any]:
        """The same keys for the study's given design."""

    def cost_of(self, judged: Judged) -> float:
        """The search's cost of a polished design, for the convergence history."""
        return float(self.objective().costs(judged.x[None])[0][0])

    def restored(self) -> None:  # noqa: B027
        """Rebuild what depends on the attributes that a checkpoint has just set."""

    def report_front(self, points: np.ndarray) -> list[dict[str, Any]]:
        """The `design` and the `metrics` of each point of a Pareto front."""
        raise NotImplementedError

    def looks_met(self, x: np.ndarray) -> bool:
        """A quick test, to spare the verdict on designs that cannot pass it."""
        return True

    def learn(self, judged: Judged) -> bool:
        """Make the cost see what the verdict saw. False if the cost did not change."""
        return False

    def forget(self) -> None:  # noqa: B027
        """Drop what was learnt, before a fresh start."""

    def advice(self) -> list[str]:
        """What would help, after a search that failed."""
        return []

    def status(self) -> str:
        """More for a progress display, such as the time left."""
        return ""

    def start(self, attempt: int, rng: np.random.Generator, count: int) -> np.ndarray | None:
        """Positions for the first particles of each attempt of `auto`; None for random ones."""
        return None

    def polish(self, judged: Judged, stage: int, budget: int) -> tuple[np.ndarray | None, int]:
        """One stage of local search: a better point, or None when done, and its evaluations."""
        if stage:
            return None, 0
        return (flip_bits if self.bits else slide_down)(self.objective(), judged.x, budget)

    def satisfied(self, attempts: int) -> bool:
        """True if, with the goal met, more attempts at a better design are not worth their time."""
        return False

    def hopeless(self, attempts: int) -> bool:
        """True if the goal is proved out of reach, so that more attempts would only take time."""
        return False
