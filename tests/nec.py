"""NEC-2, through PyNEC, as an independent judge of collinear dipoles."""

from typing import NamedTuple

import numpy as np
from PyNEC import nec_context

MHZ = 299.8
"""NEC's own speed of light makes this a wavelength of one metre."""
STEP_DEG = 0.1


class Found(NamedTuple):
    gain_dbi: float
    peak_dbi: float
    sidelobe_db: float | None
    swr: np.ndarray
    currents: np.ndarray


def _wires(centres, length, radius, segments):
    nec = nec_context()
    for tag, z in enumerate(centres, 1):
        ends = 0, 0, z - length / 2, 0, 0, z + length / 2
        nec.get_geometry().wire(tag, segments, *ends, radius, 1.0, 1.0)
    nec.geometry_complete(0)
    nec.fr_card(0, 1, MHZ, 0)
    return nec


def admittances(centres, length, radius, segments=21):
    """The port admittance matrix: one volt on each feed in turn, with the others shorted."""
    nec, columns = _wires(centres, length, radius, segments), []
    for port in range(len(centres)):
        nec.ex_card(0, port + 1, segments // 2 + 1, 0, 1.0, 0, 0, 0, 0, 0)
        nec.xq_card(0)
        currents = nec.get_structure_currents(port).get_current()
        columns.append(np.array(currents[segments // 2 :: segments]))
    return np.array(columns).T


def driven(centres, length, radius, voltages, direction_deg=90, ohms=50, segments=21):
    nec = _wires(centres, length, radius, segments)
    for tag, volts in enumerate(voltages, 1):
        nec.ex_card(0, tag, segments // 2 + 1, 0, volts.real, volts.imag, 0, 0, 0, 0)
    nec.rp_card(0, round(180 / STEP_DEG) + 1, 1, 0, 0, 0, 0, 0, 0, STEP_DEG, 0, 0, 0)
    return _read(nec, direction_deg, ohms)


def judge(study, design, segments=21):
    """What NEC finds for a result's design. It works out the voltages for itself."""
    table = study.dipoles
    wires = np.cumsum([0, *design["spacings"]]), design["length"], table.radius
    feeds = np.exp(1j * np.radians(design["phases_deg"]))
    if table.drive == "current":
        feeds = np.linalg.solve(admittances(*wires, segments), feeds)
    return driven(*wires, feeds, table.direction_deg, table.feed_ohms, segments)


def run_deck(deck, direction_deg=90, ohms=50):
    return _read(executed(deck), direction_deg, ohms)


def executed(deck):
    """PyNEC reads no files, so each card goes to the call of the same name."""
    nec = nec_context()
    for card, *fields in (line.split() for line in deck.splitlines()):
        if card in ("CM", "CE", "EN"):
            continue
        whole = {"GW": 2, "GE": 1}.get(card, 4)
        ints, reals = [int(f) for f in fields[:whole]], [float(f) for f in fields[whole:]]
        if card == "GW":
            nec.get_geometry().wire(*ints, *reals, 1.0, 1.0)
        elif card == "GE":
            nec.geometry_complete(*ints)
        elif card == "EK":
            nec.set_extended_thin_wire_kernel(True)
        elif card == "GN":
            nec.gn_card(ints[0], 0, 0, 0, 0, 0, 0, 0)
        elif card == "FR":
            nec.fr_card(*ints[:2], *reals)
        elif card == "EX":
            nec.ex_card(*ints, *reals, 0, 0, 0, 0)
        else:
            assert card == "RP"
            nec.rp_card(*ints[:3], *map(int, f"{ints[3]:04}"), *reals, 0, 0)
    return nec


def _read(nec, direction_deg, ohms):
    pattern, feeds = nec.get_radiation_pattern(0), nec.get_input_parameters(0)
    gain = np.array(pattern.get_gain()).ravel()
    tops = np.flatnonzero((gain[1:-1] > gain[:-2]) & (gain[1:-1] >= gain[2:])) + 1
    heights = np.sort(gain[tops])
    impedances = np.array(feeds.get_impedance())
    reflection = np.abs((impedances - ohms) / (impedances + ohms))
    return Found(
        float(np.interp(direction_deg, pattern.get_theta_angles(), gain)),
        float(heights[-1]),
        float(heights[-2] - heights[-1]) if len(heights) > 1 else None,
        (1 + reflection) / (1 - reflection),
        np.array(feeds.get_current()),
    )
