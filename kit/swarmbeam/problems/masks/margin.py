"""Margin: a mask drawn in from both sides, as far as a design can follow.

Errors add a stray field of about the same strength in every direction. So margin is measured in
field, as a share of the peak, and not in dB: a deep notch needs many more dB than a side lobe.
"""

import numpy as np

from swarmbeam.arrays.masks import TOLERANCE_DB
from swarmbeam.problems.masks.encoding import Encoding
from swarmbeam.problems.masks.polish import polish
from swarmbeam.problems.masks.samples import Samples

DEEPEST = 0.1
"""An upper limit is drawn in to this share of itself at the most, or a notch would take all."""
TRIALS, EVALUATIONS = 7, 150


def _fields(samples: Samples) -> tuple[np.ndarray, np.ndarray]:
    return 10 ** (samples.upper_db / 20), 10 ** (samples.lower_db / 20)


def tightened(samples: Samples, margin: float) -> Samples:
    """The samples with both limits moved inwards. Levels count from the peak, so it stays put."""
    upper, lower = _fields(samples)
    upper = np.maximum(upper - margin * (1 - upper), DEEPEST * upper)
    lower_db = np.where(lower > 0, 20 * np.log10(lower + margin * (1 - lower) + 1e-30), -np.inf)
    return samples.with_limits(20 * np.log10(upper), lower_db)


def margin_of(samples: Samples, weights: np.ndarray) -> float:
    """The most by which the samples can be tightened round these weights; negative if they miss."""
    if (mismatch_db := samples.mismatch_db(weights).max(initial=0)) > TOLERANCE_DB:
        return -float(mismatch_db)
    field = samples.sizes(weights) + 1e-300
    field /= field.max(axis=1, keepdims=True)
    upper, lower = _fields(samples)
    near = (upper < 0.99) & (field > DEEPEST * upper), (lower > 0) & (lower < 0.99)
    below = (upper - field)[near[0]] / (1 - upper[near[0]])
    above = (field - lower)[near[1]] / (1 - lower[near[1]])
    return float(min(below.min(initial=1), above.min(initial=1)))


def widen(samples: Samples, code: Encoding, x: np.ndarray, budget: int) -> tuple[np.ndarray, int]:
    """Polish against tighter and tighter masks, halving the gap between success and failure."""
    upper = _fields(samples)[0]
    reached, used = margin_of(samples, code.weights(x)), 0
    easy, hard = max(reached, 0), float(upper[upper < 0.99].max(initial=0.1).clip(max=0.25))
    for _ in range(TRIALS):
        if used >= budget:
            break
        margin = (easy + hard) / 2 if easy or used else 0.0
        tighter = tightened(samples, margin)
        trial, spent = polish(tighter, code, x, -0.02, min(EVALUATIONS, budget - used))
        found, used = margin_of(samples, code.weights(trial)), used + spent
        if found > reached:
            x, reached = trial, found
        if found > 0.9 * margin:
            easy = max(margin, 1e-9)
        else:
            hard = margin or hard / 8
    return x, used
