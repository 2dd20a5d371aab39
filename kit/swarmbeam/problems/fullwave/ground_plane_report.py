"""What a result says of a pixelated cell, and of the antenna over it."""

from typing import Any

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.problems.fullwave import surface_wave
from swarmbeam.problems.fullwave.models import ground_plane as model
from swarmbeam.problems.fullwave.problem import FullWaveProblem
from swarmbeam.study.tables.fullwave import GroundPlaneDesign, GroundPlaneTable

CORNER_CONTACT = "two metal pixels touch only at a corner, which cannot be etched"


def describe(
    problem: FullWaveProblem, table: GroundPlaneTable, design: GroundPlaneDesign
) -> dict[str, Any]:
    """The report of one cell, and of the antenna over it if the study has one."""
    check_bits(table, design.bits, "design.bits")
    report = describe_cell(problem, table, design.bits)
    report["design"] |= design.dipole()
    if table.antenna and (ghz := report["metrics"]["phase90_ghz"]):
        dipole = surface_wave.dipole_on(table, design, ghz)
        for key, more in surface_wave.describe_antenna(problem, dipole).items():
            report[key] |= more
        if goal := surface_wave.goal_of(table.antenna):
            report["misses"] += surface_wave.match_misses(goal, ghz, report["metrics"])
            report["misses"] += surface_wave.pattern_misses(goal, report["metrics"])
            report["met"] = not report["misses"]
    return report


def check_bits(table: GroundPlaneTable, bits: str, key: str) -> None:
    pixels, count = table.pixels, model.bit_count(table.pixels)
    if len(bits) != count:
        raise InputError(f"{key}: {pixels} × {pixels} pixels need {count}, not {len(bits)}")
    if model.corner_contacts(model.as_bits(bits), pixels).any():
        raise InputError(f"{key}: {CORNER_CONTACT}")


def describe_cell(problem: FullWaveProblem, table: GroundPlaneTable, bits: str) -> dict[str, Any]:
    for wide in (False, True):
        cell = model.Cell(table, bits, wide)
        ghz, (row,) = cell.frequencies(), problem.simulate(model.sweep, [cell])
        if found := float(row[-1]) or None:
            break
    goal, misses = table.phase90_ghz or np.inf, []
    if found is None:
        misses = [f"the phase does not fall to +90° below {ghz[-1]:.3g} GHz"]
    elif found > goal:
        misses = [f"the phase falls to +90° at {found:.3f} GHz, above the {goal:g} GHz wanted"]
    return {
        "met": not misses,
        "misses": misses,
        "design": {"bits": bits},
        "metrics": {"phase90_ghz": found},
        "curves": {"phase_ghz": ghz, "phase_deg": row[:-1]},
    }
