"""The project's antenna on the test range: its coupled dipoles, by the method of moments."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from swarmbeam.solvers.mom import Wires, wire_modes
from swarmbeam.study.tables.hardware import HardwareTable
from swarmbeam_widgets.capstone.project.briefs import Brief
from swarmbeam_widgets.capstone.project.design import ATTENUATOR_RANGE_DB, ATTENUATOR_STEP_DB

RADIUS, FEED_OHMS = 0.004, 50
DEGREES = np.linspace(-90, 90, 361)
"""From broadside, in the plane that is square to the wires."""


class Antenna(NamedTuple):
    """What a unit wave into each port does, at the band's lower edge, middle and upper edge."""

    fields: np.ndarray
    """[frequency, direction, port]. The square of a field is a realised gain."""
    scattering: np.ndarray
    """[frequency, port out, port in]."""


def antenna(
    asked: Brief, positions: np.ndarray, length: float, height: float, delay_lines: bool
) -> Antenna:
    ratios = 1 + np.array([-0.5, 0, 0.5]) * asked.band_percent / 100
    solved = [_solved(tuple(positions), length, height, ratio) for ratio in ratios]
    fields, scattering = (np.array(each) for each in zip(*solved, strict=True))
    if not delay_lines:
        return Antenna(fields, scattering)
    paths = positions * np.sin(np.radians(asked.beam_deg))
    delays = np.exp(-2j * np.pi * np.outer(ratios - 1, paths))[:, None, :]
    return Antenna(fields * delays, scattering * delays)


@lru_cache(maxsize=48)
def _solved(
    positions: tuple[float, ...], length: float, height: float, ratio: float
) -> tuple[np.ndarray, np.ndarray]:
    centres = np.outer(positions, [ratio, 0, 0])
    wires = Wires(centres, length * ratio, RADIUS * ratio, "y", -height * ratio, wire_modes(RADIUS))
    angles = np.radians(DEGREES)
    directions = np.array([np.sin(angles), np.zeros_like(angles), np.cos(angles)])
    fields = wires.field(wires.kinks(wires.embedded(FEED_OHMS)), directions)
    return fields, wires.scattering(FEED_OHMS)


def rounded(weights: np.ndarray, phase_bits: int) -> np.ndarray:
    """The nearest settings of the attenuators and the phase shifters."""
    hardware = HardwareTable(
        phase_bits=phase_bits,
        attenuator_step_db=ATTENUATOR_STEP_DB,
        amplitude_range_db=ATTENUATOR_RANGE_DB,
    )
    return hardware.steps().round(weights)


def beam_index(asked: Brief) -> int:
    return int(np.searchsorted(DEGREES, asked.beam_deg))


def regions(asked: Brief) -> tuple[np.ndarray, np.ndarray]:
    """Which of DEGREES are side lobes, and which are in the notch. None is both."""
    notch = (asked.notch_from_deg <= DEGREES) & (asked.notch_to_deg >= DEGREES)
    return (np.abs(DEGREES - asked.beam_deg) >= asked.clear_deg) & ~notch, notch


def limits_db(asked: Brief) -> np.ndarray:
    """The mask at each of DEGREES. The main beam has no limit."""
    return np.select(list(regions(asked)), [asked.sidelobe_db, asked.notch_db], np.inf)
