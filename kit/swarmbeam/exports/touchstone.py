"""A port's S11 as a Touchstone file, for a circuit simulator or a network analyser."""

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.text.ascii import plain_ascii
from swarmbeam.results.result import Result

SWEEP = ("frequency_ghz", "s11_db", "s11_deg")


def to_touchstone(result: Result) -> str:
    study, curves = result.study, result.curves or {}
    port = study.e_patch or (study.ground_plane and study.ground_plane.antenna)
    if not port or not all(curves.get(key) for key in SWEEP):
        raise InputError(
            "only the S11 sweep of an E-patch, or of a ground plane's antenna, can be written "
            "as .s1p, and this result has none"
        )
    ghz, level, phase = (np.array(curves[key]) for key in SWEEP)
    if not len(ghz) == len(level) == len(phase) or (np.diff(ghz) <= 0).any() or level.max() > 100:
        raise InputError("the result's S11 sweep is damaged")
    import skrf

    s11 = 10 ** (level / 20) * np.exp(1j * np.radians(phase))
    frequency = skrf.Frequency.from_f(ghz, unit="GHz")
    network = skrf.Network(frequency=frequency, s=s11, z0=port.feed_ohms, name="swarmbeam")
    # One line of plain ASCII after a fixed word: a reader takes some comments for keywords.
    network.comments = " swarmbeam FDTD: " + plain_ascii(study.title)
    return str(network.write_touchstone(return_string=True, skrf_comment=False, form="db"))
