"""The one reader of tables of numbers, as people and spreadsheets save them."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files import disk

MAX_HEADER_ROW = 50
_DASHES = str.maketrans(dict.fromkeys("−–—‐‑", "-"))
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)

Row = tuple[int, list[str]]
"""A line number and the cells on that line."""


class Column(NamedTuple):
    """What a column may be called, and the units that it may be in; the first is the default."""

    names: tuple[str, ...]
    units: tuple[str, ...] = ()


class Values(NamedTuple):
    numbers: np.ndarray
    unit: str


_UNITS = {
    "°": "deg", "º": "deg", "o": "deg", "degs": "deg", "degree": "deg", "degrees": "deg",
    "radian": "rad", "radians": "rad",
    "lin": "linear", "v": "linear", "volt": "linear", "volts": "linear", "a": "linear",
    "normalized": "linear", "normalised": "linear",
}  # fmt: skip


def read_table(
    data: bytes, name: str, columns: Mapping[str, Column], needs: Sequence[Sequence[str]]
) -> dict[str, Values]:
    """The first group of `needs` whose columns are all in the file. Other columns are ignored."""
    text = disk.decode(data, name)
    for separator in ("\t", ";", ",", "|", " "):
        rows = _split(text, separator, name)
        for at, (line, cells) in enumerate(rows[:MAX_HEADER_ROW]):
            found = _headings(cells, columns)
            for group in needs:
                if all(key in dict(found) for key in group):
                    picked = _pick(found, group, columns, f"{name}, line {line}")
                    return _numbers(rows[at], rows[at + 1 :], picked, separator, name)
    wanted = ", or ".join(" and ".join(group) for group in needs)
    raise InputError(f"{name}: found no header row with the columns {wanted}")


def _split(text: str, separator: str, name: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [clean(cell) for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"{name}, line {reader.line_num}: {error}") from None
    return [(line, cells) for line, cells in rows if any(cells)]


def clean(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).translate(_DASHES).strip(" \t\n\u200b\ufeff'")


def _headings(cells: list[str], columns: Mapping[str, Column]) -> list[tuple[str, tuple[int, str]]]:
    """Each heading that names a wanted column: its key, its place and its unit."""
    found = []
    for place, cell in enumerate(cells):
        words = re.findall(r"[^\W_]+|[°%]", re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", cell).lower())
        for key, column in columns.items():
            if words and words[0] in column.names:
                units = dict.fromkeys(_UNITS.get(word, word) for word in words[1:])
                found.append((key, (place, " ".join(u for u in units if u not in ("in", "part")))))
    return found


def _pick(
    found: list[tuple[str, tuple[int, str]]],
    group: Sequence[str],
    columns: Mapping[str, Column],
    where: str,
) -> dict[str, tuple[int, str]]:
    picked = {}
    for key in group:
        units = columns[key].units
        named = [spot for other, spot in found if other == key]
        usable = [(place, unit or units[0]) for place, unit in named if unit in ("", *units)]
        if not usable:
            raise InputError(
                f"{where}: {key} is in '{named[0][1]}'; it can be in {' or '.join(units)}"
            )
        usable.sort(key=lambda spot: units.index(spot[1]))
        if len(usable) > 1 and usable[0][1] == usable[1][1]:
            raise InputError(f"{where}: there are two {key} columns; remove one")
        picked[key] = usable[0]
    return picked


def _numbers(
    header: Row, rows: list[Row], picked: dict[str, tuple[int, str]], separator: str, name: str
) -> dict[str, Values]:
    rows = [row for row in rows if not row[1][0].startswith("#") and row[1] != header[1]]
    if not rows:
        raise InputError(f"{name}: there are no rows under the header")
    values: dict[str, list[float]] = {key: [] for key in picked}
    for line, cells in rows:
        if any(cells[len(header[1]) :]):
            hint = "; with decimal commas, separate columns by semicolons" * (separator == ",")
            raise InputError(f"{name}, line {line}: more values than the header has columns{hint}")
        for key, (place, unit) in picked.items():
            cell = cells[place] if place < len(cells) else ""
            values[key].append(number(cell, unit, f"{name}, line {line}: {key}"))
    return {key: Values(np.array(values[key]), picked[key][1]) for key in picked}


def number(cell: str, unit: str, where: str) -> float:
    """A cell's value. It may have a decimal comma, and may repeat its column's unit."""
    text = cell.replace(",", ".")
    match = _NUMBER.match(text)
    suffix = text[match.end() :].strip().lower() if match else None
    if match and (not suffix or _UNITS.get(suffix, suffix) == unit):
        value = float(match[0])
        if math.isfinite(value):
            return value
    raise InputError(
        f"{where} should be a finite number, not {cell!r:.40}" if cell else f"{where} is empty"
    )
