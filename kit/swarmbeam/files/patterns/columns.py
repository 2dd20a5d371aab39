"""Patterns with a row for each direction: CST ASCII, CSV and workbooks."""

import re
from collections.abc import Sequence

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns import agreement
from swarmbeam.files.patterns.bases import length
from swarmbeam.files.patterns.directions import ANGLES, AXES, axes_of, theta_and_phi
from swarmbeam.files.patterns.grid import on_grid
from swarmbeam.files.patterns.headings import Heading
from swarmbeam.files.patterns.levels import Levels, Series, levels
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.pattern import MAX_FREQUENCIES
from swarmbeam.files.patterns.samples import SampledFile, Samples
from swarmbeam.files.reading import Reading
from swarmbeam.files.text.rows import Wanted
from swarmbeam.files.text.table import HeadedRows


def numbers(
    table: HeadedRows, meanings: Sequence[Heading | None], empty: bool = False
) -> tuple[list[Series], np.ndarray]:
    """The columns that have a meaning, and each row's line. With `empty`, a cell may be NaN."""
    known = [
        (at, " ".join(title.split()), found)
        for at, (title, found) in enumerate(zip(table.headings, meanings, strict=True))
        if found
    ]
    table.rows.check_ending()
    values, lines = table.rows.numbers(
        [Wanted(at, title, _cell_unit(found), empty) for at, title, found in known]
    )
    if len(huge := np.flatnonzero((abs(values) > 1e100).any(axis=1))):
        raise InputError(f"{table.rows.name}, line {lines[huge[0]]}: a number is far too large")
    return [
        Series(title, found, column)
        for (_, title, found), column in zip(known, values.T, strict=True)
    ], lines


def _cell_unit(heading: Heading) -> str:
    """The unit that a cell may repeat."""
    if heading.kind == "size":
        return "db" if heading.unit.startswith("db") or not heading.unit else heading.unit
    return heading.unit or "deg" * (heading.kind in ANGLES)


def sampled(
    table: HeadedRows, columns: list[Series], lines: np.ndarray, reading: Reading, notes: Notes
) -> SampledFile:
    name, where = table.rows.name, table.where
    axes = axes_of(columns, reading, notes, where)
    # A wide table has its own columns for each φ or each frequency.
    groups: dict[tuple[tuple[str, float], ...], list[Series]] = {}
    for column in columns:
        if column.heading.kind not in AXES:
            groups.setdefault(column.heading.fixed, []).append(column)
    parts = []
    found: list[Levels] = []
    for fixed, group in groups.items():
        own = {key: np.full(len(lines), value) for key, value in fixed} | axes
        theta, phi = theta_and_phi(own, reading, notes, where)
        found.append(levels(group, phi, Notes() if found else notes, where))
        parts.append([theta, phi, own.get("frequency", np.zeros(len(lines))), lines])
    theta, phi, frequencies, lines = np.concatenate(parts, axis=1)
    field = np.concatenate([part.field for part in found])
    polarised = all(part.polarised for part in found)
    blocks = []
    for rows in by_frequency(frequencies, name):
        grid = on_grid(theta[rows], phi[rows], field[rows], lines[rows], polarised, name)
        blocks.append(Samples(*grid, float(frequencies[rows[0]]) or None))
        if len(blocks) == 1:  # the angles mean the same at every frequency
            total, settled = all(part.total for part in found), bool(reading.angles)
            agreement.check(
                theta[rows], phi[rows], length(field[rows]), total, settled, notes, name
            )
    cst = any(re.match(r"abs\(.*\) *\[", heading.lower()) for heading in table.headings)
    phased = all(part.phased for part in found)
    gain = found[0].gain if all(part.gain for part in found) else ""
    upright = reading.angles == "boresight" and len(own.keys() & set(ANGLES)) > 1
    form = "cst" if cst else "csv"
    return SampledFile(name, form, blocks, notes, polarised, phased, gain, upright)


def by_frequency(frequencies: np.ndarray, name: str) -> np.ndarray:
    """The rows of each frequency, as [frequency, row], in the file's order."""
    listed, first, counts = np.unique(frequencies, return_index=True, return_counts=True)
    if counts.min() != counts.max():
        raise InputError(
            f"{name}: {listed[counts.argmin()]:g} GHz has {counts.min()} rows and "
            f"{listed[counts.argmax()]:g} GHz has {counts.max()}; the file is cut short or damaged"
        )
    if len(listed) > MAX_FREQUENCIES:
        raise InputError(f"{name} has more than the limit of {MAX_FREQUENCIES} frequencies")
    if len(listed) > 1 and not listed.all():
        raise InputError(f"{name}: some rows have a frequency, and others none or zero")
    return frequencies.argsort(kind="stable").reshape(len(listed), -1)[first.argsort()]
