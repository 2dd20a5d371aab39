"""A finished design in other conditions: steered, at another frequency, or spread out."""

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from swarmbeam.arrays.directions import in_front
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.flat import Lattice
from swarmbeam.arrays.line import Line
from swarmbeam.problems.masks.band import Band
from swarmbeam.problems.masks.encoding import feeds_of
from swarmbeam.results.result import Result
from swarmbeam.study.study import Study


class Varied(NamedTuple):
    study: Study
    weights: np.ndarray
    """[beam, element]"""
    aim: np.ndarray
    """The u and v at which the phases would put the beam at the design's frequency."""
    beam: np.ndarray
    """Where they do put it. Beyond the unit circle, it is not radiated."""


def scaled(study: Study, factor: float) -> Study:
    """The study with its array so many times as large, in wavelengths."""
    given = study.to_dict()["array"]
    lengths = {key: given[key] for key in ("positions", "spacing", "radius") if key in given}
    if not (lengths.keys() - {"radius"} or (given.get("shape") in ("ring", "arc") and lengths)):
        lengths["spacing"] = 0.5
    return study.replace(
        array={key: np.multiply(each, factor).round(9) for key, each in lengths.items()}
    )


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
    A subarray has one shifter for all its elements.
    """
    assert study.array
    mask, peak = beam.scan.mask, beam.front_peak.direction
    cuts = zip(mask.principal_cuts(peak), turn_deg, strict=True)
    angles = [np.clip(cut.through_deg + turn, *cut.span) for cut, turn in cuts]
    aim, spread = mask.at(*angles), scaled(study, spacing).radiators()
    phases = -2 * np.pi * spread.centred @ (aim - peak)
    if study.array.subarray:
        group = feeds_of(spread.shape, study.array.subarray, separable=False)[0]
        phases = (np.bincount(group, phases) / np.bincount(group))[group]
    # Spreading the elements divides the phase slope that the weights had of their own.
    aimed = (aim - peak + peak / spacing)[:2]
    retuned: dict[str, Any] = {}
    if study.frequency_ghz:
        retuned["frequency_ghz"] = round(study.frequency_ghz * frequency, 9)
    changed = scaled(study, spacing * frequency).replace(**retuned)
    return Varied(changed, weights * np.exp(1j * phases), aimed, aimed / frequency)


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
        if any(order) and np.hypot(*cosines) <= 1 + 1e-9:
            lobe = in_front(*cosines)
            lobes.append((lobe, float(far_field.level_db(lobe[:, None])[0])))
    return sorted(lobes, key=lambda found: -found[1])
