"""NEC-2, through PyNEC, as an independent judge of any parallel wires."""

import numpy as np
from PyNEC import nec_context

from nec import MHZ


def run(centres, lengths, radii, axis, volts, looks, ground=False, loads=(), segments=21):
    """The ports' currents, and the gain in dBi at each (θ, φ) of `looks`. The ground is z = 0."""
    nec, half, middle = nec_context(), np.eye(3)["xyz".index(axis)] / 2, segments // 2 + 1
    for tag, (centre, length, radius) in enumerate(zip(centres, lengths, radii, strict=True), 1):
        ends = *(centre - length * half), *(centre + length * half)
        nec.get_geometry().wire(tag, segments, *ends, radius, 1.0, 1.0)
    nec.geometry_complete(0)
    nec.set_extended_thin_wire_kernel(True)
    if ground:
        nec.gn_card(1, 0, 0, 0, 0, 0, 0, 0)
    for tag, ohms in enumerate(np.array(loads, complex), 1):
        nec.ld_card(4, tag, middle, middle, ohms.real, ohms.imag, 0)
    nec.fr_card(0, 1, MHZ, 0)
    for tag, source in enumerate(np.array(volts, complex), 1):
        if source:
            nec.ex_card(0, tag, middle, 0, source.real, source.imag, 0, 0, 0, 0)
    gains = []
    for index, (theta, phi) in enumerate(looks):
        nec.rp_card(0, 1, 1, 0, 0, 0, 0, theta, phi, 0, 0, 0, 0)
        gains.append(np.ravel(nec.get_radiation_pattern(index).get_gain())[0])
    currents = nec.get_structure_currents(0).get_current()
    return np.array(currents[segments // 2 :: segments]), np.array(gains)


def scattering(centres, lengths, radii, axis, ground=False, ohms=50):
    ports = np.eye(len(centres))
    columns = [run(centres, lengths, radii, axis, each, [(0, 0)], ground)[0] for each in ports]
    admittances = ohms * np.transpose(columns)
    return np.linalg.solve(ports + admittances, ports - admittances)


def yagi(design, radius, ratio=1.0, ohms=50):
    """Gain in dBi, front-to-back ratio in dB and SWR, at a multiple of its frequency."""
    places, lengths = np.cumsum([0, *design["spacings"]]), np.array(design["lengths"])
    wires = (
        ratio * np.outer(places, [1, 0, 0]),
        ratio * lengths,
        np.full(len(lengths), ratio * radius),
    )
    currents, (front, back) = run(*wires, "z", np.eye(len(lengths))[1], [(90, 0), (90, 180)])
    reflected = abs((1 - ohms * currents[1]) / (1 + ohms * currents[1]))
    return front, front - back, (1 + reflected) / (1 - reflected)
