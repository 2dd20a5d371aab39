"""Newton's method in a box, for a cost whose curvature is known."""

from collections.abc import Callable

import numpy as np


def newton(
    cost: Callable[[np.ndarray], tuple[float, np.ndarray]],
    curvature: Callable[[], np.ndarray],
    start: np.ndarray,
    bounds: tuple[np.ndarray, np.ndarray],
    budget: int,
    tolerance: float,
) -> tuple[np.ndarray, int]:
    """Descend until a step promises less than `tolerance`. Returns the point and the evaluations.

    `cost` gives a value and a gradient, and `curvature` the Hessian where `cost` was last called.
    Levenberg and Marquardt's damping shortens the steps where that model cannot be trusted.
    """
    from scipy.linalg.lapack import dposv

    (low, high), x = bounds, start
    (value, gradient), used, damping = cost(x), 1, 0.03
    while used < budget:
        held = ((x <= low) & (gradient >= 0)) | ((x >= high) & (gradient <= 0))
        free = np.flatnonzero(~held)
        if not len(free) or not np.isfinite(hessian := curvature()[free][:, free]).all():
            break
        step, not_convex = np.zeros(len(x)), True
        while not_convex:
            damped = hessian + damping * np.eye(len(free))
            _, step[free], not_convex = dposv(damped, -gradient[free], overwrite_a=True)
            if not_convex:
                damping *= 4
        if -gradient @ step < tolerance:
            break
        length = 1.0
        while True:
            trial = np.clip(x + length * step, low, high)
            (found, slope), used = cost(trial), used + 1
            if found < value:
                break
            if used >= budget or length < 1e-5:
                return x, used
            length /= 3
        x, value, gradient = trial, found, slope
        damping = max(damping / 3, 1e-6) if length == 1 else 2 * damping
    return x, used
