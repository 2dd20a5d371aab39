"""The thin-wire method of moments for parallel, centre-fed wires, compiled.

Each wire carries an odd number of overlapping piecewise-sinusoidal basis functions, its modes.
Testing with the same functions (Galerkin's method) gives every impedance in closed form. Lengths
are in wavelengths, and time goes as exp(+jωt). wires.py checks the arguments.

`fill_any` makes the matrix of any such wires. `fill` makes the same one sooner, where they are
equal and collinear.
"""

import math
from typing import Any

import numpy as np

from swarmbeam.compiling import cached_njit

K = 2 * math.pi
ETA = 376.730313
"""The impedance of free space, in ohms."""

# Sums may be reordered, so that they use vector instructions. NaN and infinity keep their meaning.
kernel = cached_njit(nogil=True, error_model="numpy", fastmath={"reassoc", "contract"})

_SI = np.array([(-1) ** n / (2 * n + 1) / math.factorial(2 * n + 1) for n in range(20)])
_CI = np.array([(-1) ** (n + 1) / (2 * n + 2) / math.factorial(2 * n + 2) for n in range(20)])
_NODES, _WEIGHTS = np.polynomial.laguerre.laggauss(16)
FAR = 0.65
"""Beyond this distance the quadrature's two sums are short polynomials in 1/t², fitted here."""
_V = (1 + np.polynomial.chebyshev.chebpts1(32)) / 2 / (2 * K * FAR) ** 2
_SHARES = _WEIGHTS / (1 + np.outer(_V, _NODES**2))
_F, _G = (tuple(np.polyfit(_V, sums, 8)) for sums in (_SHARES.sum(axis=1), _SHARES @ _NODES))


@kernel
def cis(angle: float) -> complex:
    return complex(math.cos(angle), math.sin(angle))


@kernel
def exponential_integral(t: float) -> complex:
    """Ci(t) − j·Si(t), whose slope is exp(−jt)/t. Good to about 1e-11 for any t > 0."""
    if t < 8:  # the two power series
        ci = si = 0.0
        for n in range(1 if t < 0.01 else len(_SI) - 1, -1, -1):
            ci, si = ci * t * t + _CI[n], si * t * t + _SI[n]
        return complex(np.euler_gamma + math.log(t) + ci * t * t, -si * t)
    real = imag = 0.0  # what is left of the integral, by Gauss-Laguerre quadrature
    for n in range(len(_NODES)):
        share = _WEIGHTS[n] / (_NODES[n] ** 2 + t * t)
        real, imag = real + share * _NODES[n], imag - share * t
    return -0.5j * math.pi - cis(-t) * complex(real, imag)


@kernel
def nodes(length: float, radius: float, modes: int) -> np.ndarray:
    """Where the modes peak, between the two tips, measured from the feed.

    Charge crowds towards the tips, so the nodes do too. A flat end holds as much charge as half
    a radius more of wire.
    """
    x = np.empty(modes + 2)
    for p in range(modes + 2):
        x[p] = (length + radius) / 2 * math.sin(math.pi * (p / (modes + 1) - 0.5))
    return x


@kernel
def kinks(x: np.ndarray) -> np.ndarray:
    """The jumps in each mode's slope, over k, at its start, its peak and its end: [mode, 3].

    A sinusoidal current radiates as if from point sources at its kinks, and from nowhere else.
    """
    jump = np.empty((len(x) - 2, 3))
    for m in range(len(jump)):
        rise, fall = cis(K * (x[m + 1] - x[m])), cis(K * (x[m + 2] - x[m + 1]))
        jump[m, 0], jump[m, 2] = 1 / rise.imag, 1 / fall.imag
        jump[m, 1] = -rise.real / rise.imag - fall.real / fall.imag
    return jump


@kernel
def reaction(z: float, wave: complex, radius: float) -> complex:
    """The ohms between two unit kinks `z` apart. `wave` is exp(jkz), which the caller has."""
    far = math.sqrt(z * z + radius * radius) + abs(z)
    near = radius * radius / far  # R − |z|, without the cancellation
    wave = wave if z >= 0 else wave.conjugate()
    both = wave * exponential_integral(K * far) + wave.conjugate() * exponential_integral(K * near)
    return ETA / (4 * K) * both


@kernel
def far_log(z: float) -> float:
    """ln z to 1e-11, for z from `FAR` to 600. Unlike the library's, it vectorises.

    The eighth root of z lies near 1.45, where the series of the inverse tanh is short.
    """
    root = math.sqrt(math.sqrt(math.sqrt(z)))
    s, series = (root - 1.45) / (root + 1.45), 0.0
    for n in range(15, 0, -2):
        series = series * s * s + 1 / n
    return 8 * (math.log(1.45) + 2 * s * series)


@kernel
def reactions(z: np.ndarray, re: np.ndarray, im: np.ndarray, radius: float) -> None:
    """`reaction` for many z at once. `re` and `im` come in as exp(jkz), and go out as the ohms.

    Most kinks are far apart. For those it comes down to arithmetic with no branches and no calls,
    which the processor does several at a time.
    """
    close, constant = np.empty(len(z), np.complex128), np.euler_gamma + math.log(K * radius**2 / 2)
    for i in range(len(z)):
        if z[i] < FAR:
            close[i] = reaction(z[i], complex(re[i], im[i]), radius)
    for i in range(len(z)):
        over = 1 / (2 * K * z[i])
        near = (K * radius) ** 2 * over  # k(R − z), which is small
        inverse = over * (1 - near * over)  # 1 / k(R + z)
        v, f, g = inverse * inverse, 0.0, 0.0
        for n in range(len(_F)):
            f, g = f * v + _F[n], g * v + _G[n]
        rest = complex(g * v, -f * inverse) * complex(1, -near)
        slow = complex(constant - far_log(z[i]) - near * over - near * near / 4, -near) - rest
        wave = complex(re[i], im[i])
        ohms = wave.conjugate() * slow + complex(wave.imag, -wave.real) * (math.pi / 2)
        re[i], im[i] = ETA / (4 * K) * ohms.real, ETA / (4 * K) * ohms.imag
    for i in range(len(z)):
        if z[i] < FAR:
            re[i], im[i] = close[i].real, close[i].imag


@kernel
def fill(centres: np.ndarray, x: np.ndarray, radius: float) -> np.ndarray:
    """The impedance matrix as [real or imaginary, row, column]. `rows` gives its order."""
    count, modes, size = len(centres), len(x) - 2, len(x)
    # Pair 0 is a dipole with itself, which is the same for all.
    pairs, pair = 1 + count * (count - 1) // 2, np.zeros((count, count), np.uint64)
    distance, waves = np.zeros(pairs), np.empty(pairs, np.complex128)
    waves[0], k = 1, 1
    for a in range(count):
        for b in range(a):
            pair[a, b], distance[k] = k, centres[a] - centres[b]
            waves[k] = cis(K * distance[k])
            k += 1
    # Node p of one dipole and node q of another. Mirrored nodes are equally far apart.
    places = size * (size + 1) // 2
    z, re, im = np.empty(places * pairs), np.empty(places * pairs), np.empty(places * pairs)
    place, at = np.zeros((size, size), np.uint64), 0
    for p in range(size):
        for q in range(size - p):
            place[p, q] = place[size - 1 - q, size - 1 - p] = at
            turn = cis(K * (x[p] - x[q]))
            for k in range(pairs):
                wave = turn * waves[k]
                z[at], re[at], im[at] = distance[k] + (x[p] - x[q]), wave.real, wave.imag
                at += 1
    reactions(z, re, im, radius)

    row, jump = rows(count, modes), kinks(x)
    matrix, ohms = np.empty((2, count * modes, count * modes)), np.empty(pairs)
    for part in range(2):
        between = im if part else re
        for m in range(modes):
            for n in range(modes):
                for k in range(pairs):
                    ohms[k] = 0
                for p in range(3):
                    for q in range(3):
                        weight, first = jump[m, p] * jump[n, q], place[m + p, n + q]
                        for one in range(np.uint64(pairs)):
                            ohms[one] += weight * between[first + one]
                for a in range(count):
                    for b in range(a + 1):
                        i, j = row[a, m], row[b, n]
                        matrix[part, i, j] = matrix[part, j, i] = ohms[pair[a, b]]
    return matrix


@kernel
def fill_any(
    along: np.ndarray, across: np.ndarray, radii: np.ndarray, others: np.ndarray, beside: np.ndarray
) -> np.ndarray:
    """As `fill`: between wires with nodes `along` [wire, node], at the places `across` [wire, 2],
    and wires with the nodes `others` at `beside`. Those are the same wires, or their images.
    """
    count, size = along.shape
    modes, row = size - 2, rows(count, size - 2)
    jumps, waves = np.empty((count, modes, 3)), np.empty((2, count, size), np.complex128)
    for a in range(count):
        jump = kinks(along[a])
        for p in range(size):
            waves[0, a, p], waves[1, a, p] = cis(K * along[a, p]), cis(-K * others[a, p])
        for m in range(modes):
            for p in range(3):
                jumps[a, m, p] = jump[m, p]
    matrix, ohms = (
        np.empty((2, count * modes, count * modes)),
        np.empty((size, size), np.complex128),
    )
    for a in range(count):
        for b in range(a + 1):
            apart = (across[a, 0] - beside[b, 0]) ** 2 + (across[a, 1] - beside[b, 1]) ** 2
            apart = math.sqrt(apart + (radii[a] ** 2 + radii[b] ** 2) / 2)
            # Where two wires are level with each other, mirrored nodes are equally far apart.
            level = abs(along[a, 0] - others[b, 0] + along[a, -1] - others[b, -1]) < 1e-12
            for at in range(size * size):
                p, q = divmod(at, size)
                if level and 2 * at >= size * size:
                    ohms[p, q] = ohms[size - 1 - p, size - 1 - q]
                else:
                    wave = waves[0, a, p] * waves[1, b, q]
                    ohms[p, q] = reaction(along[a, p] - others[b, q], wave, apart)
            for m in range(modes):
                for n in range(modes):
                    total = 0j
                    for p in range(3):
                        for q in range(3):
                            total += jumps[a, m, p] * jumps[b, n, q] * ohms[m + p, n + q]
                    i, j = row[a, m], row[b, n]
                    matrix[0, i, j] = matrix[0, j, i] = total.real
                    matrix[1, i, j] = matrix[1, j, i] = total.imag
    return matrix


@kernel
def rows(count: int, modes: int) -> np.ndarray:
    """The matrix row of each [dipole, mode]. The modes at the feeds come last."""
    row = np.empty((count, modes), np.uint64)
    for a in range(count):
        for m in range(modes):
            row[a, m] = (m + modes // 2) % modes * count + a
    return row


@kernel
def eliminate(matrix: np.ndarray, unknowns: int) -> np.ndarray:
    """Gaussian elimination of the first `unknowns`, in the upper triangle: the rest is its mirror.

    With all but the feeds eliminated, the last block is the port impedance matrix. Returns one
    over each pivot.
    """
    size = matrix.shape[1]
    re, im = matrix[0], matrix[1]
    factors = np.empty(size, np.complex128)
    inverses = np.empty(size, np.complex128)
    for i in range(size):
        done = min(i, unknowns)
        for p in range(done):
            factors[p] = complex(re[p, i], im[p, i]) * inverses[p]
        # Unsigned indices spare numba a test for negative ones, which would stop vectorisation.
        first, last = np.uint64(i - i % 8), np.uint64(size)
        for p in range(0, done - 3, 4):  # four rows at a time, for fewer trips to memory
            a, b, c, d = factors[p], factors[p + 1], factors[p + 2], factors[p + 3]
            for j in range(first, last):
                change = a * complex(re[p, j], im[p, j]) + b * complex(re[p + 1, j], im[p + 1, j])
                change += c * complex(re[p + 2, j], im[p + 2, j])
                change += d * complex(re[p + 3, j], im[p + 3, j])
                re[i, j] -= change.real
                im[i, j] -= change.imag
        for p in range(done - done % 4, done):
            a = factors[p]
            for j in range(first, last):
                change = a * complex(re[p, j], im[p, j])
                re[i, j] -= change.real
                im[i, j] -= change.imag
        inverses[i] = complex(re[i, i], -im[i, i]) * (1 / (re[i, i] ** 2 + im[i, i] ** 2))
    return inverses


@kernel
def solve(
    centres: np.ndarray,
    x: np.ndarray,
    radius: float,
    feeds: np.ndarray,
    volts: bool,
    series: complex,
) -> tuple[np.ndarray, np.ndarray]:
    """The amperes of each [dipole, mode], and the volts at each feed.

    `feeds` are the feed currents, or with `volts` the voltages of sources that each have
    `series` ohms between them and their feed.
    """
    return currents_of(fill(centres, x, radius), feeds, volts, np.full(len(feeds), series))


@kernel
def currents_of(
    matrix: np.ndarray, feeds: np.ndarray, volts: bool, series: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """`solve`, from a matrix that it uses up, and with `series` ohms for each feed."""
    count, size = len(feeds), matrix.shape[1]
    modes, inner = size // count, size - count
    unknowns = size if volts else inner
    for i in range(inner, unknowns):
        matrix[0, i, i] += series[i - inner].real
        matrix[1, i, i] += series[i - inner].imag
    inverses = eliminate(matrix, unknowns)

    def entry(i: Any, j: Any) -> complex:
        return complex(matrix[0, i, j], matrix[1, i, j])

    amperes, voltages = np.zeros(size, np.complex128), np.zeros(count, np.complex128)
    for a in range(count):
        i = inner + a
        amperes[i] = feeds[a]
        if volts:  # a right-hand side, to be eliminated as the matrix was
            voltages[a] = feeds[a]
            for p in range(inner, i):
                amperes[i] -= entry(p, i) * inverses[p] * amperes[p]
        else:
            for j in range(inner, size):
                voltages[a] += entry(min(i, j), max(i, j)) * feeds[j - inner]
    for i in range(unknowns - 1, -1, -1):
        real, imag = amperes[i].real, amperes[i].imag
        for k in range(np.uint64(i + 1), np.uint64(size)):
            known = entry(i, k) * amperes[k]
            real, imag = real - known.real, imag - known.imag
        amperes[i] = complex(real, imag) * inverses[i]
        if i >= inner:
            voltages[i - inner] -= series[i - inner] * amperes[i]
    row, currents = rows(count, modes), np.empty((count, modes), np.complex128)
    for a in range(count):
        for m in range(modes):
            currents[a, m] = amperes[row[a, m]]
    return currents, voltages


@kernel
def radiators(
    centres: np.ndarray, x: np.ndarray, currents: np.ndarray, voltages: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Every kink's place z and strength q, so that the gain is |Σ q·exp(jkz·cos θ)|² / sin² θ."""
    count, modes = currents.shape
    jump, supplied = kinks(x), 0.0
    for a in range(count):
        supplied += (voltages[a] * currents[a, modes // 2].conjugate()).real
    scale = math.sqrt(ETA / (2 * K * supplied))
    z, q = np.empty(count * len(x)), np.zeros(count * len(x), np.complex128)
    for a in range(count):
        for p in range(len(x)):
            z[a * len(x) + p] = centres[a] + x[p]
        for m in range(modes):
            for p in range(3):
                q[a * len(x) + m + p] += scale * jump[m, p] * currents[a, m]
    return z, q


@kernel
def gains(z: np.ndarray, q: np.ndarray, first: float, stride: float, samples: int) -> np.ndarray:
    """The gain, as a power ratio, at cos θ = `first`, `first + stride` and so on."""
    # From one direction to the next, each kink's phasor turns by an angle of its own.
    re, im = np.empty(len(z)), np.empty(len(z))
    cos, sin = np.empty(len(z)), np.empty(len(z))
    for i in range(len(z)):
        term, turn = q[i] * cis(K * z[i] * first), cis(K * z[i] * stride)
        re[i], im[i], cos[i], sin[i] = term.real, term.imag, turn.real, turn.imag
    gain = np.zeros(samples)
    for n in range(samples):
        real = imag = 0.0
        for i in range(len(z)):
            real, imag = real + re[i], imag + im[i]
            re[i], im[i] = re[i] * cos[i] - im[i] * sin[i], re[i] * sin[i] + im[i] * cos[i]
        sine_squared = 1 - (first + n * stride) ** 2
        if sine_squared > 1e-9:
            gain[n] = (real * real + imag * imag) / sine_squared
    return gain


@kernel
def summit(gain: np.ndarray, n: int) -> tuple[float, float]:
    """The place, in samples, and the height of the parabola through a peak and its neighbours."""
    slope, bend = (gain[n + 1] - gain[n - 1]) / 2, gain[n + 1] - 2 * gain[n] + gain[n - 1]
    shift = -slope / bend if bend < 0 else 0.0
    return n + shift, gain[n] + slope * shift / 2


@kernel
def lobes(z: np.ndarray, q: np.ndarray, aim: float, per_lobe: int) -> tuple[float, ...]:
    """The gain at cos θ = `aim`; the gain and the cos θ at the top of the lobe that holds that
    direction; and the gain of the highest other lobe, or zero.
    """
    stride = 1 / (per_lobe * (z[-1] - z[0] + 1))
    below, above = int((1 + aim) / stride) + 1, int((1 - aim) / stride) + 1
    gain, top = gains(z, q, aim - below * stride, stride, below + above + 1), below
    uphill = 1 if gain[top + 1] > gain[top] else -1
    while gain[top + uphill] > gain[top]:  # the gain is zero at both ends
        top += uphill
    side = 0.0
    for n in range(1, len(gain) - 1):
        if abs(n - top) > 1 and gain[n - 1] < gain[n] >= gain[n + 1]:
            side = max(side, summit(gain, n)[1])
    place, peak = summit(gain, top)
    return gain[below], peak, aim + (place - below) * stride, side


@kernel
def survey(
    centres: np.ndarray, lengths: np.ndarray, feeds: np.ndarray, series: np.ndarray,
    radius: float, modes: int, volts: bool, aim: float, per_lobe: int,
) -> tuple[np.ndarray, np.ndarray]:  # fmt: skip
    """For each of many arrays, the four figures of `lobes` and the impedance at each feed,
    which includes that array's `series` ohms.
    """
    figures, ohms = np.empty((len(lengths), 4)), np.empty(feeds.shape, np.complex128)
    for n in range(len(lengths)):
        x = nodes(lengths[n], radius, modes)
        currents, voltages = solve(centres[n], x, radius, feeds[n], volts, series[n])
        z, q = radiators(centres[n], x, currents, voltages)
        figures[n, 0], figures[n, 1], figures[n, 2], figures[n, 3] = lobes(z, q, aim, per_lobe)
        for a in range(len(voltages)):
            ohms[n, a] = voltages[a] / currents[a, modes // 2] + series[n]
    return figures, ohms


@kernel
def survey_yagis(
    lengths: np.ndarray, places: np.ndarray, radii: np.ndarray, modes: int
) -> tuple[np.ndarray, np.ndarray]:
    """For each row of wires along a boom, fed at the second: its gains forwards and backwards, and
    its impedance.
    """
    designs, count = lengths.shape
    found, ohms = np.empty((designs, 2)), np.empty(designs, np.complex128)
    along, across, feeds = (
        np.empty((count, modes + 2)),
        np.zeros((count, 2)),
        np.zeros(count, np.complex128),
    )
    feeds[1], unloaded = 1, np.zeros(count, np.complex128)
    for n in range(designs):
        for a in range(count):
            x, across[a, 0] = nodes(lengths[n, a], radii[n], modes), places[n, a]
            for p in range(len(x)):
                along[a, p] = x[p]
        matrix = fill_any(along, across, np.full(count, radii[n]), along, across)
        currents, _ = currents_of(matrix, feeds, True, unloaded)
        forwards = backwards = 0j
        for a in range(count):
            jump, strength = kinks(along[a]), 0j
            for m in range(modes):
                strength += currents[a, m] * (jump[m, 0] + jump[m, 1] + jump[m, 2])
            forwards += strength * cis(K * places[n, a])
            backwards += strength * cis(-K * places[n, a])
        fed = currents[1, modes // 2]
        scale, ohms[n] = ETA / (2 * K * fed.real), 1 / fed
        found[n, 0], found[n, 1] = scale * abs(forwards) ** 2, scale * abs(backwards) ** 2
    return found, ohms
