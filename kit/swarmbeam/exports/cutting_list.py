"""A Yagi's tubes in millimetres, for the workshop."""

import numpy as np

from swarmbeam.arrays.units import WAVELENGTH_MM_AT_1_GHZ
from swarmbeam.errors import InputError
from swarmbeam.results.result import Result
from swarmbeam.study.tables.yagi import YagiDesign, YagiTable


def yagi_of(result: Result) -> tuple[YagiDesign, float]:
    """The design, and the radius of its wires."""
    study = result.study.replace(design=None).replace(design=result.design)
    radius = study.table_as(YagiTable).wire_radius(study.frequency_ghz)
    return study.design_as(YagiDesign), radius


def to_cutting_list(result: Result) -> str:
    """Each length is from tip to tip, and each place is measured from the reflector."""
    if not (ghz := result.study.frequency_ghz):
        raise InputError(
            "a cutting list needs frequency_ghz. Set it, and yagi.diameter_mm for your tube, and "
            "solve again: the lengths depend on the tube"
        )
    (design, radius), mm = yagi_of(result), WAVELENGTH_MM_AT_1_GHZ / ghz
    directors = (f"director {number}" for number in range(1, len(design.lengths) - 1))
    places, digits = np.cumsum([0, *design.spacings]), 1 if mm > 500 else 2
    rows = ["element,length_mm,position_mm,diameter_mm"]
    for name, length, place in zip(
        ["reflector", "driven", *directors], design.lengths, places, strict=True
    ):
        rows.append(
            f"{name},{length * mm:.{digits}f},{place * mm:.{digits}f},{2 * radius * mm:.2f}"
        )
    return "\n".join([*rows, ""])
