"""The one reader of tables of numbers, as people and spreadsheets save them."""

import contextlib
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files import disk
from swarmbeam.files.text import workbook
from swarmbeam.files.text.cells import UNITS, clean, is_number, number, words
from swarmbeam.files.text.rows import SEPARATORS, Row, Rows, Wanted, split

__all__ = ["Column", "clean", "find_columns", "find_table", "head", "number", "texts"]

MAX_HEADER_ROW = 200
MAX_ROWS = 100_000
MAX_BYTES = 32 * 2**20
_HEAD_CHARACTERS = 2**18

_FILLERS = {
    "part", "position", "pos", "coordinate", "coord", "location", "element", "weight", "weights",
    "excitation", "shift", "relative", "rel", "value", "mask", "limit", "bound", "level", "from",
    "of", "off", "the", "array", "axis", "broadside", "boresight", "angle", "theta", "θ",
}  # fmt: skip
"""Words in a heading that change neither the quantity nor its unit."""


class Column(NamedTuple):
    """What a column may be called, and the units that it may be in; the first is the default."""

    names: tuple[str, ...]
    units: tuple[str, ...] = ("",)


class Values(NamedTuple):
    numbers: np.ndarray
    unit: str


class HeadedRows(NamedTuple):
    """`where` names the file and the header's line. A row of units is part of the `headings`."""

    where: str
    headings: list[str]
    rows: Rows

    def pick(self, key: str, columns: Mapping[str, Column]) -> Wanted | None:
        """The place and unit of a column, if the table has it."""
        units, named = columns[key].units, _named(self.headings, columns[key])
        if not named:
            return None
        usable = [(place, unit or units[0]) for place, unit in named if unit in ("", *units)]
        if not usable:
            raise InputError(
                f"{self.where}: {key} is in {named[0][1]!r:.40}; "
                f"it can be in {' or '.join(units) or 'no unit'}"
            )
        usable.sort(key=lambda spot: units.index(spot[1]))
        if len(usable) > 1 and usable[0][1] == usable[1][1]:
            raise InputError(f"{self.where}: there are two {key} columns; remove one")
        return Wanted(usable[0][0], key, usable[0][1])

    def has_unit(self, key: str, columns: Mapping[str, Column]) -> bool:
        return any(unit for _, unit in _named(self.headings, columns[key]))

    def read(self, keys: Sequence[str], columns: Mapping[str, Column]) -> dict[str, Values]:
        """Those of these columns that the table has."""
        wanted = [column for key in keys if (column := self.pick(key, columns))]
        values = self.rows.numbers(wanted)[0].T
        return {column.label: Values(values[at], column.unit) for at, column in enumerate(wanted)}


def texts(data: bytes, name: str, max_bytes: int = MAX_BYTES) -> dict[str, str]:
    """The text of a file, or of each sheet of a workbook, by the name that messages give it."""
    disk.check_size(len(data), name, max_bytes)
    if workbook.is_workbook(data):
        sheets = workbook.sheets(data, name, max_bytes)
        found = {f"{name}, sheet '{title}'": text for title, text in sheets.items()}
    else:
        found = {name: disk.decode(data, name)}
    if all(not text or text.isspace() for text in found.values()):
        raise InputError(f"{name} is empty")
    if name in found and _is_xml(found[name]):
        raise InputError(
            f"{name} is XML, which is not read; give a table as CSV or .xlsx, with a header row "
            "such as 'x (m), y (m)' for positions or 'theta, phi, gain (dBi)' for a pattern"
        )
    return found


def _is_xml(text: str) -> bool:
    start = text[:1000].lstrip()
    return start.startswith("<?xml") or bool(
        re.match(r"<[!A-Za-z]", start) and text[-1000:].rstrip().endswith(">")
    )


def find_columns(
    sheets: Mapping[str, str],
    name: str,
    columns: Mapping[str, Column],
    needs: Sequence[Sequence[str]],
) -> tuple[HeadedRows, Sequence[str]]:
    """The table that has one of the groups of columns in `needs`, and the first such group."""

    def groups(headings: list[str]) -> list[Sequence[str]]:
        return [group for group in needs if all(_named(headings, columns[key]) for key in group)]

    table = find_table(sheets, lambda headings: bool(groups(headings)))
    if table is None:
        wanted = ", or ".join(" and ".join(group) for group in needs)
        raise InputError(f"{name}: found no header row with the columns {wanted}")
    return table, groups(table.rows.header)[0]


def find_table(
    sheets: Mapping[str, str], is_header: Callable[[list[str]], bool], max_rows: int = MAX_ROWS
) -> HeadedRows | None:
    """The table under a row that `is_header` accepts."""
    found = [t for name, text in sheets.items() if (t := _find(text, name, is_header, max_rows))]
    if len(found) > 1:
        raise InputError(f"{found[0].where} and {found[1].where} both start a table; keep one")
    return found[0] if found else None


def head(text: str) -> list[str]:
    """The lines in which a header is looked for."""
    return text[:_HEAD_CHARACTERS].split("\n", MAX_HEADER_ROW)[:MAX_HEADER_ROW]


def _find(
    text: str, name: str, is_header: Callable[[list[str]], bool], max_rows: int
) -> HeadedRows | None:
    lines = head(text)
    candidates = []
    for separator in SEPARATORS:
        rows = top_rows(lines, separator, name)
        for at, (line, cells) in enumerate(rows):
            cells = _spaced_headings(lines[line - 1]) if separator == " " else cells
            if not is_header(cells := [cell[:200] for cell in cells]):
                continue
            below = [row for row in rows[at + 1 : at + 5] if re.search(r"\w", "".join(row[1]))]
            # A title may name the columns too, but the header is the row with numbers under it.
            units = bool(below) and _are_units(below[0][1])
            first = below[units][1] if len(below) > units else []
            parted_by = separator
            if len(first) == 1 and len(first[0].split()) == len(cells) > 1:
                first, parted_by = first[0].split(), " "  # only the header has commas
            numbers = sum(map(is_number, first))
            aligned = separator != " " or len(first) == len(cells)
            fit = (numbers > 0, len(first) <= len(cells), numbers, aligned, len(cells) > 1)
            candidates.append((fit, parted_by, line, cells, below[0] if units else None))
    if not candidates:
        return None
    _, separator, line, header, units_row = max(candidates, key=lambda candidate: candidate[0])
    last, units_cells = units_row or (line, [])
    headings = [
        f"{a} {b}".strip() for a, b in zip(header, units_cells + [""] * len(header), strict=False)
    ]
    body = text[sum(len(content) + 1 for content in lines[:last]) :]
    return HeadedRows(
        f"{name}, line {line}", headings, Rows(name, body, last + 1, separator, header, max_rows)
    )


def top_rows(lines: list[str], separator: str, name: str) -> list[Row]:
    text = "\n".join(lines)
    for attempt in (text, text.replace('"', "")):  # a title may hold a lone quote
        with contextlib.suppress(InputError):
            return list(split(attempt, separator, name))
    return []


def _spaced_headings(line: str) -> list[str]:
    """Headings parted by blanks, where a unit in brackets belongs to the heading before it."""
    line = clean(line[:20_000]).lstrip("#%/ ")
    if re.fullmatch(r"([^\[\]]+\[[^\[\]]*\]){3,}", line):
        return [heading.strip() for heading in re.findall(r"[^\]]+\]", line)]
    found = re.findall(r'"[^"]*"|[^\s(\[]+(?: *\([^()]*\)| *\[[^\[\]]*\])*', line)
    return [heading.strip('"') for heading in found]


def _are_units(cells: list[str]) -> bool:
    known = any(word in UNITS or word == "dbi" for cell in cells for word in words(cell))
    return known and all(len(words(cell)) < 3 and not re.search(r"\d", cell) for cell in cells)


def _named(headings: list[str], column: Column) -> list[tuple[int, str]]:
    """The place and the unit of each heading that names this column."""
    found = []
    for place, heading in enumerate(headings):
        said = words(heading)
        while len(said) > 1 and said[0] in _FILLERS and said[0] not in column.names:
            said.pop(0)
        if said and said[0] in column.names:
            rest = [word for word in said[1:] if word not in _FILLERS and word not in column.names]
            # "in" is a unit only at the end: "x (in)", but "x in mm".
            rest = [word for word in rest[:-1] if word != "in"] + rest[-1:]
            found.append((place, " ".join(dict.fromkeys(UNITS.get(w, w) for w in rest))))
    return found
