"""Weights as a table: a header, then a row for each element."""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.text.cells import UNITS, check_thousands
from swarmbeam.files.text.table import Column, HeadedRows, find_columns, number, texts

_WATTS = {"w": 1.0, "mw": 1e-3, "kw": 1e3, "uw": 1e-6, "μw": 1e-6}
_DECIBEL_WATTS = {"dbw": 0, "dbm": -30}
_VOLTS = {"linear": 1.0, "mv": 1e-3, "kv": 1e3}
_POWERS = (*_WATTS, *_DECIBEL_WATTS)
_COLUMNS = {
    "amplitude": Column(
        ("amplitude", "amplitudes", "amp", "magnitude", "mag"), ("linear", "db", *_POWERS, "mv")
    ),
    "power": Column(("power",), (*_POWERS, "db")),
    "phase_deg": Column(("phase", "phases"), ("deg", "rad")),
    "real": Column(("real", "re"), ("linear",)),
    "imag": Column(("imag", "im", "imaginary"), ("linear",)),
}
_NEEDS = [("amplitude", "phase_deg"), ("real", "imag"), ("power", "phase_deg")]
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
    if "real" in pair:
        values = table.read(pair, _COLUMNS)
        weights = values["real"].numbers + 1j * values["imag"].numbers
    else:
        amplitude = _amplitudes(*_with_units(table, pair[0]), name)
        phase, units = _with_units(table, "phase_deg")
        weights = amplitude * np.exp(1j * np.where(units == "rad", phase, np.radians(phase)))
    whose = {key: column for key in _WHOSE if (column := _whose(table, key)) is not None}
    if positions is None and not whose and (sources := _source_numbers(table)) is not None:
        whose = {"element": sources}
    with suppress(ValueError):  # a wrong count, or wrong positions, which the study will name
        return weights[_order(whose, positions)]
    return weights


def _with_units(table: HeadedRows, key: str) -> tuple[np.ndarray, np.ndarray]:
    """A column's numbers and the unit of each. HFSS writes one after every number, like "4W"."""
    column = table.pick(key, _COLUMNS)
    assert column is not None
    cells = [(line, row[column.place]) for line, row in table.rows]
    endings = (re.search(r"\d\.? ?([^\W\d_]{1,8})$", cell[-40:].lower()) for _, cell in cells)
    units = [UNITS.get(ending[1], ending[1]) if ending else column.unit for ending in endings]
    known = {*_COLUMNS[key].units, *(_VOLTS if key == "amplitude" else ())}
    # Levels in dB count from the largest, so they do not mix with others.
    if set(units) <= {column.unit} or not set(units) <= known or "db" in {*units, column.unit}:
        if set(units) == {"db"}:
            column = column._replace(unit="db")
        values = table.rows.numbers([column])[0][:, 0]
        return values, np.full(len(values), column.unit)
    name = table.rows.name
    check_thousands(cells, table.rows.separator == ";", name)
    found = [
        number(cell, unit, f"{name}, line {line}: {key}")
        for (line, cell), unit in zip(cells, units, strict=True)
    ]
    return np.array(found), np.array(units)


def _amplitudes(values: np.ndarray, units: np.ndarray, name: str) -> np.ndarray:
    """A source in watts has the square root of its power as its amplitude."""
    if units[0] == "db":
        return 10 ** (values / 20 - values.max() / 20)
    is_power = np.isin(units, _POWERS)
    if not is_power.any():
        if values.min() < 0 and values.max() <= 0:
            raise InputError(
                f"{name}: no amplitude is above zero; if they are in dB, head them 'amplitude (dB)'"
            )
        return values * [_VOLTS[unit] for unit in units]
    if values[~is_power].any():
        raise InputError(f"{name}: some amplitudes are powers and others are not; use one kind")
    watts = np.zeros(len(values))
    for row in np.flatnonzero(is_power):
        if units[row] in _WATTS:
            watts[row] = values[row] * _WATTS[units[row]]
        else:
            watts[row] = 10 ** (min(values[row] + _DECIBEL_WATTS[units[row]], 1000) / 10)
    if watts.min() < 0:
        raise InputError(f"{name}: a power in watts is below zero")
    return np.sqrt(watts)


def _source_numbers(table: HeadedRows) -> np.ndarray | None:
    """The one number in which HFSS's sources differ. It may list P10:1 before P2:1."""
    if table.headings[0].lower() != "source":
        return None
    parts = [re.split(r"(\d{1,9})", row[0][:200]) for _, row in table.rows]
    if len(set(map(len, parts))) > 1:
        return None
    varying = [part for part in zip(*parts, strict=True) if len(set(part)) > 1]
    if len(varying) != 1 or not all(map(str.isdecimal, varying[0])):
        return None
    return np.array([int(cell) for cell in varying[0]], float)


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
