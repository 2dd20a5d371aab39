"""Standard hard functions, shifted and rotated, and the circular array of CEC 2011.

Each standard function has its least value, 0, at z = 0. Its box is [-5, 5] in every variable, and
it scales z to the range that is usual for it.
"""

import numpy as np
from numba import njit
from scipy.stats import ortho_group


@njit
def stretched(z, ratio):
    """The last variable counts `ratio` times as much as the first."""
    return z * ratio ** np.linspace(0, 1, len(z))


@njit
def ellipsoid(z):
    return np.sum(stretched(z, 1000.0) ** 2)


@njit
def sharp_ridge(z):
    return z[0] ** 2 + 100 * np.sqrt(np.sum(z[1:] ** 2))


@njit
def rosenbrock(z):
    x = 0.4 * z + 1
    return np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (x[:-1] - 1) ** 2)


@njit
def steps(z):
    return np.sum(stretched(np.floor(4 * z + 0.5), 10.0) ** 2)


@njit
def rastrigin(z):
    return np.sum(z**2 + 10 - 10 * np.cos(2 * np.pi * z))


@njit
def ackley(z):
    x = 6.4 * z
    funnel = 20 - 20 * np.exp(-0.2 * np.sqrt(np.mean(x**2)))
    return funnel + np.e - np.exp(np.mean(np.cos(2 * np.pi * x)))


@njit
def griewank(z):
    x = 120 * z
    return 1 + np.sum(x**2) / 4000 - np.prod(np.cos(x / np.sqrt(np.arange(1, len(x) + 1))))


@njit
def weierstrass(z):
    total = 0.0
    for k in range(12):
        total += 0.5**k * np.sum(1 - np.cos(2 * np.pi * 3**k * 0.1 * z))
    return total


@njit
def schaffer(z):
    x = stretched(z, 3.0)
    s = np.sqrt(x[1:] ** 2 + x[:-1] ** 2)
    return np.mean(np.sqrt(s) * (1 + np.sin(50 * s**0.2) ** 2)) ** 2


@njit
def schwefel(z):
    x = 100 * z + 420.9687462275036
    inside = np.clip(x, -500, 500)
    waves = 418.9828872724338 - inside * np.sin(np.sqrt(np.abs(inside)))
    return np.sum(waves + (x - inside) ** 2 / 1000)


@njit
def lunacek(z):
    """Rastrigin's ripples on two funnels, of which the wider is the worse."""
    x, s = 2 * z, 1 - 1 / (2 * np.sqrt(len(z) + 20) - 8.2)
    apart = 2.5 + np.sqrt(5.25 / s)
    funnels = min(np.sum(x**2), len(x) + s * np.sum((x + apart) ** 2))
    return funnels + 10 * np.sum(1 - np.cos(2 * np.pi * x))


@njit
def levy(z):
    w = 1 + z / 2
    inner = np.sum((w[:-1] - 1) ** 2 * (1 + 10 * np.sin(np.pi * w[:-1] + 1) ** 2))
    last = (w[-1] - 1) ** 2 * (1 + np.sin(2 * np.pi * w[-1]) ** 2)
    return np.sin(np.pi * w[0]) ** 2 + inner + last


@njit
def happy_cat(z):
    x, n = z - 1, len(z)
    return abs(np.sum(x**2) - n) ** 0.25 + (np.sum(x**2) / 2 + np.sum(x)) / n + 0.5


@njit
def griewank_rosenbrock(z):
    x = z + 1
    s = 100 * (x[1:] - x[:-1] ** 2) ** 2 + (x[:-1] - 1) ** 2
    return 10 * np.mean(s / 4000 - np.cos(s) + 1)


@njit
def different_powers(z):
    return np.sqrt(np.sum(np.abs(z) ** np.linspace(2, 6, len(z))))


@njit
def largest(z):
    return np.abs(stretched(z, 10.0)).max()


@njit
def salomon(z):
    radius = 20 * np.sqrt(np.sum(z**2))
    return 1 - np.cos(2 * np.pi * radius) + 0.1 * radius


@njit
def alpine(z):
    x = 2 * z
    return np.sum(np.abs(x * np.sin(x) + 0.1 * x))


@njit
def styblinski_tang(z):
    x = z - 2.903534027771177
    return np.sum((x**4 - 16 * x**2 + 5 * x) / 2 + 39.16616570377141)


TUNED_ON = {
    "ellipsoid": ellipsoid,
    "sharp ridge": sharp_ridge,
    "Rosenbrock": rosenbrock,
    "steps": steps,
    "Rastrigin": rastrigin,
    "Rastrigin, unrotated": rastrigin,
    "Ackley": ackley,
    "Griewank": griewank,
    "Weierstrass": weierstrass,
    "Schaffer F7": schaffer,
    "Schwefel": schwefel,
    "Lunacek": lunacek,
}
OTHERS = {
    "Levy": levy,
    "happy cat": happy_cat,
    "Griewank-Rosenbrock": griewank_rosenbrock,
    "different powers": different_powers,
    "largest variable": largest,
    "Salomon": salomon,
    "Alpine": alpine,
    "Styblinski-Tang, unrotated": styblinski_tang,
}


def instance(name, dimensions, seed):
    """A cost and its bounds. Each seed has a shift and a rotation of its own."""
    if name == "circular array":
        return circular_array, [(0.2, 1)] * 6 + [(-180, 180)] * 6
    rng, function = np.random.default_rng([dimensions, seed]), (TUNED_ON | OTHERS)[name]
    shift, rotation = rng.uniform(-4, 4, dimensions), ortho_group.rvs(dimensions, random_state=rng)
    if name.endswith("unrotated"):
        rotation = np.eye(dimensions)
    if name == "Lunacek":  # with the middle of the box between its funnels, or one would be outside
        shift = rotation.T @ np.full(dimensions, 1.25)
    return lambda x: function(rotation @ (x - shift)), [(-5, 5)] * dimensions


DEGREES = np.linspace(0, 360, 300)
NULLS = np.array([50.0, 120.0])  # the competition's own code takes these as radians
_PLACES = 2 * np.pi * np.arange(6) / 12
_PATHS = 6 * (np.cos(np.r_[np.radians(DEGREES), NULLS][:, None] - _PLACES) + np.cos(_PLACES))
_WAVES = np.hstack([np.cos(_PATHS), -np.sin(_PATHS)])


@njit
def circular_array(x):
    """Problem T10 of CEC 2011: twelve elements half a wavelength apart, with a beam at 180°.

    x has six amplitudes and six phases. Opposite elements are conjugate, so the field is real.
    The cost is the side lobe in dB, with penalties for the nulls, the width and the aim.
    """
    phases = np.radians(x[6:])
    field = np.abs(_WAVES @ np.concatenate((x[:6] * np.cos(phases), x[:6] * np.sin(phases))))
    count = len(DEGREES)
    peak = field[:count].argmax()
    side_lobe, before, after = 1e-300, 180.0, 180.0
    for i in range(count):
        left, right = field[(i - 1) % count], field[(i + 1) % count]
        if i != peak and field[i] >= max(left, right):  # 0° and 360° may tie
            side_lobe = max(side_lobe, field[i])
        if 0 < i < count - 1 and field[i] < min(left, right):
            if i < peak:
                before = min(before, DEGREES[peak] - DEGREES[i])
            else:
                after = min(after, DEGREES[i] - DEGREES[peak])
    off_aim = abs(DEGREES[peak] - 180)
    penalty = max(before + after - 80, 0) + (off_aim if off_aim >= 5 else 0)
    return 20 * np.log10(side_lobe / field[peak]) + field[count:].sum() / field[peak] + penalty
