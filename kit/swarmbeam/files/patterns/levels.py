"""From a table's columns of gain or of field components to Eθ and Eφ."""

from typing import NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns.headings import RANKS, Heading
from swarmbeam.files.patterns.pattern import DIPOLE_DBI

_BASES = (("theta", "phi"), ("left", "right"), ("horizontal", "vertical"), ("co", "cross"))
_GAINS = RANKS[:3]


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


def levels(columns: list[Series], phi_deg: np.ndarray, notes: list[str], where: str) -> Levels:
    total = _one(columns, "size", "", where)
    quantity = total.heading.quantity if total else ""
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
        notes.append(f"Only the {names[0]} component is given; the other is taken as zero.")
    field = np.zeros((len(phi_deg), 2), complex)
    for name in names:
        field[:, basis.index(name)] = _component(columns, name, quantity, notes, where)
    if not names and "" in phased:  # one complex number for each direction
        field[:, 0], has_phase = _component(columns, "", quantity, [], where), True
    size = np.hypot(*abs(field).T)
    if total:
        notes.append(f"The level is the column '{total.title}'.")
        given = _size(total, quantity, notes, where)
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
    absolute = gains and set(gains) <= set(_GAINS) and (stated or abs(size.max() - 1) > 1e-4)
    return Levels(field, polarised, has_phase, gains[0] if absolute else "")


def _one(columns: list[Series], kind: str, component: str, where: str) -> Series | None:
    def rank(column: Series) -> tuple[int, bool]:
        return RANKS.index(column.heading.quantity), not column.heading.unit.startswith("db")

    found = [c for c in columns if (c.heading.kind, c.heading.component) == (kind, component)]
    found.sort(key=rank)
    if len(found) > 1 and rank(found[0]) == rank(found[1]):
        raise InputError(
            f"{where}: '{found[0].title}' and '{found[1].title}' could each be the one; remove one"
        )
    return found[0] if found else None


def _component(
    columns: list[Series], name: str, quantity: str, notes: list[str], where: str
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
    return _size(size, size.heading.quantity or quantity, notes, where) * np.exp(1j * turn)


def _volts(column: Series) -> np.ndarray:
    return column.values * (1e-3 if column.heading.unit == "mv" else 1)


def _size(column: Series, quantity: str, notes: list[str], where: str) -> np.ndarray:
    """The magnitude of the field, from a level in dB, a linear power or a linear field."""
    unit, values, power = column.heading.unit, column.values, quantity in (*_GAINS, "power")
    if not unit and values.min() < 0:
        notes.append(f"'{column.title}' has no unit and goes below zero, so it is read as dB.")
        unit = "db"
    if unit.startswith("db"):
        if values.max() > 400:
            raise InputError(f"{where}: '{column.title}' reaches {values.max():g}, which is not dB")
        return 10 ** ((values + DIPOLE_DBI if unit == "dbd" else values) / 20)
    if values.min() < 0 or (not unit and power):
        raise InputError(
            f"{where}: '{column.title}' could be in dB or linear; put (dB) or (linear) in its "
            "heading. A linear level is never negative"
        )
    if not column.heading.component:
        notes.append(f"'{column.title}' is read as a linear {'power' if power else 'field'}.")
    return np.sqrt(values) if power else _volts(column)


def _theta_phi(field: np.ndarray, basis: str, phi_deg: np.ndarray, notes: list[str]) -> np.ndarray:
    first, second = field.T
    if basis == "left":  # IEEE handedness with exp(+jωt): right-hand is (θ̂ − jφ̂)/√2
        notes.append("Left and right circular components are turned into theta and phi.")
        return np.column_stack([first + second, 1j * (first - second)]) / np.sqrt(2)
    if basis == "horizontal":
        notes.append("Horizontal and vertical are read as Ludwig 3: along x and y at theta 0°.")
        cos, sin = np.cos(np.radians(phi_deg)), np.sin(np.radians(phi_deg))
        return np.column_stack([first * cos + second * sin, second * cos - first * sin])
    return field
