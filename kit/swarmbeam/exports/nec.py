"""A dipole result as a NEC-2 input deck."""

import textwrap

from swarmbeam.errors import InputError
from swarmbeam.files.text.ascii import plain_ascii
from swarmbeam.problems.wires.layout import driven_by
from swarmbeam.results.result import Result
from swarmbeam.study.tables.dipoles import DipolesTable

MHZ = 299.8
"""With NEC's value for the speed of light, this is a wavelength of one metre."""


def to_nec(result: Result, segments: int = 21, directions: int = 1801) -> str:
    """NEC has no current sources, so the deck has the voltages that give the design's currents."""
    if result.study.kind != "dipoles":
        raise InputError(f"only a result of [dipoles] is a NEC deck, not [{result.study.kind}]")
    driven = driven_by(result)
    wires, table = driven.dipoles, result.study.table_as(DipolesTable)
    notes = [
        result.study.title[:500],
        f"At {MHZ} MHz a wavelength is one metre. The feed lines are of {table.feed_ohms:g} ohms.",
    ]
    if table.drive == "current":
        notes.append("The voltages give feed currents of 1 A each.")
    cards = [f"CM {line}" for note in notes for line in textwrap.wrap(plain_ascii(note), 75)] + [
        "CE"
    ]
    for tag, z in enumerate(wires.centres - wires.centres[-1] / 2, 1):
        low, high = z - wires.length / 2, z + wires.length / 2
        cards.append(f"GW {tag} {segments} 0 0 {low:.7f} 0 0 {high:.7f} {wires.radius:.6g}")
    cards += ["GE 0", f"FR 0 1 0 0 {MHZ} 0"]
    for tag, volts in enumerate(driven.voltages, 1):
        cards.append(f"EX 0 {tag} {segments // 2 + 1} 0 {volts.real:.7g} {volts.imag:.7g}")
    pattern = f"RP 0 {directions} 1 1000 0 0 {180 / (directions - 1):g} 0"
    return "\n".join([*cards, pattern, "EN", ""])
