"""The surface-wave antenna: a dipole over the pixels, beside the same dipole over plain metal."""

from typing import Any

from swarmbeam.problems.fullwave.models.surface_wave import ANGLES, DipoleModel, pattern, sweep
from swarmbeam.problems.fullwave.problem import FullWaveProblem, decibels, s11_curves
from swarmbeam.study.tables.fullwave import GroundPlaneTable


def describe_antenna(
    problem: FullWaveProblem, table: GroundPlaneTable, bits: str, ghz: float
) -> dict[str, dict[str, Any]]:
    """More `metrics` and `curves` for the report of a cell whose +90° frequency is `ghz`.

    Patterns are taken where the dipole over the pixels is best matched.
    """
    assert table.antenna
    keys = table.antenna.model_dump()
    dipoles = [DipoleModel(table, ground, ghz, **keys) for ground in (bits, None)]
    frequencies, (pixels, metal) = dipoles[0].frequencies(), problem.simulate(sweep, dipoles)
    best = abs(pixels).argmin()
    matched = [dipole._replace(pattern_ghz=float(frequencies[best])) for dipole in dipoles]
    (along, across), (along_metal, across_metal) = problem.simulate(pattern, matched)
    metrics = {
        "match_ghz": frequencies[best],
        "s11_db": decibels(pixels[best]),
        "over_metal_db": decibels(metal[best]),
        "beam_deg": abs(ANGLES[along.argmax()]),
        "directivity_dbi": along.max(),
    }
    curves = s11_curves(frequencies, pixels) | {
        "metal_s11_db": decibels(metal),
        "angle_deg": ANGLES,
        "along_dbi": along,
        "across_dbi": across,
        "metal_along_dbi": along_metal,
        "metal_across_dbi": across_metal,
    }
    return {"metrics": metrics, "curves": curves}
