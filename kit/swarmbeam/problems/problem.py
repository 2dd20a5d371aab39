"""What a run needs from a design problem."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from swarmbeam.files.study import Study
from swarmbeam.optimize.objective import Objective
from swarmbeam.optimize.settings import DEFAULTS

AUTO_SWARM = DEFAULTS["tournament"] | {"particles": 30, "iterations": 30, "max_velocity": 0.1}


class Judged(NamedTuple):
    """A point of the search space with its verdict, which owes nothing to the search's cost."""

    x: np.ndarray
    met: bool
    shortfall: float
    """Ranks designs; lower is better. For a mask, the worst violation in dB."""
    detail: Any = None


class Problem(ABC):
    """Physics, encoding, cost and verdict for one study."""

    budget = 200_000
    """Evaluations, unless the study says otherwise."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.tick: Callable[[], None] = lambda: None
        """Called often during slow work; it may raise to end that work."""

    def settings(self) -> dict[str, Any]:
        """The optimiser's parameters: the method's own, under those that the study sets."""
        search = self.study.search
        return (
            AUTO_SWARM if search.method == "auto" else DEFAULTS[search.method]
        ) | search.chosen()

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

    @abstractmethod
    def start(self, attempt: int, rng: np.random.Generator, count: int) -> np.ndarray:
        """Good starting positions for the swarm of `auto`, different for each attempt."""

    @abstractmethod
    def polish(self, judged: Judged, stage: int, budget: int) -> tuple[np.ndarray | None, int]:
        """One stage of local search: a better point, or None when done, and its evaluations."""

    def hopeless(self, attempts: int) -> bool:
        """True if the goal is proved out of reach, so that more attempts would only take time."""
        return False
