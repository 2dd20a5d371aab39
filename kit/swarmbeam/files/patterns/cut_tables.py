"""An azimuth and an elevation cut in one table, read as the two cuts of an MSI file are.

The cuts may share a column of angles, stand side by side, or follow one another with a column that
names each row's plane.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns import columns
from swarmbeam.files.patterns.bases import length
from swarmbeam.files.patterns.directions import ANGLES, degrees, gigahertz
from swarmbeam.files.patterns.headings import Heading, side_of
from swarmbeam.files.patterns.levels import Series, levels
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.two_cuts import Cut, CutFile, CutPair
from swarmbeam.files.reading import Ambiguous, Reading
from swarmbeam.files.text.table import HeadedRows

PLANES = ("horizontal", "vertical")
MAX_ROWS = 200_000
_LABELS = {"horizontal": r"h|h\W?plane|hor.*|az.*", "vertical": r"[ve]|[ve]\W?plane|ver.*|el.*"}
_UPWARDS = "Elevation is read as upwards, and azimuth as anticlockwise."
_HOW_READ = {
    "cuts": "Two cuts, with angles as in MSI: downwards and clockwise. For upwards and "
    'anticlockwise, give element.angles = "boresight".',
    "boresight": _UPWARDS,
    "elevation": _UPWARDS,
    "theta": "The vertical cut's angle is read as from straight up.",
}
Meanings = Sequence[Heading | None]


def with_bare_planes(meanings: Meanings) -> list[Heading | None]:
    """In "Angle, Azimuth, Elevation", the last two are levels."""
    known = [(heading.kind, heading.plane) for heading in meanings if heading]
    if sorted(known) != [("angle", ""), ("angle", "horizontal"), ("angle", "vertical")]:
        return list(meanings)
    return [Heading("size", plane=h.plane) if h and h.plane else h for h in meanings]


def side_by_side(meanings: Meanings) -> bool:
    """Whether there are two angles, each with its own levels after it."""
    kinds = "".join(
        "a" if heading.kind in ANGLES else "s" if heading.kind == "size" else ""
        for heading in meanings
        if heading
    )
    return bool(re.fullmatch("as+as+", kinds))


def read(table: HeadedRows, meanings: Meanings, reading: Reading, notes: Notes) -> CutFile | None:
    """None if the table is of another kind."""
    meanings = _with_planes(table, meanings, reading)
    in_columns = {h.plane for h in meanings if h and h.kind == "size"} >= set(PLANES)
    named = [at for at, title in enumerate(table.headings) if re.fullmatch("(?i)plane|cut", title)]
    angles = sum(heading.kind in ANGLES for heading in meanings if heading)
    if not ((in_columns or named) and (angles == 1 or side_by_side(meanings))):
        return None
    table = table._replace(rows=replace(table.rows, max_rows=MAX_ROWS))
    planes = None if in_columns else _planes_of_rows(table, named[0])
    if not in_columns and planes is None:
        return None
    series, lines = columns.numbers(table, meanings, empty=in_columns)
    ghz = np.zeros(len(lines))
    for column in series:
        if column.heading.kind == "frequency":
            ghz = gigahertz(
                column._replace(values=np.nan_to_num(column.values)), notes, table.where
            )
    pairs = []
    for rows in columns.by_frequency(ghz, table.rows.name):
        own = [rows if planes is None else rows[planes[rows] == plane] for plane in PLANES]
        (horizontal, gain), (vertical, other_gain) = (
            _cut(
                plane,
                [c._replace(values=c.values[at]) for c in series],
                lines[at],
                table,
                reading,
                notes,
            )
            for plane, at in zip(PLANES, own, strict=True)
        )
        least = min(horizontal.losses.min(), vertical.losses.min())
        horizontal, vertical = (
            Cut(cut.angles, cut.losses - least) for cut in (horizontal, vertical)
        )
        peak_dbi = round(float(-least), 6) if gain and other_gain else None
        pairs.append(CutPair(horizontal, vertical, peak_dbi, float(ghz[rows[0]]) or None))
    if any(re.search(r"(?i)\be\W?plane", title) for title in table.headings):
        notes.warn("The E-plane is taken as the xz plane, and the H-plane as the yz plane.")
    notes.add(_HOW_READ[reading.angles or "cuts"])
    return CutFile(table.rows.name, "csv", pairs, notes, whole=False)


def _with_planes(table: HeadedRows, meanings: Meanings, reading: Reading) -> Meanings:
    """A column of levels may get its plane from the angle before it, or from the user."""
    sizes = [heading for heading in meanings if heading and heading.kind == "size"]
    angles = sum(heading.kind in ANGLES for heading in meanings if heading)
    by_component = {heading.component for heading in sizes} >= set(PLANES) and not sizes[0].fixed
    if side_by_side(meanings):
        found, plane = [], ""
        for heading in meanings:
            if heading and heading.kind in ANGLES:
                plane = heading.plane
            elif heading and heading.kind == "size":
                own = heading.plane or plane or (heading.component if by_component else "")
                heading = heading._replace(plane=own, component="")
            found.append(heading)
        return found if {h.plane for h in found if h} >= set(PLANES) else meanings
    if angles != 1 or reading.angles == "theta":
        return meanings
    if by_component and not reading.angles:
        raise Ambiguous(
            f"{table.where}: horizontal and vertical may be two cuts or two polarisations; give "
            'element.angles = "cuts" for cuts or "theta" for polarisations, or pick one with '
            "element.column"
        )
    if by_component:
        return [h and h._replace(plane=h.plane or h.component, component="") for h in meanings]
    if reading.angles == "cuts" and len(sizes) == 2 and not any(h.plane for h in sizes):
        titles = (t for t, h in zip(table.headings, meanings, strict=True) if h in sizes)
        sides = tuple(map(side_of, titles))
        order = iter(sides if set(sides) == set(PLANES) else PLANES)
        return [h._replace(plane=next(order)) if h and h.kind == "size" else h for h in meanings]
    return meanings


def _planes_of_rows(table: HeadedRows, place: int) -> np.ndarray | None:
    """None unless every row names a plane, and both are named."""
    planes = []
    for _, cells in table.rows:
        label = cells[place].lower()
        plane = next((key for key, form in _LABELS.items() if re.fullmatch(form, label)), None)
        if plane is None:
            return None
        planes.append(plane)
    return np.array(planes) if set(planes) == set(PLANES) else None


def _cut(
    plane: str,
    series: list[Series],
    lines: np.ndarray,
    table: HeadedRows,
    reading: Reading,
    notes: Notes,
) -> tuple[Cut, str]:
    """One plane's losses below 0 dB, and what kind of gain that is, if any."""
    places = [at for at, column in enumerate(series) if column.heading.kind == "size"]
    places = [at for at in places if series[at].heading.plane == plane] or places
    angles = [column for column in series[: places[0]] if column.heading.kind in ANGLES]
    angle = angles[-1] if angles else next(c for c in series if c.heading.kind in ANGLES)
    # One cut may be shorter than the other.
    filled = ~np.isnan([series[at].values for at in places]).any(axis=0)
    if len(lost := np.flatnonzero(filled & np.isnan(angle.values))):
        raise InputError(f"{table.rows.name}, line {lines[lost[0]]}: '{angle.title}' is empty")
    if filled.sum() < 2:
        raise InputError(f"{table.where}: the {plane} cut has fewer than two rows")
    own = [series[at]._replace(values=series[at].values[filled]) for at in places]
    found = levels(own, np.zeros(filled.sum()), notes, table.where)
    size = length(found.field)
    if not size.any():
        raise InputError(f"{table.where}: the {plane} cut is zero in every direction")
    losses = -20 * np.log10(size.clip(size.max() * 1e-15))
    turn = degrees(angle._replace(values=angle.values[filled]), reading, table.where)
    if reading.angles in ("elevation", "boresight"):
        turn = -turn
    elif reading.angles == "theta" and plane == "vertical":
        turn = turn - 90
    _, once, which = np.unique(turn, return_index=True, return_inverse=True)
    if len(twice := np.flatnonzero(abs(size - size[once][which]) > 0.01 * size.max())):
        raise InputError(
            f"{table.rows.name}, line {lines[filled][twice[0]]}: this angle of the {plane} cut is "
            "given twice with different values; keep one pattern in the file"
        )
    turn, first = np.unique(turn % 360, return_index=True)
    return Cut(turn, losses[first]), found.gain
