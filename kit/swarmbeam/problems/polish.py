"""The gradient polish of a mask problem: L-BFGS on the squared excursion in dB."""

from collections.abc import Callable
from functools import cache
from typing import Any, Protocol

import numpy as np

from swarmbeam.problems.encoding import Encoding

DB_PER_NEPER = 10 / np.log(10)


class Samples(Protocol):
    """Directions at which a search looks, with the limits there as [beam, direction] in dB."""

    upper_db: np.ndarray
    lower_db: np.ndarray

    def field(self, weights: np.ndarray) -> np.ndarray: ...

    def adjoint(self, by_field: np.ndarray) -> np.ndarray:
        """The conjugate transpose of `field`."""


def excursion_cost(
    samples: Samples, weights: np.ndarray, gain_db: np.ndarray, slack_db: float
) -> tuple[float, np.ndarray, np.ndarray]:
    """Σ excursion² beyond `slack_db`, with its gradients by the weights and by the gains.

    Dividing by the peak would put a kink wherever two ripples tie. So each beam has a free gain,
    and its highest allowed sample must reach 0 dB.
    """
    field = samples.field(weights)
    power = field.real**2 + field.imag**2 + 1e-30
    level = DB_PER_NEPER * np.log(power) + gain_db[:, None]
    upper, lower = samples.upper_db + slack_db, samples.lower_db - slack_db
    upper[samples.upper_db >= 0] = 0.0
    np.minimum(upper, 0.0, out=upper)
    excess = np.maximum(level - upper, 0) - np.maximum(lower - level, 0)
    cost = float(np.square(excess).sum())
    for beam, top in enumerate((np.minimum(level, upper) + upper).argmax(axis=1)):
        short = min(level[beam, top], 0.0)
        cost += 4 * short**2
        excess[beam, top] += 4 * short
    return cost, samples.adjoint(4 * DB_PER_NEPER * excess / power * field), 2 * excess.sum(axis=1)


def polish(
    samples: Samples, encoding: Encoding, x: np.ndarray, slack_db: float, budget: int
) -> tuple[np.ndarray, int]:
    """Descend from x for at most `budget` evaluations. Returns the point and the number used."""
    # L-BFGS does best when a unit step in any variable matters about as much as in any other.
    scale = np.append(encoding.sensitivity(x), np.ones(len(samples.upper_db)))
    scale[len(x) :] = np.linalg.norm(encoding.weights(x), axis=1) / (2 * DB_PER_NEPER)

    def cost(z: np.ndarray) -> tuple[float, np.ndarray]:
        point, gain_db = np.split(z / scale, [len(x)])
        value, by_weight, by_gain = excursion_cost(
            samples, encoding.weights(point), gain_db, slack_db
        )
        return value, np.append(encoding.gradient(point, by_weight), by_gain) / scale

    peak = np.abs(samples.field(encoding.weights(x))).max(axis=1) + 1e-15
    positive = np.flatnonzero((encoding.lower == 0) & ~encoding.signed())
    floor = np.full(len(scale), -np.inf)
    floor[positive] = 0
    best, used = descend(cost, np.append(x, -20 * np.log10(peak)) * scale, floor, budget)
    return encoding.boxed((best / scale)[: len(x)]), used


class _Enough(Exception):
    pass


def descend(
    cost: Callable[[np.ndarray], tuple[float, np.ndarray]],
    start: np.ndarray,
    floor: np.ndarray,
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
                counted, start, jac=True, method="L-BFGS-B", bounds=Bounds(floor), options=options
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
