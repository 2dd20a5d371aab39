"""The compiled mask cost. `arrays.costs.mask_cost` is the plain version that tests hold it to.

It works in float32 with real and imaginary parts apart, so that its loops use vector
instructions. Kernels that call each other share a file: see optimize/swarm.py.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

kernel = njit(cache=True, nogil=True, fastmath=True, error_model="numpy")

COSTS = ("db", "db-squared", "linear")
DB, DB_SQUARED, LINEAR = range(3)
ZERO, ONE, TINY = np.float32(0), np.float32(1), np.float32(1e-18)


class Wiring(NamedTuple):
    """How a point x sets the weights. Each is a product of factors amplitude·exp(j·phase).

    The first three are indexed [factor, weight].
    """

    amplitude: np.ndarray
    """Where in x the factor's amplitude is; −1 for an amplitude of one."""
    phase: np.ndarray
    """Where in x its phase is, in radians."""
    sign: np.ndarray
    """Multiplies that phase: 1, −1 for a conjugate partner, 0 where the phase is fixed."""
    steering: np.ndarray
    """Added to each weight's phase, so that the search starts from a beam in the right place."""


class LinearTables(NamedTuple):
    """Elements at ±x share their products, and so do the directions ±u."""

    wiring: Wiring
    pairs: np.ndarray
    """[pair, 2]: the elements at +x and −x; −1 for an element with no partner."""
    cos: np.ndarray
    """[pair, direction]: cos(2πxu), for u ≥ 0."""
    sin: np.ndarray
    over_upper: np.ndarray
    """[beam, 2·direction]: 1 / upper limit in power, for +u and then −u; 0 for padding."""
    lower: np.ndarray
    cost: int


@kernel
def decode(x: np.ndarray, wiring: Wiring, real: np.ndarray, imag: np.ndarray) -> None:
    """Write the weights that x stands for."""
    for n in range(len(real)):
        amplitude, phase = 1.0, wiring.steering[n]
        for factor in range(len(wiring.sign)):
            if wiring.amplitude[factor, n] >= 0:
                amplitude *= x[wiring.amplitude[factor, n]]
            phase += wiring.sign[factor, n] * x[wiring.phase[factor, n]]
        real[n] = amplitude * np.cos(np.float32(phase))
        imag[n] = amplitude * np.sin(np.float32(phase))


@kernel
def _db(ratio: np.float32) -> np.float32:
    """10·log10 of a ratio ≥ 1, to 1e-5 dB. Unlike the library's logarithm, it vectorises."""
    bits = np.float32(ratio).view(np.int32)
    octaves = np.float32(np.int32((bits >> 23) - 127))
    mantissa = np.int32((bits & 0x007FFFFF) | 0x3F800000).view(np.float32)
    z = (mantissa - ONE) / (mantissa + ONE)  # ln(m) = 2·atanh(z), a series in z²
    z2 = z * z
    series = np.float32(1 / 7) + z2 * np.float32(1 / 9)
    series = ONE + z2 * (np.float32(1 / 3) + z2 * (np.float32(1 / 5) + z2 * series))
    return np.float32(3.0103) * octaves + np.float32(8.6858896) * z * series


@kernel
def _peak(power: np.ndarray) -> np.float32:
    # Floats that are not negative sort as their bits do, and an integer maximum vectorises.
    bits, highest = power.view(np.int32), np.int32(0)
    for p in range(len(bits)):
        highest = max(highest, bits[p])
    return np.int32(highest).view(np.float32)


@kernel
def excursions(power: np.ndarray, over_upper: np.ndarray, lower: np.ndarray, cost: int) -> float:
    """The cost of a power pattern, taken relative to its own peak."""
    peak = _peak(power)
    if peak < TINY:
        return 1e30  # no array at all
    scale, total = ONE / peak, ZERO
    if cost == LINEAR:
        for p in range(len(power)):
            field = np.sqrt(power[p] * scale)
            above = field - ONE / np.sqrt(max(over_upper[p], TINY))
            total += max(above, np.sqrt(lower[p]) - field, ZERO) ** 2
        return float(total)
    squared = ZERO
    for p in range(len(power)):
        level = max(power[p] * scale, TINY)
        # The margin keeps the peak itself, at 0 dB give or take rounding, from costing anything.
        ratio = max(level * over_upper[p], lower[p] / level) * np.float32(1 - 1e-6)
        excursion = _db(max(ratio, ONE))
        total += excursion
        squared += excursion * excursion
    return float(total if cost == DB else squared)


@kernel
def linear_cost(points: np.ndarray, costs: np.ndarray, tables: LinearTables) -> int:
    """The mask cost of each row of `points`, summed over the beams."""
    beams, directions = len(tables.lower), tables.cos.shape[1]
    count = len(tables.wiring.steering) // beams
    real, imag = np.empty(beams * count, np.float32), np.empty(beams * count, np.float32)
    sums = np.empty((4, directions), np.float32)
    even_re, even_im, odd_re, odd_im = sums[0], sums[1], sums[2], sums[3]
    power = np.empty(2 * directions, np.float32)
    ahead, mirrored = power[:directions], power[directions:]
    for k in range(len(points)):
        decode(points[k], tables.wiring, real, imag)
        costs[k] = 0.0
        for beam in range(beams):
            sums.fill(0)
            # A pair's field is (w₊ + w₋)·cos(2πxu) + j·(w₊ − w₋)·sin(2πxu): even and odd in u.
            for pair in range(len(tables.pairs)):
                plus, minus = beam * count + tables.pairs[pair, 0], tables.pairs[pair, 1]
                other_re = real[beam * count + minus] if minus >= 0 else ZERO
                other_im = imag[beam * count + minus] if minus >= 0 else ZERO
                sum_re, sum_im = real[plus] + other_re, imag[plus] + other_im
                gap_re, gap_im = real[plus] - other_re, imag[plus] - other_im
                cos, sin = tables.cos[pair], tables.sin[pair]
                for p in range(directions):
                    even_re[p] += sum_re * cos[p]
                    even_im[p] += sum_im * cos[p]
                    odd_re[p] -= gap_im * sin[p]
                    odd_im[p] += gap_re * sin[p]
            for p in range(directions):
                ahead[p] = (even_re[p] + odd_re[p]) ** 2 + (even_im[p] + odd_im[p]) ** 2
                mirrored[p] = (even_re[p] - odd_re[p]) ** 2 + (even_im[p] - odd_im[p]) ** 2
            costs[k] += excursions(power, tables.over_upper[beam], tables.lower[beam], tables.cost)
    return len(points)
