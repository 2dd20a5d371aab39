"""What makes one design better than another, when both meet their mask."""

from functools import lru_cache
from typing import Literal

import numpy as np

from swarmbeam.arrays.directions import from_theta_phi
from swarmbeam.arrays.elements import CO, ISOTROPIC, Element
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.own_patterns import OwnPatterns, Turned
from swarmbeam.arrays.units import to_db

Goal = Literal["gain", "eirp", "margin", "met"]
POWER_GOALS = ("gain", "eirp")
"""Those that ask for the most power in the beam."""


@lru_cache(maxsize=16)
def element_peak(element: Element) -> float:
    """The highest co-polar power of one element, to which gain and EIRP refer."""
    if element == ISOTROPIC:
        return 1.0
    if isinstance(element, Turned) and element.polarisation == "total":
        return element_peak(element.element)
    if isinstance(element, OwnPatterns):  # the strongest of them
        sphere = from_theta_phi(np.arange(0, 181, 3)[:, None], np.arange(0, 360, 3))
        total = element.polarisation == "total"
        return 1.0 if total else float(element.each_power(sphere)[CO].max())
    theta = np.linspace(0, 180, 181 if element.behind == "any" else 61)
    sphere = from_theta_phi(theta[:, None], np.linspace(0, 360, 2 * len(theta) - 1))
    return float(element.powers(sphere)[CO].max())


def efficiency_db(far_field: FarField) -> float:
    """The peak for a given total power, against that of equal elements in phase."""
    return _against_uniform(far_field, np.mean(np.abs(far_field.weights) ** 2))


def eirp_db(far_field: FarField) -> float:
    """The peak from equal amplifiers, against that of all of them fully on and in phase."""
    return _against_uniform(far_field, np.abs(far_field.weights).max() ** 2)


def _against_uniform(far_field: FarField, feed_power: float) -> float:
    array = far_field.scan.array
    uniform = array.count**2 * feed_power * element_peak(array.element)
    return far_field.peak.power_db - float(to_db(uniform))


def amplitude_range_db(weights: np.ndarray) -> float:
    """From the strongest feed to the weakest that is on."""
    amplitudes = np.abs(weights[weights != 0])
    return float(20 * (np.log10(amplitudes.max()) - np.log10(amplitudes.min())))


def margin_db(far_field: FarField) -> float | None:
    """How far the upper limits below 0 dB could all be lowered; None if there are none."""
    scan, mask = far_field.scan, far_field.scan.mask
    if not (scan.limits[0] < 0).any():
        return None

    def over(vectors: np.ndarray) -> np.ndarray:
        upper = mask.limits_at(vectors)[0]
        return np.where(upper < 0, far_field.level_db(vectors) - upper, -1000.0)

    sampled = over(scan.directions.vectors)
    return -float(scan.worst(lambda angles: over(mask.directions(angles)), sampled)[1][0])
