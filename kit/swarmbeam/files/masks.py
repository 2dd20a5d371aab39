"""A mask as a table: angle with upper and lower, or a row of limit, angle and level per corner."""

from typing import Any

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.corners import COLUMNS, as_limit, read_corners, to_pieces
from swarmbeam.files.text.cells import words
from swarmbeam.files.text.table import HeadedRows, find_columns, texts

_NEEDS = [("angle", "upper"), ("angle", "lower"), ("limit", "angle", "level")]
_SPANS = {"broadside": (-90, 90), "axis": (0, 180), "phi": (-180, 180)}


def parse_mask(data: bytes, name: str, all_round: bool = False) -> dict[str, Any]:
    """`upper`, `lower` and `angle`, as in a study's [mask]. With `all_round`, the angle is φ."""
    table, group = find_columns(texts(data, name), name, COLUMNS, _NEEDS)
    if "limit" in group:
        corners, kinds = read_corners(table, "level"), _kinds(table)
        limits = {kind: corners[kinds == kind] for kind in ("upper", "lower")}
    else:
        limits = {kind: read_corners(table, kind) for kind in ("upper", "lower")}
    corners = np.concatenate(list(limits.values()))
    corners = corners[~np.isnan(corners[:, 1])]
    if not len(corners):
        raise InputError(f"{table.where}: there is no level under this header")
    mask = {kind: as_limit(to_pieces(rows, table.rows.name)) for kind, rows in limits.items()}
    return mask | {"angle": _convention(table, corners, all_round)}


def _kinds(table: HeadedRows) -> np.ndarray:
    """For each row, "upper" or "lower". An empty cell repeats the one above, as merged cells do."""
    column = table.pick("limit", COLUMNS)
    kinds: list[str] = []
    for line, cells in table.rows:
        said = words(cells[column.place]) if column else []
        named = [kind for kind in ("upper", "lower") if set(said) & set(COLUMNS[kind].names)]
        if len(named) != 1 and (said or not kinds):
            raise InputError(
                f"{table.rows.name}, line {line}: the limit should be upper or lower, "
                f"not {' '.join(said)!r:.40}"
            )
        kinds.append(named[0] if named else kinds[-1])
    return np.array(kinds)


def _convention(table: HeadedRows, corners: np.ndarray, all_round: bool) -> str:
    angles, _, lines = corners.T
    column = table.pick("angle", COLUMNS)
    said = words(table.headings[column.place]) if column else []
    if all_round:
        angle = "phi"
    elif "broadside" in said or "boresight" in said:
        angle = "broadside"
    else:
        angle = (
            "axis" if "axis" in said or (angles.max() > 90 and angles.min() >= 0) else "broadside"
        )
    low, high = _SPANS[angle]
    if len(outside := np.flatnonzero((angles < low) | (angles > high))):
        hint = "" if all_round else "; angles run −90…90° from broadside or 0…180° from the axis"
        raise InputError(
            f"{table.rows.name}, line {lines[outside[0]]:.0f}: {angles[outside[0]]:g}° is outside "
            f"{low}…{high}°{hint}"
        )
    return angle
