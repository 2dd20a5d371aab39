"""From a continuous design to the hardware's steps, losing less than plain rounding does."""

from typing import Any

import numpy as np

from swarmbeam.optimize.local import step_down
from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.masks.encoding import Encoding
from swarmbeam.problems.masks.polish import polish

EVALUATIONS = 40
SMALL_STEP = 0.004
"""Nepers or radians, for the variables that the hardware leaves continuous."""


def round_in_turn(
    samples: Any, code: Encoding, x: np.ndarray, budget: int
) -> tuple[np.ndarray, int]:
    """Round a few variables, let the others make up for it, and so on.

    Those whose steps disturb the pattern most go first, while there are still many to mend it.
    """
    held, used = np.zeros(len(x), bool), 0
    size = code.step * code.sensitivity(x) * np.where(code.lower < 0, 1, x)
    waiting = np.argsort(-size, kind="stable")[: np.count_nonzero(code.step)]
    while len(waiting) and used < budget:
        now, waiting = np.split(waiting, [max(len(waiting) // 4, 2)])
        held[now] = True
        x = np.where(held, code.rounded(x), x)
        if not held.all():
            x, spent = polish(samples, code, x, -0.02, min(EVALUATIONS, budget - used), held)
            used += spent
    return code.rounded(x), used


def nudge(
    objective: Objective, code: Encoding, x: np.ndarray, budget: int
) -> tuple[np.ndarray, int]:
    """Turn single attenuators and phase shifters by one step, for as long as that helps."""

    def costs(settings: np.ndarray) -> np.ndarray:
        return objective.costs(code.from_settings(settings))[0]

    steps = np.where(code.step > 0, code.step, SMALL_STEP)
    settings, used = step_down(costs, code.to_settings(x), steps, budget)
    return code.rounded(code.from_settings(settings)), used
