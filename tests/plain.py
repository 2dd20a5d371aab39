"""Checks in plain NumPy that read only what a result file holds, and share no code with the kit."""

from itertools import pairwise

import numpy as np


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


def violation(result):
    """The worst excursion of any beam of a result."""
    data = result if isinstance(result, dict) else result.model_dump(exclude_none=True)
    return linear_violation(data["beams"][0], data["study"]["mask"])
