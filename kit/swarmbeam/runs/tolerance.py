"""A finished design under stress: many imperfect builds, and the edges of its band."""

from collections.abc import Callable, Iterator

import numpy as np

from swarmbeam.arrays.masks import TOLERANCE_DB
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.units import FLOOR_DB, from_db, to_db
from swarmbeam.arrays.verdict import judge
from swarmbeam.problems.masks.band import Band, delay_aims
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.results.comparison import wilson_interval
from swarmbeam.results.hardware import Builds, HardwareReport, InBand, Spread
from swarmbeam.results.result import Result
from swarmbeam.study.tables.hardware import HardwareTable

BUILDS = 200
FREQUENCIES = 9


def stressed(result: Result, progress: Callable[[str], None] = lambda status: None) -> Result:
    """The result with the trials that its study's [hardware] asks for. `progress` may raise."""
    hardware = result.study.hardware
    if not (hardware and hardware.has_trials):
        return result
    problem = MaskProblem(result.study)
    weights = np.array([beam.weights / np.abs(beam.weights).max() for beam in result.beams])
    found = {
        "builds": try_builds(problem, weights, progress) if hardware.random else None,
        "band": try_band(problem, weights, progress) if hardware.band_ghz else None,
    }
    report = (result.hardware or HardwareReport()).model_copy(update=found)
    return result.model_copy(update={"hardware": report})


def builds(
    array: Array, weights: np.ndarray, hardware: HardwareTable, rng: np.random.Generator
) -> Iterator[tuple[Array, np.ndarray]]:
    """Arrays and their weights as they leave the factory. All beams share one build's faults."""
    for _ in range(hardware.builds or BUILDS):
        gain, phase, dx, dy = rng.normal(size=(4, array.count))
        errors = 10 ** ((hardware.amplitude_error_db or 0) * gain / 20)
        errors = errors * np.exp(1j * np.radians(hardware.phase_error_deg or 0) * phase)
        errors[rng.random(array.count) < (hardware.failure_rate or 0)] = 0
        spread = hardware.position_error
        yield array.moved(spread * dx, spread * dy) if spread else array, weights * errors


def try_builds(
    problem: MaskProblem, weights: np.ndarray, progress: Callable[[str], None]
) -> Builds:
    """Each build gets the full verdict. The study's seed makes the trial repeatable."""
    hardware = problem.hardware
    worst: list[float] = []
    levels: dict[tuple[int, str], list[np.ndarray]] = {}
    peaks: dict[int, list[float]] = {}
    angles: dict[tuple[int, str], np.ndarray] = {}
    rng = np.random.default_rng([problem.search.seed, 1])  # not the search's own numbers
    for array, built in builds(problem.array, weights, hardware, rng):
        progress(f"Build {len(worst) + 1} of {hardware.builds or BUILDS}")
        if not built.any(axis=1).all():  # every element has failed
            worst.append(-FLOOR_DB)
            continue
        far_fields = problem.far_fields(built, array)
        worst.append(max(judge(far_field).worst_db for far_field in far_fields))
        for beam, far_field in enumerate(far_fields):
            peaks.setdefault(beam, []).append(float(from_db(far_field.peak.power_db)))
            for cut in far_field.scan.mask.principal_cuts(far_field.scan.aim):
                degrees = angles[beam, cut.name] = cut.degrees(problem.array.size[:2].max())
                level = far_field.level_db(cut.directions(degrees))
                levels.setdefault((beam, cut.name), []).append(level.astype("f4"))
    spreads = []
    for (beam, name), rows in levels.items():
        power = np.average(from_db(rows), axis=0, weights=peaks[beam])
        curves = [*np.percentile(rows, [5, 50, 95], axis=0), to_db(power)]
        low, median, high, mean = np.array(curves, float).round(2).tolist()
        spreads.append(
            Spread(
                beam=problem.study.beams()[beam].name,
                cut=name,
                angle_deg=angles[beam, name].round(4).tolist(),
                low_db=low,
                median_db=median,
                high_db=high,
                mean_db=mean,
            )
        )
    met = int(np.count_nonzero(np.less_equal(worst, TOLERANCE_DB)))
    return Builds(
        count=len(worst),
        share_met=met / len(worst),
        share_interval=wilson_interval(met, len(worst)),
        median_violation_db=float(np.median(worst)),
        spreads=spreads,
    )


def try_band(
    problem: MaskProblem, weights: np.ndarray, progress: Callable[[str], None]
) -> list[InBand]:
    """The array grows in wavelengths. Without true time delay, a steered beam squints."""
    swept = Band(
        problem.study, problem.masks, delay_aims(problem.study, problem.far_fields(weights))
    )
    nominal, band = problem.verdicts(weights), []
    for ghz in np.linspace(swept.low, swept.high, FREQUENCIES).tolist():
        progress(f"At {ghz:g} GHz")
        verdicts = list(map(judge, swept.far_fields(weights, ghz)))
        worst = max(verdict.worst_db for verdict in verdicts)
        squints = [
            mask.turn_deg(before.peak.direction, after.peak.direction)
            for mask, before, after in zip(problem.masks, nominal, verdicts, strict=True)
        ]
        band.append(
            InBand(
                frequency_ghz=round(ghz, 9),
                met=worst <= TOLERANCE_DB,
                worst_violation_db=worst,
                squint_deg=max(squints, key=abs),
            )
        )
    return band
