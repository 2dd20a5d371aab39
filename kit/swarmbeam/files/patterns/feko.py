"""FEKO's far field (.ffe): for each frequency, lines of "#Key: value", headings, and rows."""

import re
from typing import NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns import blocks
from swarmbeam.files.patterns.bases import length
from swarmbeam.files.patterns.blocks import CUT_SHORT, Block
from swarmbeam.files.patterns.grid import on_grid
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.samples import SampledFile, Samples
from swarmbeam.files.text.rows import Wanted
from swarmbeam.files.text.table import head

TITLE, SUFFIXES = "FEKO .ffe", (".ffe",)
_FILE_TYPE = re.compile(r"##[ \t]*+file type[ \t]*+:([^\n]{0,80})", re.IGNORECASE)
_HEADER = re.compile(r"#[^\n]{0,2000}+(?:\n[\s,;\"]{0,200}+(?:#|\*\*)[^\n]{0,2000}+){0,100}+")
"""A run of keys and comments."""
_KEY = re.compile(r"#([A-Za-z. \t-]{1,40}+):(.*)")
_FIELD = ["re(etheta)", "im(etheta)", "re(ephi)", "im(ephi)"]
_TOTALS = {
    "realisedgain(total)": "realised gain",
    "realizedgain(total)": "realised gain",
    "gain(total)": "gain",
    "directivity(total)": "directivity",
}


class _FarField(NamedTuple):
    """`polarised` and `gain` are as in `SampledFile`."""

    samples: Samples
    polarised: bool
    gain: str


def recognises(text: str) -> bool:
    top = "\n".join(head(text))
    return bool(_FILE_TYPE.search(top) or re.search(r"(?i)#no\. of theta samples", top))


def read(text: str, name: str) -> SampledFile:
    kind = _FILE_TYPE.search("\n".join(head(text)))
    if kind and not re.search(r"far\W*field", kind[1].lower()):
        raise InputError(f"{name} is a FEKO file of {kind[1].strip()!r}; export a far field (.ffe)")
    notes, reader = Notes(), blocks.BlockReader(name)
    found: list[_FarField] = []
    for block in blocks.marked(text, _HEADER, name, "far fields"):
        if found and not _KEY.search(block.mark[0]) and not block.below.strip():
            continue  # a last comment
        found.append(_far_field(block, reader, found[-1] if found else None, notes, name))
    if len({(each.polarised, each.gain) for each in found}) > 1:
        raise InputError(f"{name}: its far fields have different columns; export one request")
    samples = blocks.one_for_each_frequency([each.samples for each in found], notes)
    _, polarised, gain = found[0]
    return SampledFile(name, "ffe", samples, notes, polarised, polarised, gain)


def _far_field(
    block: Block, reader: blocks.BlockReader, before: _FarField | None, notes: Notes, name: str
) -> _FarField:
    where = f"{name}, line {block.line}"
    keys = {
        re.sub("[^a-z]", "", key.lower()): value.strip(' \t,;"')
        for key, value in _KEY.findall(block.mark[0])
    }
    _check_kind(keys, notes, where)
    ghz = None
    if "frequency" in keys or block.end < len(block.mark.string) or before:
        ghz = blocks.ghz_of(_number(keys, "frequency", where), where)
    count = None
    if "noofthetasamples" in keys and "noofphisamples" in keys:
        thetas, phis = (_number(keys, f"noof{axis}samples", where) for axis in ("theta", "phi"))
        count = reader.expect(thetas * phis, block.line, block.length)
    headings = _headings(block.mark[0], where)
    parts = _FIELD if set(_FIELD) <= set(headings) else []
    totals = [heading for heading in _TOTALS if heading in headings][:1]
    if not (parts or totals):
        raise InputError(f"{where}: found no columns of Etheta and Ephi, or of the total gain")
    wanted = [
        Wanted(headings.index(heading), heading, "db" if heading in totals else "")
        for heading in ("theta", "phi", *parts, *totals)
    ]
    body = re.sub(r"\*\*.*", "", block.below)
    values, lines = reader.numbers(body, block.line, headings, count, wanted)
    if count is None and before and len(values) < before.samples.field.size / 2:
        raise InputError(f"{name}, line {lines[-1]}: fewer rows than the block before; {CUT_SHORT}")
    if totals and values[:, -1].max() > 400:
        raise InputError(f"{where}: the gain reaches {values[:, -1].max():g}, which is not dB")
    field = blocks.complex_pairs(values[:, 2:6]) if parts else np.zeros((len(values), 2))
    polarised = bool(field.any())  # other programs write this format with zeros for the field
    peak_dbi = float(values[:, -1].max()) if totals else None
    gain = _TOTALS[totals[0]] if totals else ""
    if totals:
        notes.add(f"The peak is the file's {gain}.")
        level = 10 ** (values[:, -1] / 20)
        if not polarised:
            field = np.outer(level, [1 + 0j, 0])
        elif gain == "realised gain":
            field *= level.max() / length(field).max()
        else:  # the volts keep ports' relative sizes, which their gains would lose
            gain = ""
    theta, phi = values[:, :2].T.round(4)
    grid = on_grid(theta, phi, field, lines, polarised, name)
    return _FarField(Samples(*grid, ghz, peak_dbi), polarised, gain)


def _number(keys: dict[str, str], key: str, where: str) -> float:
    found = blocks.numbers_in(keys.get(key, ""), f"{where}: the {key.removeprefix('noof')} above")
    if len(found) != 1:
        raise InputError(f"{where}: expected one {key.removeprefix('noof')} above; {CUT_SHORT}")
    return found[0]


def _check_kind(keys: dict[str, str], notes: Notes, where: str) -> None:
    if "incidentwavedirection" in keys or re.search(r"(?i)rcs|radar", keys.get("resulttype", "")):
        raise InputError(f"{where}: this is a scattered field (RCS), and not an antenna's pattern")
    if keys.get("coordinatesystem", "spherical").lower() != "spherical":
        raise InputError(f"{where}: ask FEKO for this far field in spherical coordinates")
    for key, axis in (("uvector", 0), ("vvector", 1)):
        vector = np.array(blocks.numbers_in(keys.get(key, ""), f"{where}: an axis above"))
        if len(vector) == 3 and vector[axis] < 0.9999 * np.hypot.reduce(vector):
            notes.warn("The far field's axes are turned from the model's; the field's are kept.")


def _headings(header: str, where: str) -> list[str]:
    """In lower case and without blanks. A line of units may follow them."""
    for line in header.lower().split("\n"):
        quoted = re.findall(r'"([a-z|][^"]*)"', line)
        cells = quoted or re.findall(r"(?:reali[sz]ed )?[a-z][\w']*(?: ?\([^()]*\))?", line)
        cells = [re.sub(r"[ ']", "", cell) for cell in cells]
        if set(cells[:2]) == {"theta", "phi"}:
            return cells
    raise InputError(f'{where}: expected headings that start with "Theta" and "Phi"; {CUT_SHORT}')
