"""The field that a first guess by least squares aims at."""

import numpy as np


def target_field(upper_db: np.ndarray, lower_db: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The field wanted, and how tight the mask is on it."""
    upper, lower = 10 ** (upper_db / 20), 10 ** (lower_db / 20)
    room = np.where(lower > 0, (upper - lower) / 2, upper)
    return (lower > 0) * (upper + lower) / 2, 1 / np.maximum(room, 0.01 * upper + 1e-3)


def phase_across(
    cosines: np.ndarray, beam: np.ndarray, length: float, wander: np.ndarray
) -> np.ndarray:
    """A shaped beam has many solutions, which differ in how the phase runs across it.

    This is a cubic with the coefficients `wander`, as t runs from −1 to 1 where `beam` is true.
    """
    half = max(np.ptp(cosines[beam]) / 2, 1e-9)
    t = (cosines - cosines[beam].min()) / half - 1
    return half * length * np.polyval(np.append(wander[::-1] * [0.5, 1, 0.5], 0), t)
