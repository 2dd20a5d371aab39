"""Room to spare: a mask drawn in from both sides, as far as a design can follow.

Errors add a stray field of about the same strength in every direction. So room is measured in
field, as a share of the peak, and not in dB: a deep notch needs many more dB than a side lobe.
"""

from copy import copy
from typing import Any

import numpy as np

from swarmbeam.problems.masks.encoding import Encoding
from swarmbeam.problems.masks.polish import polish

DEEPEST = 0.1
"""An upper limit is drawn in to this share of itself at the most, or a notch would take all."""
TRIALS, EVALUATIONS = 7, 150


def _fields(samples: Any) -> tuple[np.ndarray, np.ndarray]:
    return 10 ** (samples.upper_db / 20), 10 ** (samples.lower_db / 20)


def tightened(samples: Any, room: float) -> Any:
    """The samples with both limits moved inwards. Levels count from the peak, so it stays put."""
    (upper, lower), tighter = _fields(samples), copy(samples)
    upper = np.maximum(upper - room * (1 - upper), DEEPEST * upper)
    tighter.upper_db = 20 * np.log10(upper)
    tighter.lower_db = np.where(
        lower > 0, 20 * np.log10(lower + room * (1 - lower) + 1e-30), -np.inf
    )
    return tighter


def room_of(samples: Any, weights: np.ndarray) -> float:
    """The most by which the samples can be tightened round these weights; negative if they miss."""
    field = np.abs(samples.field(weights)) + 1e-300
    field /= field.max(axis=1, keepdims=True)
    upper, lower = _fields(samples)
    near = (upper < 0.99) & (field > DEEPEST * upper), (lower > 0) & (lower < 0.99)
    below = (upper - field)[near[0]] / (1 - upper[near[0]])
    above = (field - lower)[near[1]] / (1 - lower[near[1]])
    return float(min(below.min(initial=1), above.min(initial=1)))


def widen(samples: Any, code: Encoding, x: np.ndarray, budget: int) -> tuple[np.ndarray, int]:
    """Polish against tighter and tighter masks, halving the gap between success and failure."""
    upper = _fields(samples)[0]
    reached, used = room_of(samples, code.weights(x)), 0
    easy, hard = max(reached, 0), float(upper[upper < 0.99].max(initial=0.1).clip(max=0.25))
    for _ in range(TRIALS):
        if used >= budget:
            break
        room = (easy + hard) / 2 if easy or used else 0.0
        tighter = tightened(samples, room)
        trial, spent = polish(tighter, code, x, -0.02, min(EVALUATIONS, budget - used))
        found, used = room_of(samples, code.weights(trial)), used + spent
        if found > reached:
            x, reached = trial, found
        easy, hard = (max(room, 1e-9), hard) if found > 0.9 * room else (easy, room or hard / 8)
    return x, used
