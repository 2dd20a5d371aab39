"""What the problems that need a field solver share: its cache, its workers and its time left."""

import hashlib
import time
from abc import abstractmethod
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import cache as once
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.fullwave import cache, models
from swarmbeam.problems.jobs import each
from swarmbeam.problems.problem import Judged, Problem
from swarmbeam.solvers import fdtd
from swarmbeam.study.study import Study

MOST_REMEMBERED = 10_000
NOT_GEOMETRY = {"s11_db", "phase90_ghz", "antenna", "ranges"}


@once
def solver_version() -> str:
    """A digest of the solver's and the models' source, so that no edit meets a stale answer."""
    digest = hashlib.sha256()
    for package in (fdtd, models):
        # Found through the packages themselves, so that no move can leave a pattern unmatched.
        for path in sorted(Path(str(package.__file__)).parent.glob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


class FullWaveProblem(Problem):
    slow = True
    SAVED: tuple[str, ...] = ("made",)

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.made = 0
        """Evaluations so far, whether simulated or found in the cache."""
        self._answers: dict[str, np.ndarray] = {}
        self._pace = np.zeros(2)  # seconds that evaluations took, and how many they were
        self._underway = ""

    @abstractmethod
    def allowed(self, x: np.ndarray) -> bool:
        """False for a point that breaks a constraint, and so is never simulated."""

    @abstractmethod
    def costs(self, points: np.ndarray) -> Sequence[float]:
        """The search's cost of points that are allowed."""

    def objective(self) -> Objective:
        def evaluate(points: np.ndarray, costs: np.ndarray, tables: None) -> int:
            allowed, started = np.array([self.allowed(x) for x in points], bool), time.monotonic()
            costs[:] = np.inf
            costs[allowed] = self.costs(points[allowed])
            count = int(allowed.sum())
            self.made += count
            self._pace += time.monotonic() - started, count
            return count

        return Objective(self.lower, self.upper, evaluate, None, self.target(), self.bits)

    @abstractmethod
    def target(self) -> float:
        """The cost at which a design is worth a verdict."""

    def cost_of(self, judged: Judged) -> float:
        return judged.shortfall

    def simulate(self, work: Callable[..., np.ndarray], jobs: Sequence[Any]) -> list[np.ndarray]:
        """`work(job)` for each job, which is a table followed by plain values.

        Each answer is saved as it arrives, so an interrupted search loses almost nothing.
        """
        what = solver_version(), work.__module__, work.__name__
        names = [
            cache.name_for([*what, table.model_dump(exclude=NOT_GEOMETRY), *rest])
            for table, *rest in jobs
        ]
        known = {name: self._recall(name) for name in names}
        new = {name: job for name, job in zip(names, jobs, strict=True) if known[name] is None}
        here = partial(self._simulate_here, work)
        answers = each(self.executor, work if self.executor else here, new.values(), self.tick)
        with closing(answers):
            for name, answer in zip(new, answers, strict=True):
                cache.save(name, answer)
                known[name] = self._answers[name] = answer
                if len(self._answers) > MOST_REMEMBERED:
                    del self._answers[next(iter(self._answers))]
                self.tick()
        return [np.asarray(known[name]) for name in names]

    def _recall(self, name: str) -> np.ndarray | None:
        return self._answers[name] if name in self._answers else cache.load(name)

    def _simulate_here(self, work: Callable[..., np.ndarray], job: Any) -> np.ndarray:
        started = time.monotonic()

        def tick(share: float) -> None:
            if (seconds := time.monotonic() - started) > 1 and share:
                self._underway = (
                    f"about {_duration(seconds / share - seconds)} left of a simulation"
                )
            self.tick()

        try:
            return work(job, tick)
        finally:
            self._underway = ""

    def status(self) -> str:
        seconds, count = self._pace
        left = max(self.evaluations() - self.made, 0) * seconds / max(count, 1)
        parts = [f"at most about {_duration(left)} left" if count else "", self._underway]
        return ", ".join(filter(None, parts))


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def decibels(reflection: np.ndarray) -> np.ndarray:
    return 20 * np.log10(np.maximum(np.abs(reflection), 1e-6))


def s11_curves(ghz: np.ndarray, s11: np.ndarray) -> dict[str, np.ndarray]:
    """A port's sweep as a result's `curves`, from which Touchstone is written."""
    return {"frequency_ghz": ghz, "s11_db": decibels(s11), "s11_deg": np.angle(s11, deg=True)}
