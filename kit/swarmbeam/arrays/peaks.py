"""Finding the true maxima of a curve that is known on a grid."""

from collections.abc import Callable

import numpy as np


def local_maxima(values: np.ndarray) -> np.ndarray:
    """Indices of the samples that top their neighbours. The ends count; a plateau counts once."""
    padded = np.concatenate([[-np.inf], values, [-np.inf]])
    return np.flatnonzero((values > padded[:-2]) & (values >= padded[2:]))


def refine(
    curve: Callable[[np.ndarray], np.ndarray], grid: np.ndarray, peaks: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Places and heights of the maxima of `curve` beside the samples `grid[peaks]`.

    Zooming in needs no derivative, so it also works at a mask's corners and in nulls.
    """
    place = grid[peaks]
    left, right = grid[np.maximum(peaks - 1, 0)], grid[np.minimum(peaks + 1, len(grid) - 1)]
    rows, steps = np.arange(len(peaks)), np.linspace(0, 1, 9)[1:]
    for _ in range(3):  # each pass is eight times finer, and keeps the best point so far
        centre = place[:, None]
        trial = np.hstack(
            [
                centre + (left[:, None] - centre) * steps[::-1],
                centre,
                centre + (right[:, None] - centre) * steps,
            ]
        )
        values = curve(trial.ravel()).reshape(trial.shape)
        best = values.argmax(axis=1)
        place, height = trial[rows, best], values[rows, best]
        left = trial[rows, np.maximum(best - 1, 0)]
        right = trial[rows, np.minimum(best + 1, trial.shape[1] - 1)]
    return place, height
