"""One cell of a table: a number, a unit or a heading, as people type it."""

import math
import re
import unicodedata

from swarmbeam.errors import InputError

DASHES = str.maketrans(dict.fromkeys("−–—‐‑‒", "-"))
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
# Thousands marks that cannot be decimal marks: 1 234, 1'234, 1,234.5 and 1.234,5.
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?:([ '’])\d{3}(?:\1\d{3})*(?!\d)|([.,])\d{3}(?:\2\d{3})*(?!\2)(?=[.,]\d))"
)

_SPELLINGS = {
    "deg": "° º o degs degree degrees",
    "rad": "radian radians",
    "linear": "lin v volt volts a normalized normalised",
    "w": "watt watts",
    "db": "dbr dbc decibel decibels",
    "wavelengths": "wavelength λ lambda lambdas wl",
    "mm": "millimetre millimetres millimeter millimeters",
    "cm": "centimetre centimetres centimeter centimeters",
    "m": "metre metres meter meters",
    "inches": "inch in",
}
UNITS = {word: unit for unit, others in _SPELLINGS.items() for word in (unit, *others.split())}
"""The one name of each unit, by its spellings."""


def clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.replace("˚", "°")).translate(DASHES)
    return cell.strip(" \t\n\u200b\ufeff'")


def words(heading: str) -> list[str]:
    """The words of a heading in lower case: "phaseDeg" and "Phase [deg]" give the same."""
    return re.findall(r"[^\W_]+|[°%]", re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", heading).lower())


def number(cell: str, unit: str, where: str) -> float:
    """A cell's value. It may have a decimal comma, and may repeat its column's unit."""
    text = cell
    if grouped := _GROUPED.match(text):
        text = grouped[0].replace(grouped[1] or grouped[2], "") + text[grouped.end() :]
    text = text.replace(",", ".")
    if match := _NUMBER.match(text):
        suffix, value = text[match.end() :].strip().lower(), float(match[0])
        if (not suffix or UNITS.get(suffix, suffix) == unit) and math.isfinite(value):
            return value
    if cell.startswith("="):
        raise InputError(
            f"{where} is a formula with no saved value; open the file in a spreadsheet and save it"
        )
    raise InputError(
        f"{where} should be a finite number, not {cell!r:.40}" if cell else f"{where} is empty"
    )


def is_number(cell: str) -> bool:
    """Whether a cell looks like a number, perhaps with a short unit."""
    return bool(re.fullmatch(r"[-+.,]*+\d[-+.,\deE]*+ ?\D{0,3}", cell))


def check_thousands(cells: list[tuple[int, str]], commas_likely: bool, name: str) -> None:
    """Refuse 1,200 or 1.200 unless the other (line, cell) pairs show it to be a decimal."""
    doubtful: dict[str, tuple[int, str]] = {}
    decimal = set()
    for line, cell in cells:
        if match := re.match(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE])", cell):
            doubtful.setdefault(match[1], (line, cell))
        elif marks := re.findall(r"[.,](?=\d)", cell):
            decimal.add(marks[-1])
    commas = "," in decimal or (commas_likely and "." not in decimal)
    if "," in doubtful and not commas:
        line, cell = doubtful[","]
    elif "." in doubtful and ("," in decimal or "," in doubtful):
        line, cell = doubtful["."]
    else:
        return
    raise InputError(
        f"{name}, line {line}: {cell!r:.40} may have a decimal mark or a thousands separator; "
        "save the numbers with one kind of decimal mark and no thousands separators"
    )
