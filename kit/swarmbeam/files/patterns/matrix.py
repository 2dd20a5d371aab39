"""A chamber's matrix of levels, with one angle along its header and the other down its side."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns import agreement
from swarmbeam.files.patterns.headings import Heading, in_unit, meaning
from swarmbeam.files.patterns.levels import Series, magnitude
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.pattern import MAX_ROWS
from swarmbeam.files.reading import Ambiguous, Reading
from swarmbeam.files.text.rows import Wanted
from swarmbeam.files.text.table import HeadedRows, find_table, head, top_rows

_NAME = re.compile(r"theta|θ|phi|φ|ϕ|\bel(?:ev\w*)?\b|\baz(?:im\w*)?\b", re.IGNORECASE)
_ANGLE = re.compile(
    r"(theta|θ|phi|φ|ϕ|el|az)?[ _=:]*([-+]?\d{1,3}(?:[.,]\d+)?(?:e[-+]?\d\d?)?) ?(?:°|deg\.?)?",
    re.IGNORECASE,
)
_WIDEST_CORNER = 3
_NARROWEST_DEG = 30
"""A header that spans less is more likely one of frequencies."""


def find(sheets: Mapping[str, str]) -> HeadedRows | None:
    table = find_table(sheets, _is_header, MAX_ROWS)
    if table is None:
        return None
    # Blanks cannot show an empty corner, and some programs leave it out.
    rows, header = table.rows, table.rows.header
    below = top_rows(head(rows.text)[:5], rows.separator, rows.name)
    if below and len(below[0][1]) == len(header) + 1 and _ANGLE.fullmatch(header[0]):
        header = ["", *header]
        return HeadedRows(table.where, header, replace(rows, header=header))
    return table


def _is_header(cells: list[str]) -> bool:
    corner = _corner_width(cells)
    if len(cells) < corner + 3 or not all(map(_ANGLE.fullmatch, cells[corner:])):
        return False
    angles = _across(cells)
    steps = np.diff(angles)
    in_order = (steps > 0).all() or (steps < 0).all()
    # With a number in its corner, only even steps tell a header from a row of levels.
    if _ANGLE.fullmatch(cells[0]) and (len(angles) < 5 or np.ptp(steps) > 0.02):
        return False
    return bool(in_order and np.ptp(angles) >= _NARROWEST_DEG and abs(angles).max() <= 360)


def _corner_width(cells: list[str]) -> int:
    """The rows' angles are in the last of these columns. Any before it are a margin or a label."""
    width = 1
    while width < min(len(cells), _WIDEST_CORNER) and not _ANGLE.fullmatch(cells[width]):
        width += 1
    return width


def _across(cells: list[str]) -> np.ndarray:
    angles = filter(None, map(_ANGLE.fullmatch, cells[_corner_width(cells) :]))
    return np.array([float(angle[2].replace(",", ".")) for angle in angles])


def _refuse_a_second(table: HeadedRows) -> None:
    """A chamber often writes a matrix for each polarisation or frequency."""
    rows = table.rows
    angles = rows.header[_corner_width(rows.header) :]
    again = re.search(r"[\s,;|\"]++".join(map(re.escape, angles[:20])), rows.text)
    if again:
        line = rows.first_line + rows.text.count("\n", 0, again.start())
        raise InputError(
            f"{rows.name}, line {line}: a second matrix starts here; keep one, of the total gain"
        )


def unrolled(
    table: HeadedRows, above: list[str], reading: Reading, notes: Notes
) -> tuple[list[Series], np.ndarray]:
    """Columns of θ, φ and the level, and each row's line. `above` is the lines before the rows."""
    if reading.column is not None:
        raise Ambiguous(f"{table.where}: every column of a matrix is read; drop element.column")
    header = table.rows.header
    width = _corner_width(header)
    corner = " ".join(header[:width])
    table.rows.check_ending()
    wanted = [Wanted(at, f"the level under {title}", "db") for at, title in enumerate(header)]
    try:
        values, lines = table.rows.numbers([Wanted(width - 1, "the angle", "deg"), *wanted[width:]])
    except InputError:
        _refuse_a_second(table)
        raise
    if len(huge := np.flatnonzero(abs(values).max(axis=1) > 1e100)):
        raise InputError(f"{table.rows.name}, line {lines[huge[0]]}: a number is far too large")
    down, across = (
        grid.ravel() for grid in np.meshgrid(values[:, 0], _across(header), indexing="ij")
    )
    heading = _level_heading([corner, *reversed(above[:-1])])
    if heading.kind == "phase" and not reading.unit:
        raise Ambiguous(
            f"{table.where}: this is headed as a matrix of phases; if it has levels, give "
            "element.unit"
        )
    heading = in_unit(heading._replace(kind="size"), reading.unit)
    level = Series("the matrix", heading, values[:, 1:].ravel())
    names = [name[0].lower()[0] for name in _NAME.finditer(f"{corner} {header[width]}")]
    theta_down = bool(names) and names[0] in "tθe"
    if not _NAME.search(corner) and names:  # only the header's own cells are named
        theta_down = not theta_down
    if "e" not in names and reading.angles in (None, "theta"):
        size = magnitude(level, heading.quantity, Notes(), table.where)
        theta_down = _by_agreement(down, across, size, theta_down, len(names), notes)
    notes.add(
        f"A matrix, with {'theta down and phi' if theta_down else 'phi down and theta'} across."
    )
    theta, phi = (down, across) if theta_down else (across, down)
    first = Heading("angle", "deg", plane="vertical") if "e" in names else Heading("theta", "deg")
    columns = [Series("elevation", first, theta), Series("phi", Heading("phi", "deg"), phi), level]
    return columns, np.repeat(lines, len(header) - width)


def _level_heading(titles: list[str]) -> Heading:
    """The corner or a title may say what the levels are."""
    for title in titles:
        found = meaning(re.sub(r"(?i)\bdeg\w*|°", " ", _NAME.sub(" ", title[:200])))
        if found is None:
            continue
        if found.kind == "phase":
            if re.fullmatch(r"(?i)\W*phase\W*(deg\w*\W*)?", title):
                return found
            break
        has_unit = found.unit.startswith("db") or "lin" in title.lower()
        if found.kind == "size" and (has_unit or found.quantity == "loss"):
            return found._replace(fixed=tuple(at for at in found.fixed if at[0] == "frequency"))
    return Heading("size")


def _by_agreement(
    down: np.ndarray,
    across: np.ndarray,
    size: np.ndarray,
    theta_down: bool,
    names: int,
    notes: Notes,
) -> bool:
    """Whether θ runs down. A corner is often labelled loosely, but a pole has only one level."""
    misfit = {
        True: agreement.difference(down, across, size, poles=True).share,
        False: agreement.difference(across, down, size, poles=True).share,
    }
    said, other = misfit[theta_down], misfit[not theta_down]
    if said > 0.02 and other < said / 4:
        if names > 1:
            notes.warn("The corner's labels are read in the other order, where the poles agree.")
        return not theta_down
    if not names and other < 4 * said + 1e-6:
        notes.warn(
            "Nothing shows which way the matrix runs, so theta is taken across and phi down. "
            "If it is the other way, write theta\\phi in its corner."
        )
    return theta_down
