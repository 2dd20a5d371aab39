"""The worst of a mask's ratios as a smooth function of the positions, with its slopes."""

import numpy as np

from swarmbeam.arrays.directions import Directions
from swarmbeam.arrays.model import Array
from swarmbeam.problems.masks.layouts.limits import Limits


def soft_worst(
    array: Array, aim: np.ndarray, directions: Directions, limits: Limits, power: float
) -> tuple[float, np.ndarray]:
    """The logarithm of (Σ ratioᵖ)^(1/p), and its slopes as [element, xy].

    The higher the power p, the nearer this is to the worst ratio, and the harder to descend.
    """
    phasors = array.phasors(directions)
    weights = np.exp(-2j * np.pi * array.centred[:, :2] @ aim[:2]) / array.count
    everywhere = phasors.forward(weights[None])[0]
    field = everywhere[limits.sample]
    ratios = np.maximum(limits.offset + limits.slope * np.abs(field) ** 2, 1e-30)
    shares = (ratios / ratios.max()) ** power
    by_field = 2 * shares / shares.sum() / ratios * limits.slope * field
    # Moving element n by dx turns its phasor by 2π·u·dx, in each direction.
    pulls = np.zeros((2, len(everywhere)), complex)
    for pull, cosines in zip(pulls, (limits.u, limits.v), strict=True):
        np.add.at(pull, limits.sample, by_field * cosines)
    slopes = (phasors.adjoint(pulls).conj() * 2j * np.pi * weights).real
    return float(np.log(ratios.max()) + np.log(shares.sum()) / power), slopes.T
