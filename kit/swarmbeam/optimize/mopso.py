"""The multi-objective swarm: Jin and Rahmat-Samii's section 3.3."""

from typing import Any

import numpy as np

from swarmbeam.optimize.optimiser import Method
from swarmbeam.optimize.parameters import chance, parameter
from swarmbeam.optimize.pso import JIN_MOTION, Motion, RealSwarm


class ParetoParameters(Motion):
    archive: int | None = parameter("Archive", "The most designs on the front", ge=2, le=2000)
    turbulence: float | None = parameter(
        "Turbulence", "The size of a random push, as a share of each range", ge=0, le=1
    )
    turbulence_chance: float | None = chance("Gusts", "The chance of such a push")


def dominates(a: np.ndarray, b: np.ndarray) -> Any:
    """No worse in any objective (the last axis), and better in one."""
    return (a <= b).all(axis=-1) & (a < b).any(axis=-1)


def _scaled(values: np.ndarray, front: np.ndarray) -> np.ndarray:
    """Objectives in units of the front's extent, so that decibels and degrees count alike."""
    return values / np.maximum(np.ptp(front, axis=0), 1e-12)


def nearest(values: np.ndarray, front: np.ndarray) -> np.ndarray:
    """For each row of `values`, the closest member of the front in objective space."""
    return np.square(_scaled(values[:, None] - front, front)).sum(axis=2).argmin(axis=1)


def survivors(front: np.ndarray, new: np.ndarray, most: int) -> np.ndarray:
    """The rows of `front` and then `new` that nothing dominates, thinned to `most`."""
    values = np.vstack([front, new])
    beaten = dominates(new[:, None], values).any(axis=0)
    repeated = np.tril((new[:, None] == values).all(axis=2), len(front) - 1).any(axis=1)
    beaten[len(front) :] |= repeated | dominates(front[:, None], new).any(axis=0)
    keep = np.flatnonzero(~beaten)
    while len(keep) > most:  # the most crowded goes; the ends always stay
        kept = _scaled(values[keep], values[keep])
        gaps = np.zeros(len(keep))
        for column in kept.T:
            order = column.argsort(kind="stable")
            gaps[order] += np.r_[np.inf, column[order[2:]] - column[order[:-2]], np.inf]
        keep = np.delete(keep, gaps.argmin())
    return keep


class ParetoSwarm(RealSwarm):
    SAVED = (*RealSwarm.SAVED, "archive", "front", "values", "memory_values")

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.archive = self.swarm.position[:0].copy()
        """The non-dominated points found so far; `front` has their objectives."""
        self.front = self.values = self.memory_values = np.empty((0, 0))

    def _evaluate(self) -> None:
        swarm = self.swarm
        assert self.objective.goals
        chosen = self._inside(swarm.position)[: self.budget - self.evaluations]
        costs, values, used = self.objective.goals(swarm.position[chosen])
        self.evaluations += used
        sound = np.isfinite(values).all(axis=1)
        chosen, costs, values = chosen[sound], costs[sound], values[sound]
        swarm.cost[:] = np.inf
        if not len(chosen):
            return
        if not len(self.archive):
            self.front = values[:0]
            self.values = np.tile(values.max(axis=0), (len(swarm.cost), 1))
            self.memory_values = np.full_like(self.values, np.inf)
        swarm.cost[chosen], self.values[chosen] = costs, values
        # A particle keeps its memory only while that dominates where it is.
        improved = chosen[~dominates(self.memory_values[chosen], values)]
        self.memory_values[improved] = self.values[improved]
        self._remember(improved)
        keep = survivors(self.front, values, self.settings["archive"])
        self.archive = np.vstack([self.archive, swarm.position[chosen]])[keep]
        self.front = np.vstack([self.front, values])[keep]

    def _iterate(self, most: int, target: float) -> None:
        swarm, rng, settings = self.swarm, self.rng, self.settings
        reach = settings["turbulence"] * (self.objective.upper - self.objective.lower)
        gust = rng.random(swarm.velocity.shape) < settings["turbulence_chance"]
        push = np.where(gust, reach * rng.normal(size=gust.shape), 0.0)
        found = len(self.archive)
        leaders = self.archive[nearest(self.values, self.front)] if found else swarm.memory
        self._follow(leaders, push)
        self._evaluate()
        self._count_iteration()


# The swarm of Jin's section 6. The archive's size and the chance of turbulence are ours.
MOPSO = Method(
    "mopso",
    ParetoSwarm,
    ParetoParameters,
    JIN_MOTION
    | {
        "particles": 20,
        "iterations": 4000,
        "archive": 200,
        "turbulence": 0.1,
        "turbulence_chance": 0.02,
    },
    needs=("several objectives",),
)
