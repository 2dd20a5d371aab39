"""Element positions as a table: a header, then a row for each element."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.errors import InputError, unknown
from swarmbeam.files.text.cells import UNITS, is_number
from swarmbeam.files.text.table import Column, HeadedRows, find_columns, texts

LIGHT_MM_GHZ = 299.792458
MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "inches": 25.4}
LENGTHS = ("wavelengths", *MILLIMETRES)
TOO_CLOSE, TOO_FAR = 0.2, 3
"""Wavelengths between neighbours. Beyond these, a length is likelier to be in another unit."""
USUAL_SPACING = 0.3, 1.0
_COLUMNS = {axis: Column((axis, f"{axis}pos", f"pos{axis}"), LENGTHS) for axis in "xyz"}


def parse_positions(
    data: bytes, name: str, frequency_ghz: float | None = None, given_unit: object = None
) -> np.ndarray:
    """x, y and z in wavelengths, as [element, 3], in the file's order.

    `given_unit` is the study's `array.unit`, which stands in for that of the headings.
    """
    headed, _ = find_columns(texts(data, name), name, _COLUMNS, [("x",)])
    table = headed.read("xyz", _COLUMNS)
    if given_unit is not None:
        unit = UNITS.get(str(given_unit).lower(), "")
        if unit not in LENGTHS:
            raise unknown("array.unit", str(given_unit), LENGTHS)
        table = {axis: values._replace(unit=unit) for axis, values in table.items()}
    lengths = [unit for _, unit in table.values() if unit in MILLIMETRES]
    positions = np.zeros((len(table["x"].numbers), 3))
    for axis, (numbers, unit) in table.items():
        if np.abs(numbers).max() > 1e9:
            raise InputError(f"{name}: {axis} holds a number too large for a position")
        if unit in MILLIMETRES:
            if frequency_ghz is None or not 0 < frequency_ghz < 1e9:
                raise InputError(
                    f"{name}: {axis} is in {unit}; give a frequency in GHz above zero, "
                    "or positions in wavelengths"
                )
            numbers = numbers * MILLIMETRES[unit] * frequency_ghz / LIGHT_MM_GHZ
        elif lengths and numbers.any():
            raise InputError(
                f"{name}: one column is in {lengths[0]} and {axis} is not; "
                "give every column a unit of length, or none"
            )
        positions[:, "xyz".index(axis)] = numbers
    check_apart(positions, lambda row: _row_name(headed, row), name)
    return positions


def names_a_unit(data: bytes, name: str) -> bool:
    """Whether the heading of x in such a file has a unit, even the default one."""
    headed, _ = find_columns(texts(data, name), name, _COLUMNS, [("x",)])
    return headed.has_unit("x", _COLUMNS)


def spacing_of(positions: ArrayLike) -> float:
    """The median distance to the nearest element. `positions` has two or more."""
    places = np.asarray(positions, float)
    places = places.reshape(len(places), -1)
    some = places[:: 1 + len(places) // 32]  # so that a large array is quick too
    distances = np.linalg.norm(some[:, None] - places, axis=2)
    return float(np.median(np.sort(distances)[:, 1]))


def likelier_unit(positions: Sequence[Any], ghz: float | None) -> str | None:
    """The unit that positions seem to be in, if they are odd as wavelengths."""
    if len(positions) < 2:
        return None
    spacing, (low, high) = spacing_of(positions), USUAL_SPACING
    if ghz and not low <= round(spacing, 6) <= high:
        for unit in ("m", "cm", "mm"):
            if low <= spacing * MILLIMETRES[unit] * ghz / LIGHT_MM_GHZ <= high:
                return unit
    if spacing < TOO_CLOSE:
        return "m"
    return "mm" if spacing > TOO_FAR else None


def check_apart(positions: np.ndarray, called: Callable[[int], str], name: str) -> None:
    """Refuse two elements in one place. `called` gives the words for a row, from its index."""
    first_at: dict[tuple[float, ...], int] = {}
    for row, place in enumerate(map(tuple, positions.tolist())):
        if (first := first_at.setdefault(place, row)) != row:
            raise InputError(
                f"{name}: two elements are in the same place: {called(first)} and {called(row)}"
            )


def _row_name(table: HeadedRows, row: int) -> str:
    """Its line, and its label if it has one."""
    line, cells = list(table.rows)[row]
    places = {column.place for axis in "xyz" if (column := table.pick(axis, _COLUMNS))}
    labels = [
        cell for at, cell in enumerate(cells) if cell and not (at in places or is_number(cell))
    ]
    if not labels and 0 not in places:
        labels = cells[:1]
    return f"row '{labels[0][:40]}' (line {line})" if labels else f"line {line}"
