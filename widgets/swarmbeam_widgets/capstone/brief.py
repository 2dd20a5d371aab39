"""The capstone's design briefs. Each is drawn round a design that meets it, so it is possible.

A seed must give the same brief on every machine and in every version, since work is graded by it.
"""

import math
import random
from typing import Any, NamedTuple

import numpy as np

from swarmbeam.arrays import tapers
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.masks import CutMask
from swarmbeam.arrays.scan import scan_for
from swarmbeam.errors import InputError
from swarmbeam.study.study import Study
from swarmbeam.study.tables.hardware import HardwareTable

HARDWARE: dict[str, Any] = {"phase_bits": 6, "attenuator_step_db": 0.5, "amplitude_range_db": 25}
CLOSEST = 0.4
"""Wavelengths. Nearer than this, the elements would not fit side by side."""
MAX_SEED = 10**12


class Brief(NamedTuple):
    study: Study
    """The mask and the hardware, with the most elements allowed, at half-wave spacing."""
    proof: Study
    """The same with an array and a [design] that meet the mask."""
    beam_deg: int
    notch_deg: tuple[int, int]

    @property
    def elements(self) -> int:
        return self.study.line().count


def brief(seed: int) -> Brief:
    if not 0 <= seed < MAX_SEED:
        raise InputError(f"a brief's number should be from 0 to {MAX_SEED - 1}, not {seed}")
    chance = random.Random(seed).random  # the one stream that Python promises never to change

    def pick(low: int, high: int) -> int:
        return low + int(chance() * (high - low + 1))

    count, beam, sidelobes = pick(14, 26), pick(-20, 20), -pick(23, 29)
    notch = beam + (-1) ** pick(0, 1) * pick(25, 48) + np.array([0, pick(3, 7)])
    spacing = round(1 / (1 + abs(math.sin(math.radians(beam))) + 2.5 / count) - pick(2, 8) / 100, 2)

    array = Line.evenly_spaced(count, spacing)
    weights = tapers.chebyshev(count, sidelobes) * tapers.steer(array, CutMask().at(beam))
    nulls = array.steering(CutMask().at(notch[0] + np.ptp(notch) * np.array([0.1, 0.5, 0.9])))
    weights = (
        HardwareTable(**HARDWARE).steps().round(weights - np.linalg.pinv(nulls) @ nulls @ weights)
    )

    title = f"Capstone {seed}"
    tables = {
        "title": title,
        "hardware": HARDWARE,
        "mask": _mask_round(array, weights, beam, notch),
    }
    design = {"amplitudes": np.abs(weights), "phases_deg": np.angle(weights, deg=True)}
    return Brief(
        Study(array={"elements": count, "spacing": 0.5}, **tables),
        Study(array={"elements": count, "spacing": spacing}, design=design, **tables),
        beam,
        (int(notch[0]), int(notch[1])),
    )


def _mask_round(array: Line, weights: np.ndarray, beam: int, notch: np.ndarray) -> dict[str, Any]:
    """Limits in whole dB and half degrees, a little way outside the pattern."""
    degrees = np.linspace(-90, 90, 9001)
    level = FarField(scan_for(array, CutMask()), weights).level_db(CutMask().at(degrees))
    dips = degrees[1:-1][(level[1:-1] < level[:-2]) & (level[1:-1] <= level[2:])]
    lobes = (degrees <= dips[dips < beam][-1]) | (degrees >= dips[dips > beam][0])
    shelf = math.ceil(level[lobes].max() + 0.5)
    above, served = degrees[level > shelf - 0.5], degrees[level > -2.5]
    left, right = math.floor(2 * above[0] - 0.01) / 2, math.ceil(2 * above[-1] + 0.01) / 2
    floor = min(
        math.ceil(level[np.abs(degrees - notch.mean()) <= np.ptp(notch) / 2].max() + 1), shelf
    )
    steps = sorted([(left, right, 0), (*notch.tolist(), max(floor, -45))])
    inner = [corner for a, b, db in steps for corner in ([a, shelf], [a, db], [b, db], [b, shelf])]
    lower = [[math.ceil(2 * served[0] + 0.01) / 2, -3], [math.floor(2 * served[-1] - 0.01) / 2, -3]]
    return {"upper": [[-90, shelf], *inner, [90, shelf]], "lower": lower}
