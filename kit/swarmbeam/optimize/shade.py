"""L-SHADE: differential evolution that learns from its successes, with a shrinking population.

Tanabe and Fukunaga, "Improving the search performance of SHADE using linear population size
reduction", 2014. It needs no slopes, and is at its best where variables can be improved apart.
"""

from typing import Any

import numpy as np

from swarmbeam.optimize.optimiser import Optimiser, Swarm

FEWEST = 4
"""The population at the end of the budget."""
ELITE_SHARE, ARCHIVE_SIZE, MEMORIES = 0.11, 1.4, 6


def mutate(
    x: np.ndarray, elite: np.ndarray, one: np.ndarray, other: np.ndarray, scale: np.ndarray
) -> np.ndarray:
    """Current-to-pbest: towards one of the best, and along the difference of two others."""
    return x + scale[:, None] * (elite - x + one - other)


def inside(mutant: np.ndarray, x: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """A variable that has left the box goes halfway from its parent to that wall."""
    wall = np.clip(mutant, lower, upper)
    return np.where(mutant == wall, mutant, (x + wall) / 2)


def lehmer_mean(values: np.ndarray, weights: np.ndarray) -> float:
    """It leans to the larger values, since small steps succeed more often than they deserve."""
    total = weights @ values
    return float(weights @ values**2 / total) if total else 0.0


class Shade(Optimiser):
    """The parents are the swarm's `memory`, and their trials its `position`."""

    SAVED = (*Optimiser.SAVED, "scales", "crossovers", "archive")

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.scales, self.crossovers = np.full((2, MEMORIES), 0.5)
        """The values that succeeded in each of the last few generations."""
        self.archive = self.swarm.memory[:0]
        """Parents that were replaced. Differences from them keep the search wide."""

    def _iterate(self, most: int, target: float) -> None:
        swarm = self.swarm
        parents, before = swarm.memory.copy(), swarm.memory_cost.copy()
        scale, crossover = self._draw_parameters(len(parents))
        swarm.position[:] = self._trials(scale, crossover)
        self._evaluate()
        self._remember(swarm.cost == before)  # so that it can cross a plateau
        won = (swarm.cost < before) & np.isfinite(before)
        if won.any():
            gain = before[won] / 2 - swarm.cost[won] / 2  # halved, lest the difference overflow
            self._learn(scale[won], crossover[won], gain)
            self.archive = np.vstack([self.archive, parents[won]])
        self._shrink()
        self._count_iteration()

    def _draw_parameters(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """For each parent, a scale and a chance of crossover, near a pair that once succeeded."""
        rng = self.rng
        memory, scale = rng.integers(MEMORIES, size=count), np.zeros(count)
        while (again := scale <= 0).any():
            scale[again] = self.scales[memory[again]] + 0.1 * rng.standard_cauchy(again.sum())
        return np.minimum(scale, 1), np.clip(rng.normal(self.crossovers[memory], 0.1), 0, 1)

    def _trials(self, scale: np.ndarray, crossover: np.ndarray) -> np.ndarray:
        rng, x = self.rng, self.swarm.memory
        count, variables = x.shape
        ranked, pool = (
            np.argsort(self.swarm.memory_cost, kind="stable"),
            np.vstack([x, self.archive]),
        )
        elite = ranked[rng.integers(max(round(ELITE_SHARE * count), 2), size=count)]
        one = (np.arange(count) + rng.integers(1, count, size=count)) % count
        other = (one + rng.integers(1, len(pool), size=count)) % len(pool)
        mutant = mutate(x, x[elite], x[one], pool[other], scale)
        crossed = rng.random(x.shape) < crossover[:, None]
        crossed[np.arange(count), rng.integers(variables, size=count)] = True
        return np.where(crossed, inside(mutant, x, self.objective.lower, self.objective.upper), x)

    def _learn(self, scale: np.ndarray, crossover: np.ndarray, gain: np.ndarray) -> None:
        """The oldest memory gives way. A success counts by how much it gained."""
        weights = gain / gain.max() if gain.any() else np.ones(len(gain))
        self.scales = np.append(self.scales[1:], lehmer_mean(scale, weights))
        self.crossovers = np.append(self.crossovers[1:], lehmer_mean(crossover, weights))

    def _shrink(self) -> None:
        """The worst leave, so that the population falls in a straight line over the budget."""
        swarm, first = self.swarm, self.settings["particles"]
        count = round(first + (FEWEST - first) * self.evaluations / self.budget)
        if count < len(swarm.cost):
            keep = np.argsort(swarm.memory_cost, kind="stable")[:count]
            self.swarm = Swarm._make([*(rows[keep] for rows in swarm[:-2]), *swarm[-2:]])
        self.archive = self.rng.permutation(self.archive)[: round(ARCHIVE_SIZE * count)]
