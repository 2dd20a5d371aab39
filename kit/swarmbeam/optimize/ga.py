"""A real-coded genetic algorithm: Arce, Covarrubias and Panduro's section III-A."""

import numpy as np

from swarmbeam.optimize.optimiser import Method, Optimiser
from swarmbeam.optimize.parameters import Selection, chance


class GeneticParameters(Selection):
    crossover: float | None = chance("Crossover", "The chance that two parents trade genes")
    mutation: float | None = chance("Mutation", "The chance that a child has a random gene")


def select(cost: np.ndarray, entrants: np.ndarray) -> np.ndarray:
    """The winner of each row of `entrants`."""
    return entrants[np.arange(len(entrants)), cost[entrants].argmin(axis=1)]


def cross(parents: np.ndarray, swap: np.ndarray) -> np.ndarray:
    """Uniform crossover of `parents` [pair, 2, gene]: they trade the genes where `swap` is true."""
    return np.where(swap, parents[:, ::-1], parents).reshape(-1, parents.shape[2])


def mutate(
    children: np.ndarray, draws: np.ndarray, rate: float, lower: np.ndarray, upper: np.ndarray
) -> None:
    """With this chance, one gene of a child is drawn afresh. `draws` is whether, which and what.

    The paper does not say if its 0.1 is for a child or for a gene. A tenth of all genes, in every
    generation, would destroy more than selection builds.
    """
    whether, which, what = draws
    hit = whether < rate
    gene = (which[hit] * len(lower)).astype(int)
    children[hit, gene] = lower[gene] + what[hit] * (upper - lower)[gene]


class GeneticAlgorithm(Optimiser):
    """Its individuals are the `position` rows of a swarm that never moves."""

    def _iterate(self, most: int, target: float) -> None:
        swarm, rng, settings = self.swarm, self.rng, self.settings
        (count, genes), box = swarm.position.shape, (self.objective.lower, self.objective.upper)
        pairs = (count + 1) // 2
        entrants = rng.integers(count, size=(2 * pairs, max(settings["tournament_size"], 1)))
        parents = swarm.position[select(swarm.cost, entrants)].reshape(pairs, 2, genes)
        crossing = rng.random((pairs, 1, 1)) < settings["crossover"]
        children = cross(parents, crossing & (rng.random((pairs, 1, genes)) < 0.5))[:count]
        mutate(children, rng.random((3, count)), settings["mutation"], *box)
        swarm.position[:], swarm.memory_cost[:] = children, np.inf
        self._evaluate()
        if settings["elitism"] and swarm.cost.min() > self.best_cost:
            worst = swarm.cost.argmax()
            swarm.position[worst], swarm.cost[worst] = swarm.best, self.best_cost
        self._count_iteration()


# Arce's section IV. His population, twice the variables, is set by the problem.
GA = Method(
    "ga",
    GeneticAlgorithm,
    GeneticParameters,
    {"iterations": 500, "crossover": 1.0, "mutation": 0.1, "tournament_size": 2, "elitism": True},
)
