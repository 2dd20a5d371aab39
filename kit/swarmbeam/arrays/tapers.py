"""Classical designs: the baselines that a search has to beat."""

import warnings
from typing import Literal

import numpy as np

from swarmbeam.arrays.directions import in_front
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.masks import CutMask
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.units import from_db, from_u

Taper = Literal["uniform", "chebyshev", "taylor", "woodward-lawson"]


def chebyshev(elements: int, sidelobe_db: float) -> np.ndarray:
    """Dolph's amplitudes: every side lobe at `sidelobe_db`, and the narrowest beam for that."""
    from scipy.signal.windows import chebwin

    with warnings.catch_warnings():
        # SciPy warns about shallow side lobes in spectral analysis, which is not our use.
        warnings.simplefilter("ignore", UserWarning)
        return chebwin(elements, -sidelobe_db)


def taylor(elements: int, sidelobe_db: float, nbar: int = 4) -> np.ndarray:
    """Taylor's amplitudes: `nbar` − 1 lobes near `sidelobe_db` on each side, then falling."""
    from scipy.signal import windows

    amplitudes = windows.taylor(elements, nbar, -sidelobe_db, norm=False)
    return amplitudes / np.abs(amplitudes).max()


def steer(array: Array, direction: np.ndarray) -> np.ndarray:
    """Unit weights whose phases point the beam along a unit vector; a row each, for several."""
    return np.exp(-2j * np.pi * (array.positions @ direction).T)


def woodward_lawson(array: Line, mask: CutMask) -> np.ndarray:
    """One uniform beam for each sample of the wanted shape, in the other beams' nulls.

    The wanted field is midway between the limits where there is a lower one, and zero elsewhere.
    """
    aim = mask.aim_cosine
    step = 1 / (array.count * (array.spacing or array.length / (array.count - 1)))
    u = aim + step * (np.arange(array.count) - array.count // 2)
    u = u[np.abs(u) <= 1]
    upper, lower = mask.limits(from_u(u, mask.angle))
    wanted = np.sqrt(from_db((upper + lower) / 2))
    if not wanted.any():
        return steer(array, mask.aim())
    weights = wanted @ steer(array, in_front(u))
    return weights / np.abs(weights).max()
