"""A mask's limit as people type it: a corner on each line, and an empty line between pieces."""

import re
import tomllib
from typing import Any

from swarmbeam.errors import InputError
from swarmbeam.files import table
from swarmbeam.files.array_tables import Limits, pieces


def format_corners(limit: Any) -> str:
    return "\n\n".join(
        "\n".join(f"{angle:.10g}, {level:.10g}" for angle, level in piece)
        for piece in pieces(limit)
    )


def parse_corners(text: str, name: str) -> Any:
    """The limit as a study holds it. A list copied from a study file is understood too."""
    if text.lstrip().startswith("["):
        try:
            return Limits(upper=tomllib.loads(f"list = {table.clean(text)}")["list"]).upper
        except (ValueError, RecursionError):
            raise InputError(f"{name}: this is not a list of [angle, dB] corners") from None
    found: list[list[list[float]]] = [[]]
    for number, line in enumerate(map(table.clean, text.splitlines()), 1):
        where = f"{name}, line {number}"
        # A comma between digits is a decimal comma, unless nothing else parts the two numbers.
        cells = re.split(r"\s*[;\t]\s*|,?\s+(?=[-+.\d])", line)
        cells = line.split(",") if len(cells) == 1 else cells
        if not line:
            found.append([])
        elif len(cells) != 2:
            raise InputError(f"{where}: expected an angle and a level in dB, not {line!r:.40}")
        else:
            angle = table.number(cells[0].rstrip(" ,"), "deg", f"{where}: the angle")
            found[-1].append([angle, table.number(cells[1], "db", f"{where}: the level")])
    return as_limit([piece for piece in found if piece])


def as_limit(found: list[Any]) -> list[Any]:
    """One piece is written without the outer list."""
    return found[0] if len(found) == 1 else found
