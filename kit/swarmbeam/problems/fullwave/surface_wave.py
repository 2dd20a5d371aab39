"""The surface-wave antenna: a dipole over the pixels, beside the same dipole over plain metal."""

from collections.abc import Sequence
from typing import Any

from swarmbeam.problems.fullwave.models.surface_wave import ANGLES, DipoleModel, Radiation, radiate
from swarmbeam.problems.fullwave.problem import FullWaveProblem, decibels, s11_curves
from swarmbeam.study.tables.fullwave import (
    AntennaGoal,
    AntennaTable,
    GroundPlaneDesign,
    GroundPlaneTable,
)


def goal_of(antenna: AntennaTable) -> AntennaGoal | None:
    """A search cannot do without one."""
    return antenna.goal or (AntennaGoal() if antenna.search else None)


def dipole_on(table: GroundPlaneTable, design: GroundPlaneDesign, ghz: float) -> DipoleModel:
    """The antenna over a cell whose +90° frequency is `ghz`.

    Its pattern is asked for where a search aims the match: in the upper half of the goal's window,
    since a ground that is larger in wavelengths tends to hold the beams lower.
    """
    assert table.antenna
    keys = table.antenna.model_dump(exclude={"goal", "search"}) | design.dipole()
    dipole = DipoleModel(table, design.bits, ghz, **keys, pattern_ghz=ghz)
    within = (goal_of(table.antenna) or AntennaGoal()).within_percent / 100
    frequencies = dipole.frequencies()
    aim = abs(frequencies - ghz * (1 + within / 2)).argmin()
    return dipole._replace(pattern_ghz=float(frequencies[aim]))


def radiations(problem: FullWaveProblem, dipoles: Sequence[DipoleModel]) -> list[Radiation]:
    return [Radiation.of(answer) for answer in problem.simulate(radiate, dipoles)]


def at_best_match(problem: FullWaveProblem, dipole: DipoleModel) -> DipoleModel:
    (first,) = radiations(problem, [dipole])
    return dipole._replace(pattern_ghz=float(dipole.frequencies()[abs(first.s11).argmin()]))


def antenna_metrics(matched: DipoleModel, found: Radiation) -> dict[str, Any]:
    return {
        "match_ghz": matched.pattern_ghz,
        "s11_db": decibels(found.s11).min(),
        "beam_deg": abs(ANGLES[found.along_dbi.argmax()]),
        "beams_deg": found.beams_deg(),
        "overhead_db": found.overhead_db(),
        "directivity_dbi": found.along_dbi.max(),
    }


def describe_antenna(problem: FullWaveProblem, dipole: DipoleModel) -> dict[str, dict[str, Any]]:
    """More `metrics` and `curves` for the report of a cell.

    Patterns are taken where the dipole over the pixels is best matched.
    """
    matched = at_best_match(problem, dipole)
    pixels, metal = radiations(problem, [matched, matched._replace(bits=None)])
    over_metal = decibels(metal.s11[abs(pixels.s11).argmin()])
    curves = s11_curves(dipole.frequencies(), pixels.s11) | {
        "metal_s11_db": decibels(metal.s11),
        "angle_deg": ANGLES,
        "along_dbi": pixels.along_dbi,
        "across_dbi": pixels.across_dbi,
        "metal_along_dbi": metal.along_dbi,
        "metal_across_dbi": metal.across_dbi,
    }
    metrics = antenna_metrics(matched, pixels) | {"over_metal_db": over_metal}
    return {"metrics": metrics, "curves": curves}


def match_misses(goal: AntennaGoal, ghz: float, metrics: dict[str, Any]) -> list[str]:
    """Where `antenna_metrics` fall short, over a cell whose +90° frequency is `ghz`."""
    misses = []
    if (level := metrics["s11_db"]) > goal.s11_db:
        misses.append(f"the best match is {level:.1f} dB, above the {goal.s11_db:g} dB wanted")
    if (off := round(100 * abs(metrics["match_ghz"] / ghz - 1), 6)) > goal.within_percent:
        misses.append(
            f"the best match is {off:.1f}% from the +90° frequency, beyond the "
            f"{goal.within_percent:g}% allowed"
        )
    return misses


def pattern_misses(goal: AntennaGoal, metrics: dict[str, Any]) -> list[str]:
    misses = []
    if (level := metrics["overhead_db"]) > goal.overhead_db:
        misses.append(
            f"the level overhead is {level:z.1f} dB, above the {goal.overhead_db:g} dB wanted"
        )
    if (angle := min(metrics["beams_deg"])) < goal.beam_deg:
        misses.append(
            f"a beam is {angle:g}° from overhead, less than the {goal.beam_deg:g}° wanted"
        )
    return misses
