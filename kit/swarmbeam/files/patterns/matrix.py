"""A chamber's matrix of levels, with one angle along its header and the other down its side."""

import re

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns import agreement
from swarmbeam.files.patterns.headings import Heading, in_unit, meaning
from swarmbeam.files.patterns.levels import Series, magnitude
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.reading import Ambiguous, Reading
from swarmbeam.files.text.rows import Wanted
from swarmbeam.files.text.table import HeadedRows

_NAME = re.compile(r"theta|θ|phi|φ|ϕ|\bel(?:ev\w*)?\b|\baz(?:im\w*)?\b", re.IGNORECASE)
_ANGLE = re.compile(
    r"(theta|θ|phi|φ|ϕ|el|az)?[ _=:]*([-+]?\d{1,3}(?:[.,]\d+)?(?:e[-+]?\d\d?)?) ?(?:°|deg\.?)?",
    re.IGNORECASE,
)
_NARROWEST_DEG = 30
"""A header that spans less is more likely one of frequencies."""


def is_header(cells: list[str]) -> bool:
    if len(cells) < 4 or _ANGLE.fullmatch(cells[0]) or not all(map(_ANGLE.fullmatch, cells[1:])):
        return False
    angles = _across(cells)
    steps = np.diff(angles)
    in_order = (steps > 0).all() or (steps < 0).all()
    return bool(in_order and np.ptp(angles) >= _NARROWEST_DEG and abs(angles).max() <= 360)


def _across(cells: list[str]) -> np.ndarray:
    angles = filter(None, map(_ANGLE.fullmatch, cells[1:]))
    return np.array([float(angle[2].replace(",", ".")) for angle in angles])


def unrolled(
    table: HeadedRows, above: list[str], reading: Reading, notes: Notes
) -> tuple[list[Series], np.ndarray]:
    """Columns of θ, φ and the level, and each row's line. `above` is the lines before the rows."""
    if reading.column is not None:
        raise Ambiguous(f"{table.where}: every column of a matrix is read; drop element.column")
    header = table.rows.header
    table.rows.check_ending()
    wanted = [Wanted(at, f"the level under {title}", "db") for at, title in enumerate(header)]
    values, lines = table.rows.numbers([Wanted(0, "the angle", "deg"), *wanted[1:]])
    if len(huge := np.flatnonzero(abs(values).max(axis=1) > 1e100)):
        raise InputError(f"{table.rows.name}, line {lines[huge[0]]}: a number is far too large")
    down, across = (
        grid.ravel() for grid in np.meshgrid(values[:, 0], _across(header), indexing="ij")
    )
    heading = in_unit(_level_heading([header[0], *reversed(above[:-1])]), reading.unit)
    level = Series("the matrix", heading, values[:, 1:].ravel())
    names = [name[0].lower()[0] for name in _NAME.finditer(" ".join(header[:2]))]
    theta_down = bool(names) and names[0] in "tθe"
    if not _NAME.search(header[0]) and names:  # only the header's own cells are named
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
    return columns, np.repeat(lines, len(header) - 1)


def _level_heading(titles: list[str]) -> Heading:
    """The corner or a title may say what the levels are."""
    for title in titles:
        found = meaning(re.sub(r"(?i)\bdeg\w*|°", " ", _NAME.sub(" ", title[:200])))
        if found and found.kind == "phase":
            break
        if (
            found
            and found.kind == "size"
            and (found.unit.startswith("db") or "lin" in title.lower())
        ):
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
