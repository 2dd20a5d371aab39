"""What every optimiser shares: a population that its caller advances, a budget and a history."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from swarmbeam.optimize.objective import Objective
from swarmbeam.optimize.parameters import Parameters


class Swarm(NamedTuple):
    """A row for each particle. Its memory is the best position that it has visited."""

    position: np.ndarray
    velocity: np.ndarray
    cost: np.ndarray
    memory: np.ndarray
    memory_cost: np.ndarray
    best: np.ndarray
    best_cost: np.ndarray
    """One number, in an array so that a kernel can change it."""


class Optimiser(ABC):
    """The first iteration evaluates the starting positions; each later one is `_iterate`.

    `start` gives positions for the first particles; the others start at random.
    """

    SAVED: tuple[str, ...] = ("iteration", "evaluations", "budget", "history", "swarm")
    """What a checkpoint holds. The names are part of its format."""

    def __init__(
        self,
        objective: Objective,
        settings: dict[str, Any],
        rng: np.random.Generator,
        budget: int,
        start: np.ndarray | None = None,
    ) -> None:
        self.objective, self.settings, self.rng, self.budget = objective, settings, rng, budget
        self.iteration = self.evaluations = 0
        self.history: list[tuple[int, float]] = []
        """Evaluations and best cost, at each iteration that changed the best cost."""
        count = settings["particles"]
        position, velocity = self._scatter(count)
        if start is not None:
            position[: len(start)] = start[:count]
        cost, memory_cost, best_cost = (np.full(size, np.inf) for size in (count, count, 1))
        memory, best = position.copy(), position[0].copy()
        self.swarm = Swarm(position, velocity, cost, memory, memory_cost, best, best_cost)

    @property
    def best(self) -> np.ndarray:
        return self.swarm.best.copy()

    @property
    def points(self) -> np.ndarray:
        """Where the particles are, in the objective's own variables."""
        return self.swarm.position

    @property
    def best_cost(self) -> float:
        return float(self.swarm.best_cost[0])

    @property
    def horizon(self) -> int:
        """The iterations over which a schedule, such as a falling inertia, runs its course."""
        return self.settings.get("iterations") or max(self.budget // len(self.swarm.cost), 1)

    @property
    def last_iteration(self) -> int:
        # Points outside a wall cost nothing, so the budget alone might never end a run.
        return self.settings.get("iterations") or 10 * self.horizon

    @property
    def exhausted(self) -> bool:
        return self.evaluations >= self.budget or self.iteration >= self.last_iteration

    def step(self, iterations: int = 1) -> int:
        """Advance, stopping early at the budget or on reaching the target. Returns how far."""
        first = self.iteration
        last = min(first + iterations, self.last_iteration)
        # A target that was already reached must not stop a caller who wants to go on.
        target = self.objective.target if self.best_cost > self.objective.target else -np.inf
        while self.iteration < last and not self.exhausted and self.best_cost > target:
            if self.iteration:
                self._iterate(last - self.iteration, target)
            else:
                self._begin()
        return self.iteration - first

    @staticmethod
    def variant(method: str, settings: dict[str, Any]) -> str:
        """The method that this one amounts to with these settings."""
        return method

    def warm_up(self) -> None:
        """Compile the kernels, or load them from the cache, without changing the run."""
        _ = self.objective.pointer

    def rescore(self, objective: Objective) -> None:
        """Go on under a changed cost: what the swarm remembers is evaluated again."""
        self.objective, swarm = objective, self.swarm
        if self.iteration == 0:
            return
        points = np.vstack([swarm.memory, swarm.best])
        costs, used = self._costs(points, len(points))
        self.evaluations += used
        swarm.memory_cost[:] = costs[:-1]
        swarm.best[:], swarm.best_cost[0] = points[costs.argmin()], costs.min()
        self._log(self.evaluations, self.best_cost)

    def retune(self, settings: dict[str, Any]) -> None:
        """Go on with other settings. A smaller swarm keeps its best; a larger adds strangers."""
        self.settings, swarm = settings, self.swarm
        keep = np.sort(np.argsort(swarm.memory_cost, kind="stable")[: settings["particles"]])
        position, velocity = self._scatter(settings["particles"] - len(keep))
        unknown = np.full(len(position), np.inf)
        added = (position, velocity, unknown, position, unknown)
        rows = [np.concatenate([old[keep], new]) for old, new in zip(swarm, added, strict=False)]
        self.swarm = Swarm._make([*rows, swarm.best, swarm.best_cost])

    def _scatter(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Random positions in the box, and random velocities within the speed limit."""
        lower, upper = self.objective.lower, self.objective.upper
        speed = self.settings.get("max_velocity", 0) * (upper - lower)
        shape = (count, len(lower))
        return self.rng.uniform(lower, upper, shape), self.rng.uniform(-speed, speed, shape)

    def _scheduled(self, first: float, last: float) -> float:
        """A parameter that runs in a straight line from `first` to `last` over the horizon."""
        return first + (last - first) * min(self.iteration / max(self.horizon - 1, 1), 1)

    def _begin(self) -> None:
        self._evaluate()
        self._count_iteration()

    @abstractmethod
    def _iterate(self, most: int, target: float) -> None:
        """Do at least one iteration, and at most `most`."""

    def _costs(self, points: np.ndarray, most: int) -> tuple[np.ndarray, int]:
        """The cost of each point, and the evaluations made. Those that go without cost inf."""
        costs, chosen = np.full(len(points), np.inf), self._inside(points)[:most]
        costs[chosen], used = self.objective.costs(points[chosen])
        return costs, used

    def _inside(self, points: np.ndarray) -> np.ndarray:
        lower, upper = self.objective.lower, self.objective.upper
        return np.flatnonzero(((points >= lower) & (points <= upper)).all(axis=1))

    def _evaluate(self) -> None:
        """Put a cost on every particle that the budget allows, and remember the good ones."""
        swarm = self.swarm
        swarm.cost[:], used = self._costs(swarm.position, self.budget - self.evaluations)
        self.evaluations += used
        self._remember(swarm.cost < swarm.memory_cost)

    def _remember(self, improved: np.ndarray) -> None:
        swarm = self.swarm
        swarm.memory[improved] = swarm.position[improved]
        swarm.memory_cost[improved] = swarm.cost[improved]
        leader = swarm.cost.argmin()
        if swarm.cost[leader] < self.best_cost:
            swarm.best[:], swarm.best_cost[0] = swarm.position[leader], swarm.cost[leader]

    def _count_iteration(self) -> None:
        self.iteration += 1
        self._log(self.evaluations, self.best_cost)

    def _log(self, evaluations: int, cost: float) -> None:
        if np.isfinite(cost) and (not self.history or cost != self.history[-1][1]):
            self.history.append((evaluations, cost))


class Method(NamedTuple):
    """An optimiser as one paper has it."""

    name: str
    optimiser: type[Optimiser]
    parameters: type[Parameters]
    defaults: dict[str, Any]
    needs: tuple[str, ...] = ("real variables",)
    """The problem must have one of these: real variables, bits, or several objectives."""
