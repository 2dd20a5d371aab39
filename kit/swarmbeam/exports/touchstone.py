"""S-parameters as a Touchstone file, for a circuit simulator or a network analyser."""

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.exports.cutting_list import yagi_of
from swarmbeam.exports.nec import MHZ
from swarmbeam.files.text.ascii import plain_ascii
from swarmbeam.problems.wires.yagi_model import YagiModel
from swarmbeam.results.result import Result
from swarmbeam.solvers.mom import reflection
from swarmbeam.study.tables.yagi import YagiTable

SWEEP = ("frequency_ghz", "s11_db", "s11_deg")
Sweep = tuple[np.ndarray, np.ndarray, float]
"""Frequencies in GHz, S as [frequency, out, in], and the reference ohms."""


def to_touchstone(result: Result, ports: int = 1) -> str:
    """`ports` is the number in the file's extension."""
    if result.study.yagi:
        ghz, s, ohms = _of_a_yagi(result)
    elif result.study.element.coupled:
        ghz, s, ohms = _of_coupled_dipoles(result)
    else:
        ghz, s, ohms = _of_a_field_solver(result)
    if s.shape[1] != ports:
        raise InputError(f"the name should end in .s{s.shape[1]}p, for the number of ports")
    import skrf

    frequency = skrf.Frequency.from_f(ghz, unit="GHz")
    network = skrf.Network(frequency=frequency, s=s, z0=ohms, name="swarmbeam")
    # One line of plain ASCII after a fixed word: a reader takes some comments for keywords.
    solver = "MoM" if result.study.yagi or result.study.array else "FDTD"
    network.comments = f" swarmbeam {solver}: " + plain_ascii(result.study.title)
    return str(network.write_touchstone(return_string=True, skrf_comment=False, form="db"))


def _of_a_yagi(result: Result) -> Sweep:
    (design, radius), ratios = yagi_of(result), np.linspace(0.9, 1.1, 101)
    ohms = result.study.table_as(YagiTable).feed_ohms
    impedances = YagiModel(radius).figures(design.lengths, design.spacings, ratios).ohms
    s11 = reflection(impedances, ohms).reshape(-1, 1, 1)
    return ratios * (result.study.frequency_ghz or MHZ / 1000), s11, ohms


def _of_coupled_dipoles(result: Result) -> Sweep:
    """Across the study's band, or else at its one frequency."""
    study = result.study
    band = study.hardware and study.hardware.band_ghz
    ghz = np.linspace(band[0], band[1], 11) if band else np.array([study.centre_ghz or MHZ / 1000])
    networks = [study.coupled_dipoles(each if band else None).network for each in ghz.tolist()]
    return ghz, np.array([network.s for network in networks]), float(networks[0].ohms[0])


def _of_a_field_solver(result: Result) -> Sweep:
    study, curves = result.study, result.curves or {}
    port = study.e_patch or (study.ground_plane and study.ground_plane.antenna)
    if not port or not all(curves.get(key) for key in SWEEP):
        raise InputError(
            "only the S11 sweep of an E-patch, a Yagi or a ground plane's antenna, or the matrix "
            "of coupled dipoles, can be written as Touchstone, and this result has none"
        )
    ghz, level, phase = (np.array(curves[key]) for key in SWEEP)
    if not len(ghz) == len(level) == len(phase) or (np.diff(ghz) <= 0).any() or level.max() > 100:
        raise InputError("the result's S11 sweep is damaged")
    s11 = 10 ** (level / 20) * np.exp(1j * np.radians(phase))
    return ghz, s11.reshape(-1, 1, 1), port.feed_ohms
