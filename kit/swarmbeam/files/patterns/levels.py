"""From a table's columns of gain or of field components to Eθ and Eφ."""

import itertools
from typing import NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns.bases import from_circular, from_ludwig_3, length
from swarmbeam.files.patterns.headings import GAINS, RANKS, Heading
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.pattern import DIPOLE_DBI
from swarmbeam.files.reading import Ambiguous

_BASES = (("theta", "phi"), ("left", "right"), ("horizontal", "vertical"), ("co", "cross"))
_TWINS_DB = 0.11
"""Two levels that are rounded to tenths differ by a constant within this."""


class Series(NamedTuple):
    """A column: its heading as written, what that means, and its numbers."""

    title: str
    heading: Heading
    values: np.ndarray


class Levels(NamedTuple):
    """`field` is [row, component]. The rest is as in `SampledFile`."""

    field: np.ndarray
    polarised: bool
    phased: bool
    gain: str
    total: bool
    """Whether both polarisations count in it."""


def levels(columns: list[Series], phi_deg: np.ndarray, notes: Notes, where: str) -> Levels:
    total = _one(columns, "size", "", where)
    if total and total.heading.quantity == "loss" and any(map(_is_no_loss, columns)):
        total = None  # a cable's, say
    quantity = total.heading.quantity if total else ""
    if total:
        _warn_of_rivals(total, columns, notes)
    sized = {c.heading.component for c in columns if c.heading.kind != "phase"}
    basis = max(_BASES, key=lambda pair: len(sized & set(pair)))
    names = [name for name in basis if name in sized]
    phased = {c.heading.component for c in columns if c.heading.kind in ("phase", "imag")}
    # Co- and cross-polar parts do not say which way they point.
    polarised = bool(names) and phased >= set(names) and basis[0] != "co"
    has_phase = bool(names) and phased >= set(names)
    if total and not (has_phase and len(names) == 2):
        names, polarised, has_phase = [], False, "" in phased
    if not (total or names or "" in phased & sized):
        raise InputError(f"{where}: found no column with a gain or a field component")
    if len(names) == 1:
        notes.add(f"Only the {names[0]} component is given; the other is taken as zero.")
    field = np.zeros((len(phi_deg), 2), complex)
    for name in names:
        field[:, basis.index(name)] = _component(columns, name, quantity, notes, where)
    if not names and "" in phased:  # one complex number for each direction
        field[:, 0], has_phase = _component(columns, "", quantity, Notes(), where), True
    size = length(field)
    if total:
        notes.add(f"The level is the column '{total.title}'.")
        given = magnitude(total, quantity, notes, where)
        field[size == 0, 0] = 1
        field, size = field * (given / np.where(size, size, 1))[:, None], given
    if polarised:
        field = _theta_phi(field, basis[0], phi_deg, notes)
    elif not has_phase:
        field = np.outer(size, [1 + 0j, 0])
    used = [total] if total else [_one(columns, "size", name, where) for name in names]
    gains = [c.heading.quantity if c and not c.heading.normalised else "" for c in used]
    # A peak of exactly 0 dB is a normalised pattern, unless the unit says otherwise.
    stated = all(c and c.heading.unit == "dbi" for c in used)
    absolute = gains and set(gains) <= set(GAINS) and (stated or abs(size.max() - 1) > 1e-4)
    return Levels(field, polarised, has_phase, gains[0] if absolute else "", len(names) != 1)


def _one(columns: list[Series], kind: str, component: str, where: str) -> Series | None:
    def rank(column: Series) -> tuple[int, bool]:
        return RANKS.index(column.heading.quantity), not column.heading.unit.startswith("db")

    found = [c for c in columns if (c.heading.kind, c.heading.component) == (kind, component)]
    found.sort(key=rank)
    found = [column for column in found if rank(column) == rank(found[0])]
    found.sort(key=lambda column: (column.heading.normalised, column.heading.unit != "dbi"))
    for other in found[1:]:
        if not (kind == "size" and _are_twins(found[0], other)):
            raise Ambiguous(
                f"{where}: '{found[0].title}' and '{other.title}' could each be the one; "
                "name the column of levels as element.column, or give element.angles = "
                '"cuts" if they are a horizontal and a vertical cut'
            )
    return found[0] if found else None


def _warn_of_rivals(taken: Series, columns: list[Series], notes: Notes) -> None:
    """A heading may rank first, and yet another column be the pattern that is meant."""
    for other in columns:
        kind, _, component, quantity, *_ = other.heading
        if kind != "size" or component or quantity == "loss" or not np.ptp(other.values):
            continue
        if not _are_twins(taken, other):
            notes.warn(
                f"The level is the column '{taken.title}', but '{other.title}' is another "
                "pattern. Name the one you mean as element.column."
            )
            return


def _is_no_loss(column: Series) -> bool:
    return column.heading.kind in ("size", "real") and column.heading.quantity != "loss"


def _are_twins(raw: Series, other: Series) -> bool:
    """Whether two columns are one pattern on different scales."""
    # A normalised or linear copy is often clipped, or rounded, far below its peak.
    rough = other.heading.normalised or raw.heading.unit[:2] != other.heading.unit[:2]
    for first, second in itertools.product(_shapes_db(raw), _shapes_db(other)):
        rows = np.maximum(first, second) > (-20 if rough else -np.inf)
        if np.ptp((first - second)[rows]) <= 2 * _TWINS_DB:
            return True
    return False


def _shapes_db(column: Series) -> list[np.ndarray]:
    """A column in dB below its peak. A linear one may be a power or a field."""
    _, heading, values = column
    if heading.unit.startswith("db") or values.min() < 0 or heading.quantity == "loss":
        return [values - values.max()]
    bels = np.log10(values.clip(1e-300))
    return [factor * (bels - bels.max()) for factor in (10, 20)]


def _component(
    columns: list[Series], name: str, quantity: str, notes: Notes, where: str
) -> np.ndarray:
    real, imag, size, phase = (
        _one(columns, k, name, where) for k in ("real", "imag", "size", "phase")
    )
    if real and imag:
        return _volts(real) + 1j * _volts(imag)
    if not size:
        raise InputError(f"{where}: the {name} component needs a real and an imaginary column")
    turn = (
        0
        if not phase
        else phase.values
        if phase.heading.unit == "rad"
        else np.radians(phase.values)
    )
    return magnitude(size, size.heading.quantity or quantity, notes, where) * np.exp(1j * turn)


def _volts(column: Series) -> np.ndarray:
    return column.values * (1e-3 if column.heading.unit == "mv" else 1)


def magnitude(column: Series, quantity: str, notes: Notes, where: str) -> np.ndarray:
    """The magnitude of the field, from a level in dB, a linear power or a linear field."""
    unit, values, power = column.heading.unit, column.values, quantity in (*GAINS, "power")
    if column.heading.quantity == "loss" and unit in ("", "db", "dbi", "dbd"):
        unit, values = "db", _below_the_peak(column, notes)
    elif not unit and values.min() < 0:
        notes.add(f"'{column.title}' has no unit and goes below zero, so it is read as dB.")
        unit = "db"
    if unit == "db" and _looks_like_a_loss(column):
        notes.warn(
            f"'{column.title}' rises from 0 dB, as a loss does, but is read as a level. "
            'Give element.unit = "loss", or "db" if it is one.'
        )
    if unit.startswith("db"):
        if values.max() > 400:
            raise InputError(f"{where}: '{column.title}' reaches {values.max():g}, which is not dB")
        return 10 ** ((values + DIPOLE_DBI if unit == "dbd" else values) / 20)
    if values.min() < 0 or (not unit and power) or quantity == "loss":
        raise Ambiguous(
            f"{where}: '{column.title}' could be in dB or linear; give element.unit as "
            '"db", "dbi", "loss", "power" or "field". A linear level is never negative'
        )
    said = f"'{column.title}' is read as a linear {'power' if power else 'field'}."
    if not (unit or quantity):
        notes.warn(f'{said} If it is not, give element.unit as "db", "loss" or "power".')
    elif not column.heading.component:
        notes.add(said)
    return np.sqrt(values) if power else _volts(column)


def _looks_like_a_loss(column: Series) -> bool:
    if column.heading.settled or column.heading.quantity == "loss":
        return False
    least, most = column.values.min(), column.values.max()
    # A gain seldom has its deepest null at 0 dB. A loss is least there, or within a step of it.
    return bool((least == 0 and most >= 3) or (abs(least) <= 1 and most >= 10))


def _below_the_peak(column: Series, notes: Notes) -> np.ndarray:
    """Levels in dB, from a column of losses."""
    if np.median(column.values) < 0 and not column.heading.settled:
        notes.warn(
            f"'{column.title}' is negative, so it is read as a level and not as a loss. "
            'Give element.unit = "db" if that is right, or "loss".'
        )
        return column.values
    notes.add(f"'{column.title}' is a loss in dB: the peak is where it is least.")
    return -column.values


def _theta_phi(field: np.ndarray, basis: str, phi_deg: np.ndarray, notes: Notes) -> np.ndarray:
    if basis == "left":
        notes.add("Left and right circular components are turned into theta and phi.")
        return from_circular(*field.T)
    if basis == "horizontal":
        notes.add("Horizontal and vertical are read as Ludwig 3: along x and y at theta 0°.")
        return from_ludwig_3(field, phi_deg)
    return field
