"""A pattern in azimuth and elevation, turned so that its boresight is +z.

As in MSI files, down becomes +x. Azimuth runs anticlockwise as seen from above, towards +y.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from swarmbeam.files.patterns.pattern import Fields, angles, cosines


@dataclass(eq=False)
class FacingZ:
    """`upright` is the pattern in the file's own axes: boresight along x, and z up."""

    upright: Callable[[np.ndarray, np.ndarray], Fields]
    polarised: bool

    def __call__(self, theta: np.ndarray, phi: np.ndarray) -> Fields:
        u, v, w = cosines(theta, phi)
        own_theta, own_phi = angles(w, v, -u)
        e_theta, e_phi = self.upright(own_theta, own_phi)
        if not self.polarised:
            return e_theta, e_phi
        # Both bases are square to the same direction, so one is the other turned by some angle.
        forwards, sideways, up = cosines(own_theta + 90, own_phi)
        own_down = np.array([-up, sideways, forwards])
        cos = (own_down * cosines(theta + 90, phi)).sum(axis=0)
        sin = (own_down * cosines(np.full_like(theta, 90), phi + 90)).sum(axis=0)
        return e_theta * cos - e_phi * sin, e_theta * sin + e_phi * cos


def facing_z(theta: float, phi: float) -> tuple[float, float]:
    """Where a direction of the file's own axes ends up, in degrees."""
    forwards, sideways, up = np.round(cosines(theta, phi), 12)
    theta_deg, phi_deg = angles(0 - up, sideways + 0, forwards)
    return round(float(theta_deg), 2), round(float(phi_deg), 2)
