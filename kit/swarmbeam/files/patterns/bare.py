"""Tables with no header, or with one that says nothing known: an angle, and then levels."""

import itertools
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns.headings import Heading
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.pattern import MAX_ROWS
from swarmbeam.files.reading import Ambiguous, Reading
from swarmbeam.files.text.cells import is_number
from swarmbeam.files.text.rows import SEPARATORS, Rows, Wanted
from swarmbeam.files.text.table import HeadedRows, head, top_rows

_FEWEST_ROWS = 3
_UNNAMED = "column {}"


def find(sheets: Mapping[str, str]) -> HeadedRows | None:
    found = [table for name, text in sheets.items() if (table := _find(text, name))]
    if len(found) > 1:
        raise InputError(f"{found[0].where} and {found[1].where} both start a table; keep one")
    return found[0] if found else None


def _find(text: str, name: str) -> HeadedRows | None:
    lines = head(text)
    for separator in SEPARATORS:
        rows = top_rows(lines, separator, name)
        # A row that starts with a number belongs to the table, so a bad one is refused later.
        at = next((at for at, (_, cells) in enumerate(rows) if is_number(cells[0])), len(rows))
        first = [cells for _, cells in rows[at : at + _FEWEST_ROWS]]
        width = max((len(cells) for cells in first if all(map(is_number, cells))), default=0)
        if len(first) < _FEWEST_ROWS or width < 2:
            continue
        line = rows[at][0]
        headings = [_UNNAMED.format(number) for number in range(1, width + 1)]
        if at and len(above := rows[at - 1][1]) == width:
            headings = [cell[:200] for cell in above]
        body = text[sum(len(content) + 1 for content in lines[: line - 1]) :]
        rows_below = Rows(name, body, line, separator, headings, MAX_ROWS)
        return HeadedRows(f"{name}, line {line}", headings, rows_below)
    return None


def starts_with_numbers(table: HeadedRows) -> bool:
    """Otherwise its header is only a title that mentions an angle."""
    with suppress(InputError):
        for _, cells in itertools.islice(table.rows, 1):
            return sum(map(is_number, cells)) > 1
    return False


def meanings(
    table: HeadedRows, chosen: int | None, reading: Reading, notes: Notes
) -> list[Heading | None]:
    """`chosen` is the place of the column that the user names."""
    width, headed = len(table.headings), table.headings[0] != _UNNAMED.format(1)
    if chosen is None and (headed or width > 2) and not (width <= 3 and reading.given()):
        raise Ambiguous(
            f"{table.where}: there is no header row with theta, phi and a gain, or with angle and "
            "gain. If the angles come first, give the number of the levels' column as "
            "element.column"
        )
    level = width - 1 if chosen is None else chosen
    if level == 0:
        raise Ambiguous(f"{table.where}: the first column is the angle, so element.column is not 1")
    wanted = [Wanted(0, "the angle", "deg"), Wanted(1, table.headings[1], "db")]
    first, second = table.rows.numbers(wanted)[0].T
    found: list[Heading | None] = [None] * width
    found[level] = Heading("size", quantity="power")  # so that a missing unit is not guessed
    if level > 1 and (len(np.unique(first)) < len(first) - 1 or not np.ptp(second)):
        # φ goes all the way round. So does the θ of cuts through the axis, but from below zero.
        may_be_phi = first.min() >= 0 or reading.angles in ("elevation", "boresight")
        phi_first = may_be_phi and np.ptp(first) > 180 >= np.ptp(second) > 0
        names = ("phi", "theta") if phi_first else ("theta", "phi")
        found[:2] = map(Heading, names)
        notes.add(
            f"No header is known: {names[0]}, {names[1]} and column {level + 1} as the level "
            "are read."
        )
        return found
    steps = np.diff(first)
    if min((steps <= 0).sum(), (steps >= 0).sum()) > 1 or not steps.any():  # once, at a seam
        raise InputError(
            f"{table.where}: there is no header, and the first column does not rise or fall as "
            "an angle would; add a header such as 'angle, gain (dB)'"
        )
    found[0] = Heading("angle")
    notes.add(f"No header is known: column 1 is read as the angle, and {level + 1} as the level.")
    return found
