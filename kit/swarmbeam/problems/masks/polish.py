"""The gradient polish of a mask problem: L-BFGS on the squared excursion in dB."""

import numpy as np

from swarmbeam.optimize.local import descend
from swarmbeam.problems.masks.encoding import Encoding
from swarmbeam.problems.masks.samples import Samples

DB_PER_NEPER = 10 / np.log(10)
MISMATCH_WEIGHT = 4.0
"""A port counts for as much as a few directions, as a lobe does."""


def excursion_cost(
    samples: Samples, weights: np.ndarray, gain_db: np.ndarray, slack_db: float
) -> tuple[float, np.ndarray, np.ndarray]:
    """Σ excursion² beyond `slack_db`, with its gradients by the weights and by the gains.

    Dividing by the peak would put a kink wherever two ripples tie. So each pattern has a free gain,
    and its highest allowed sample must reach 0 dB.
    """
    field = samples.field(weights)
    power = field.real**2 + field.imag**2 + 1e-30
    if power.shape != samples.upper_db.shape:
        power = np.add(*np.split(power, 2, axis=1))
    level = DB_PER_NEPER * np.log(power) + gain_db[:, None]
    upper, lower = samples.upper_db + slack_db, samples.lower_db - slack_db
    upper[samples.upper_db >= 0] = 0.0
    np.minimum(upper, 0.0, out=upper)
    excess = np.maximum(level - upper, 0) - np.maximum(lower - level, 0)
    cost = float(np.square(excess).sum())
    for beam, top in enumerate((np.minimum(level, upper) + upper).argmax(axis=1)):
        short = min(level[beam, top], 0.0)
        cost += 4 * short**2
        excess[beam, top] += 4 * short
    by_weight = samples.adjoint(samples.scaled(field, 4 * DB_PER_NEPER * excess / power))
    if samples.match:
        fed = samples.fed(weights)
        over, waves = samples.match.excess(fed)
        over_db = np.maximum(2 * DB_PER_NEPER * over - slack_db, 0)
        cost += MISMATCH_WEIGHT * float(np.square(over_db).sum())
        slopes = 4 * DB_PER_NEPER * MISMATCH_WEIGHT * over_db
        by_weight += samples.gathered(samples.match.gradient(fed, waves, slopes))
    return cost, by_weight, 2 * excess.sum(axis=1)


def polish(
    samples: Samples,
    encoding: Encoding,
    x: np.ndarray,
    slack_db: float,
    budget: int,
    held: np.ndarray | None = None,
) -> tuple[np.ndarray, int]:
    """Descend from x for at most `budget` evaluations. Returns the point and the number used.

    The variables that are marked in `held` keep their values.
    """
    # L-BFGS does best when a unit step in any variable matters about as much as in any other.
    scale = np.append(encoding.sensitivity(x), np.ones(len(samples.upper_db)))
    norms = np.linalg.norm(encoding.weights(x), axis=1)
    scale[len(x) :] = np.tile(norms, len(samples.responses)) / (2 * DB_PER_NEPER)

    def cost(z: np.ndarray) -> tuple[float, np.ndarray]:
        point, gain_db = np.split(z / scale, [len(x)])
        value, by_weight, by_gain = excursion_cost(
            samples, encoding.weights(point), gain_db, slack_db
        )
        return value, np.append(encoding.gradient(point, by_weight), by_gain) / scale

    peak = samples.sizes(encoding.weights(x)).max(axis=1) + 1e-15
    start = np.append(x, -20 * np.log10(peak))
    low, high = np.full((2, len(start)), [[-np.inf], [np.inf]])
    low[: len(x)], high[: len(x)] = encoding.polish_bounds(scale_is_free=held is None)
    if held is not None:
        low[: len(x)][held] = high[: len(x)][held] = x[held]
    best, used = descend(cost, start * scale, (low * scale, high * scale), budget)
    best = (best / scale)[: len(x)]
    return np.maximum(encoding.boxed(best), encoding.lower) if held is None else best, used
