"""An array's pattern as an MSI/Planet file, for radio planning tools."""

import numpy as np

from swarmbeam.arrays import metrics
from swarmbeam.arrays.elements import TOTAL
from swarmbeam.arrays.units import from_db
from swarmbeam.errors import InputError
from swarmbeam.files.patterns.msi import format_msi
from swarmbeam.results.result import Result


def to_msi(result: Result) -> str:
    """The total power of the first beam. The array stands with x downwards, and faces +z."""
    if not result.beams:
        raise InputError(f"a result of [{result.study.kind}] has no array pattern to write as .msi")
    study, far_field = result.study, result.far_field()
    peak_db = metrics.highest_power_db(far_field)

    def power(u: np.ndarray, v: np.ndarray, w: np.ndarray) -> np.ndarray:
        return from_db(far_field.power_db(np.array([u, v, w]), TOTAL) - peak_db)

    name = f"{study.title} {result.beams[0].name}" if len(result.beams) > 1 else study.title
    megahertz = study.frequency_ghz and 1000 * study.frequency_ghz
    return format_msi(name, metrics.directivity_dbi(far_field), megahertz, power)
