"""The compiled mask cost. `arrays.costs.mask_cost` is the plain version that tests hold it to.

It works in float32 with real and imaginary parts apart, so that its loops use vector
instructions. Kernels that call each other share a file: see optimize/swarm.py.
"""

from typing import Any, NamedTuple

import numpy as np

from swarmbeam.compiling import cached_njit

kernel = cached_njit(nogil=True, fastmath=True, error_model="numpy")
inlined = cached_njit(nogil=True, fastmath=True, error_model="numpy", forceinline=True)

COSTS = ("db", "db-squared", "linear", "area")
DB, DB_SQUARED, LINEAR, AREA = range(4)
GOALS = ("met", "gain", "eirp", "margin")
MET, GAIN, EIRP, MARGIN = range(4)
FEWEST_FOR_A_PRODUCT, MOST_IN_A_PRODUCT = 16, 2**17
"""Particles, and values in the product. Beyond that it would not stay in the processor's cache."""
OUTSIDE_THE_MASK = 100.0
PER_DEGREE = 3.0
"""The cost, in dB, of each degree that a beam is too wide."""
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
    alive: np.ndarray
    """Multiplies each weight: 0 for a failed element."""
    step: np.ndarray
    """The hardware's step for each of x, as in `Encoding`; empty if all are continuous."""
    origin: np.ndarray
    amplitudes: int


class Mirrored(NamedTuple):
    """Elements at ±x share their products, and so do the directions ±u."""

    pairs: np.ndarray
    """[pair, 2]: the elements at +x and −x; −1 for an element with no partner."""
    cos: np.ndarray
    """[pair, direction]: cos(2πxu), for u ≥ 0. Rows of zeros make up a multiple of four."""
    sin: np.ndarray


class LinearTables(NamedTuple):
    wiring: Wiring
    line: Mirrored
    element: np.ndarray
    """[2·direction]: one element's power, for +u and then −u; 0 for padding."""
    over_upper: np.ndarray
    """[beam, 2·direction]: 1 / upper limit in power."""
    lower: np.ndarray
    cost: int
    goal: int
    weights: np.ndarray
    """This and the next two are scratch: an asynchronous swarm makes a call for each particle."""
    sums: np.ndarray
    power: np.ndarray


class PlanarTables(NamedTuple):
    """A grid, a row of ±v for each u, and then points that lie anywhere."""

    wiring: Wiring
    rows: np.ndarray
    """[u, real or imaginary, x]: exp(j2πxu)."""
    line: Mirrored
    """Along y."""
    point_x: np.ndarray
    """[x, real or imaginary, point]: exp(j2πxu). Without a lattice, the whole phasor."""
    point_y: np.ndarray
    element: np.ndarray
    over_upper: np.ndarray
    lower: np.ndarray
    cost: int
    goal: int
    second: int
    """If above zero, the points from here on are the second components of those before."""


class LobeGoals(NamedTuple):
    """What a layout's cost measures its worst lobe against."""

    samples: int
    """With no mask, the even steps of u from 0 to `reach` that a line's power begins with."""
    reach: float
    sidelobe_db: float
    null_width_deg: float
    least: float
    """The cost goes no lower: 0, unless margin counts."""


class LayoutTables(NamedTuple):
    linear: LinearTables
    goals: LobeGoals
    closest: np.ndarray
    """If the elements move, they are at `closest + x² @ shifts`, scaled back to the aperture."""
    shifts: np.ndarray
    shares: np.ndarray
    """The share of the spare aperture that each variable takes; empty if nothing moves."""
    u: np.ndarray
    aim: float
    found: np.ndarray
    """Receives the side-lobe level and the width of each point, if it has a row for each."""


@kernel
def rounded(x: np.ndarray, wiring: Wiring) -> np.ndarray:
    """The nearest point that the hardware can be set to."""
    x = x.copy()
    for i in range(len(x)):
        step, origin = wiring.step[i], wiring.origin[i]
        if step and i < wiring.amplitudes:
            x[i] = np.exp(step * np.rint(np.log(max(x[i], 1e-6)) / step))
        elif step:
            x[i] = step * np.rint((x[i] + origin) / step) - origin
    return x


@kernel
def _cos_sin(turns: np.float32) -> tuple[np.float32, np.float32]:
    """Of an angle within ±½ turn, to 1e-6: Taylor's series for the half angle, then doubled."""
    half = np.float32(np.pi) * turns
    cos, sin = ONE, ONE
    for k in range(12, 0, -2):
        cos = ONE - cos * half * half * np.float32(1 / (k * (k - 1)))
        sin = ONE - sin * half * half * np.float32(1 / (k * (k + 1)))
    sin *= half
    return cos * cos - sin * sin, np.float32(2) * sin * cos


@inlined
def decode(x: np.ndarray, wiring: Wiring, real: np.ndarray, imag: np.ndarray) -> None:
    """Write the weights that x stands for."""
    _look_up(x, wiring, real, imag)
    _from_polar(real, imag)


@inlined
def _look_up(x: np.ndarray, wiring: Wiring, amplitudes: np.ndarray, phases: np.ndarray) -> None:
    """Each weight's amplitude, and its phase in turns. The sines then go many at a time."""
    if len(wiring.step):
        x = rounded(x, wiring)
    for n in range(len(amplitudes)):
        amplitude, phase = wiring.alive[n], wiring.steering[n]
        for factor in range(len(wiring.sign)):
            if wiring.amplitude[factor, n] >= 0:
                amplitude *= x[np.uintp(wiring.amplitude[factor, n])]
            phase += wiring.sign[factor, n] * x[np.uintp(wiring.phase[factor, n])]
        turns = phase * (0.5 / np.pi)
        amplitudes[n], phases[n] = amplitude, turns - np.rint(turns)


@inlined
def _from_polar(real: np.ndarray, imag: np.ndarray) -> None:
    """In place, from amplitudes and turns."""
    for n in range(len(real)):
        cos, sin = _cos_sin(imag[n])
        real[n], imag[n] = real[n] * cos, real[n] * sin


@inlined
def _beyond(level: np.float32, over_upper: np.float32, lower: np.float32) -> np.float32:
    """The ratio by which a power is outside its limits; one if it is inside."""
    level = max(level, TINY)
    # The last factor keeps the peak itself, at 0 dB give or take rounding, from costing anything.
    return max(max(level * over_upper, lower / level) * np.float32(1 - 1e-6), ONE)


@inlined
def _split(ratio: np.float32) -> tuple[np.int32, np.float32]:
    """The exponent e, and the mantissa m from 1 to 2, of m·2ᵉ."""
    bits = np.float32(ratio).view(np.int32)
    return np.int32((bits >> 23) - 127), np.int32((bits & 0x007FFFFF) | 0x3F800000).view(np.float32)


@kernel
def _db(ratio: np.float32) -> np.float32:
    """10·log10 of a ratio ≥ 1, to 1e-5 dB. Unlike the library's logarithm, it vectorises."""
    octaves, mantissa = _split(ratio)
    z = (mantissa - ONE) / (mantissa + ONE)  # ln(m) = 2·atanh(z), a series in z²
    z2 = z * z
    series = np.float32(1 / 7) + z2 * np.float32(1 / 9)
    series = ONE + z2 * (np.float32(1 / 3) + z2 * (np.float32(1 / 5) + z2 * series))
    return np.float32(3.0103) * np.float32(octaves) + np.float32(8.6858896) * z * series


@inlined
def _peak(power: np.ndarray) -> np.float32:
    # Floats that are not negative sort as their bits do, and an integer maximum vectorises.
    bits, highest = power.view(np.int32), np.int32(0)
    for p in range(len(bits)):
        highest = max(highest, bits[p])
    return np.int32(highest).view(np.float32)


@inlined
def excursions(power: np.ndarray, over_upper: np.ndarray, lower: np.ndarray, cost: int) -> float:
    """The cost of a power pattern, taken relative to its own peak."""
    peak = _peak(power)
    if peak < TINY:
        return 1e30  # no array at all
    scale, total = ONE / peak, ZERO
    squared = ZERO
    if cost >= LINEAR:
        for p in range(len(power)):
            field = np.sqrt(power[p] * scale)
            above = field - ONE / np.sqrt(max(over_upper[p], TINY))
            excursion = max(above, np.sqrt(lower[p]) - field, ZERO)
            total += excursion
            squared += excursion * excursion
        return float(total if cost == AREA else squared)
    if cost == DB_SQUARED:
        for p in range(len(power)):
            squared += _db(_beyond(power[p] * scale, over_upper[p], lower[p])) ** 2
        return float(squared)
    # A sum of logarithms is the logarithm of a product. Exponents and mantissas are kept apart,
    # and a thousand mantissas cannot overflow.
    octaves = 0.0
    for first in range(0, len(power), 992):
        part, above, below = power[first : first + 992], over_upper[first:], lower[first:]
        exponents, product = np.int32(0), 1.0
        for p in range(len(part)):
            exponent, mantissa = _split(_beyond(part[p] * scale, above[p], below[p]))
            exponents, product = np.int32(exponents + exponent), product * float(mantissa)
        octaves += exponents + np.log2(product)
    return 3.0103 * octaves


@kernel
def _loss_db(peak: np.float32, real: np.ndarray, imag: np.ndarray, goal: int) -> float:
    """`goals.efficiency_db` or `goals.eirp_db`, with a minus sign."""
    total, strongest = ZERO, ZERO
    for n in range(len(real)):
        feed = real[n] ** 2 + imag[n] ** 2
        total, strongest = total + feed, max(strongest, feed)
    feed_power = total / len(real) if goal == GAIN else strongest
    return 10 * np.log10(max(len(real) ** 2 * feed_power, TINY) / max(peak, TINY))


@kernel
def _margin(power: np.ndarray, over_upper: np.ndarray, lower: np.ndarray) -> float:
    """The least distance from a limit, in field, as `margin.margin_of` has it."""
    least, scale = 1.0, 1 / max(_peak(power), TINY)
    for p in range(len(power)):
        field, floor = np.sqrt(power[p] * scale), np.sqrt(lower[p])
        if over_upper[p] > 1.02 and field**2 * over_upper[p] > 0.01:
            roof = 1 / np.sqrt(over_upper[p])
            least = min(least, (roof - field) / (1 - roof))
        if 0 < floor < 0.99:
            least = min(least, (field - floor) / (1 - floor))
    return max(least, 0.0)


@inlined
def _beam_cost(
    power: np.ndarray, real: np.ndarray, imag: np.ndarray, tables: Any, beam: int
) -> float:
    """From the array factor's power, which is overwritten, and the weights that gave it."""
    for p in range(len(power)):
        power[p] *= tables.element[p]
    over_upper, lower = tables.over_upper[beam], tables.lower[beam]
    cost = excursions(power, over_upper, lower, tables.cost)
    if tables.goal == MET:
        return cost
    # Leaving the mask must never pay. Only a cost in dB is steep enough to be added to the goal.
    if cost > 0 and tables.cost != DB:
        return cost + OUTSIDE_THE_MASK
    cost += 1.0 if cost > 0 else 0.0
    if tables.goal == MARGIN:
        return cost + 10 * (1 - _margin(power, over_upper, lower))
    return cost + _loss_db(_peak(power), real, imag, tables.goal) / len(tables.lower)


@kernel
def _scratch(width: int) -> np.ndarray:
    """Four rows that begin on a cache line."""
    memory = np.empty(4 * width + 16, np.float32)
    past_the_line = np.int64(memory.ctypes.data) // 4 % 16  # in floats of four bytes
    skip = 16 - past_the_line
    return memory[skip : skip + 4 * width].reshape(4, width)


@inlined
def _pair(real: np.ndarray, imag: np.ndarray, pair: np.ndarray) -> tuple[np.float32, ...]:
    """The real and imaginary parts of w₊ + w₋, and of j·(w₊ − w₋)."""
    re, im = real[pair[0]], imag[pair[0]]
    other_re, other_im = (real[pair[1]], imag[pair[1]]) if pair[1] >= 0 else (ZERO, ZERO)
    return re + other_re, im + other_im, other_im - im, re - other_re


@inlined
def _add_four(
    real: np.ndarray, imag: np.ndarray, table: np.ndarray, row: int, a: Any, b: Any, c: Any, d: Any
) -> None:
    """Add four rows of `table`, times the complex numbers a to d."""
    for p in range(len(real)):
        ta, tb, tc, td = table[row, p], table[row + 1, p], table[row + 2, p], table[row + 3, p]
        real[p] += a[0] * ta + b[0] * tb + c[0] * tc + d[0] * td
        imag[p] += a[1] * ta + b[1] * tb + c[1] * tc + d[1] * td


@inlined
def _both_sides(
    even_re: np.ndarray, even_im: np.ndarray, odd_re: np.ndarray, odd_im: np.ndarray, power: Any
) -> None:
    """Write the power at +u and then at −u, from the field's even and odd parts."""
    mirrored = power[len(even_re) :]
    for p in range(len(even_re)):
        power[p] = (even_re[p] + odd_re[p]) ** 2 + (even_im[p] + odd_im[p]) ** 2
        mirrored[p] = (even_re[p] - odd_re[p]) ** 2 + (even_im[p] - odd_im[p]) ** 2


@inlined
def _line_power(
    real: np.ndarray, imag: np.ndarray, line: Mirrored, sums: np.ndarray, power: np.ndarray
) -> None:
    """Write the power of a line with these weights, at +u and then at −u. `sums` is scratch."""
    even_re, even_im, odd_re, odd_im = sums[0], sums[1], sums[2], sums[3]
    sums.fill(0)
    # A pair's field is (w₊ + w₋)·cos(2πxu) + j·(w₊ − w₋)·sin(2πxu): even and odd in u. Four
    # pairs go at once, because fetching and storing the sums takes longer than the arithmetic.
    for first in range(0, len(line.pairs), 4):
        a, b = _pair(real, imag, line.pairs[first]), _pair(real, imag, line.pairs[first + 1])
        c, d = _pair(real, imag, line.pairs[first + 2]), _pair(real, imag, line.pairs[first + 3])
        _add_four(even_re, even_im, line.cos, first, a[:2], b[:2], c[:2], d[:2])
        _add_four(odd_re, odd_im, line.sin, first, a[2:], b[2:], c[2:], d[2:])
    _both_sides(even_re, even_im, odd_re, odd_im, power)


@kernel
def _swarm_cost(points: np.ndarray, costs: np.ndarray, tables: LinearTables) -> None:
    """`linear_cost` for a synchronous swarm, whose array factors are a matrix product."""
    line, beams = tables.line, len(tables.lower)
    rows, count = len(points) * beams, len(tables.wiring.steering) // beams
    real = np.empty((len(points), beams * count), np.float32)
    imag = np.empty_like(real)
    for k in range(len(points)):
        _look_up(points[k], tables.wiring, real[k], imag[k])
    _from_polar(real.ravel(), imag.ravel())
    real, imag = real.reshape(rows, count), imag.reshape(rows, count)
    paired = np.empty((2, 2 * rows, len(line.pairs)), np.float32)
    for row in range(rows):
        own_real, own_imag = real[row], imag[row]
        for n in range(len(line.pairs)):
            parts = _pair(own_real, own_imag, line.pairs[n])
            paired[0, 2 * row, n], paired[0, 2 * row + 1, n] = parts[:2]
            paired[1, 2 * row, n], paired[1, 2 * row + 1, n] = parts[2:]
    even, odd = paired[0] @ line.cos, paired[1] @ line.sin
    costs.fill(0)
    for row in range(rows):
        re, im = 2 * row, 2 * row + 1
        _both_sides(even[re], even[im], odd[re], odd[im], tables.power)
        costs[row // beams] += _beam_cost(tables.power, real[row], imag[row], tables, row % beams)


@kernel
def linear_cost(points: np.ndarray, costs: np.ndarray, tables: LinearTables) -> int:
    """The mask cost of each row of `points`, summed over the beams."""
    if len(points) >= FEWEST_FOR_A_PRODUCT:
        most = max(MOST_IN_A_PRODUCT // (2 * tables.lower.size), 1)
        for first in range(0, len(points), most):
            _swarm_cost(points[first : first + most], costs[first : first + most], tables)
        return len(points)
    real, imag = tables.weights[0], tables.weights[1]
    count = len(real) // len(tables.lower)
    for k in range(len(points)):
        decode(points[k], tables.wiring, real, imag)
        costs[k] = 0.0
        for beam in range(len(tables.lower)):
            re, im = (
                real[beam * count : (beam + 1) * count],
                imag[beam * count : (beam + 1) * count],
            )
            _line_power(re, im, tables.line, tables.sums, tables.power)
            costs[k] += _beam_cost(tables.power, re, im, tables, beam)
    return len(points)


@kernel
def _grid_power(
    real: np.ndarray, imag: np.ndarray, tables: PlanarTables, power: np.ndarray
) -> None:
    """At each u the array amounts to one line along y."""
    columns, width = len(tables.point_y), 2 * tables.line.cos.shape[1]
    scattered = tables.line.pairs[:, 0].max() >= columns
    count = len(real) if scattered else columns
    line_re, line_im = np.empty(count, np.float32), np.empty(count, np.float32)
    sums = _scratch(width // 2)
    for row in range(len(tables.rows)):
        cos, sin = tables.rows[row, 0], tables.rows[row, 1]
        if scattered:
            for n in range(count):
                line_re[n] = real[n] * cos[n] - imag[n] * sin[n]
                line_im[n] = real[n] * sin[n] + imag[n] * cos[n]
        else:
            line_re.fill(0)
            line_im.fill(0)
            for m in range(len(cos)):
                re, im = real[m * count :], imag[m * count :]
                for n in range(count):
                    line_re[n] += re[n] * cos[m] - im[n] * sin[m]
                    line_im[n] += re[n] * sin[m] + im[n] * cos[m]
        _line_power(line_re, line_im, tables.line, sums, power[row * width :])


@kernel
def _point_power(
    real: np.ndarray, imag: np.ndarray, tables: PlanarTables, power: np.ndarray
) -> None:
    columns = len(tables.point_y)
    sums = np.zeros((4, len(power)), np.float32)
    column_re, column_im, field_re, field_im = sums[0], sums[1], sums[2], sums[3]
    for n in range(columns):
        sums[:2].fill(0)
        for m in range(len(tables.point_x)):
            re, im = real[m * columns + n], imag[m * columns + n]
            cos, sin = tables.point_x[m, 0], tables.point_x[m, 1]
            for p in range(len(power)):
                column_re[p] += re * cos[p] - im * sin[p]
                column_im[p] += re * sin[p] + im * cos[p]
        cos, sin = tables.point_y[n, 0], tables.point_y[n, 1]
        for p in range(len(power)):
            field_re[p] += column_re[p] * cos[p] - column_im[p] * sin[p]
            field_im[p] += column_re[p] * sin[p] + column_im[p] * cos[p]
    for p in range(len(power)):
        power[p] = field_re[p] ** 2 + field_im[p] ** 2


@kernel
def planar_cost(points: np.ndarray, costs: np.ndarray, tables: PlanarTables) -> int:
    """The mask cost of each row of `points`, summed over the beams."""
    beams = len(tables.lower)
    weights = np.empty((2, beams, len(tables.wiring.steering) // beams), np.float32)
    power = np.empty(len(tables.element), np.float32)
    at_points = power[len(power) - tables.point_x.shape[2] :]
    for k in range(len(points)):
        decode(points[k], tables.wiring, weights[0].ravel(), weights[1].ravel())
        costs[k] = 0.0
        for beam in range(beams):
            _grid_power(weights[0, beam], weights[1, beam], tables, power)
            _point_power(weights[0, beam], weights[1, beam], tables, at_points)
            for p in range(tables.second):
                at_points[p] += at_points[tables.second + p]
            costs[k] += _beam_cost(power, weights[0, beam], weights[1, beam], tables, beam)
    return len(points)


@kernel
def _vertex(values: np.ndarray, p: int) -> tuple[float, float]:
    """Place and height of the turning point of the parabola through three samples."""
    left, middle, right = float(values[p - 1]), float(values[p]), float(values[p + 1])
    slope, bend = (right - left) / 2, right - 2 * middle + left
    shift = min(max(-slope / bend, -1.0), 1.0) if bend != 0 else 0.0
    return p + shift, middle + slope * shift / 2


@kernel
def _lobes(power: np.ndarray, reach: float) -> tuple[float, float]:
    """Side-lobe level in dB and null-to-null width in degrees, of a beam at the first sample."""
    null, last = 1, len(power) - 1
    while null < last and (power[null] > power[0] / 2 or power[null + 1] < power[null]):
        null += 1
    if null == last or power[0] < TINY:
        return 0.0, 180.0  # no beam to speak of
    highest = max(float(power[last]), 1e-22 * power[0])
    for p in range(null + 1, last):
        if power[p - 1] < power[p] >= power[p + 1]:
            highest = max(highest, _vertex(power, p)[1])
    u = reach * _vertex(power, null)[0] / last
    return 10 * np.log10(highest / power[0]), 2 * np.degrees(np.arcsin(min(u, 1.0)))


@kernel
def worst_lobe(
    power: np.ndarray, over_upper: np.ndarray, lower: np.ndarray, goals: LobeGoals
) -> tuple[float, float, float]:
    """A layout's cost: the dB by which its worst lobe is too high. Then any level and width."""
    if goals.samples:
        ahead, mirrored = power[: goals.samples], power[len(power) // 2 :][: goals.samples]
        level, width = _lobes(np.maximum(ahead, mirrored), goals.reach)
        too_wide = max(width - goals.null_width_deg, 0.0)
        return max(level - goals.sidelobe_db, 0.0) + PER_DEGREE * too_wide, level, width
    peak, worst = _peak(power), TINY
    if peak < TINY:
        return 1e30, 0.0, 180.0
    for p in range(len(power)):
        level = max(power[p] / peak, TINY)
        if over_upper[p] > ONE:  # the peak itself is always at its limit
            worst = max(worst, level * over_upper[p])
        if level < lower[p]:
            worst = max(worst, lower[p] / level)
    return max(10 * np.log10(worst), goals.least), 0.0, 180.0


@inlined
def _move(x: np.ndarray, tables: LayoutTables, real: np.ndarray, imag: np.ndarray) -> None:
    """Put the line's elements where x has them: new phasors, and weights that keep the aim."""
    places, taken, line = tables.closest.copy(), 0.0, tables.linear.line
    for i in range(len(x)):
        taken += tables.shares[i] * x[i] ** 2
    for i in range(len(x)):
        for n in range(len(places)):
            places[n] += tables.shifts[i, n] * x[i] ** 2 / max(taken, 1.0)
    for n in range(len(places)):
        turns = -tables.aim * places[n]
        real[n], imag[n] = _cos_sin(np.float32(turns - np.rint(turns)))
    for row in range(len(places) - line.pairs[0, 0]):  # those that are not padding
        place, cos, sin = places[line.pairs[row, 0]], line.cos[row], line.sin[row]
        for p in range(len(tables.u)):
            turns = place * tables.u[p]
            cos[p], sin[p] = _cos_sin(np.float32(turns - np.rint(turns)))


@kernel
def layout_cost(points: np.ndarray, costs: np.ndarray, tables: LayoutTables) -> int:
    """`worst_lobe` of each row of `points`, on a line."""
    linear = tables.linear
    real, imag, power = linear.weights[0], linear.weights[1], linear.power
    for k in range(len(points)):
        if len(tables.shares):
            _move(points[k], tables, real, imag)
        else:
            decode(points[k], linear.wiring, real, imag)
        _line_power(real, imag, linear.line, linear.sums, power)
        for p in range(len(power)):
            power[p] *= linear.element[p]
        found = worst_lobe(power, linear.over_upper[0], linear.lower[0], tables.goals)
        costs[k] = found[0]
        if k < len(tables.found):
            tables.found[k, 0], tables.found[k, 1] = found[1], found[2]
    return len(points)
