"""HFSS far-field data (.ffd): the ranges of θ and φ, then Eθ and Eφ for each frequency."""

import itertools
import re

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns.blocks import FIELD_PARTS, ghz_of
from swarmbeam.files.patterns.headings import GIGAHERTZ
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.pattern import MAX_DIRECTIONS, MAX_FREQUENCIES
from swarmbeam.files.patterns.samples import SampledFile, Samples
from swarmbeam.files.text.cells import clean, number
from swarmbeam.files.text.rows import Rows, Wanted, separator_of, split
from swarmbeam.files.text.table import head

TITLE, SUFFIXES = "HFSS .ffd", (".ffd",)
_KEYWORD = re.compile(r'\n[ \t"]*+(freq(?:uency|uencies|s)?)\b[.:=]?([^\n]*)', re.IGNORECASE)


def recognises(text: str) -> bool:
    rows = _numeric_lines(text)
    if [len(cells) == 3 and cells[2].isdigit() for _, cells in rows[:2]] != [True, True]:
        return False
    # Two rows of a table look the same, but more of its rows, or nothing, would follow them.
    below = "\n".join(head(text)[rows[1][0] - 1 :])
    return len(rows[2][1]) != 3 if len(rows) > 2 else bool(_KEYWORD.search(below))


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
        values, lines = rows.numbers([Wanted(*part) for part in enumerate(FIELD_PARTS)])
        if len(values) != count:
            raise InputError(
                f"{name}, line {lines[-1]}: {len(values)} rows end here, but {len(theta)} × "
                f"{len(phi)} directions need {count}; the file is cut short or damaged"
            )
        field = np.ascontiguousarray(values).view(complex).reshape(len(theta), len(phi), 2)
        found.append(Samples(theta, phi, field, frequency))
    # Its volts are for whatever fed the port, which the file does not say. So they give no gain.
    return SampledFile(name, "hfss", found, Notes())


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
    for mark, after in itertools.pairwise([*marks, None, None]):
        body = text[start + 1 : mark.start() + 1 if mark else None]
        if (first := re.search(r"\d[^\n]{0,400}", body)) or frequency is not None:
            separator = separator_of(first[0] if first else "", 4)
            blocks.append(
                (frequency, Rows(name, body, line + 1, separator, FIELD_PARTS, MAX_DIRECTIONS))
            )
        if mark:
            start, line = mark.end(), line + 1 + body.count("\n")
            said = clean(mark[2]).strip(' \t,;:="')
            value = _hertz(said, f"{name}, line {line}: {mark[1].lower()}")
            # "Freq" stands for either word. Only a count has another keyword right under it.
            alone = mark is marks[0] and after and not text[start : after.start()].strip()
            if mark[1].lower().endswith("s") or alone:
                frequency, promised = None, value
            else:
                frequency = ghz_of(value, f"{name}, line {line}")
    if len(blocks) != (promised or len(blocks)) or not blocks:
        raise InputError(
            f"{name}: found fields for {len(blocks)} of {promised or 1:g} frequencies; "
            "the file is cut short or damaged"
        )
    if len(blocks) > 1 and any(frequency is None for frequency, _ in blocks):
        line = next(rows.first_line for frequency, rows in blocks if frequency is None)
        raise InputError(f"{name}, line {line}: these rows have no Frequency line above them")
    return blocks


def _hertz(said: str, where: str) -> float:
    """HFSS writes no unit, but those who edit its files do."""
    unit = re.search(r"[kmgt]?hz$", said.lower())
    value = number(said.lower(), unit[0] if unit else "", where)
    return value * 1e9 * GIGAHERTZ[unit[0]] if unit else value
