"""Side-lobe level and null-to-null width of a broadside beam, compiled.

`arrays.metrics` has the plain version that tests hold it to.
"""

from typing import NamedTuple

import numpy as np

from swarmbeam.compiling import cached_njit

kernel = cached_njit(nogil=True, fastmath=True, error_model="numpy")

PER_DEGREE = 3.0
"""The cost, in dB, of each degree that the beam is too wide."""


class PencilTables(NamedTuple):
    """A point x gives the amplitudes `fixed + x @ layout`, or x² the positions likewise."""

    layout: np.ndarray
    fixed: np.ndarray
    other: np.ndarray
    """The positions, or the amplitudes: whichever does not vary."""
    shares: np.ndarray
    """If positions vary, the share of the spare aperture that each variable takes; else empty."""
    element: np.ndarray
    """The element's power, evenly sampled over u = 0…1."""
    sidelobe_db: float
    null_width_deg: float


@kernel
def lobes(x: np.ndarray, tables: PencilTables) -> tuple[float, float]:
    """Side-lobe level in dB and null-to-null width in degrees. Real weights make it even in u."""
    moving, count, samples = len(tables.shares) > 0, len(tables.fixed), len(tables.element)
    x = x * x if moving else x
    taken = 0.0
    for i in range(len(tables.shares)):
        taken += tables.shares[i] * x[i]
    varied = tables.fixed.copy()
    for i in range(len(x)):
        for n in range(count):
            varied[n] += tables.layout[i, n] * x[i] / max(taken, 1.0)
    real = tables.other.copy() if moving else varied
    turn = (varied if moving else tables.other) * (2 * np.pi / (samples - 1))
    # From one direction to the next, each phasor turns by its own fixed angle.
    cos, sin, imag, power = np.cos(turn), np.sin(turn), np.zeros(count), np.empty(samples)
    for p in range(samples):
        sum_re, sum_im = 0.0, 0.0
        for n in range(count):
            re, im = real[n], imag[n]
            sum_re, sum_im = sum_re + re, sum_im + im
            real[n], imag[n] = re * cos[n] - im * sin[n], re * sin[n] + im * cos[n]
        power[p] = (sum_re**2 + sum_im**2) * tables.element[p]

    null = 1
    while null < samples - 1 and (power[null] > power[0] / 2 or power[null + 1] < power[null]):
        null += 1
    if null == samples - 1:
        return 0.0, 180.0  # no beam to speak of
    highest = max(power[-1], 1e-22 * power[0])
    for p in range(null + 1, samples - 1):
        if power[p - 1] < power[p] >= power[p + 1]:
            highest = max(highest, _vertex(power, p)[1])
    u = _vertex(power, null)[0] / (samples - 1)
    return 10 * np.log10(highest / power[0]), 2 * np.degrees(np.arcsin(min(u, 1.0)))


@kernel
def _vertex(values: np.ndarray, p: int) -> tuple[float, float]:
    """Place and height of the turning point of the parabola through three samples."""
    slope, bend = (values[p + 1] - values[p - 1]) / 2, values[p + 1] - 2 * values[p] + values[p - 1]
    shift = min(max(-slope / bend, -1.0), 1.0) if bend != 0 else 0.0
    return p + shift, values[p] + slope * shift / 2


@kernel
def shortfall(sidelobe_db: float, width_deg: float, tables: PencilTables) -> float:
    too_wide = max(width_deg - tables.null_width_deg, 0.0)
    return max(sidelobe_db - tables.sidelobe_db, 0.0) + PER_DEGREE * too_wide


@kernel
def pencil_cost(points: np.ndarray, costs: np.ndarray, tables: PencilTables) -> int:
    for k in range(len(points)):
        sidelobe_db, width_deg = lobes(points[k], tables)
        costs[k] = shortfall(sidelobe_db, width_deg, tables)
    return len(points)


@kernel
def pencil_goals(points: np.ndarray, tables: PencilTables) -> tuple[np.ndarray, np.ndarray, int]:
    costs, values = np.empty(len(points)), np.empty((len(points), 2))
    for k in range(len(points)):
        values[k, 0], values[k, 1] = lobes(points[k], tables)
        costs[k] = shortfall(values[k, 0], values[k, 1], tables)
    return costs, values, len(points)
