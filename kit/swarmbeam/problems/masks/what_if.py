"""A finished design in other conditions: steered, at another frequency, or spread out."""

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from swarmbeam.arrays.circle_mask import wrapped
from swarmbeam.arrays.directions import in_front
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.flat import Lattice
from swarmbeam.arrays.line import Line
from swarmbeam.errors import InputError
from swarmbeam.problems.masks.band import Band, delay_aims, delay_paths
from swarmbeam.problems.masks.encoding import feeds_of
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.results.result import Result
from swarmbeam.study.study import Study
from swarmbeam.study.tables.shapes import ShapeTable

SCAN_STEP_DEG = 2


class Varied(NamedTuple):
    study: Study
    weights: np.ndarray
    """[beam, element]"""
    aim: np.ndarray
    """The u and v at which the phases would put the beam at the design's frequency."""
    beam: np.ndarray
    """Where they do put it. Beyond the unit circle, it is not radiated."""
    towards: np.ndarray
    """The unit vector to which it was steered, for an array that has no one u and v."""


def scaled_lengths(array: dict[str, Any], factor: float, digits: int = 9) -> dict[str, Any]:
    """The keys of an [array] that change when it is so many times as large, in wavelengths."""
    lengths = {key: array[key] for key in ("positions", "spacing", "radius") if key in array}
    if not (lengths.keys() - {"radius"} or (array.get("shape") in ("ring", "arc") and lengths)):
        lengths["spacing"] = 0.5
    return {key: np.multiply(each, factor).round(digits).tolist() for key, each in lengths.items()}


def scaled(study: Study, factor: float, **more: Any) -> Study:
    """The study with its array so many times as large, and with any `more` changes."""
    return study.replace(array=scaled_lengths(study.to_dict()["array"], factor), **more)


def turns_its_weights(study: Study) -> bool:
    """Whether the array is the same all round, as a ring or a whole cylinder is.

    Steering round it then moves the weights round it. New phases alone would leave the strong
    elements facing away from the beam.
    """
    array, region = study.array, study.beams()[0].mask.build().region
    if not isinstance(array, ShapeTable) or array.arc_deg:
        return False
    return array.shape == "cylinder" or (array.shape, region) == ("ring", "xy cut")


class Steering:
    """Turns a beam by an angle on each of its principal cuts. `weights` is [beam, element]."""

    def __init__(
        self, study: Study, weights: np.ndarray, beam: FarField, spacing: float = 1.0
    ) -> None:
        assert study.array
        self.study, self.weights, self.spacing = study, weights, spacing
        self.mask, self.peak = beam.scan.mask, beam.front_peak.direction
        self.cuts = self.mask.principal_cuts(self.peak)
        self.positions, self.subarray = beam.scan.array.positions, study.array.subarray
        self.spread = beam.scan.array.layout.at_frequency(spacing)
        self.round = int(np.ravel(study.array.elements or 0)[-1]) if turns_its_weights(study) else 0
        """The elements in one turn, where the weights go round."""
        delayed = study.hardware and study.hardware.true_time_delay
        self.delay_aims = (
            delay_aims(study, MaskProblem(study).far_fields(weights)) if delayed else None
        )

    def aim(self, turn_deg: Sequence[float]) -> np.ndarray:
        angles = []
        for cut, turn in zip(self.cuts, turn_deg, strict=True):
            angle, whole = cut.through_deg + turn, np.ptp(cut.span) == 360
            angles.append(wrapped(angle) if whole else np.clip(angle, *cut.span))
        return self.mask.at(*angles)

    def _moved_round(self, degrees: float) -> tuple[np.ndarray, np.ndarray]:
        """The weights, moved round the curve by about this angle, and where their beam then is."""
        steps = degrees / 360 * self.round
        if self.study.restricted or self.study.beam:  # these must keep their amplitudes
            steps = round(steps)
        angles = [cut.through_deg for cut in self.cuts]
        angles[-1] += steps * 360 / self.round
        peak = self.mask.at(*angles)
        # Without the phases that point the beam, the weights are smooth, and their phase modes
        # give them between the elements too. A whole number of steps is a plain shift.
        smooth = self.weights * np.exp(2j * np.pi * self.positions @ self.peak)
        modes = np.fft.fft(smooth.reshape(-1, self.round))
        moved = np.fft.ifft(modes * np.exp(-2j * np.pi * np.fft.fftfreq(self.round) * steps))
        moved = np.where(np.abs(moved) > 1e-12, moved, 0).reshape(smooth.shape)
        return moved * np.exp(-2j * np.pi * self.positions @ peak), peak

    def steered(self, turn_deg: Sequence[float]) -> np.ndarray:
        """A subarray has one phase shifter for all its elements."""
        weights, peak = self.weights, self.peak
        if self.round and turn_deg[-1]:
            weights, peak = self._moved_round(turn_deg[-1])
        phases = -2 * np.pi * self.spread.centred @ (self.aim(turn_deg) - peak)
        if self.subarray:
            group = feeds_of(self.spread.shape, self.subarray, separable=False)[0]
            phases = (np.bincount(group, phases) / np.bincount(group))[group]
        return weights * np.exp(1j * phases)

    def delay_slopes(self, turn_deg: Sequence[float]) -> np.ndarray:
        """[beam, xyz]: the part of each beam's steering that is done by delay lines."""
        if self.delay_aims is None:
            return np.zeros((len(self.weights), 3))
        return self.aim(turn_deg) - self.peak + self.delay_aims / self.spacing

    def delays(self, turn_deg: Sequence[float], frequency: float) -> np.ndarray:
        """What the weights are multiplied by, at this ratio to the design's frequency."""
        if self.delay_aims is None:
            return np.ones(self.weights.shape)
        paths = delay_paths(self.study, self.spread, self.delay_slopes(turn_deg))
        return np.exp(-2j * np.pi * (frequency - 1) * paths)


def varied(
    study: Study,
    weights: np.ndarray,
    beam: FarField,
    turn_deg: Sequence[float],
    frequency: float = 1.0,
    spacing: float = 1.0,
) -> Varied:
    """Turn `beam` by an angle on each of its principal cuts; the other two are ratios.

    Phase shifters are set for the design's frequency and keep their phases, so the beam squints.
    Delay lines keep their delays, so it does not.
    """
    if spacing != 1 and study.has_port_files:
        raise InputError("the ports' files hold only for the spacing that they were made with")
    steering = Steering(study, weights, beam, spacing)
    aim, peak = steering.aim(turn_deg), steering.peak
    # Spreading the elements divides the phase slope that the weights had of their own.
    aimed = (aim - peak + peak / spacing)[:2]
    slopes = steering.delay_slopes(turn_deg)[:, :2]
    delayed = slopes[np.linalg.norm(slopes - aimed, axis=1).argmin()]  # those of this beam
    changed = scaled(study, spacing * frequency, **_retuned(study, frequency))
    fed = steering.steered(turn_deg) * steering.delays(turn_deg, frequency)
    return Varied(changed, fed, aimed, delayed + (aimed - delayed) / frequency, aim)


def _retuned(study: Study, frequency: float) -> dict[str, Any]:
    """The keys for one other frequency, by which a file's own pattern there is picked."""
    if frequency == 1:
        return {}
    centre = study.centre_ghz
    if centre is None and study.element.kind == "ports":
        centre = study.port_patterns().centre_ghz
    keys = {"frequency_ghz": centre and round(centre * frequency, 9), "search": {"band": None}}
    if not study.element.coupled:
        return keys
    length, radius, _, height, _ = study.element.dipole()  # these wires grow in wavelengths too
    sizes = {"length": length, "radius": radius, "height": height}
    return keys | {"element": {key: size and size * frequency for key, size in sizes.items()}}


def swr_against_scan(result: Result, beam: int = 0) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """For each principal cut, the angles to which a beam is steered, and its worst active SWR.

    That is of any port, and at any sampled frequency of a band that is held.
    """
    study, problem = result.study, MaskProblem(result.study)
    weights = np.array([each.weights for each in result.beams])
    steering, band = Steering(study, weights, result.far_field(beam)), problem.band
    networks = {1.0: study.network()}
    if band:
        networks = {ghz / band.centre: study.network(ghz) for ghz in band.sampled}

    def worst(turns: np.ndarray) -> float:
        built, found = problem.as_built(steering.steered(turns.tolist())), []
        for ratio, network in networks.items():
            if network is None:
                raise InputError("active SWR needs [ports], with a Touchstone file")
            found.append(network.swr((built * steering.delays(turns.tolist(), ratio))[beam]))
        return float(np.nanmax(found))

    curves = {}
    for cut, way in zip(steering.cuts, np.eye(len(steering.cuts)), strict=True):
        even = np.arange(cut.span[0], cut.span[1] + 1, SCAN_STEP_DEG)
        angles = np.union1d(even, cut.through_deg)
        curves[cut.name] = angles, np.array([worst(way * (at - cut.through_deg)) for at in angles])
    return curves


def band_edges(band: Band | None, weights: np.ndarray, beam: int) -> dict[float, FarField]:
    """One beam's pattern at each edge of a band, by frequency. `weights` is [beam, element]."""
    edges = (band.low, band.high) if band else ()
    return {ghz: band.far_fields(weights, ghz)[beam] for ghz in edges if band}


def held_band(result: Result, beam: int = 0) -> dict[float, FarField]:
    """`band_edges` of a design that must hold its mask over a band, and where it misses most."""
    study = result.study
    if not study.search.band:
        return {}
    masks = [each.mask.build() for each in study.beams()]
    band = Band(study, masks, np.array([mask.aim() for mask in masks]))
    weights = np.array([each.weights for each in result.beams])
    found = band_edges(band, weights, beam)
    for miss in result.beams[beam].misses[:1]:
        if miss.frequency_ghz and miss.frequency_ghz not in (*found, band.centre):
            found[miss.frequency_ghz] = band.far_fields(weights, miss.frequency_ghz)[beam]
    return found


def grating_lobes(now: Varied, far_field: FarField) -> list[tuple[np.ndarray, float]]:
    """Where the steered feeds of an even array repeat its beam, and the level; highest first."""
    assert now.study.array
    array = far_field.scan.array.layout
    if not (isinstance(array, Line | Lattice) and array.spacing):
        return []
    group = np.array(now.study.array.subarray or 1)
    pitch, feeds = np.multiply(array.spacing, group).ravel(), array.shape // group
    lobes = []
    for order in product(*(range(-3, 4) if count > 1 else [0] for count in feeds)):
        cosines = now.beam.copy()
        cosines[: len(order)] += order / pitch
        # One that is just beyond the horizon already shows its skirt there.
        if any(order) and (reach := np.hypot(*cosines)) <= 1 + 1 / array.size.max():
            lobe = in_front(*cosines / max(reach, 1))[:, None]
            mask = far_field.scan.mask  # inside a shaped beam, a lobe is part of that beam
            if not (mask.is_shaped(array.size) and mask.in_beam(lobe)[0]):
                lobes.append((lobe[:, 0], float(far_field.level_db(lobe)[0])))
    return sorted(lobes, key=lambda found: -found[1])
