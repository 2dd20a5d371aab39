"""Which kind of pattern table a file holds, and what its columns mean once the user has spoken."""

from collections.abc import Mapping
from typing import NamedTuple

from swarmbeam.files.patterns import bare, columns, cut_tables, matrix
from swarmbeam.files.patterns.directions import ANGLES, AXES
from swarmbeam.files.patterns.headings import Heading, in_unit, meanings_of, settings, stated_ghz
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.pattern import MAX_ROWS
from swarmbeam.files.patterns.samples import SampledFile
from swarmbeam.files.patterns.two_cuts import CutFile
from swarmbeam.files.reading import Ambiguous, Reading
from swarmbeam.files.text.table import HeadedRows, find_table, head

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx")
Meanings = list[Heading | None]


class Found(NamedTuple):
    """`layout` is "headed", "matrix" or "bare"."""

    layout: str
    table: HeadedRows
    clear: bool = False
    """Whether its header names both angles and levels."""


def find(sheets: Mapping[str, str]) -> Found | None:
    def kinds(cells: list[str]) -> set[str]:
        named = meanings_of([cell for cell in cells if cell[:1] not in "-0123456789"])
        return {found.kind for found in named if found}

    def has_levels(cells: list[str]) -> bool:
        return bool((found := kinds(cells)) & set(ANGLES) and found & {"size", "real"})

    def has_angles(cells: list[str]) -> bool:
        return len(cells) > 1 and bool(kinds(cells[:3]) & set(ANGLES))

    headed = find_table(sheets, has_levels, MAX_ROWS)
    if headed and bare.starts_with_numbers(headed):
        return Found("headed", headed, clear=True)
    if table := matrix.find(sheets):
        return Found("matrix", table)
    if headed:  # reading it will say what is wrong with its first row
        return Found("headed", headed)
    if (table := find_table(sheets, has_angles, MAX_ROWS)) and bare.starts_with_numbers(table):
        return Found("headed", table)
    return Found("bare", table) if (table := bare.find(sheets)) else None


def level_headings(found: Found) -> dict[int, str]:
    """The columns that `element.column` may name, by their numbers."""
    if found.layout == "matrix":
        return {}
    titles = {at: " ".join(title.split()) for at, title in enumerate(found.table.headings, 1)}
    if found.layout == "bare":
        return {at: title for at, title in titles.items() if at > 1}
    meanings = cut_tables.with_bare_planes(meanings_of(found.table.headings))
    kinds = [heading.kind if heading else "size" for heading in meanings]
    return {at: title for at, title in titles.items() if title and kinds[at - 1] == "size"}


def read(found: Found, text: str, reading: Reading) -> SampledFile | CutFile:
    """`text` is that of the table's sheet."""
    table, notes = found.table, Notes()
    above = head(text)[: table.rows.first_line - 1]
    file: SampledFile | CutFile
    if found.layout == "matrix":
        file = columns.sampled(
            table, *matrix.unrolled(table, above, reading, notes), reading, notes
        )
    else:
        chosen = _chosen(table, reading.column)
        if found.layout == "bare":
            meanings = bare.meanings(table, chosen, reading, notes)
        else:
            meanings = _meanings(found, chosen)
        meanings = [heading and in_unit(heading, reading.unit) for heading in meanings]
        meanings = _in_the_titled_plane(meanings, above[:-1] if found.layout == "headed" else above)
        file = cut_tables.read(table, meanings, reading, notes) or columns.sampled(
            table, *columns.numbers(table, meanings), reading, notes
        )
    titles = "\n".join(line for line in above if "freq" in line.lower())
    if not file.blocks[0].frequency_ghz and (ghz := stated_ghz(titles)):
        notes.add(f"The frequency, {ghz:g} GHz, is from the lines above the table.")
        file.blocks[0].frequency_ghz = ghz
    return file


def _in_the_titled_plane(meanings: Meanings, titles: list[str]) -> Meanings:
    """A lone cut may have its φ in a line above the table."""
    known = [heading for heading in meanings if heading]
    angles = [heading.kind for heading in known if heading.kind in ANGLES]
    if angles not in (["theta"], ["angle"]) or any(each.fixed or each.plane for each in known):
        return meanings
    planes = {fixed for title in titles for fixed in settings(title[:400]) if fixed[0] == "phi"}
    if len(planes) != 1:
        return meanings
    return [heading and heading._replace(fixed=tuple(planes)) for heading in meanings]


def _chosen(table: HeadedRows, column: str | int | None) -> int | None:
    """The place of the column that the user names."""
    if column is None:
        return None

    def plain(title: object) -> str:
        return "".join(str(title).lower().split())

    places = [at for at, title in enumerate(table.headings) if plain(title) == plain(column)]
    numbers = [at for at in range(len(table.headings)) if str(at + 1) == plain(column)]
    places = (numbers or places) if isinstance(column, int) else (places or numbers)
    if len(places) != 1:
        raise Ambiguous(
            f"{table.where}: element.column is {column!r:.60}, but should be one of "
            f"{_listed(table.headings)}, or a number from 1 to {len(table.headings)}"
        )
    return places[0]


def _meanings(found: Found, chosen: int | None) -> Meanings:
    table = found.table
    meanings = cut_tables.with_bare_planes(meanings_of(table.headings))
    if not any(heading and heading.kind in ("size", "real") for heading in meanings):
        for at, title in enumerate(table.headings):  # a level may be headed by its plane alone
            if not meanings[at] and (fixed := settings(title)):
                meanings[at] = Heading("size", fixed=fixed)
    if chosen is not None:
        meanings = _only(chosen, meanings, table)
    kinds = {heading.kind for heading in meanings if heading}
    if not kinds & {"size", "real"}:
        others = _listed(list(level_headings(found).values()))
        raise Ambiguous(
            f"{table.where}: found no column with a gain or a field component"
            + (f"; give element.column, one of {others}" if others else "")
        )
    return meanings


def _only(chosen: int, meanings: Meanings, table: HeadedRows) -> Meanings:
    """The angles, the frequency, one column of levels, and its phase if that is clear."""
    level = meanings[chosen] or Heading("size")
    if level.kind != "size":
        raise Ambiguous(
            f"{table.where}: element.column should name a level, and "
            f"'{table.headings[chosen]}' is not one"
        )
    kept = [heading if heading and heading.kind in AXES else None for heading in meanings]
    angles = [at for at, heading in enumerate(kept) if heading and heading.kind in ANGLES]
    if len(angles) == 2 and cut_tables.side_by_side(meanings):
        kept[angles[0] if chosen > angles[1] else angles[1]] = None  # the other cut's
    kept[chosen] = level._replace(plane="")
    phases = [
        at
        for at, heading in enumerate(meanings)
        if heading
        and heading.kind == "phase"
        and (heading.component, heading.fixed) == (level.component, level.fixed)
    ]
    for at in phases:
        if len(phases) == 1 or at == chosen + 1:
            kept[at] = meanings[at]
    return kept


def _listed(titles: list[str]) -> str:
    shown = [f"'{' '.join(title.split())[:40]}'" for title in titles[:12]]
    return ", ".join(shown) + (", …" if len(titles) > 12 else "")
