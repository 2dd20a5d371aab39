"""From a continuous design to the hardware's steps, losing less than plain rounding does."""

from collections.abc import Callable

import numpy as np

from swarmbeam.optimize.local import step_down
from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.masks.encoding import Encoding
from swarmbeam.problems.masks.margin import margin_of, tightened, widen
from swarmbeam.problems.masks.polish import polish
from swarmbeam.problems.masks.samples import Samples

EVALUATIONS, NUDGES = 40, 30_000
SMALL_STEP = 0.004
"""Nepers or radians, for the variables that the hardware leaves continuous."""


def onto_steps(
    samples: Samples,
    code: Encoding,
    cost_under: Callable[[Samples], Objective],
    x: np.ndarray,
    reached: float | None,
    budget: int,
) -> tuple[np.ndarray, int]:
    """Make margin for the rounding, round with care, then nudge. Each call lands elsewhere.

    `reached` is the margin of x, if it meets the mask already.
    """
    x, used = widen(samples, code, code.rounded(x), budget)
    margin = max(margin_of(samples, code.weights(x)), 0)
    x, spent = round_in_turn(tightened(samples, margin), code, x, budget - used)
    # For more margin, aim a little beyond what is reached.
    wanted = 0.0 if reached is None else np.clip(reached + 0.2 * margin, 0, margin)
    cost = cost_under(tightened(samples, wanted))
    x, nudges = nudge(cost, code, x, min(budget - used - spent, NUDGES))
    return x, used + spent + nudges


def round_in_turn(
    samples: Samples, code: Encoding, x: np.ndarray, budget: int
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
