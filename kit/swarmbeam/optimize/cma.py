"""CMA-ES: a cloud of normal samples that learns the shape of the valley that it is in.

Equation numbers are those of Hansen's "The CMA evolution strategy: a tutorial", 2016. It works in
the unit cube. Only the order of the costs matters to it, and a rotation of the variables does not.
A library's CMA-ES can only be saved as a pickle, and a checkpoint must never run code.
"""

from typing import Any, NamedTuple

import numpy as np

from swarmbeam.optimize.local import one_thread
from swarmbeam.optimize.optimiser import Optimiser

MOST_COUPLED = 100
"""With more variables, only each one's own spread is learnt (Ros and Hansen's sep-CMA-ES)."""
EDGE, WIDEST = 0.05, 1 / 3
"""As shares of a range: the rounded part of `fold`, and the most that a variable is spread."""


def usual_population(variables: int) -> int:
    return 4 + int(3 * np.log(variables))


class Rates(NamedTuple):
    weights: np.ndarray
    """From the best sample to the worst. Those of the better half are positive, and sum to 1."""
    parents: float
    """How many samples of equal weight the better half is worth."""
    size_path: float
    damping: float
    shape_path: float
    rank_one: float
    rank_many: float


def rates_for(n: int, count: int) -> Rates:
    """The tutorial's table 1, for n variables and `count` samples."""
    raw = np.log((count + 1) / 2) - np.log(np.arange(1, count + 1))
    good, bad = raw[: count // 2], raw[count // 2 :]
    parents, bad_parents = (half.sum() ** 2 / (half @ half) for half in (good, bad))
    faster = (n + 2) / 3 if n > MOST_COUPLED else 1
    rank_one = faster * 2 / ((n + 1.3) ** 2 + parents)
    rank_many = faster * 2 * (parents - 1.75 + 1 / parents) / ((n + 2) ** 2 + parents)
    rank_many = min(rank_many, 1 - rank_one)
    against = min(
        1 + rank_one / rank_many,
        1 + 2 * bad_parents / (parents + 2),
        (1 - rank_one - rank_many) / (n * rank_many),
    )
    size_path = (parents + 2) / (n + parents + 5)
    return Rates(
        weights=np.r_[good / good.sum(), -against * bad / bad.sum()],
        parents=parents,
        size_path=size_path,
        damping=1 + 2 * max(np.sqrt((parents - 1) / (n + 1)) - 1, 0) + size_path,
        shape_path=(4 + parents / n) / (n + 4 + 2 * parents / n),
        rank_one=rank_one,
        rank_many=rank_many,
    )


def fold(z: np.ndarray) -> np.ndarray:
    """All of space into [0, 1], by mirrors. Rounded edges make a best on a wall a smooth valley."""
    width = 1 + 2 * EDGE
    z = width - np.abs((z + EDGE) % (2 * width) - width) - EDGE
    return z + (np.maximum(EDGE - z, 0) ** 2 - np.maximum(z - 1 + EDGE, 0) ** 2) / (4 * EDGE)


def unfold(x: np.ndarray) -> np.ndarray:
    low, high = 2 * np.sqrt(EDGE * x) - EDGE, 1 + EDGE - 2 * np.sqrt(EDGE * (1 - x))
    return np.select([x < EDGE, x > 1 - EDGE], [low, high], x)


def ranking(cost: np.ndarray, z: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """The samples from best to worst. One far behind a mirror loses some places, or the cloud
    would spread over many images of the box. Of those with no cost, the nearest come first."""
    reach = np.where(np.isinf(cost), (draws**2).sum(axis=1), 0)
    place = np.lexsort((reach, cost)).argsort()
    outside = ((z - np.clip(z, -2 * EDGE, 1 + 2 * EDGE)) ** 2).sum(axis=1)
    return np.argsort(place + 0.4 * np.searchsorted(np.sort(outside), outside), kind="stable")


class Cma(Optimiser):
    """Its settings are the `centre` of the first cloud, its `spread` as a share of each range, and
    a cost `to_beat`. It is exhausted once it has settled, or clearly will not beat that cost."""

    SAVED = (*Optimiser.SAVED, "mean", "size", "shape", "root", "size_path", "shape_path", "lows")

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        lower, upper = self.objective.lower, self.objective.upper
        count, n = self.swarm.position.shape
        self.rates, self.coupled = rates_for(n, count), n <= MOST_COUPLED
        self.mean = unfold(np.clip((self.settings["centre"] - lower) / (upper - lower), 0, 1))
        self.size = self.settings["spread"]
        self.shape = np.eye(n) if self.coupled else np.ones(n)
        """The covariance matrix, or its diagonal."""
        self.root = self.shape.copy()
        """Its square root."""
        self.size_path, self.shape_path = np.zeros(n), np.zeros(n)
        """Where the mean has lately been going."""
        self.patience = 10 + 30 * n // count
        self.lows: list[float] = []
        """The lowest cost in each of that many generations."""

    @property
    def exhausted(self) -> bool:
        return super().exhausted or (len(self.lows) == self.patience and self._settled())

    def _settled(self) -> bool:
        low, high = min(self.lows), max(self.lows)
        negligible = max(1e-12 * abs(low), 0.1 * (low - self.settings["to_beat"]))
        return low == high or high - low <= negligible or self.size * self.root.max() < 1e-15

    def _begin(self) -> None:
        self._iterate(1, -np.inf)

    def _iterate(self, most: int, target: float) -> None:
        swarm, lower, upper = self.swarm, self.objective.lower, self.objective.upper
        draws = self.rng.standard_normal(swarm.position.shape)
        steps = np.einsum("ki,ij->kj", draws, self.root) if self.coupled else draws * self.root
        z = self.mean + self.size * steps  # (38) to (40)
        swarm.position[:] = np.clip(lower + (upper - lower) * fold(z), lower, upper)
        swarm.memory_cost[:] = np.inf
        self._evaluate()
        self._count_iteration()
        self.lows = [*self.lows, float(swarm.cost.min())][-self.patience :]
        order = ranking(swarm.cost, z, draws)
        with one_thread():
            self._adapt(draws[order], steps[order])

    def _adapt(self, draws: np.ndarray, steps: np.ndarray) -> None:
        """Learn from the samples, which come from best to worst."""
        rates, n = self.rates, len(self.mean)
        good = np.maximum(rates.weights, 0)
        self.mean = self.mean + self.size * good @ steps  # (42)

        def extended(path: np.ndarray, rate: float, move: np.ndarray) -> np.ndarray:
            return (1 - rate) * path + np.sqrt(rate * (2 - rate) * rates.parents) * move

        # (43) and (44): a path longer than a random walk's calls for longer steps.
        self.size_path = extended(self.size_path, rates.size_path, good @ draws)
        stride = np.linalg.norm(self.size_path) / (np.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n**2)))
        self.size *= np.exp(min(rates.size_path / rates.damping * (stride - 1), 1))
        # (45): while the size is still growing fast, the shape does not follow the path.
        warmed = np.sqrt(1 - (1 - rates.size_path) ** (2 * self.iteration))
        move = good @ steps if stride / warmed < 1.4 + 2 / (n + 1) else np.zeros(n)
        self.shape_path = extended(self.shape_path, rates.shape_path, move)
        self._reshape(draws, steps)
        variances = self.shape.diagonal() if self.coupled else self.shape
        self.size = min(self.size, WIDEST / np.sqrt(variances.max()))

    def _reshape(self, draws: np.ndarray, steps: np.ndarray) -> None:
        """(46) and (47): stretch along the path and the good steps, and shrink along the bad."""
        rates, n = self.rates, len(self.mean)
        weights = rates.weights * np.where(rates.weights < 0, n / (draws**2).sum(axis=1), 1)
        shares = np.append(rates.rank_many * weights, rates.rank_one)
        directions = np.vstack([steps, self.shape_path])
        self.shape *= 1 - rates.rank_one - rates.rank_many * rates.weights.sum()
        if not self.coupled:
            self.shape += shares @ directions**2
            self.root = np.sqrt(self.shape)
            return
        self.shape += (directions.T * shares) @ directions
        if self.iteration % (1 + n // 20) == 0:  # a large shape changes slowly, and this is dear
            variances, axes = np.linalg.eigh(self.shape)
            variances = np.maximum(variances, 1e-16 * variances.max())
            self.shape = (axes * variances) @ axes.T
            self.root = (axes * np.sqrt(variances)) @ axes.T
