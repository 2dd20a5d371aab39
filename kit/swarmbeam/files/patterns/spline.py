"""Many ports' fields between their samples.

A notch is where large fields cancel, so each must be right to far more than the notch's depth.
Straight lines between samples are not. A cubic spline is, and the sum of the ports' splines is the
spline of their sum.
"""

import numpy as np
from scipy.interpolate import NdBSpline, make_interp_spline

from swarmbeam.files.patterns.pattern import Fields

_WRAPPED = 12
"""Columns repeated at each end of φ. An end's effect on a spline falls by 3.7 with each."""
_PORTS_AT_ONCE = 8


class PortSplines:
    """`field` is [θ, φ, component, port], with φ once round. It is zero outside `reach`, in θ.

    Eθ and Eφ are smooth in θ and φ right up to a pole or a ground plane, so the spline ends there.
    """

    def __init__(
        self, theta: np.ndarray, phi: np.ndarray, field: np.ndarray, reach: tuple[float, float]
    ) -> None:
        self._start, self._reach = phi[0], reach
        turns, columns = np.divmod(np.arange(-_WRAPPED, len(phi) + _WRAPPED + 1), len(phi))
        degree = min(3, len(theta) - 1)
        # Fitting is linear, so a fit to the unit matrix serves for every row of every port.
        down = make_interp_spline(theta, np.eye(len(theta)), degree)
        across = make_interp_spline(phi[columns] + 360 * turns, np.eye(len(phi))[columns])
        coefficients = np.empty((len(theta), len(columns), *field.shape[2:]), complex)
        for first in range(0, field.shape[-1], _PORTS_AT_ONCE):
            ports = slice(first, first + _PORTS_AT_ONCE)
            part = np.ascontiguousarray(field[..., ports]).view(float)
            part = (down.c @ part.reshape(len(theta), -1)).reshape(len(theta), len(phi), -1)
            part = (across.c @ part).view(complex)
            coefficients[..., ports] = part.reshape(len(theta), len(columns), 2, -1)
        self._spline = NdBSpline((down.t, across.t), coefficients, (degree, 3))

    def __call__(self, theta: np.ndarray, phi: np.ndarray) -> Fields:
        """From degrees, as [direction], to Eθ and Eφ as [direction, port]."""
        field = self._spline(np.column_stack([theta, (phi - self._start) % 360 + self._start]))
        field[(theta < self._reach[0] - 1e-6) | (theta > self._reach[1] + 1e-6)] = 0
        return field[:, 0], field[:, 1]
