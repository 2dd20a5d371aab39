"""How `auto` matches an antenna with few runs of the study's own model.

An attempt flies a small swarm on a rough model, and descends from its best design on that model
and then on a coarse one. Only a promising design reaches the fine model. If it misses there, the
coarse model's error is known, and is alike for like designs. So the descent goes on with that error
taken off: space mapping.
"""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from swarmbeam.problems.fullwave.descent import Descent, Steps, mismatch
from swarmbeam.problems.fullwave.problem import FullWaveProblem, decibels
from swarmbeam.problems.problem import Judged, Problem
from swarmbeam.study.study import Study

Model = Literal["rough", "coarse", "fine"]
OFFSET_DB = 50
"""Jin's equation (6) adds this, to keep the cost positive."""
SURE_BY_DB = 4
"""A cheaper model aims this far beyond the goal."""
PATIENCE = 3
"""Attempts, after which a design that only comes nearer than the others is worth the fine model."""
MOST_DISAPPOINTMENTS = 2


class SpaceMappedProblem(FullWaveProblem):
    """The cost is that of the worst of a design's echoes, which should all be below `goal_db`."""

    SAVED = (*FullWaveProblem.SAVED, "attempt", "checked", "nearest_db")
    goal_db: float
    sizes: int
    """How many of a design's steps the descent may move: the first ones."""
    rough_stride = coarse_stride = 1
    """The steps over which each cheaper model shows a slope, and not the grain of its mesh."""
    always_fine = False
    """True if every verdict uses the study's own model, as when no other is cheaper."""

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.auto = study.search.method == "auto"
        self.attempt = 0
        self.checked: list[list[int]] = []
        """The designs that the polish has given to the fine model."""
        self.nearest_db = 0.0
        """The best that the coarse model promised for any of them."""
        self._left = 0  # evaluations, in the present stage of the polish

    @abstractmethod
    def steps(self, x: np.ndarray) -> Steps:
        """The nearest design of the lattice."""

    @abstractmethod
    def point(self, steps: Steps) -> np.ndarray: ...

    @abstractmethod
    def fits(self, steps: Steps) -> bool:
        """Whether the descent may go to this design."""

    @abstractmethod
    def echoes(self, points: Sequence[np.ndarray], model: Model) -> np.ndarray:
        """[point, echo]: complex, and at most 1 in size, as S11 is."""

    @abstractmethod
    def verdict(self, x: np.ndarray) -> bool:
        """Whether an allowed design meets every goal on the fine model."""

    @abstractmethod
    def guesses(self, rng: np.random.Generator, count: int) -> np.ndarray:
        """Random points to start from, allowed or not."""

    def for_checkpoint(self, saved: dict[str, Any]) -> Problem:
        if "checked" not in saved:  # release 1 judged every design on the fine model
            self.always_fine = True
        return self

    def start(self, attempt: int, rng: np.random.Generator, count: int) -> np.ndarray:
        self.attempt = attempt
        points = self.guesses(rng, 50 * count)
        return points[np.argsort([not self.allowed(x) for x in points], kind="stable")[:count]]

    def costs(self, points: np.ndarray) -> Sequence[float]:
        return [
            minimax(each) for each in self.echoes(list(points), "rough" if self.auto else "fine")
        ]

    def target(self) -> float:
        return OFFSET_DB + self.goal_db

    def looks_met(self, x: np.ndarray) -> bool:
        return self.allowed(x) and self.costs(x[None])[0] <= self.target()

    def judge(self, x: np.ndarray) -> Judged:
        """A design that awaits the fine model is not met, and ranks behind all that have had it."""
        if not self.allowed(x):
            return Judged(x, False, np.inf, np.inf)
        if self.auto and not self.always_fine and list(self.steps(x)) not in self.checked:
            cost = minimax(self.echoes([x], "coarse")[0])
            return Judged(x, False, OFFSET_DB + cost, cost)
        cost = minimax(self.echoes([x], "fine")[0])
        return Judged(x, self.verdict(x), cost, cost)

    def cost_of(self, judged: Judged) -> float:
        return float(judged.detail)

    def polish(self, judged: Judged, stage: int, budget: int) -> tuple[np.ndarray | None, int]:
        if not self.allowed(judged.x):
            return None, 0
        here, self._left = self.steps(judged.x), budget
        if stage == 0:
            found: Steps | None = self._approach(here)
        elif list(here) in self.checked:
            found = self._correct(here)
        else:
            found = self._check_if_promising(here, self.cost_of(judged) - OFFSET_DB)
        used = budget - self._left
        self.made += used
        return (self.point(found) if found else None), used

    def _approach(self, here: Steps) -> Steps:
        stride = self.rough_stride
        here = self._descent("rough").run(here, stride, self.goal_db, shortest=stride)
        return self._descent("coarse").run(here, self.coarse_stride, self.goal_db - SURE_BY_DB)

    def _check_if_promising(self, here: Steps, promised_db: float) -> Steps | None:
        nearer = self.attempt >= PATIENCE and promised_db < self.nearest_db
        if promised_db > self.goal_db and not nearer:
            return None
        self.nearest_db = min(self.nearest_db, promised_db)
        self._check(here)
        return here

    def _correct(self, here: Steps) -> Steps | None:
        """A design that is better on the fine model, if the corrected coarse one leads to any."""
        coarse, truth = self._descent("coarse"), self.echoes([self.point(here)], "fine")[0]
        level_db = minimax(truth) - OFFSET_DB
        # A gain that is small beside the distance to the goal means a poor local minimum.
        wanted_db = level_db - (level_db - self.goal_db) / 5
        coarse.look_at([here])
        for _ in range(MOST_DISAPPOINTMENTS):
            if here not in coarse.seen or level_db <= self.goal_db:
                break
            coarse.error = mismatch(truth) - coarse.seen[here]
            here = coarse.run(here, self.coarse_stride, self.goal_db - SURE_BY_DB)
            if coarse.level_db(here) > wanted_db or list(here) in self.checked or not self._left:
                break
            truth = self._check(here)
            if minimax(truth) - OFFSET_DB < level_db:
                return here
        return None

    def _check(self, design: Steps) -> np.ndarray:
        echoes = self.echoes([self.point(design)], "fine")[0]
        self.checked.append(list(design))
        self._left -= 1
        return echoes

    def _descent(self, model: Model) -> Descent:
        def simulate(designs: list[Steps]) -> np.ndarray:
            affordable = designs[: max(self._left - 1, 0)]  # the last is kept for the fine model
            self._left -= len(affordable)
            return self.echoes([self.point(design) for design in affordable], model)

        return Descent(simulate, self.fits, self.sizes)


def minimax(echoes: np.ndarray) -> float:
    """Jin's equation (6): the worst band decides."""
    return OFFSET_DB + float(decibels(echoes).max())
