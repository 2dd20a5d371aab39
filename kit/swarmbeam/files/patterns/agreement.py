"""Rows that give the same direction must give the same level, or the angles mean something else.

Every φ at a pole is one direction, and (−θ, φ) is (θ, φ + 180°).
"""

from typing import NamedTuple

import numpy as np

from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.reading import Ambiguous

NOISE, CONTRADICTION = 0.15, 0.3
"""Shares of the peak's field. At the peak itself, they are 1.4 dB and 3.1 dB."""
OTHER_ANGLES = (
    'Theta may be elevation: give element.angles = "boresight" where the antenna faces azimuth 0° '
    'on the horizon, or "elevation" to keep z upwards'
)


class Difference(NamedTuple):
    """The worst between two rows of one direction, whose angles are in degrees."""

    share: float
    db: float
    theta: float
    phi: float


def difference(theta: np.ndarray, phi: np.ndarray, size: np.ndarray, poles: bool) -> Difference:
    """From each row's angles and magnitude. Without `poles`, only opposite φ meet there."""
    signed = 180 - (180 - theta) % 360
    down, round_about = abs(signed).round(3), (phi + 180 * (signed < 0)).round(3) % 360
    round_about = np.where(down % 180 == 0, 0 if poles else round_about % 180, round_about)
    keys, first, which = np.unique(
        (down * 1e9 + round_about * 1e3).round(), return_index=True, return_inverse=True
    )
    least, most = np.full(len(keys), np.inf), np.zeros(len(keys))
    np.minimum.at(least, which, size)
    np.maximum.at(most, which, size)
    at, tiny = (most - least).argmax(), max(size.max(), 1e-250) * 1e-15
    return Difference(
        float((most[at] - least[at]) / (size.max() + tiny)),
        float(20 * np.log10((most[at] + tiny) / (least[at] + tiny))),
        float(down[first[at]]),
        float(round_about[first[at]]),
    )


def check(
    theta: np.ndarray,
    phi: np.ndarray,
    size: np.ndarray,
    total: bool,
    settled: bool,
    notes: Notes,
    name: str,
) -> None:
    """`total` says that `size` is of the whole field; a single component turns with φ at a pole.

    `settled` says that the user has told what the angles mean.
    """
    worst = difference(theta, phi, size, poles=total)
    # An E-plane and an H-plane cut are measured apart, and may well differ where they cross.
    two_planes = len(np.unique(phi)) == len(np.unique(phi % 180)) == 2
    like_elevation = abs(theta).max() <= 90 and not (two_planes or settled)
    said = (
        f"rows for one direction, theta {worst.theta:g}° and phi {worst.phi:g}°, differ by "
        f"{worst.db:.1f} dB"
    )
    if like_elevation and worst.share > CONTRADICTION:
        raise Ambiguous(f'{name}: {said}. {OTHER_ANGLES}; "theta" reads it as it is')
    if worst.share > NOISE:
        hint = f" {OTHER_ANGLES}." if like_elevation else ""
        notes.warn(f"The file's {said}.{hint}")
    elif like_elevation and _is_omnidirectional(theta, phi, size):
        notes.warn(f"Theta runs from −90° to 90° at every phi, alike. {OTHER_ANGLES}.")


def _is_omnidirectional(theta: np.ndarray, phi: np.ndarray, size: np.ndarray) -> bool:
    """Then the rows agree, whether θ or elevation is meant."""
    if theta.min() >= 0 or theta.max() != 90 or np.ptp(phi) <= 200:
        return False
    return difference(theta, np.zeros_like(phi), size, poles=True).share < 0.05
