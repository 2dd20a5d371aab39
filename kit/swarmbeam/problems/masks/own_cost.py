"""A user's own cost on a mask: `cost(level, upper, lower)` gives one number for a pattern."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from swarmbeam.arrays.units import to_db
from swarmbeam.optimize.objective import Objective
from swarmbeam.own_code import OwnFunction
from swarmbeam.problems.masks.samples import Samples

Sampler = Callable[[np.ndarray], tuple[np.ndarray, float]]
"""From a point to its power [pattern, direction], and the dB by which its ports are mismatched."""


def with_own_cost(
    usual: Objective, cost: OwnFunction, samples: Samples, sampled: Sampler
) -> Objective:
    """As in the papers' costs, beams add up, frequencies are averaged, and a mismatch adds."""

    def evaluate(points: np.ndarray, costs: np.ndarray, _: None) -> int:
        for k, x in enumerate(points):
            power, mismatch_db = sampled(x)
            levels = to_db(power / (power.max(axis=1, keepdims=True) + 1e-300))
            patterns = zip(levels, samples.upper_db.copy(), samples.lower_db.copy(), strict=True)
            total = sum(_number(cost, cost.call(*pattern)) for pattern in patterns)
            costs[k] = total / len(samples.responses) + mismatch_db
        return len(points)

    return replace(usual, evaluate=evaluate, tables=None, goals=None)


def _number(cost: OwnFunction, answer: Any) -> float:
    if isinstance(answer, np.ndarray) and answer.ndim:
        raise cost.error(f"returned {answer.size} numbers; it should return one, such as their sum")
    if isinstance(answer, list | tuple) or np.asarray(answer).dtype.kind not in "biuf":
        raise cost.error(f"should return one real number, not {answer!r:.60}")
    if np.isnan(answer) or answer == -np.inf:
        raise cost.error(f"returned {answer}; note that `lower` is -inf where there is no limit")
    return float(answer)
