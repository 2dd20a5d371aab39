"""A number as someone types it into a box: "11,5 degrees", "−3 db", "100,000"."""

import re

from swarmbeam import InputError
from swarmbeam.files.text import cells

UNITS = cells.UNITS | {
    "percent": "%",
    "per cent": "%",
    "gigahertz": "ghz",
    "sec": "s",
    "second": "s",
    "seconds": "s",
    "picosecond": "ps",
    "picoseconds": "ps",
    "ohm": "ω",
    "ohms": "ω",
    "db^2": "db2",
}
"""The one name of each unit, by its spellings in lower case."""
LARGEST_WHOLE = 2**53
"""A browser would round a larger one."""

_NUMBER_THEN_UNIT = re.compile(r"([-+.,' \d]*[\d.](?:[eE][-+]?\d+)?)\s*([^-+.,\s\d/*].*)?")


def read_number(text: str, unit: str, what: str) -> float:
    """The number may be followed by `unit`, in any spelling. `what` names it in an error."""
    parts = _NUMBER_THEN_UNIT.fullmatch(cells.clean(text))
    digits, typed_unit = parts.groups("") if parts else (cells.clean(text), "")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", digits):
        either = f"{digits.replace(',', '.')} or {digits.replace(',', '')}"
        raise InputError(f"{what} could be {either}; type one of those")
    value = cells.number(digits, "", what)
    if typed_unit and _unit_name(typed_unit) != _unit_name(unit):
        wanted = f"in {unit}" if unit else "a plain number"
        raise InputError(f"{what} should be {wanted}, not {text.strip()!r:.40}")
    return value


def read_whole_number(text: str, what: str) -> int:
    text = cells.clean(text)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*", text):
        text = re.sub(r"[.,]", "", text)  # in a whole number these can only mark thousands
    value = read_number(text, "", what)
    if not value.is_integer():
        raise InputError(f"{what} should be a whole number, not {text!r:.40}")
    if abs(value) >= LARGEST_WHOLE:
        raise InputError(f"{what} is too large")
    return int(value)


def _unit_name(spelling: str) -> str:
    spelling = cells.clean(spelling).lower().removesuffix(".")
    return UNITS.get(spelling, spelling)
