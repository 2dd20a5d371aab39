"""Local searches, with which `auto` finishes what its swarm began."""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

from swarmbeam.optimize.objective import Objective

MOST_SLOPES = 300
MOST_PAIRS = 2000


def slide_down(objective: Objective, x: np.ndarray, budget: int) -> tuple[np.ndarray, int]:
    """Descend on slopes from finite differences. Returns the point and the evaluations used."""
    lower, span, used = objective.lower, objective.upper - objective.lower, 0

    def cost(z: np.ndarray) -> tuple[float, np.ndarray]:
        nonlocal used
        steps = np.where(z < 0.5, 1e-8, -1e-8)
        points = lower + span * np.vstack([z, z + np.diag(steps)])
        costs, made = objective.costs(np.minimum(points, objective.upper))
        used += made
        if not np.isfinite(costs).all():  # at the edge of what is allowed
            raise _Enough
        return costs[0], (costs[1:] - costs[0]) / steps

    slopes = min(budget // (len(x) + 1), MOST_SLOPES) if len(x) <= 1000 else 0
    if not slopes:
        return x, 0
    z, _ = descend(cost, (x - lower) / span, (0.0, 1.0), slopes, objective.target)
    return np.minimum(lower + span * z, objective.upper), used


def flip_bits(objective: Objective, x: np.ndarray, budget: int) -> tuple[np.ndarray, int]:
    """Take the best flip of one bit, or failing that of two, until none helps."""
    (lowest,), used = objective.costs(x[None])
    sizes = (1, 2) if len(x) * (len(x) - 1) / 2 <= MOST_PAIRS else (1,)
    size = 1
    while size in sizes and used < budget and lowest > objective.target:
        flips = np.array(list(combinations(range(len(x)), size)), int)[: budget - used]
        if not len(flips):
            break
        trials, rows = np.tile(x, (len(flips), 1)), np.arange(len(flips))[:, None]
        trials[rows, flips] = 1 - x[flips]
        costs, made = objective.costs(trials)
        used, size = used + made, size + 1
        if costs.min() < lowest:
            x, lowest, size = trials[costs.argmin()], costs.min(), 1
    return x, used


def step_down(
    costs: Callable[[np.ndarray], np.ndarray], x: np.ndarray, steps: np.ndarray, budget: int
) -> tuple[np.ndarray, int]:
    """Descend on a lattice, to a cost of zero or a point that no move, or good pair, improves."""
    if budget < 1:
        return x, 0
    lowest, used = costs(x[None])[0], 1
    variable, size = np.tile(np.arange(len(x)), 2), np.r_[steps, -steps]

    def moved(moves: np.ndarray) -> np.ndarray:
        """A point for each row of moves."""
        points = np.tile(x, (len(moves), 1))
        np.add.at(points, (np.arange(len(moves))[:, None], variable[moves]), size[moves])
        return points

    while lowest > 0 and used + len(size) + MOST_PAIRS <= budget:
        singles = np.array_split(np.arange(len(size))[:, None], 1 + len(x) ** 2 // 2**20)
        single = np.concatenate([costs(moved(moves)) for moves in singles])
        order = np.argsort(single, kind="stable")
        if helpful := np.count_nonzero(single < lowest):  # try the best 1, 2, 4… together
            counts = 2 ** np.arange(int(np.log2(helpful)) + 1)
            trials = np.vstack([moved(order[None, :count]) for count in counts])
        else:  # two moves that each do harm may cancel where it matters
            trials = moved(np.array(list(combinations(order[: int((2 * MOST_PAIRS) ** 0.5)], 2))))
        found = costs(trials)
        used += len(single) + len(trials)
        if found.min() >= lowest:
            break
        x, lowest = trials[found.argmin()], found.min()
    return x, used


class _Enough(Exception):
    pass


def descend(
    cost: Callable[[np.ndarray], tuple[float, np.ndarray]],
    start: np.ndarray,
    bounds: tuple[Any, Any],
    budget: int,
    good_enough: float = 1e-4,
) -> tuple[np.ndarray, int]:
    """L-BFGS-B with an exact budget. Returns the best point seen and the evaluations used."""
    from scipy.optimize import Bounds, minimize

    best, lowest, used = start, np.inf, 0

    def counted(z: np.ndarray) -> tuple[float, np.ndarray]:
        nonlocal best, lowest, used
        value, gradient = cost(z)
        used += 1
        if value < lowest:
            best, lowest = z.copy(), value
        if used >= budget or lowest < good_enough:
            raise _Enough
        return value, gradient

    options = {"maxcor": 20, "ftol": 1e-7, "gtol": 0, "maxls": 30}
    try:
        with one_thread():
            minimize(
                counted, start, jac=True, method="L-BFGS-B", bounds=Bounds(*bounds), options=options
            )
    except _Enough:
        pass
    return best, used


def one_thread() -> Any:
    """Small matrices gain nothing from BLAS threads, whose number would change the rounding."""
    return _thread_pools().limit(limits=1, user_api="blas")


@cache
def _thread_pools() -> Any:
    import scipy.optimize  # noqa: F401  (its BLAS must be loaded to be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
