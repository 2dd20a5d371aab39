"""Directivity, side-lobe level and beamwidth of a linear array."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from swarmbeam.arrays.linear import LinearArray
from swarmbeam.arrays.peaks import local_maxima, refine
from swarmbeam.arrays.units import from_u, to_db, to_u

HALF = 0.5 * (1 + 1e-12)
ROUNDING_NOISE = 1e-22
"""Relative power below which a wiggle is rounding error and not a lobe."""


class Metrics(NamedTuple):
    """What a pattern achieves; None where the pattern has no such thing."""

    directivity_dbi: float
    sidelobe_db: float | None
    beamwidth_deg: float | None
    null_width_deg: float | None
    peak_u: float


def measure(array: LinearArray, weights: np.ndarray, near_u: float = 0.0) -> Metrics:
    """The metrics of the beam at the peak. Of equal lobes, the one nearest `near_u` is the beam.

    The beam ends at the first minimum beyond each half-power point, so ripple on a flat top is
    not a side lobe, and a grating lobe is one.
    """
    peak_u, peak = array.peak(weights, near_u)

    def power(degrees: np.ndarray) -> np.ndarray:
        return np.maximum(array.power(weights, to_u(degrees)) / peak, ROUNDING_NOISE)

    grid, centre = array.angles(per_lobe=48), float(from_u(peak_u))
    nulls: list[float | None] = []
    lobes: list[float] = []
    for side in _sides(grid, centre):
        level = power(side)
        below = np.flatnonzero(level < HALF)
        if len(below) == 0:
            nulls.append(None)
            continue
        dips = local_maxima(-level)
        nulls.append(float(refine(lambda a: -power(a), side, dips[dips >= below[0]][:1])[0][0]))
        tops = local_maxima(level)
        tops = tops[tops > below[0]]
        if len(tops):
            lobes.append(refine(power, side, tops)[1].max())

    return Metrics(
        directivity_dbi=float(to_db(array.directivity(weights))),
        sidelobe_db=min(float(to_db(max(lobes))), 0.0) if lobes else None,
        beamwidth_deg=half_power_width(power, grid, centre),
        null_width_deg=_width(*nulls),
        peak_u=peak_u,
    )


def half_power_width(
    power: Callable[[np.ndarray], np.ndarray], grid: np.ndarray, centre: float
) -> float | None:
    """Degrees between the half-power points nearest `centre`, where `power` is one."""
    edges: list[float | None] = []
    for side in _sides(grid, centre):
        below = np.flatnonzero(power(side) < HALF)
        if len(below):
            crossing = np.linspace(side[below[0] - 1], side[below[0]], 65)[::-1]
        edges.append(float(np.interp(0.5, power(crossing), crossing)) if len(below) else None)
    return _width(*edges)


def _sides(grid: np.ndarray, centre: float) -> list[np.ndarray]:
    """The angles outwards from the centre, to the left and to the right."""
    return [np.r_[centre, grid[grid < centre][::-1]], np.r_[centre, grid[grid > centre]]]


def _width(left: float | None, right: float | None) -> float | None:
    """A beam that reaches the array's axis carries on through it, as its own mirror image."""
    if left is None:
        return None if right is None else 2 * (right + 90)
    return 2 * (90 - left) if right is None else right - left
