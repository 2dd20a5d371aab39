"""TICRA's spherical cuts (.cut), as GRASP and CHAMP write them.

Each cut has a title, a line "V_INI V_INC V_NUM C ICOMP ICUT NCOMP", and V_NUM rows of two complex
components. A polar cut (ICUT 1) runs along θ at φ = C, and a conical one along φ at θ = C. The
field's squared length is the directivity.
"""

import re
from typing import NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns import blocks
from swarmbeam.files.patterns.bases import from_circular, from_ludwig_3, length
from swarmbeam.files.patterns.blocks import CUT_SHORT, Block
from swarmbeam.files.patterns.grid import on_grid
from swarmbeam.files.patterns.headings import stated_ghz
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.pattern import MAX_FREQUENCIES
from swarmbeam.files.patterns.samples import SampledFile, Samples
from swarmbeam.files.text.cells import number
from swarmbeam.files.text.table import head

TITLE, SUFFIXES = "GRASP .cut", (".cut",)
MAX_CUTS = 20_000
THETA_PHI, CIRCULAR, LUDWIG_3, MAJOR_MINOR, POWER = 1, 2, 3, 4, 9
"""Values of ICOMP. The others are ratios of two components."""
_GAP = r"[ \t,;\"]{1,40}+"
_REAL = rf"([-+−]?[\d.]{{1,30}}+(?:,\d{{1,30}}+)?(?:[eEdD][-+−]?\d{{1,3}}+)?){_GAP}"
_START = re.compile(
    rf"^[ \t\"]{{0,40}}+{_REAL}{_REAL}(\d{{1,12}}+){_GAP}{_REAL}"
    rf"(-?[1-9]){_GAP}([12]){_GAP}([23])(?:{_GAP})?$",
    re.MULTILINE,
)
_ROW = re.compile(r"[-+−.,;\"\deEdD \t]*+")


class _Cut(NamedTuple):
    """`field` is [row, component], and has a direction and a phase if `polarised`."""

    constant: float
    theta: np.ndarray
    phi: np.ndarray
    field: np.ndarray
    lines: np.ndarray
    polarised: bool
    ghz: float | None


def recognises(text: str) -> bool:
    top = "\n".join(head(text))
    start = _START.search(top)
    # In a table of seven columns, the next row would have seven too.
    row = top[start.end() :].lstrip().partition("\n")[0] if start else ""
    return bool(start) and 7 not in (len(row.split()), len(re.split("[,;]", row)))


def read(text: str, name: str) -> SampledFile:
    notes, reader = Notes(), blocks.BlockReader(name)
    sets: list[dict[float, _Cut]] = []
    title = None
    for block in blocks.marked(text, _START, name, "cuts", MAX_CUTS, _count):
        reader.expect(_count(block.mark), block.line, block.length)
        ghz = stated_ghz(text[: block.mark.start()] if title is None else title)
        body, title = _rows_and_next_title(block)
        cut = _cut(block, body, ghz, reader, notes, name)
        # The cuts are repeated for each frequency, and nothing else marks where they start again.
        if not sets or cut.constant in sets[-1]:
            sets.append({})
        sets[-1][cut.constant] = cut
    if sets[-1].keys() != sets[0].keys():
        raise InputError(
            f"{name}: the first set has {len(sets[0])} cuts and the last has {len(sets[-1])}, "
            f"or other ones; {CUT_SHORT}"
        )
    if len(sets) > MAX_FREQUENCIES:
        raise InputError(f"{name} has more than the limit of {MAX_FREQUENCIES} frequencies")
    polarised = all(cut.polarised for cuts in sets for cut in cuts.values())
    found = [_samples(list(cuts.values()), polarised, name) for cuts in sets]
    if len(found) > 1 and len({each.frequency_ghz for each in found} - {None}) < len(found):
        notes.warn(
            f"The file has {len(found)} sets of cuts, and does not give their frequencies. The "
            "first is taken; to take another, export it alone."
        )
        found = found[:1]
    normalised = abs(length(found[0].field).max() - 1) < 1e-4
    gain = "" if normalised else "directivity"
    return SampledFile(name, "grasp", found, notes, polarised, polarised, gain)


def _count(start: re.Match[str]) -> int:
    return int(start[3])


def _rows_and_next_title(block: Block) -> tuple[str, str]:
    body = block.below
    if block.end == len(block.mark.string):
        return body, ""
    body = body.rstrip(" \t\n,;")
    rows, _, last = body.rpartition("\n")
    is_a_row = _ROW.fullmatch(last) and len(re.findall(r"\d[\s,;]", last[:400])) > 2
    return (body + "\n", "") if is_a_row else (rows + "\n", last)


def _cut(
    block: Block, body: str, ghz: float | None, reader: blocks.BlockReader, notes: Notes, name: str
) -> _Cut:
    where = f"{name}, line {block.line}"
    first, step, count, constant, basis, kind, components = (
        number(cell.upper().replace("D", "E").replace("−", "-"), "", f"{where}: a cut's header")
        for cell in block.mark.groups()
    )
    if components == 3:
        raise InputError(f"{where}: three components are a near field; export the far field")
    if abs(basis) not in (THETA_PHI, CIRCULAR, LUDWIG_3, MAJOR_MINOR, POWER):
        raise InputError(
            f"{where}: the cut has only ratios of polarisations (XPD); export linear, circular or "
            "theta_phi components"
        )
    rows = int(count)
    if max(abs(first), abs(step) * (rows - 1), abs(constant)) > 720:
        raise InputError(f"{where}: expected a cut's angles in degrees")
    header = ["Re F1", "Im F1", "Re F2", "Im F2"]
    values, lines = reader.numbers(blocks.from_fortran(body), block.line, header, rows)
    along, fixed = (first + step * np.arange(rows)).round(4), np.full(rows, round(constant, 4))
    theta, phi = (along, fixed) if kind == 1 else (fixed, along)
    field = blocks.complex_pairs(values)
    if basis == CIRCULAR:  # right-hand comes first, and both are made of Ludwig's pair
        field = from_ludwig_3(from_circular(field[:, 1], field[:, 0]), phi)
    elif basis == LUDWIG_3:
        field = from_ludwig_3(field, phi)
    elif abs(basis) == POWER:  # its second number is a ratio
        field[:, 1] = 0
    if basis < 0:
        notes.add("The polarisation is in other axes than the cuts, so only the magnitude is read.")
    polarised = basis in (THETA_PHI, CIRCULAR, LUDWIG_3)
    return _Cut(constant, theta, phi, field, lines, polarised, ghz)


def _samples(cuts: list[_Cut], polarised: bool, name: str) -> Samples:
    theta, phi, field, lines = (
        np.concatenate([getattr(cut, part) for cut in cuts])
        for part in ("theta", "phi", "field", "lines")
    )
    return Samples(*on_grid(theta, phi, field, lines, polarised, name), cuts[0].ghz)
