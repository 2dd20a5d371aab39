"""The printed output of NEC-2 and its kin: a table of RADIATION PATTERNS for each RP card.

A row has θ and φ, three gains in dB, the polarisation's ellipse, and then the magnitude and phase
of Eθ and of Eφ.
"""

import re

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns import blocks
from swarmbeam.files.patterns.blocks import CUT_SHORT, Block
from swarmbeam.files.patterns.grid import on_grid
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.pattern import MAX_DIRECTIONS, MAX_FREQUENCIES
from swarmbeam.files.patterns.samples import SampledFile, Samples
from swarmbeam.files.text.cells import DASHES, number
from swarmbeam.files.text.rows import Wanted

TITLE, SUFFIXES = "NEC output", (".out",)
_TABLE = r"RADIATION PATTERNS -[^\n]{0,80}+(?=[^(]{0,1000}+(?:\(-JKR\)[^(]{0,1000}+)?\(THETA\))"
_CARD = r" *+\d++ ++(?:RP|FR|XQ)(?: ++-?\d{1,9}+){3}"
# Each branch starts with a plain letter, which makes a search of a long file much quicker.
_MARKS = re.compile(
    rf"{_TABLE}"
    r"|FREQUENCY *+[:=] *+(?P<megahertz>\d[-+.,\dE]{0,20}+) *+MH[Zz]"
    rf"|CARD N[Oo][.:]{_CARD}|INPUT LINE{_CARD}"
    r"|PLANE WAVE[ -]++THETA"
)
_UNITS = re.compile(r"DEGREES\s++DEGREES[^\n]*+")
_NOT_A_ROW = re.compile(r"\n[ \t]*+(?![-+]?\.?\d)\S")
_COLUMNS = [
    "theta", "phi", "a gain", "a gain", "the total gain", "the axial ratio", "the tilt",
    "|Eθ|", "the phase of Eθ", "|Eφ|", "the phase of Eφ",
]  # fmt: skip
_WANTED = [Wanted(at, _COLUMNS[at]) for at in (0, 1, 4, 7, 8, 9, 10)]


def recognises(text: str) -> bool:
    top = _plain(text[:20_000])
    banner = re.search(r"[|*] *+NUMERICAL ELECTROMAGNETICS CODE|- STRUCTURE SPECIFICATION -", top)
    return bool(banner or re.search(_TABLE, top) or re.search(_TABLE, text))


def _plain(text: str) -> str:
    """As NEC printed it, before an editor had its way."""
    for dash in DASHES:  # much quicker than translate, and upper needs less memory for ASCII
        text = text.replace(chr(dash), "-")
    text = text.replace("\t", " ").replace("\xa0", " ")
    return text.encode("ascii", "replace").upper().decode()


def read(text: str, name: str) -> SampledFile:
    if not text.isascii() or "\t" in text or not re.search(_TABLE, text):
        text = _plain(text)
    notes, reader = Notes(), blocks.BlockReader(name)
    found: list[Samples] = []
    ghz, shape, to_come = None, None, 0
    for block in blocks.marked(text, _MARKS, name, "tables and cards", 4 * MAX_FREQUENCIES):
        mark, where = block.mark, f"{name}, line {block.line}"
        if mark["megahertz"]:
            megahertz = number(mark["megahertz"], "", f"{where}: the frequency")
            ghz, to_come = blocks.ghz_of(megahertz * 1e6, where), to_come - 1
        elif mark[0].startswith(("CARD", "INPUT")):
            card, _, first, second = mark[0].split()[-4:]
            if card == "FR":
                to_come = int(first)
            else:  # an XQ card picks its own angles
                shape = (max(int(first), 1), max(int(second), 1)) if card == "RP" else None
        elif mark[0].startswith("PLANE"):
            raise InputError(f"{where}: a plane wave gives a scattered field; feed the antenna")
        else:
            found.append(_table(block, reader, shape, ghz, name))
    if not found:
        raise InputError(f"{name} is NEC output with no radiation pattern; add an RP card")
    # Between two tables, only the lack of NEC's last words shows that a file was cut.
    unfinished = to_come > 0 or found[-1].frequency_ghz != ghz
    if unfinished and "RUN TIME" not in text[-2000:]:
        raise InputError(f"{name}: the patterns stop before the last frequency; {CUT_SHORT}")
    notes.add("The peak is the total gain that NEC printed.")
    samples = blocks.one_for_each_frequency(found, notes)
    if len(samples) > MAX_FREQUENCIES:
        raise InputError(f"{name} has more than the limit of {MAX_FREQUENCIES} frequencies")
    if len(samples) > 1 and samples[0].frequency_ghz is None:
        raise InputError(f"{name}: the first pattern has no FREQUENCY above it; {CUT_SHORT}")
    # The volts keep ports' relative sizes, which their gains would lose.
    return SampledFile(name, "nec", samples, notes)


def _table(
    block: Block,
    reader: blocks.BlockReader,
    shape: tuple[int, int] | None,
    ghz: float | None,
    name: str,
) -> Samples:
    """`shape` is the counts of θ and of φ that the RP card asked for."""
    text, start = block.mark.string, block.mark.end()
    count = reader.expect(shape[0] * shape[1], block.line) if shape else MAX_DIRECTIONS
    if not (units := _UNITS.search(text, start, start + 3000)):
        raise InputError(f"{name}, line {block.line}: the table has no headings; {CUT_SHORT}")
    end = _NOT_A_ROW.search(text, units.end(), units.end() + blocks.longest(count))
    if not end:
        reader.expect(count, block.line, len(text) - units.end())
    body = text[units.end() + 1 : end.start() + 1 if end else None]
    for sense in ("LINEAR", "RIGHT", "LEFT"):  # blank in a null, so it is not a column
        body = body.replace(sense, " ")
    line = block.line + text.count("\n", start, units.end())
    values, lines = reader.numbers(blocks.from_fortran(body), line, _COLUMNS, wanted=_WANTED)
    field = values[:, [3, 5]] * np.exp(1j * np.radians(values[:, [4, 6]]))
    theta, phi, field = on_grid(values[:, 0], values[:, 1], field, lines, True, name)
    if shape and len(values) != shape[0] * shape[1]:
        # Over a ground, NEC leaves out the directions below it.
        grounded = len(phi) == shape[1] and theta.max() < 90.02 and _has_a_ground(text, start)
        if not (grounded and end):
            raise InputError(
                f"{name}, line {lines[-1]}: {len(values)} rows end here, but the RP card asks for "
                f"{shape[0]} × {shape[1]}; {CUT_SHORT}"
            )
    return Samples(theta, phi, field, ghz, float(values[:, 2].max()))


def _has_a_ground(text: str, table: int) -> bool:
    start = text.rfind("ANTENNA ENVIRONMENT", 0, table)
    return start < 0 or "FREE SPACE" not in text[start : start + 300]
