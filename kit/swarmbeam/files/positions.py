"""Element positions as a table: a header, then a row for each element."""

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.text.table import Column, read_table

LIGHT_MM_GHZ = 299.792458
_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "inches": 25.4}
_COLUMNS = {
    axis: Column((axis, f"{axis}pos", f"pos{axis}"), ("wavelengths", *_MILLIMETRES))
    for axis in "xyz"
}


def parse_positions(data: bytes, name: str, frequency_ghz: float | None = None) -> np.ndarray:
    """x, y and z in wavelengths, as [element, 3], in the file's order."""
    table = read_table(data, name, _COLUMNS, [("x",)], optional=("y", "z"))
    lengths = [unit for _, unit in table.values() if unit in _MILLIMETRES]
    positions = np.zeros((len(table["x"].numbers), 3))
    for axis, (numbers, unit) in table.items():
        if np.abs(numbers).max() > 1e9:
            raise InputError(f"{name}: {axis} holds a number too large for a position")
        if unit in _MILLIMETRES:
            if frequency_ghz is None or not 0 < frequency_ghz < 1e9:
                raise InputError(
                    f"{name}: {axis} is in {unit}; give a frequency in GHz above zero, "
                    "or positions in wavelengths"
                )
            numbers = numbers * _MILLIMETRES[unit] * frequency_ghz / LIGHT_MM_GHZ
        elif lengths and numbers.any():
            raise InputError(
                f"{name}: one column is in {lengths[0]} and {axis} is not; "
                "give every column a unit of length, or none"
            )
        positions[:, "xyz".index(axis)] = numbers
    return positions
