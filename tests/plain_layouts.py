"""Layout problems with known records, and their side lobes by plain NumPy."""

import numpy as np

from swarmbeam import Study

NOTCH = [[4.5, -20], [30, -20], [30, -50], [33, -50], [33, -20], [90, -20]]
NOTCHED = {"upper": [[[-90, -20], [-4.5, -20]], NOTCH]}
ROWS = {
    "taper": (Study(tradeoff={"elements": 24, "null_width_deg": 12.42}), -25.17),
    "thinned, symmetric": (Study(thinning={"elements": 200}), -23.4),
    "thinned": (Study(thinning={"elements": 200, "symmetric": False}), -24.5),
    "thinned panel": (
        Study(
            thinning={"elements": [20, 20], "fill": 0.5},
            mask={"angle": "theta", "upper": [[10, -20], [90, -20]]},
        ),
        -24.7,
    ),
    "notch": (
        Study(
            aperiodic={"elements": 28, "aperture": 14, "min_spacing": 0.3, "symmetric": False},
            mask=NOTCHED,
        ),
        -23.16,
    ),
    "aperiodic": (Study(aperiodic={"elements": 37, "aperture": 21.996}), -21.0),
}


def level_db(result, u, v=0.0, steer=(0.0, 0.0)):
    """The array factor below its value with all the elements in phase."""
    field = np.zeros(np.broadcast(u, v).shape, complex)
    for e in result.beams[0].elements:
        if e.amplitude:
            field += e.weight * np.exp(2j * np.pi * (e.x * (u - steer[0]) + e.y * (v - steer[1])))
    return 20 * np.log10(np.abs(field) / np.abs(result.weights).sum() + 1e-15)


def beyond_the_first_null(result):
    length = np.ptp([e.x for e in result.beams[0].elements])
    level = level_db(result, np.linspace(0, 1, int(200 * length) + 1000))
    return level[np.flatnonzero(np.diff(level) > 0)[0] :].max()


def beyond_theta(result, degrees):
    radius, phi = np.linspace(np.sin(np.radians(degrees)), 1, 250), np.linspace(0, np.pi, 700)
    return level_db(result, np.outer(radius, np.cos(phi)), np.outer(radius, np.sin(phi))).max()


def side_lobes_db(name, result):
    """For the notch, the higher of the side lobes and 30 dB above the notch's level."""
    if name == "thinned panel":
        return beyond_theta(result, 10)
    if name != "notch":
        return beyond_the_first_null(result)
    lobes, notch = (
        level_db(result, np.sin(np.radians(np.linspace(*ends, 9000)))).max()
        for ends in ((4.5, 90), (30, 33))
    )
    return max(lobes, notch + 30)
