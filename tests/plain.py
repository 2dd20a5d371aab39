"""Checks in plain NumPy that read only what a result file holds, and share no code with the kit."""

import json
from itertools import pairwise

import numpy as np
from scipy.optimize import LinearConstraint, milp


def weights_of(beam):
    return np.array(
        [e["amplitude"] * np.exp(1j * np.radians(e["phase_deg"])) for e in beam["elements"]]
    )


def limit(corners, angles, tighter, unlisted):
    """A limit at each angle. `tighter` is np.minimum for an upper one, np.maximum for a lower."""
    level = np.full(np.shape(angles), float(unlisted))
    for piece in corners if corners and isinstance(corners[0][0], list) else [corners]:
        for (a, at_a), (b, at_b) in pairwise(piece + piece[-1:]):
            on = (angles >= a - 1e-9) & (angles <= b + 1e-9)
            line = np.interp(angles[on], [a, b], [at_a, at_b]) if b > a else tighter(at_a, at_b)
            level[on] = tighter(level[on], line)
    return level


def linear_violation(beam, mask):
    """The worst excursion in dB, at steps of 0.01°."""
    from_axis = mask.get("angle") == "axis"
    angles = np.round(np.linspace(-90, 90, 18001) + 90 * from_axis, 2)
    u = np.cos(np.radians(angles)) if from_axis else np.sin(np.radians(angles))
    x = np.array([element["x"] for element in beam["elements"]])
    field = np.abs(np.exp(2j * np.pi * np.outer(u, x)) @ weights_of(beam))
    level = 20 * np.log10(field / field.max() + 1e-20)
    upper = limit(mask.get("upper", []), angles, np.minimum, 0)
    lower = limit(mask.get("lower", []), angles, np.maximum, -np.inf)
    return max((level - upper).max(), (lower - level).max())


def patch_field(element, u, v, w):
    """The co-polar field, from the study format's own definition."""
    if element.get("kind") != "patch":
        return 1.0
    return w * np.sinc(element["a"] * u) * np.cos(np.pi * element["b"] * v)


def field_of(beam, u, v, w):
    """The array factor, an element at a time."""
    return sum(
        weight * np.exp(2j * np.pi * (e["x"] * u + e["y"] * v + e["z"] * w))
        for weight, e in zip(weights_of(beam), beam["elements"], strict=True)
    )


def flat_field(beam, u, v):
    """The same with no z, a row of elements at a time: far quicker on a lattice."""
    x, y = (np.array([e[key] for e in beam["elements"]]) for key in "xy")
    weights, field = weights_of(beam), 0
    along_y = {place: np.exp(2j * np.pi * place * v).astype("c8") for place in np.unique(y)}
    for place in np.unique(x):
        row = sum(
            complex(w) * along_y[at]
            for w, at in zip(weights[x == place], y[x == place], strict=True)
        )
        field = field + row * np.exp(2j * np.pi * place * u)
    return field


def planar_levels(beam, element, u, v):
    """Level in dB on arrays of direction cosines."""
    w = np.sqrt((1 - u**2 - v**2).clip(0))
    raised = any(e["z"] for e in beam["elements"])
    field = field_of(beam, u, v, w) if raised else flat_field(beam, u, v)
    field = np.abs(field * patch_field(element, u, v, w))
    peak = field.max()
    if raised and not element:  # the peak may be behind
        peak = max(peak, np.abs(field_of(beam, u, v, -w)).max())
    return 20 * np.log10(field / peak + 1e-20)


def planar_violation(beam, mask, element, step=0.25):
    """The worst excursion in dB, on a grid of the mask's own angles."""

    def limits(table, angles):
        upper = limit(table.get("upper", []), angles, np.minimum, 0)
        return upper, limit(table.get("lower", []), angles, np.maximum, -np.inf)

    if "elevation" in mask:
        angles = np.arange(-90, 90.001, step)
        a, b = np.radians(angles)[:, None], np.radians(angles)
        u, v = np.sin(a), np.cos(a) * np.sin(b)
        cuts = zip(limits(mask["elevation"], angles), limits(mask["azimuth"], angles), strict=True)
        upper, lower = (np.add.outer(*pair) for pair in cuts)
        upper = np.maximum(upper, mask.get("floor_db", -np.inf))
    else:
        theta, phi = np.arange(0, 90.001, step)[:, None], np.radians(np.arange(0, 360, step))
        u, v = np.sin(np.radians(theta)) * np.cos(phi), np.sin(np.radians(theta)) * np.sin(phi)
        upper, lower = limits(mask, theta)
    level = planar_levels(beam, element, u, v)
    return max((level - upper).max(), (lower - level).max())


def violation(result, **grid):
    """The worst excursion of any beam of a result."""
    data = result if isinstance(result, dict) else json.loads(result.to_json())
    study = data["study"]
    pairs = zip(data["beams"], study.get("beam", [study]), strict=True)
    if any(element["y"] or element["z"] for element in data["beams"][0]["elements"]):
        element = study.get("element", {})
        return max(planar_violation(beam, table["mask"], element, **grid) for beam, table in pairs)
    return max(linear_violation(beam, table["mask"]) for beam, table in pairs)


def gain_and_eirp(result):
    """`efficiency_db` and `eirp_db` of the first beam, by their definitions."""
    data = json.loads(result.to_json())
    beam, u, v = data["beams"][0], np.linspace(-1, 1, 20001), np.zeros(1)
    if any(element["y"] for element in beam["elements"]):
        u, v = np.linspace(-1, 1, 601)[:, None], np.linspace(-1, 1, 601)
    w = np.sqrt((1 - u**2 - v**2).clip(0))
    peak = np.abs(flat_field(beam, u, v) * patch_field(data["study"].get("element", {}), u, v, w))
    amplitudes = np.abs(weights_of(beam))
    gain = peak.max() ** 2 / (len(amplitudes) * (amplitudes**2).sum())
    return 10 * np.log10(gain), 20 * np.log10(peak.max() / (len(amplitudes) * amplitudes.max()))


def most_gain_db(count, spacing, mask, places=16):
    """The best `efficiency_db` of an even line, by linear programmes; −inf if there is none.

    The power is r₀ + 2·Σ (aₖ·cos kψ + bₖ·sin kψ). With its peak at one, r₀ is to be least.
    """
    corners = [point[0] for piece in mask["upper"] + mask["lower"] for point in piece]
    angles = np.union1d(np.degrees(np.arcsin(np.linspace(-1, 1, 40 * count))), corners)
    upper = 10 ** (limit(mask["upper"], angles, np.minimum, 0) / 10)
    lower = 10 ** (limit(mask["lower"], angles, np.maximum, -np.inf) / 10)

    def rows(psi):
        phase = np.outer(psi, np.arange(1, count))
        return np.hstack([np.ones((len(phase), 1)), 2 * np.cos(phase), 2 * np.sin(phase)])

    psi = 2 * np.pi * spacing * np.sin(np.radians(angles))
    hidden = np.arange(psi[-1], psi[0] + 2 * np.pi, 0.1 / count)
    limits = [
        LinearConstraint(rows(psi) / upper[:, None], lower / upper, 1),
        LinearConstraint(rows(hidden), 0),
    ]

    def with_peak_at(place):
        at_peak = LinearConstraint(rows([place]), 1, 1)
        cost = np.eye(2 * count - 1)[0]
        found = milp(cost, constraints=[*limits, at_peak], bounds=(-np.inf, np.inf))
        return -10 * np.log10(count * found.fun) if found.success else -np.inf

    tried = np.linspace(psi[upper > 0.999].min(), psi[upper > 0.999].max(), places)
    values = list(map(with_peak_at, tried))
    nearby = tried[np.argmax(values)] + np.linspace(-0.6, 0.6, 4) * (tried[1] - tried[0])
    return max(*values, *map(with_peak_at, nearby))
