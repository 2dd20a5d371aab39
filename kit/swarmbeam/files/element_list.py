"""HFSS's list of an array's elements: each one's source, pattern file, and position in metres."""

import re
from typing import NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files import disk
from swarmbeam.files.patterns import suffixes
from swarmbeam.files.positions import LIGHT_MM_GHZ, check_apart
from swarmbeam.files.text import workbook
from swarmbeam.files.text.cells import number
from swarmbeam.files.text.rows import SEPARATORS, split
from swarmbeam.files.text.table import MAX_BYTES, head

_HEADER = re.compile(
    r"(?i)\W*source[\W_]*name\W+file[\W_]*name\W+x(\W+m)?\W+y(\W+m)?\W+z(\W+m)?\W*"
)
MAX_ROWS = 4096


class ElementList(NamedTuple):
    files: list[str]
    metres: np.ndarray
    """[element, xyz]"""

    def positions(self, frequency_ghz: float) -> np.ndarray:
        """In wavelengths."""
        return self.metres * 1000 * frequency_ghz / LIGHT_MM_GHZ


def parse_element_list(data: bytes, name: str) -> ElementList | None:
    """None if the file is something else."""
    if len(data) > MAX_BYTES or workbook.is_workbook(data):
        return None
    text = disk.decode(data, name)
    top = head(text)
    at = next((at for at, line in enumerate(top) if _HEADER.fullmatch(line[:400])), None)
    if at is None:
        return None
    separator = next(mark for mark in SEPARATORS if mark in top[at] or mark == " ")
    body = "".join(text.split("\n", at + 1)[at + 1 :])
    files: list[str] = []
    metres, rows = [], []
    for line, cells in split(body, separator, name, at + 2):
        where = f"{name}, line {line}"
        if len(cells) < 5:  # there are more if the source's name has blanks in it
            raise InputError(f"{where}: expected a source, a file name, and x, y and z in metres")
        if len(files) == MAX_ROWS:
            raise InputError(f"{name} lists more than the limit of {MAX_ROWS} elements")
        file, *place = cells[-4:]
        has_suffix = file.lower().endswith(tuple(suffixes()))
        files.append(file if has_suffix else f"{file}.ffd")
        metres.append([number(cell, "m", f"{where}: the position") for cell in place])
        rows.append(f"row '{cells[0][:40]}' (line {line})")
        if max(map(abs, metres[-1])) > 1e6:
            raise InputError(f"{where}: a number is too large for a position")
    if not files:
        raise InputError(f"{name} lists no elements")
    check_apart(np.array(metres), lambda row: rows[row], name)
    return ElementList(files, np.array(metres))
