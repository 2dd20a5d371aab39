"""What each stage of `auto`'s polish does for a mask. Each returns as `Problem.polish` does."""

from typing import TYPE_CHECKING

import numpy as np

from swarmbeam.problems.masks.margin import room_of, tightened, widen
from swarmbeam.problems.masks.polish import polish
from swarmbeam.problems.masks.rounding import nudge, round_in_turn
from swarmbeam.problems.problem import Judged

if TYPE_CHECKING:
    from swarmbeam.problems.masks.problem import MaskProblem

EVALUATIONS, NUDGES, STAGES = 400, 30_000, 12
Stage = tuple[np.ndarray | None, int]


def _hides_its_miss(problem: "MaskProblem", judged: Judged) -> bool:
    """Whether the verdict found much worse than the search's samples show."""
    return not judged.met and problem.sampled_worst(judged.x) < 0.7 * judged.shortfall


def into_mask(problem: "MaskProblem", judged: Judged, stage: int, budget: int) -> Stage:
    stalled = stage > 0 and judged.shortfall > 0.8 * problem.shortfall_before
    hidden = stage > 0 and _hides_its_miss(problem, judged)
    if stage >= STAGES or (stalled and not hidden and stage > 2):
        return None, 0
    if hidden:
        problem.learn(judged)
    problem.shortfall_before = judged.shortfall
    # Least squares leaves a few large misses. Forgiving the small ones evens them out.
    slack = 0.6 * judged.shortfall if stalled and not hidden else -0.02
    return polish(problem.samples, problem.encoding, judged.x, slack, min(budget, EVALUATIONS))


def for_margin(problem: "MaskProblem", judged: Judged, stage: int, budget: int) -> Stage:
    """Once the mask is met, the shortfall is the room to spare, with a minus sign."""
    if stage >= STAGES or (stage and judged.shortfall >= 1.02 * problem.shortfall_before):
        return None, 0
    problem.shortfall_before = judged.shortfall
    return widen(problem.samples, problem.encoding, judged.x, budget)


def onto_steps(problem: "MaskProblem", judged: Judged, stage: int, budget: int) -> Stage:
    """Make room for the rounding, round with care, then nudge. Each stage lands elsewhere."""
    if stage >= STAGES // 2:
        return None, 0
    if _hides_its_miss(problem, judged):
        problem.learn(judged)
    code, samples = problem.encoding, problem.samples
    x, used = widen(samples, code, code.rounded(judged.x), budget)
    room = max(room_of(samples, code.weights(x)), 0)
    x, spent = round_in_turn(tightened(samples, room), code, x, budget - used)
    # For margin, aim a little beyond what is already reached.
    aim = tightened(samples, np.clip(0.2 * room - judged.shortfall, 0, room) * judged.met)
    x, nudges = nudge(problem.objective(aim), code, x, min(budget - used - spent, NUDGES))
    return x, used + spent + nudges
