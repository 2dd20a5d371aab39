"""The rows under a table's header, turned into numbers."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.text.cells import DASHES, check_thousands, clean, number

SEPARATORS = ("\t", ";", ",", "|", " ")
MAX_LINE = 2**20
"""Characters."""
_CHUNK = 2**17
_TOTAL = re.compile(r"(grand )?(totals?|sum|average|mean):?", re.IGNORECASE)

Row = tuple[int, list[str]]
"""A line number and the cells on that line."""


class Wanted(NamedTuple):
    """A column to read. `empty` says that a cell may be empty, which gives NaN."""

    place: int
    label: str
    unit: str = ""
    empty: bool = False


def split(text: str, separator: str, name: str, first_line: int = 1) -> Iterator[Row]:
    """The rows that are not empty. A space as the separator stands for any run of blanks."""
    if separator == " ":
        for line, content in enumerate(text.split("\n"), first_line):
            if cells := [cell.strip('"') for cell in clean(content).split()]:
                yield line, cells
        return
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            line = first_line + reader.line_num - 1
            if cells and "\n" in cells[-1] and text.count('"') % 2:
                raise InputError(
                    f"{name}, line {line - cells[-1][:-1].count(chr(10))}: a quote is not closed"
                )
            cells = [clean(cell) for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield line, cells
    except csv.Error as error:
        raise InputError(f"{name}, line {first_line + reader.line_num - 1}: {error}") from None


def separator_of(line: str, width: int) -> str:
    """The separator that parts a line into `width` cells."""
    for separator in SEPARATORS[:-1]:
        cells = line.strip(separator + " ").split(separator)
        # In "0,5 10" the comma is a decimal comma.
        if len(cells) == width and not any(re.search(r"\d\s+[-+\d]", cell) for cell in cells):
            return separator
    return " "


@dataclass
class Rows:
    """`text` starts at line `first_line` of the file called `name`."""

    name: str
    text: str
    first_line: int
    separator: str
    header: list[str]
    max_rows: int

    def __iter__(self) -> Iterator[Row]:
        for count, row in enumerate(
            row for line, chunk in self._chunks() for row in self._cells(line, chunk)
        ):
            self._check_count(count + 1)
            yield row

    def numbers(self, wanted: Sequence[Wanted]) -> tuple[np.ndarray, np.ndarray]:
        """The values, as [row, wanted column], and the line of each row."""
        values, lines, count = [], [], 0
        for line, chunk in self._chunks():
            block, at = self._at_once(line, chunk, wanted) or self._by_cell(line, chunk, wanted)
            values.append(block)
            lines.append(at)
            self._check_count(count := count + len(block))
        if not count:
            raise InputError(f"{self.name}: there are no rows under line {self.first_line - 1}")
        return np.concatenate(values), np.concatenate(lines)

    def check_ending(self) -> None:
        """Refuse a program's output that stops inside its last line."""
        if self.text.endswith("\n"):
            return
        rows = [
            cells
            for _, cells in split(self.text[-4096:].replace('"', ""), self.separator, self.name)
        ]
        # What follows the decimal mark has the same length in each row, if the format is fixed.
        shapes = [(len(row), len(re.sub(r"^[^.,]*", "", row[-1]))) for row in rows[1:][-13:]]
        if len(shapes) > 8 and len(set(shapes[:-1])) == 1 and shapes[-1] < shapes[0]:
            line = self.first_line + self.text.count("\n")
            raise InputError(f"{self.name}, line {line}: the file is cut short inside this line")

    def _check_count(self, count: int) -> None:
        if count > self.max_rows:
            raise InputError(f"{self.name} has more than the limit of {self.max_rows} rows")

    def _chunks(self) -> Iterator[tuple[int, str]]:
        """Runs of whole lines, so that one odd line does not slow the rest of a large file."""
        start, line = 0, self.first_line
        while start < len(self.text):
            end = self.text.find("\n", start + _CHUNK) + 1 or len(self.text)
            if end - start > _CHUNK + MAX_LINE:
                line += self.text.count("\n", start, end - 1)
                raise InputError(f"{self.name}, line {line}: too long for a row of a table")
            chunk = self.text[start:end]
            if chunk.strip():
                yield line, chunk
            start, line = end, line + chunk.count("\n")

    def _cells(self, first_line: int, chunk: str) -> Iterator[Row]:
        for line, cells in split(chunk, self.separator, self.name, first_line):
            ruled = len(cells[0]) > 2 and not "".join(cells).strip("-=_ ")
            if ruled or cells == self.header or re.match(r"#(?![A-Z/0]+[!?]|N/A)|//|```", cells[0]):
                continue
            if len(cells) > len(self.header):
                if "".join(cells) == "".join(self.header).replace(" ", ""):
                    continue
                hint = "; with decimal commas, separate columns by semicolons"
                raise InputError(
                    f"{self.name}, line {line}: more values than the {len(self.header)} columns"
                    + (hint if self.separator == "," else "")
                )
            if self.separator == " " and len(cells) < len(self.header):
                # Blanks cannot show which cell is the empty one.
                raise InputError(
                    f"{self.name}, line {line}: found {len(cells)} of {len(self.header)} values"
                )
            yield line, cells + [""] * (len(self.header) - len(cells))

    def _by_cell(
        self, first_line: int, chunk: str, wanted: Sequence[Wanted]
    ) -> tuple[np.ndarray, np.ndarray]:
        rows = list(self._cells(first_line, chunk))
        totals = [line for line, cells in rows if _TOTAL.fullmatch(cells[0])]
        if len(rows) > 2 and totals == [rows[-1][0]]:
            raise InputError(f"{self.name}, line {totals[0]}: this is a row of totals; remove it")
        used = [(line, cells[column.place]) for line, cells in rows for column in wanted]
        if any("," in cell for _, cell in used):
            check_thousands(used, self.separator == ";", self.name)
        values = [
            self._value(line, cell, column)
            for (line, cell), column in zip(used, itertools.cycle(wanted))
        ]
        return np.reshape(values, (-1, len(wanted))), np.array([line for line, _ in rows], int)

    def _value(self, line: int, cell: str, column: Wanted) -> float:
        if column.empty and cell in ("", "-"):
            return np.nan
        if column.unit == "db" and cell.lower() in ("-inf", "-infinity", "-∞"):
            return -400.0  # the logarithm of an exact null
        return number(cell, column.unit, f"{self.name}, line {line}: {column.label}")

    def _at_once(
        self, first_line: int, chunk: str, wanted: Sequence[Wanted]
    ) -> tuple[np.ndarray, np.ndarray] | None:
        """NumPy's reading of rows that are all plain numbers, or None if they need more care."""
        if not chunk.isascii():
            chunk = chunk.translate(DASHES)
        if self.separator != "," and "," in chunk:
            if "." in chunk or not re.search(r"(?<!\d)0,\d|,(\d\d?|\d{4,})(?!\d)|,\d+[eE]", chunk):
                return None
            chunk = chunk.replace(",", ".")
        lines = chunk.removesuffix("\n").split("\n")
        if self.separator != " ":
            lines = [line.rstrip(self.separator + " ") for line in lines]
        if not any(map(str.strip, lines)) or chunk.count('"') % 2:
            return None
        try:
            delimiter = self.separator.strip(" ") or None
            block = np.loadtxt(lines, delimiter=delimiter, comments=None, quotechar='"', ndmin=2)
        except ValueError:
            return None
        filled = np.arange(len(lines))
        if len(block) < len(lines):
            filled = np.flatnonzero([bool(line.strip()) for line in lines])
        if block.shape != (len(filled), len(self.header)):
            return None
        block = block[:, [column.place for column in wanted]]
        return (block, first_line + filled) if np.isfinite(block).all() else None
