"""Weights as a table: a header, then a row for each element."""

from contextlib import suppress
from typing import Any

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.text.table import Column, HeadedRows, find_columns, number, texts

_COLUMNS = {
    "amplitude": Column(("amplitude", "amplitudes", "amp", "magnitude", "mag"), ("linear", "db")),
    "phase_deg": Column(("phase", "phases"), ("deg", "rad")),
    "real": Column(("real", "re"), ("linear",)),
    "imag": Column(("imag", "im", "imaginary"), ("linear",)),
}
_NEEDS = [("amplitude", "phase_deg"), ("real", "imag")]
_LENGTHS = ("wavelengths", "mm", "cm", "m", "inches")
_WHOSE = {
    "beam": Column(("beam",)),
    "x": Column(("x",), _LENGTHS),
    "y": Column(("y",), _LENGTHS),
    "z": Column(("z",), _LENGTHS),
    "element": Column(("element", "index")),
}


def parse_weights(data: bytes, name: str, positions: Any = None) -> np.ndarray:
    """The complex weights in the bytes of a file called `name`, in the array's order.

    `positions` is the study's own list, if it has one. Any other array is in order of x, then y.
    """
    table, pair = find_columns(texts(data, name), name, _COLUMNS, _NEEDS)
    values = table.read(pair, _COLUMNS)
    if "real" in values:
        weights = values["real"].numbers + 1j * values["imag"].numbers
    else:
        (amplitude, amplitude_unit), (phase, phase_unit) = values["amplitude"], values["phase_deg"]
        if amplitude_unit == "db":
            amplitude = 10 ** (amplitude / 20 - amplitude.max() / 20)
        elif amplitude.min() < 0 and amplitude.max() <= 0:
            raise InputError(
                f"{name}: no amplitude is above zero; if they are in dB, head them 'amplitude (dB)'"
            )
        weights = amplitude * np.exp(1j * (phase if phase_unit == "rad" else np.radians(phase)))
    whose = {key: column for key in _WHOSE if (column := _whose(table, key)) is not None}
    with suppress(ValueError):  # a wrong count, or wrong positions, which the study will name
        return weights[_order(whose, positions)]
    return weights


def _whose(table: HeadedRows, key: str) -> np.ndarray | None:
    """A column that says whose each row is. The rows may have been sorted in a spreadsheet."""
    try:
        column = table.pick(key, _WHOSE)
    except InputError:  # such as "element name"
        return None
    if column is None:
        return None
    cells = [row[column.place] for _, row in table.rows]
    if 2 * sum(_is_number(cell, column.unit) for cell in cells) > len(cells):
        return table.rows.numbers([column])[0][:, 0]
    labels = {label: place for place, label in enumerate(dict.fromkeys(cells))}
    return np.array([labels[cell] for cell in cells], float) if key == "beam" else None


def _is_number(cell: str, unit: str) -> bool:
    try:
        number(cell, unit, "")
    except InputError:
        return False
    return True


def _order(table: dict[str, np.ndarray], positions: Any) -> np.ndarray | slice:
    axes = "xyz" if np.shape(positions)[1:] == (3,) and "z" in table else "xy"
    keys: list[str] = [key for key in ("beam", *axes) if key in table]
    if "x" not in table or (np.ndim(positions) == 2 and "y" not in table):
        keys, positions = [key for key in ("beam", "element") if key in table], None
    if not keys:
        return slice(None)
    order = _by([table[key] for key in keys])
    if np.ndim(positions) == 2:  # a free layout has an order of its own, in each beam
        places = np.transpose(positions)[: len(axes)]
        order = order.reshape(-1, len(positions))[:, _by(places).argsort()]
    return order.ravel()


def _by(columns: Any) -> np.ndarray:
    """The order that sorts by the first column, then by the next."""
    return np.lexsort([np.round(column / (np.ptp(column) or 1), 6) for column in columns[::-1]])
