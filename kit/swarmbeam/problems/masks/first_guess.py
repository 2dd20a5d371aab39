"""A first guess: least squares, with each direction weighed by how tight the mask is there."""

import numpy as np

from swarmbeam.optimize.local import one_thread
from swarmbeam.problems.masks.samples import Samples

ITERATIONS = 60
RIDGE = 0.01
"""The price of the weights' own size, which keeps them from growing and cancelling."""


def least_squares(
    samples: Samples, beam: int, aim: np.ndarray, wander: np.ndarray
) -> tuple[np.ndarray, int]:
    """One beam's weights, and the steps taken, each of which costs about one evaluation.

    `wander` has a row of coefficients for `phase_across` u, and one for v.
    """
    from scipy.sparse.linalg import LinearOperator, cg

    response = samples.response
    array, vectors = response.array, response.directions.vectors
    upper, lower = samples.upper_db[beam], samples.lower_db[beam].copy()
    if np.isinf(lower).all():  # with only upper limits, ask for a beam where they leave a window
        nearest = (aim @ vectors).argmax()
        lower[nearest] = upper[nearest]
    wanted, tightness = target_field(upper, lower)
    for cosines, size, cubic in zip(vectors, array.size, wander, strict=False):
        wanted = wanted * np.exp(1j * phase_across(cosines, wanted != 0, size, cubic))

    if response.field(np.ones((1, array.count))).size > len(wanted):  # none of the weaker component
        wanted, tightness = np.pad(wanted, (0, len(wanted))), np.tile(tightness, 2)

    def normal(weights: np.ndarray) -> np.ndarray:
        fitted = response.adjoint(tightness**2 * response.field(weights[None]))[0]
        return fitted + RIDGE * len(upper) * weights

    # Conjugate gradients need only the field and its adjoint.
    operator = LinearOperator((array.count, array.count), normal, dtype=complex)
    steps: list[np.ndarray] = []
    with one_thread():
        right = response.adjoint((tightness**2 * wanted)[None])[0]
        weights, _ = cg(operator, right, rtol=1e-3, maxiter=ITERATIONS, callback=steps.append)
    return weights, 1 + len(steps)


def target_field(upper_db: np.ndarray, lower_db: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The field wanted, and how tight the mask is on it."""
    upper, lower = 10 ** (upper_db / 20), 10 ** (lower_db / 20)
    wanted = np.where(lower > 0, (upper + lower) / 2, 0.0)
    return wanted, 1 / np.maximum(upper - wanted, 0.01 * upper + 1e-3)


def phase_across(
    cosines: np.ndarray, beam: np.ndarray, length: float, wander: np.ndarray
) -> np.ndarray:
    """A shaped beam has many solutions, which differ in how the phase runs across it.

    This is a cubic with the coefficients `wander`, as t runs from −1 to 1 where `beam` is true.
    """
    half = max(np.ptp(cosines[beam]) / 2, 1e-9)
    t = (cosines - cosines[beam].min()) / half - 1
    return half * length * np.polyval(np.append(wander[::-1] * [0.5, 1, 0.5], 0), t)
