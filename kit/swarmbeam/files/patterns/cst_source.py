"""CST's far-field source (.ffs): powers and frequencies, then Eθ and Eφ in volts for each.

Every entry follows a comment that names it.
"""

import re

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns import blocks
from swarmbeam.files.patterns.bases import length
from swarmbeam.files.patterns.blocks import CUT_SHORT, Block
from swarmbeam.files.patterns.grid import on_grid
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.pattern import MAX_FREQUENCIES
from swarmbeam.files.patterns.samples import SampledFile, Samples
from swarmbeam.files.text.table import head

TITLE, SUFFIXES = "CST .ffs", (".ffs",)
FREE_SPACE_OHMS = 376.730313
_COUNTS = re.compile(r"//[ >]*+total\W++phi samples[^\n]*+", re.IGNORECASE)
_LONGEST_HEADER = 2**20
_QUANTITIES = ("directivity", "gain", "realised gain")
"""What the radiated, the accepted and the stimulated power give."""


def recognises(text: str) -> bool:
    top = "\n".join(head(text))
    return bool(re.search(r"(?i)//\s*+cst farfield source", top) or _COUNTS.search(top))


def read(text: str, name: str) -> SampledFile:
    found = list(blocks.marked(text, _COUNTS, name, "frequencies"))
    entries = _entries(text[: min(found[0].mark.start() if found else len(text), _LONGEST_HEADER)])
    if "multipol" in entries.get("datatype", "").lower():
        raise InputError(
            f"{name} holds spherical modes (multipoles), which are not read; export the far field "
            "as a source without them"
        )
    table = _powers_and_hertz(entries, name)
    if len(found) != len(table):
        raise InputError(
            f"{name}: found fields for {len(found)} of {len(table)} frequencies; {CUT_SHORT}"
        )
    notes, reader = Notes(), blocks.BlockReader(name)
    _note_the_axes(entries, notes, name)
    samples = [
        Samples(*_grid(block, reader, name), blocks.ghz_of(hertz, name) if table.any() else None)
        for block, hertz in zip(found, table[:, 3], strict=True)
    ]
    # CST writes −1 or 0 for a power that it does not know.
    known = [at for at in range(3) if (table[:, at] > 1e-100).all()]
    quantity = _QUANTITIES[known[-1]] if known else ""
    if known:
        notes.add(f"The peak is the {quantity}, from the field and the power in the file.")
        for each, watts in zip(samples, table[:, known[-1]], strict=True):
            # The field is a peak value, so the gain is 4π·|E|² / (2·η·P).
            each.field *= np.sqrt(2 * np.pi / (FREE_SPACE_OHMS * watts))
    if not all(length(each.field).any() for each in samples):
        raise InputError(f"{name}: the field is zero in every direction")
    samples = blocks.one_for_each_frequency(samples, notes)
    return SampledFile(name, "ffs", samples, notes, gain=quantity)


def _entries(header: str) -> dict[str, str]:
    """The text under each comment, by that comment's letters."""
    entries = {}
    for part in header.split("//")[1:]:
        comment, _, content = part.partition("\n")
        entries[re.sub(r"[\[(].*|[^a-z]", "", comment.lower())] = content  # without its unit
    return entries


def _powers_and_hertz(entries: dict[str, str], name: str) -> np.ndarray:
    """For each frequency: the three powers in watts, and the frequency itself."""
    said = next((text for key, text in entries.items() if key.startswith("radiatedaccepted")), "")
    values = blocks.numbers_in(said, f"{name}: a power or a frequency")
    if "frequency" in entries:  # before version 3, each number has a comment of its own
        for kind in () if values else ("radiated", "accepted", "stimulated"):
            values += blocks.numbers_in(entries.get(f"{kind}power", "0"), f"{name}: a power")
        values += blocks.numbers_in(entries["frequency"], f"{name}: the frequency")
    elif not (values or "frequencies" in entries):  # another program's, with the field alone
        return np.zeros((1, 4))
    promised = blocks.numbers_in(entries.get("frequencies", ""), f"{name}: #Frequencies")
    count = promised[0] if promised else max(len(values) // 4, 1)
    if count > MAX_FREQUENCIES:
        raise InputError(f"{name} has more than the limit of {MAX_FREQUENCIES} frequencies")
    if not values or len(values) != 4 * count or count % 1:
        raise InputError(
            f"{name}: expected three powers and a frequency for each of {count:g} frequencies, "
            f"but found {len(values)} numbers; {CUT_SHORT}"
        )
    return np.reshape(values, (-1, 4))


def _note_the_axes(entries: dict[str, str], notes: Notes, name: str) -> None:
    for key, usual in (("zaxis", [0, 0, 1]), ("xaxis", [1, 0, 0])):
        axis = blocks.numbers_in(entries.get(key, ""), f"{name}: {key[0]}Axis")
        if len(axis) == 3 and not np.allclose(axis, usual, atol=1e-3):
            notes.warn("The far field's axes are turned from the model's; the field's are kept.")


def _grid(
    block: Block, reader: blocks.BlockReader, name: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    body = block.below
    counts = re.match(r'[\s,;"]*+(\d{1,9})[ \t,;|"]++(\d{1,9})[ \t,;"]*+\n', body)
    if not counts:
        raise InputError(
            f"{name}, line {block.line + 1}: expected the counts of phi and theta; {CUT_SHORT}"
        )
    line = block.line + counts[0].count("\n")
    count = reader.expect(int(counts[1]) * int(counts[2]), line, block.length)
    header = ["phi", "theta", *blocks.FIELD_PARTS]
    values, lines = reader.numbers(body[counts.end() :], line, header, count)
    phi, theta = values[:, :2].T.round(4)
    return on_grid(theta, phi, blocks.complex_pairs(values[:, 2:]), lines, True, name)
