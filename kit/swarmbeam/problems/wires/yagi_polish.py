"""The constrained polish of a Yagi, by SLSQP on slopes from finite differences.

Two more variables make it smooth: the least gain in the band, and a slack that loosens every limit
at a high price. So where the limits cannot be met, it ends at the design that misses them least.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

import numpy as np

from swarmbeam.optimize.local import one_thread
from swarmbeam.problems.wires.polish import Spent

PRICE = 10.0
"""The dB of gain that it takes to pay for doubling a reflected or a backward power."""
LENGTH_UNIT, SPACING_UNIT, STEP, ITERATIONS = 0.01, 0.1, 1e-5, 80

Look = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
"""From points to their gains [point, frequency], and their loads [point, limit]."""


def polish(
    look: Look, x: np.ndarray, box: tuple[np.ndarray, np.ndarray], boom: float, budget: int
) -> tuple[np.ndarray, float, int]:
    """The best point found, its cost, and the evaluations made."""
    from scipy.optimize import Bounds, minimize

    is_gap = np.arange(len(x)) > len(x) // 2
    unit = np.where(is_gap, SPACING_UNIT, LENGTH_UNIT)  # SLSQP first assumes unit curvature
    best, lowest, used = x, np.inf, 0

    def measured(points: np.ndarray) -> np.ndarray:
        """Gains, and then 1 − load², which is smooth even where the field is zero."""
        nonlocal used
        if used + len(points) > budget or not np.isfinite(points).all():
            raise Spent
        used += len(points)
        gains, loads = look(points)
        return np.hstack([gains, 1 - loads**2])

    frequencies = look(x[None])[0].shape[1]

    @lru_cache(maxsize=1)
    def values(key: bytes) -> np.ndarray:
        nonlocal best, lowest
        point = np.clip(np.frombuffer(key) * unit, *box)
        found = measured(point[None])[0]
        cost = PRICE * max(-found[frequencies:].min(), 0) - found[:frequencies].min()
        if cost < lowest and point[is_gap].sum() < boom + 1e-9:
            best, lowest = point, float(cost)
        return found

    def limits(v: np.ndarray) -> np.ndarray:
        found = values(v[:-2].tobytes())
        return np.r_[
            found[:frequencies] - v[-2],
            found[frequencies:] + v[-1],
            boom - v[:-2] @ (unit * is_gap),
        ]

    def slopes(v: np.ndarray) -> np.ndarray:
        found = values(v[:-2].tobytes())
        moved = measured((v[:-2] + STEP * np.eye(len(x))) * unit)
        table = np.zeros((len(found) + 1, len(v)))
        table[:-1, :-2], table[-1, :-2] = (moved - found).T / STEP, -unit * is_gap
        table[:frequencies, -2], table[frequencies:-1, -1] = -1, 1
        return table

    by_variable = np.r_[np.zeros(len(x)), -1, PRICE]
    with one_thread(), suppress(Spent):
        first = values((x / unit).tobytes())
        minimize(
            lambda v: by_variable @ v,
            np.r_[x / unit, first[:frequencies].min(), max(-first[frequencies:].min(), 0)],
            jac=lambda v: by_variable,
            method="SLSQP",
            bounds=Bounds(np.r_[box[0] / unit, -100, 0], np.r_[box[1] / unit, 100, 1e9]),
            constraints={"type": "ineq", "fun": limits, "jac": slopes},
            options={"maxiter": ITERATIONS, "ftol": 1e-4},
        )
    return best, lowest, used
