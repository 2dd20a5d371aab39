"""Many ports' fields between their samples.

A notch is where large fields cancel, so each must be right to far more than the notch's depth.
Straight lines between samples are not. A cubic spline is, and the sum of the ports' splines is the
spline of their sum.
"""

import numpy as np

from swarmbeam.files.patterns.pattern import Fields

_WRAPPED = 8
"""Samples repeated beyond a seam or a pole. An end's effect on a spline falls by 3.7 with each."""
_PORTS_AT_ONCE = 8


class PortSplines:
    """`field` is [θ, φ, component, port], with φ once round. It is zero outside `reach`, in θ.

    Without `polarised`, the components are plain numbers, and not along θ and φ.
    """

    def __init__(
        self,
        theta: np.ndarray,
        phi: np.ndarray,
        field: np.ndarray,
        reach: tuple[float, float],
        polarised: bool,
    ) -> None:
        from scipy.interpolate import NdBSpline, make_interp_spline

        self._start, self._reach = phi[0], reach
        turns, columns = np.divmod(np.arange(-_WRAPPED, len(phi) + _WRAPPED + 1), len(phi))
        angles, rows = _over_the_poles(theta, phi)
        beyond, degree = angles != theta[rows], min(3, len(rows) - 1)
        # Fitting is linear, so a fit to the unit matrix serves for every row of every port.
        down = make_interp_spline(angles, np.eye(len(rows)), degree)
        across = make_interp_spline(phi[columns] + 360 * turns, np.eye(len(phi))[columns])
        coefficients = np.empty((len(rows), len(columns), *field.shape[2:]), complex)
        for first in range(0, field.shape[-1], _PORTS_AT_ONCE):
            ports = slice(first, first + _PORTS_AT_ONCE)
            part = np.ascontiguousarray(field[rows, :, :, ports])
            # (−θ, φ) is (θ, φ + 180°), where both unit vectors are reversed.
            part[beyond] = np.roll(part[beyond], len(phi) // 2, axis=1) * (-1 if polarised else 1)
            part = down.c @ part.view(float).reshape(len(rows), -1)
            part = across.c @ part.reshape(len(rows), len(phi), -1)
            coefficients[..., ports] = part.view(complex).reshape(len(rows), len(columns), 2, -1)
        self._spline = NdBSpline((down.t, across.t), coefficients, (degree, 3))

    def __call__(self, theta: np.ndarray, phi: np.ndarray) -> Fields:
        """From degrees, as [direction], to Eθ and Eφ as [direction, port]."""
        field = self._spline(np.column_stack([theta, (phi - self._start) % 360 + self._start]))
        field[(theta < self._reach[0] - 1e-6) | (theta > self._reach[1] + 1e-6)] = 0
        return field[:, 0], field[:, 1]


def _over_the_poles(theta: np.ndarray, phi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """θ carried on past each pole, since a spline is least exact at its ends, and each one's row.

    That needs a column opposite each column. At a ground plane, the spline does end.
    """
    angles, rows, half = theta, np.arange(len(theta)), len(phi) // 2
    if len(phi) % 2 == 0 and np.allclose(phi[half:] - phi[:half], 180, rtol=0, atol=1e-3):
        north, south = rows[1 : _WRAPPED + 1][::-1], rows[-_WRAPPED - 1 : -1][::-1]
        if theta[0] == 0:
            angles, rows = np.append(-theta[north], angles), np.append(north, rows)
        if theta[-1] == 180:
            angles, rows = np.append(angles, 360 - theta[south]), np.append(rows, south)
    return angles, rows
