"""What a run needs from a design problem."""

from abc import ABC, abstractmethod
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np

from swarmbeam.errors import InputError, unknown
from swarmbeam.optimize.local import flip_bits, slide_down
from swarmbeam.optimize.methods import METHODS, method_named
from swarmbeam.optimize.objective import Objective
from swarmbeam.optimize.optimiser import Method, Optimiser
from swarmbeam.own_code import OwnFunction
from swarmbeam.problems.heartbeat import Heartbeat
from swarmbeam.study import linked
from swarmbeam.study.study import Study
from swarmbeam.study.tables.search import METHOD_NAMES, Search

FOR_MASKS = ("cost", "directions")
"""Keys of [search] that belong to a problem, and to no optimiser."""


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
    has_mask = False
    """Its pattern has limits, of which a user's own cost can be made."""
    has_limits = True
    """False where the study asks only for the best, so that every design is met."""
    slow = False
    """One evaluation takes long enough to be worth sending to `executor`."""
    stops_when_met = True
    """False where a better design is always wanted, so that the search goes on to its end."""
    shows_champion = False
    """True if, once the goal is met, a live view keeps the best design on show."""
    watched = False
    """True if such a search needs verdicts on its way all the same, to learn from."""
    budget = 200_000
    """Evaluations, unless the study or the method's paper says otherwise."""
    attempts: int | None = None
    """The most that `auto` makes."""
    attempts_before_proof = 0
    """Those that it makes before it asks `proved_impossible`, which may be slow."""
    search_keys: tuple[str, ...] = ()
    """Which of `FOR_MASKS` it uses."""
    SAVED: tuple[str, ...] = ()
    """The attributes that change during a search, for checkpoints: JSON values or float arrays."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._prepare(study.search)

    def _prepare(self, search: Search) -> None:
        self.search = search
        self.executor: Executor | None = None
        self.tick = Heartbeat()
        """To be called often during slow work."""

    def identity(self) -> dict[str, Any]:
        """What a checkpoint must have been made for."""
        return self.study.to_dict()

    def fingerprint(self) -> str:
        """A checksum of the files that `identity` only names."""
        return linked.digest(*self.study.files())

    def differs_from(self, saved: dict[str, Any]) -> str | None:
        """What else has changed since a checkpoint kept these `SAVED` attributes, if anything."""
        return None

    def for_checkpoint(self, saved: dict[str, Any]) -> "Problem":
        """The problem that a checkpoint with these `SAVED` attributes goes on with."""
        return self

    def methods(self) -> tuple[str, ...]:
        has = {"bits" if self.bits else "real variables"}
        if self.has_front:
            has.add("several objectives")
        names = [name for name, method in METHODS.items() if has & set(method.needs)]
        own = self.search.own_functions()
        if "cost" not in own:
            names.insert(0, "auto")
        if "method" in own:
            names.append(own["method"])
        return tuple(names)

    def check_method(self, method: str) -> None:
        if isinstance(cost := self.search.cost, OwnFunction):
            if not self.has_mask:
                raise InputError("a cost of your own needs a mask; for any other, use `minimize`")
            cost.check("cost", "level", "upper", "lower")
            if method == "auto":
                raise InputError(
                    "auto fits and polishes by costs of its own, and would pass yours by; "
                    f"choose a method from {', '.join(self.methods())}"
                )
        if isinstance(method, OwnFunction):
            method.check("method", "swarm", "rng")
        elif method not in METHOD_NAMES:
            raise unknown("method", str(method), METHOD_NAMES)
        elif method not in self.methods():
            raise InputError(
                f"method '{method}' needs {METHODS[method].needs[0]}, which this problem does not "
                f"have; choose from {', '.join(self.methods())}"
            )

    @property
    def method(self) -> Method:
        """The method that flies: the study's own, or the swarm inside `auto`."""
        if self.search.method != "auto":
            return method_named(self.search.method)
        return METHODS["binary" if self.bits else "tournament"]

    @property
    def method_name(self) -> str:
        """What a result calls the method: `pso` with tournaments is `tournament`."""
        if self.search.method == "auto":
            return "auto"
        return self.method.optimiser.variant(self.method.name, self.settings())

    def parameters(self) -> list[str]:
        """Those of the optimiser that have an effect here."""
        own = list(self.method.parameters.model_fields)
        if self.search.method != "auto":
            own += method_named(self.method_name).parameters.model_fields
        return [key for key in dict.fromkeys(own) if not (key == "bits" and self.bits)]

    def warnings(self) -> list[str]:
        """Where the study's [search] does not do what it seems to say."""
        asked, found = self.search.method, []
        if self.method_name != asked:
            found.append(f"with these parameters, {asked} is the method '{self.method_name}'")
        for key in self.search.chosen():
            if key not in self.parameters():
                found.append(f"search.{key} has no effect: {asked} does not use it here")
        used = (*self.search_keys, *self.search.own_functions())
        for key in FOR_MASKS:
            if getattr(self.search, key) is not None and key not in used:
                found.append(f"search.{key} has no effect: it is for an [array] with a mask")
        return found

    def suggested(self) -> dict[str, Any]:
        """Parameters that suit this problem better than the method's own."""
        if self.search.method != "auto":
            return {}
        return {"particles": 30, "iterations": 100}

    def settings(self) -> dict[str, Any]:
        """The method's parameters, under this problem's suggestions, under the study's choices."""
        own = {"particles": min(max(2 * len(self.lower), 10), 5000)} | self.method.defaults
        if self.search.evaluations:  # a budget that is asked for replaces the paper's run length
            own.pop("iterations", None)
        return own | self.suggested() | self.search.chosen()

    def evaluations(self) -> int:
        """The budget of a run."""
        if self.search.evaluations:
            return self.search.evaluations
        settings = self.settings()
        if self.search.method != "auto" and "iterations" in settings:
            return settings["iterations"] * settings["particles"]
        return self.budget

    @abstractmethod
    def objective(self) -> Objective:
        """The cost that an optimiser minimises. It changes when the problem learns."""

    def guide(self) -> Objective:
        """What the optimiser is given: `objective`, unless the user has a cost of their own."""
        return self.objective()

    @abstractmethod
    def judge(self, x: np.ndarray) -> Judged: ...

    @abstractmethod
    def report(self, x: np.ndarray) -> dict[str, Any]:
        """The keys of a result that describe this design, `met` among them."""

    def final_report(self, x: np.ndarray) -> dict[str, Any]:
        """`report`, with whatever is too slow for a run that is only paused."""
        return self.report(x)

    @abstractmethod
    def analyze(self) -> dict[str, Any]:
        """The same keys for the study's given design."""

    def cost_of(self, judged: Judged) -> float:
        """The search's cost of a polished design, for the convergence history."""
        return float(self.objective().costs(judged.x[None])[0][0])

    def value_of(self, judged: Judged) -> float | None:
        """What a design has reached of a goal in dB, if there is such a goal and it counts."""
        return None

    def follow(self, before: "Problem", x: np.ndarray) -> None:  # noqa: B027
        """Let the first attempt start from the design x of a slightly different study."""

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

    def plan_attempt(self, best: Judged, left: int, rng: np.random.Generator) -> None:  # noqa: B027
        """Before each later attempt of `auto`, with the best so far and the evaluations left."""

    def optimiser(self, rng: np.random.Generator, left: int, start: np.ndarray | None) -> Optimiser:
        """The one that flies in the present attempt."""
        return self.method.optimiser(self.guide(), self.settings(), rng, left, start)

    def polish(self, judged: Judged, stage: int, budget: int) -> tuple[np.ndarray | None, int]:
        """One stage of local search: a better point, or None when done, and its evaluations."""
        if stage:
            return None, 0
        return (flip_bits if self.bits else slide_down)(self.objective(), judged.x, budget)

    def satisfied(self, attempts: int) -> bool:
        """True if, with the goal met, more attempts at a better design are not worth their time."""
        return False

    def proved_impossible(self) -> bool:
        """True if the goal is proved out of reach, so that more attempts would only take time."""
        return False
