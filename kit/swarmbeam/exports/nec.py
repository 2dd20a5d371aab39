"""A design of wires as a NEC-2 input deck."""

import textwrap

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.exports.cutting_list import yagi_of
from swarmbeam.files.text.ascii import plain_ascii
from swarmbeam.problems.wires.layout import driven_by
from swarmbeam.results.result import Result
from swarmbeam.solvers.mom import Wires
from swarmbeam.study.tables.dipoles import DipolesTable
from swarmbeam.study.tables.yagi import YagiTable

MHZ = 299.8
"""With NEC's value for the speed of light, this is a wavelength of one metre."""
THICK = "EK 0"
"""The extended kernel, which thick wires and parasites need."""


def to_nec(result: Result, segments: int = 21, directions: int = 1801) -> str:
    """`directions` is the number on the pattern's cut."""
    if result.study.yagi:
        return _yagi(result, segments, directions)
    if result.study.element.coupled and result.beams:
        return _coupled(result, segments, directions)
    if result.study.dipoles:
        return _collinear(result, segments, directions)
    raise InputError(
        "only a result of [dipoles], of [yagi] or of an array of coupled dipoles is a NEC deck, "
        f"not this [{result.study.kind}]"
    )


def _collinear(result: Result, segments: int, directions: int) -> str:
    """NEC has no current sources, so the deck has the voltages that give the design's currents."""
    driven, table = driven_by(result), result.study.table_as(DipolesTable)
    notes = [f"The feed lines are of {table.feed_ohms:g} ohms."]
    if table.drive == "current":
        notes.append("The voltages give feed currents of 1 A each.")
    pattern = f"RP 0 {directions} 1 1000 0 0 {180 / (directions - 1):g} 0"
    wires = driven.dipoles.wires()
    wires.centres -= wires.centres[-1] / 2
    return _deck(result, wires, driven.voltages, segments, notes, [], pattern, MHZ)


def _yagi(result: Result, segments: int, directions: int) -> str:
    design, radius = yagi_of(result)
    notes = [f"The feed line is of {result.study.table_as(YagiTable).feed_ohms:g} ohms."]
    volts, pattern = np.eye(len(design.lengths))[1], _round_the_horizon(directions)
    return _deck(
        result, design.wires(radius), volts, segments, notes, [THICK], pattern, _mhz(result)
    )


def _coupled(result: Result, segments: int, directions: int) -> str:
    """The ports' own voltages, so that the impedances that NEC prints are the active ones."""
    study, waves = result.study, result.weights
    wires, network = study.coupled_dipoles().wires, study.network()
    assert network
    volts = np.sqrt(network.ohms) * (waves + network.s @ waves)
    notes = [f"The voltages are those of the design's waves on lines of {network.ohms[0]:g} ohms."]
    pattern = {
        "xz cut": f"RP 0 {directions} 1 1000 -90 0 {180 / (directions - 1):g} 0",
        "xy cut": _round_the_horizon(directions),
    }.get(study.beams()[0].mask.build().region)
    surface = f"RP 0 {91 if wires.ground is None else 46} 181 1000 0 0 2 2"
    return _deck(result, wires, volts, segments, notes, [THICK], pattern or surface, _mhz(result))


def _round_the_horizon(directions: int) -> str:
    return f"RP 0 1 {directions} 1000 90 0 0 {360 / (directions - 1):g}"


def _mhz(result: Result) -> float:
    return 1000 * result.study.centre_ghz if result.study.centre_ghz else MHZ


def _deck(
    result: Result,
    wires: Wires,
    volts: np.ndarray,
    segments: int,
    notes: list[str],
    options: list[str],
    pattern: str,
    mhz: float,
) -> str:
    metres = MHZ / mhz
    size = "one metre" if mhz == MHZ else f"{metres:.6g} m"
    notes = [
        result.study.title[:500],
        f"At {mhz:g} MHz a wavelength is {size}. {notes[0]}",
        *notes[1:],
    ]
    cards = [f"CM {line}" for note in notes for line in textwrap.wrap(plain_ascii(note), 75)]
    cards.append("CE")
    centres = wires.centres - [0, 0, wires.ground or 0]  # NEC's ground is at z = 0
    halves = np.outer(wires.lengths / 2, np.eye(3)[wires.axis])
    tips = np.hstack([centres - halves, centres + halves]).round(9) * metres
    for tag, (ends, radius) in enumerate(zip(tips, wires.radii * metres, strict=True), 1):
        places = " ".join(f"{each:z.7g}" for each in ends)
        cards.append(f"GW {tag} {segments} {places} {radius:.6g}")
    cards += ["GE 0"] if wires.ground is None else ["GE 1", "GN 1"]
    cards += [*options, f"FR 0 1 0 0 {mhz:.9g} 0"]
    for tag, source in enumerate(volts.astype(complex), 1):
        if source:  # NEC would take a source of no volts for one of one volt
            cards.append(f"EX 0 {tag} {segments // 2 + 1} 0 {source.real:.7g} {source.imag:.7g}")
    return "\n".join([*cards, pattern, "EN", ""])
