"""HFSS far-field data (.ffd): the ranges of θ and φ, then Eθ and Eφ for each frequency."""

import itertools
import re

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns.pattern import MAX_DIRECTIONS, MAX_FREQUENCIES
from swarmbeam.files.patterns.samples import SampledFile, Samples
from swarmbeam.files.text.cells import clean, number
from swarmbeam.files.text.rows import Rows, Wanted, separator_of, split
from swarmbeam.files.text.table import head

_PARTS = ["Re Eθ", "Im Eθ", "Re Eφ", "Im Eφ"]
_START = re.compile(r"([-+.\deE \t]+\n){2}Frequencies \d+\s")
_KEYWORD = re.compile(r'\n[ \t"]*frequenc(y|ies)\b([^\n]*)', re.IGNORECASE)


def is_unmistakable(text: str) -> bool:
    """Whether it starts just as HFSS writes it, so that no header need be looked for."""
    return bool(_START.match(text[:400])) and recognises(text)


def recognises(text: str) -> bool:
    rows = [cells for _, cells in _numeric_lines(text)]
    ranges = [len(cells) == 3 and cells[2].isdigit() for cells in rows[:2]]
    # A third line of three numbers is a table with no header.
    return ranges == [True, True] and all(len(cells) != 3 for cells in rows[2:3])


def _numeric_lines(text: str) -> list[tuple[int, list[str]]]:
    """The first three lines near the top that hold only numbers."""
    found: list[tuple[int, list[str]]] = []
    for line, content in enumerate(head(text), 1):
        content = re.sub(r'[°"]', "", clean(content[:200]))
        if re.fullmatch(r"[-+.]*\d[-+.,;\deE\s]*", content):
            found += split(content, separator_of(content, 3), "", line)
        if len(found) == 3:
            break
    return found


def read(text: str, name: str) -> SampledFile:
    ranges = _numeric_lines(text)[:2]
    theta, phi = (_axis(cells, f"{name}, line {line}") for line, cells in ranges)
    if (count := len(theta) * len(phi)) > MAX_DIRECTIONS:
        raise InputError(f"{name} has more than the limit of {MAX_DIRECTIONS} directions")
    blocks = _blocks(text, ranges[1][0], name)
    blocks[-1][1].check_ending()
    found = []
    for frequency, rows in blocks:
        values, lines = rows.numbers([Wanted(*part) for part in enumerate(_PARTS)])
        if len(values) != count:
            raise InputError(
                f"{name}, line {lines[-1]}: {len(values)} rows end here, but {len(theta)} × "
                f"{len(phi)} directions need {count}; the file is cut short or damaged"
            )
        field = np.ascontiguousarray(values).view(complex).reshape(len(theta), len(phi), 2)
        found.append(Samples(theta, phi, field, frequency))
    # Its volts are for whatever fed the port, which the file does not say. So they give no gain.
    return SampledFile(name, "hfss", found, [])


def _axis(cells: list[str], where: str) -> np.ndarray:
    start, stop, count = (number(cell, "deg", f"{where}: the range of angles") for cell in cells)
    if count > MAX_DIRECTIONS:
        raise InputError(f"{where}: more than the limit of {MAX_DIRECTIONS} directions")
    if count < 1 or max(abs(start), abs(stop)) > 720 or (start == stop and count > 1):
        raise InputError(f"{where}: expected a first and a last angle in degrees, and a count")
    return np.linspace(start, stop, int(count))


def _blocks(text: str, line: int, name: str) -> list[tuple[float | None, Rows]]:
    """The frequency in GHz and the rows of each block below `line`."""
    start = sum(len(content) + 1 for content in head(text)[:line]) - 1
    marks = list(itertools.islice(_KEYWORD.finditer(text, start), MAX_FREQUENCIES + 2))
    if len(marks) > MAX_FREQUENCIES + 1:
        raise InputError(f"{name} has more than the limit of {MAX_FREQUENCIES} frequencies")
    blocks: list[tuple[float | None, Rows]] = []
    frequency, promised = None, None
    for mark in [*marks, None]:
        body = text[start + 1 : mark.start() + 1 if mark else None]
        if (first := re.search(r"\d[^\n]{0,400}", body)) or frequency is not None:
            separator = separator_of(first[0] if first else "", 4)
            blocks.append(
                (frequency, Rows(name, body, line + 1, separator, _PARTS, MAX_DIRECTIONS))
            )
        if mark:
            start, line = mark.end(), line + 1 + body.count("\n")
            said = clean(mark[2]).strip(' \t,;"')
            value = number(said, "hz", f"{name}, line {line}: frequenc{mark[1].lower()}")
            frequency, promised = (value / 1e9, promised) if mark[1] in "yY" else (None, value)
    if len(blocks) != (promised or len(blocks)) or not blocks:
        raise InputError(
            f"{name}: found fields for {len(blocks)} of {promised or 1:g} frequencies; "
            "the file is cut short or damaged"
        )
    if len(blocks) > 1 and any(frequency is None for frequency, _ in blocks):
        raise InputError(f"{name}: some rows have no Frequency line above them")
    return blocks
