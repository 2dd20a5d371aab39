"""A mask's limit as people type it: a corner on each line, and an empty line between pieces."""

import re
import tomllib
from typing import Any

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.text import table
from swarmbeam.files.text.cells import words
from swarmbeam.files.text.table import Column

MAX_CORNERS = 4000
COLUMNS = {
    "angle": Column(
        ("angle", "angles", "theta", "θ", "azimuth", "az", "elevation", "el"), ("deg", "rad")
    ),
    "upper": Column(("upper", "max", "maximum", "high"), ("db",)),
    "lower": Column(("lower", "min", "minimum", "low"), ("db",)),
    "level": Column(("level", "db", "gain", "value"), ("db",)),
    "limit": Column(("limit", "type", "kind", "bound"), ("", "db")),
}
"""The headings of a mask in a spreadsheet."""


def format_corners(limit: Any) -> str:
    return "\n\n".join(
        "\n".join(f"{angle:.10g}, {level:.10g}" for angle, level in piece)
        for piece in pieces(limit)
    )


def parse_corners(text: str, name: str) -> Any:
    """The limit as a study holds it. A list from a study or cells from a spreadsheet do too."""
    if text.lstrip().startswith("["):
        try:
            return checked(tomllib.loads(f"list = {table.clean(text)}")["list"])
        except (ValueError, RecursionError):
            raise InputError(f"{name}: this is not a list of [angle, dB] corners") from None
    if (pasted := _under_header(text, name)) is not None:
        return as_limit(pasted)
    found: list[list[list[float]]] = [[]]
    for number, line in enumerate(map(table.clean, text.splitlines()), 1):
        where = f"{name}, line {number}"
        line = line.replace('"', "").strip(";, \t")
        # A comma between digits is a decimal comma, unless nothing else parts the two numbers.
        cells = re.split(r"\s*[;\t]\s*|,?\s+(?=[-+.\d])", line)
        cells = line.split(",") if len(cells) == 1 else cells
        if not line:
            found.append([])
        elif len(cells) == 2 and not any(found) and not re.search(r"\d", line):
            continue  # a header in other words
        elif len(cells) != 2:
            raise InputError(f"{where}: expected an angle and a level in dB, not {line!r:.40}")
        else:
            angle = table.number(cells[0].rstrip(" ,"), "deg", f"{where}: the angle")
            found[-1].append([angle, table.number(cells[1], "db", f"{where}: the level")])
    return as_limit([piece for piece in found if piece])


def _under_header(text: str, name: str) -> list[Any] | None:
    """The pieces in a paste with a header. Of an upper and a lower column, `name` picks one."""
    needs = [("angle", key) for key in ("upper", "lower", "level", "limit")]
    needs.sort(key=lambda group: group[1] not in words(name)[:1])
    try:
        pasted, (_, key) = table.find_columns(
            {name: "\n".join(text.splitlines())}, name, COLUMNS, needs
        )
    except InputError:
        return None
    if key in ("upper", "lower") and {"upper", "lower"} - {key} == set(words(name)[:1]):
        raise InputError(f"{pasted.where}: this column is the {key} limit")
    corners = read_corners(pasted, key)
    parts = np.split(corners, np.flatnonzero(np.diff(corners[:, 2]) > 1) + 1)
    return [piece for part in parts for piece in to_pieces(part, name)]


def read_corners(found: table.HeadedRows, key: str) -> np.ndarray:
    """Rows of angle in degrees, the level in column `key` (NaN where it is empty), and line."""
    angle, level = found.pick("angle", COLUMNS), found.pick(key, COLUMNS)
    if not (angle and level):
        return np.empty((0, 3))
    values, lines = found.rows.numbers([angle, level._replace(unit="db", empty=True)])
    if angle.unit == "rad":  # rounded, so that 1.5708 is 90°
        values[:, 0] = np.degrees(values[:, 0].clip(-1e9, 1e9)).round(2)
    return np.column_stack([values, lines])


def to_pieces(corners: np.ndarray, name: str) -> list[Any]:
    """The runs of `read_corners` rows between empty levels, each with its angles rising."""
    found = []
    for run in np.split(corners, np.flatnonzero(np.isnan(corners[:, 1]))):
        run = run[~np.isnan(run[:, 1])]
        if len(run):
            run = run[::-1] if run[0, 0] > run[-1, 0] else run
            if len(back := np.flatnonzero(run[1:, 0] < run[:-1, 0])):
                line = run[back[0] : back[0] + 2, 2].max()
                raise InputError(f"{name}, line {line:.0f}: the angles are out of order")
            found.append(run[:, :2].tolist())
    return sorted(found, key=lambda piece: piece[0][0])


def as_limit(found: list[Any]) -> list[Any]:
    """One piece is written without the outer list."""
    return found[0] if len(found) == 1 else found


def pieces(corners: list[Any]) -> list[list[list[float]]]:
    """A limit as a list of pieces, whether it was written as one piece or as several."""
    if not corners:
        return []
    first = corners[0]
    several = isinstance(first, list) and first and isinstance(first[0], list)
    return corners if several else [corners]


def checked(corners: Any) -> list[Any]:
    """`corners`, if they have the form of a limit."""
    if not isinstance(corners, list):
        raise InputError(f"should be a list of [angle, dB] corners, not {corners!r:.60}")
    unchecked: list[Any] = pieces(corners)
    for piece in unchecked:
        for corner in piece if isinstance(piece, list) and piece else [piece]:
            pair = isinstance(corner, list) and len(corner) == 2
            if not (pair and all(type(n) in (int, float) and abs(n) < 1e9 for n in corner)):
                raise InputError(
                    f"a corner should be two finite numbers, [angle, dB], not {corner!r:.60}"
                )
    if sum(map(len, pieces(corners))) > MAX_CORNERS:
        raise InputError(f"has more than the limit of {MAX_CORNERS} corners")
    return corners
