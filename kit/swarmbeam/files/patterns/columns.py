"""Patterns with a header and a row for each direction: CST ASCII, CSV and workbooks."""

import re
from collections.abc import Mapping

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns.headings import GIGAHERTZ, Heading, meaning
from swarmbeam.files.patterns.levels import Levels, Series, levels
from swarmbeam.files.patterns.pattern import MAX_DIRECTIONS, MAX_FREQUENCIES
from swarmbeam.files.patterns.samples import SampledFile, Samples
from swarmbeam.files.text.rows import Wanted
from swarmbeam.files.text.table import HeadedRows, find_table

MAX_ROWS = 12_000_000
_ANGLES = ("theta", "phi", "angle")
_AXES = (*_ANGLES, "frequency")


def find(sheets: Mapping[str, str]) -> HeadedRows | None:
    def is_header(cells: list[str]) -> bool:
        kinds = {
            found.kind
            for cell in cells
            if cell[:1] not in "-0123456789" and (found := meaning(cell))
        }
        return bool(kinds & set(_ANGLES) and kinds & {"size", "real"})

    return find_table(sheets, is_header, MAX_ROWS)


def read(table: HeadedRows) -> SampledFile:
    name = table.rows.name
    notes: list[str] = []
    columns, lines = _columns(table)
    axes = _axes(columns, table.where, notes)
    # A wide table has its own columns for each φ or each frequency.
    groups: dict[tuple[tuple[str, float], ...], list[Series]] = {}
    for column in columns:
        if column.heading.kind not in _AXES:
            groups.setdefault(column.heading.fixed, []).append(column)
    if not groups:
        raise InputError(f"{table.where}: found no column with a gain or a field component")
    parts = []
    found: list[Levels] = []
    for fixed, group in groups.items():
        at = _directions(
            {key: np.full(len(lines), value) for key, value in fixed} | axes,
            group,
            notes,
            table.where,
        )
        found.append(levels(group, at[1], notes if not found else [], table.where))
        parts.append([*at, lines])
    theta, phi, frequencies, lines = np.concatenate(parts, axis=1)
    field = np.concatenate([part.field for part in found])
    listed, first, counts = np.unique(frequencies, return_index=True, return_counts=True)
    if counts.min() != counts.max():
        raise InputError(
            f"{name}: {listed[counts.argmin()]:g} GHz has {counts.min()} rows and "
            f"{listed[counts.argmax()]:g} GHz has {counts.max()}; the file is cut short or damaged"
        )
    if len(listed) > MAX_FREQUENCIES:
        raise InputError(f"{name} has more than the limit of {MAX_FREQUENCIES} frequencies")
    polarised = all(part.polarised for part in found)
    blocks = []
    by_frequency = frequencies.argsort(kind="stable").reshape(len(listed), -1)
    for rows in by_frequency[first.argsort()]:
        grid = _grid(theta[rows], phi[rows], field[rows], lines[rows], polarised, name)
        blocks.append(Samples(*grid, float(frequencies[rows[0]]) or None))
    if len(blocks) > 1 and not listed.all():
        raise InputError(f"{name}: some rows have a frequency, and others none or zero")
    cst = any(re.match(r"abs\(.*\) *\[", heading.lower()) for heading in table.headings)
    phased = all(part.phased for part in found)
    gain = found[0].gain if all(part.gain for part in found) else ""
    return SampledFile(name, "cst" if cst else "csv", blocks, notes, polarised, phased, gain)


def _columns(table: HeadedRows) -> tuple[list[Series], np.ndarray]:
    known = [
        (at, title, found) for at, title in enumerate(table.headings) if (found := meaning(title))
    ]
    if not known:
        raise InputError(f"{table.where}: found no column with a gain or a field component")
    table.rows.check_ending()
    values, lines = table.rows.numbers(
        [Wanted(at, " ".join(title.split()), _cell_unit(found)) for at, title, found in known]
    )
    if len(huge := np.flatnonzero(abs(values).max(axis=1) > 1e100)):
        raise InputError(f"{table.rows.name}, line {lines[huge[0]]}: a number is far too large")
    return [
        Series(" ".join(title.split()), found, column)
        for (_, title, found), column in zip(known, values.T, strict=True)
    ], lines


def _cell_unit(heading: Heading) -> str:
    """The unit that a cell may repeat."""
    if heading.kind == "size":
        return "db" if heading.unit.startswith("db") or not heading.unit else heading.unit
    return heading.unit or "deg" * (heading.kind in _ANGLES)


def _axes(columns: list[Series], where: str, notes: list[str]) -> dict[str, np.ndarray]:
    """The columns of angles, in degrees, and of frequency, in GHz."""
    axes = {}
    for title, heading, values in columns:
        if heading.kind in axes:
            raise InputError(
                f"{where}: '{title}' is a second {heading.kind} column; "
                "a pattern has theta and phi, or one angle"
            )
        largest = abs(values).max()
        if heading.kind == "frequency":
            unit = heading.unit or ("hz" if largest > 1e6 else "mhz" if largest > 300 else "ghz")
            if not heading.unit:
                notes.append(f"'{title}' has no unit; its size suggests {unit[:-2].upper()}Hz.")
            axes["frequency"] = (values * GIGAHERTZ[unit]).round(12)
        elif heading.kind in _ANGLES:
            if not heading.unit and 1.5 < largest < 6.3 and (values % 0.25).any():
                raise InputError(f"{where}: '{title}' may be in radians; put (rad) or (deg) in it")
            degrees = np.degrees(values).round(2) if heading.unit == "rad" else values.round(4)
            if abs(degrees).max() > 720:
                raise InputError(f"{where}: '{title}' reaches {largest:g}, which is not an angle")
            axes[heading.kind] = degrees
    return axes


def _directions(
    axes: dict[str, np.ndarray], columns: list[Series], notes: list[str], where: str
) -> list[np.ndarray]:
    """θ, φ and the frequency (0 if not given) of each row."""
    zeros = np.zeros(len(columns[0].values))
    given = [axes[kind] for kind in _ANGLES if kind in axes]
    if "theta" in axes and "phi" in axes:
        return [axes["theta"], axes["phi"], axes.get("frequency", zeros)]
    if len(given) != 1:
        raise InputError(f"{where}: a pattern has theta and phi, or one angle")
    if {"horizontal", "vertical"} <= {column.heading.component for column in columns}:
        raise InputError(
            f"{where}: horizontal and vertical may be two cuts or two polarisations; "
            "keep one, or add theta and phi columns"
        )
    notes.append("The angle is read as theta, from +z towards +x.")
    return [given[0], zeros, axes.get("frequency", zeros)]


def _grid(
    theta: np.ndarray,
    phi: np.ndarray,
    field: np.ndarray,
    lines: np.ndarray,
    polarised: bool,
    name: str,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The axes and field[θ, φ, component], from rows in any order."""
    (thetas, row), (phis, column) = (np.unique(a, return_inverse=True) for a in (theta, phi))
    count = len(thetas) * len(phis)
    if count > 4 * len(theta):
        raise InputError(
            f"{name}: the directions are not a grid, with the same thetas at every phi"
        )
    if count > MAX_DIRECTIONS:
        raise InputError(f"{name} has more than the limit of {MAX_DIRECTIONS} directions")
    grid = np.full((len(thetas), len(phis), 2), np.nan, complex)
    grid[row[::-1], column[::-1]] = field[::-1]
    differs = abs(grid[row, column] - field).max(axis=1) > 0.01 * abs(field).max()
    if differs.any():
        at = differs.argmax()
        raise InputError(
            f"{name}, line {lines[at]:.0f}: theta {theta[at]:g}°, phi {phi[at]:g}° is given twice "
            "with different values; keep one pattern in the file"
        )
    for pole in np.flatnonzero(thetas % 180 == 0):  # a range may measure a pole only once
        if len(given := np.flatnonzero(~np.isnan(grid[pole, :, 0]))) == 1:
            turn = np.radians(phis - phis[given]) * np.cos(np.radians(thetas[pole])) * polarised
            first, second = grid[pole, given[0]]
            cos, sin = np.cos(turn), np.sin(turn)
            grid[pole] = np.column_stack([first * cos + second * sin, second * cos - first * sin])
    if len(missing := np.argwhere(np.isnan(grid[..., 0]))):
        raise InputError(
            f"{name}: there is no row for theta {thetas[missing[0, 0]]:g}°, phi "
            f"{phis[missing[0, 1]]:g}° ({len(missing)} missing in all, up to line "
            f"{lines.max():.0f}); the file is cut short or damaged"
        )
    return thetas, phis, grid
