"""A swarm with breeding and subpopulations: Chaker, Meriah and Bendimerad's section 3."""

from typing import Any

import numpy as np

from swarmbeam.optimize.objective import Objective
from swarmbeam.optimize.optimiser import Method
from swarmbeam.optimize.parameters import chance, parameter
from swarmbeam.optimize.pso import CLERC_MOTION, Motion, RealSwarm


class BreedingParameters(Motion):
    subpopulations: int | None = parameter(
        "Subpopulations", "Groups that each follow their own leader", ge=1, le=100
    )
    crossover: float | None = chance("Crossover", "The chance of being a parent")
    inbreeding: float | None = chance("Inbreeding", "The chance of a mate from the same group")


def cross_positions(parents: np.ndarray, share: np.ndarray) -> np.ndarray:
    """Equations (5) and (6). `parents` is [pair, 2, dimension], `share` [pair, 1, dimension]."""
    return share * parents + (1 - share) * parents[:, ::-1]


def cross_velocities(parents: np.ndarray) -> np.ndarray:
    """Equations (7) and (8): the direction of the parents' sum, at each parent's own speed."""
    total = parents.sum(axis=1, keepdims=True)
    length = np.maximum(np.linalg.norm(total, axis=2, keepdims=True), 1e-300)
    return total / length * np.linalg.norm(parents, axis=2, keepdims=True)


def pair_off(pool: list[int], group: np.ndarray, wants_kin: np.ndarray) -> np.ndarray:
    """Pairs from a shuffled pool. One who finds no mate of the kind it wants takes any."""
    pairs, groups = [], group.tolist()
    for kin in wants_kin[: len(pool) // 2].tolist():
        first = pool.pop()
        mate = next((i for i in pool if (groups[i] == groups[first]) == kin), pool[0])
        pool.remove(mate)
        pairs.append((first, mate))
    return np.array(pairs, dtype=int).reshape(-1, 2)


class BreedingSwarm(RealSwarm):
    SAVED = (*RealSwarm.SAVED, "leaders", "leader_costs")

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        count = min(self.settings["subpopulations"], len(self.swarm.cost))
        self.group = np.arange(len(self.swarm.cost)) % count
        # Offspring forget their parents' bests, so each subpopulation keeps its own.
        self.leaders, self.leader_costs = self.swarm.memory[:count].copy(), np.full(count, np.inf)

    def rescore(self, objective: Objective) -> None:
        super().rescore(objective)
        self.leader_costs[:] = np.inf
        own = self.group[self.swarm.memory_cost.argmin()]
        self.leaders[own], self.leader_costs[own] = self.swarm.best, self.best_cost

    def _iterate(self, most: int, target: float) -> None:
        swarm, rng, count = self.swarm, self.rng, len(self.leaders)
        for group in range(count):
            best = group + count * swarm.memory_cost[group::count].argmin()
            if swarm.memory_cost[best] < self.leader_costs[group]:
                self.leaders[group] = swarm.memory[best]
                self.leader_costs[group] = swarm.memory_cost[best]
        self._follow(self.leaders[self.group])

        # Fitness plays no part in who breeds.
        marked = np.flatnonzero(rng.random(len(self.group)) < self.settings["crossover"])
        wants_kin = rng.random(len(marked)) < self.settings["inbreeding"]
        pairs = pair_off(rng.permutation(marked).tolist(), self.group, wants_kin)
        share = rng.random((len(pairs), 1, swarm.position.shape[1]))
        swarm.position[pairs] = swarm.memory[pairs] = cross_positions(swarm.position[pairs], share)
        swarm.velocity[pairs] = cross_velocities(swarm.velocity[pairs])
        swarm.memory_cost[pairs] = np.inf
        self._evaluate()
        self._count_iteration()


# Chaker gives no inertia or pulls, so these are Clerc's.
BREEDING = Method(
    "breeding",
    BreedingSwarm,
    BreedingParameters,
    CLERC_MOTION | {"particles": 40, "subpopulations": 3, "crossover": 0.6, "inbreeding": 0.6},
)
