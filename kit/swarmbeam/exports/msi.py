"""An array's pattern as an MSI/Planet file, for radio planning tools."""

import numpy as np

from swarmbeam.arrays.planar import PlanarArray
from swarmbeam.errors import InputError
from swarmbeam.files.patterns.msi import format_msi
from swarmbeam.results.result import Result


def to_msi(result: Result) -> str:
    """The total power of the first beam. The array stands with x downwards, and faces +z."""
    if not result.beams:
        raise InputError(f"a result of [{result.study.kind}] has no array pattern to write as .msi")
    study, beam = result.study, result.beams[0]
    array, weights = study.radiators(), beam.weights
    if study.kind != "planar":
        array = PlanarArray(array.x, np.zeros(array.count), array.element)

    def power(u: np.ndarray, v: np.ndarray, w: np.ndarray) -> np.ndarray:
        return np.abs(array.factor(weights, u, v, w)) ** 2 * array.element_powers(u, v, w)[2]

    name = f"{study.title} {beam.name}" if len(result.beams) > 1 else study.title
    megahertz = study.frequency_ghz and 1000 * study.frequency_ghz
    return format_msi(name, beam.metrics.directivity_dbi or 0.0, megahertz, power)
