"""MSI/Planet files: a few keys, then a horizontal and a vertical cut of losses below GAIN."""

import re
from collections.abc import Callable

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.pattern import DIPOLE_DBI
from swarmbeam.files.patterns.two_cuts import PLACES, Cut, CutFile, CutPair, direction
from swarmbeam.files.text.ascii import plain_ascii
from swarmbeam.files.text.cells import clean, number
from swarmbeam.files.text.rows import Rows, Wanted, separator_of
from swarmbeam.files.text.table import head

TITLE, SUFFIXES = "MSI/Planet", (".msi", ".pln", ".ant")
MAX_ANGLES = 36_001
DEEPEST_DB = 100
"""The largest loss that is written."""
_CUT = re.compile(
    r'^[ \t"]*(horizontal|vertical)(?:[^\S\n]|[,;:"])*+(\d{1,9})?(?:[^\S\n]|[,;"])*+$', re.I | re.M
)


def recognises(text: str) -> bool:
    top = "\n".join(head(text))
    mark = _CUT.search(top)  # without its count, the word may be the title of a table
    return bool(mark and (mark[2] or re.search(r"(?im)^(name|gain)\s", top[: mark.start()])))


def read(text: str, name: str) -> CutFile:
    horizontal, vertical, keys = _parts(text, name)
    notes = Notes()
    if np.median(np.append(horizontal.losses, vertical.losses)) < 0:
        notes.add("The cuts are negative, so they are read as levels and not as losses.")
        horizontal, vertical = (Cut(cut.angles, -cut.losses) for cut in (horizontal, vertical))
    gain_dbi, band = _gain_dbi(keys, notes), _band_ghz(keys, notes)
    pair = CutPair(
        horizontal, vertical, gain_dbi, round(sum(band) / 2, 12) if band else None, _places(keys)
    )
    extras = {"name": _plain(keys.get("name", keys.get("filename", ("", "")))[1])}
    return CutFile(name, "msi", [pair], notes, band_ghz=band, extras=extras)


def _parts(text: str, name: str) -> tuple[Cut, Cut, dict[str, tuple[str, str]]]:
    """The two cuts, and where each key is and what it says."""
    marks: dict[str, re.Match[str]] = {}
    for mark in _CUT.finditer(text):
        if marks.setdefault(mark[1].lower(), mark) is not mark:
            line = text.count("\n", 0, mark.start()) + 1
            raise InputError(f"{name}, line {line}: a second {mark[1]} cut; keep one pattern")
    for label in ("horizontal", "vertical"):
        if label not in marks:
            raise InputError(f"{name} has no {label.upper()} cut; it is cut short or damaged")
    first, second = marks.values()
    cuts = {
        mark[1].lower(): _cut(text, mark, end, name)
        for mark, end in ((first, second.start()), (second, len(text)))
    }
    keys = {}
    for line, content in enumerate(head(text[: first.start()]), 1):
        if said := re.match(r'"?([A-Za-z_]+)[\s,;:="]*(.*)', clean(content[:400])):
            keys[said[1].lower()] = f"{name}, line {line}: {said[1]}", said[2].strip(' \t,;"')
    return cuts["horizontal"], cuts["vertical"], keys


def _cut(text: str, mark: re.Match[str], end: int, name: str) -> Cut:
    body, line = text[mark.end() + 1 : end], text.count("\n", 0, mark.start()) + 1
    sample = re.search(r"\d[^\n]{0,200}", body)
    separator = separator_of(sample[0] if sample else "", 2)
    rows = Rows(name, body, line + 1, separator, ["angle", "loss"], MAX_ANGLES)
    rows.check_ending()
    values, lines = rows.numbers([Wanted(0, "the angle", "deg"), Wanted(1, "the loss", "db")])
    if len(wild := np.flatnonzero((abs(values) > (360, 1000)).any(axis=1))):
        raise InputError(f"{name}, line {lines[wild[0]]}: not an angle and a loss in dB")
    angles, first = np.unique(values[:, 0] % 360, return_index=True)
    # 360° may repeat 0°, whether or not the count includes it.
    promised = int(mark[2] or 360)
    if promised not in (len(values), len(angles)) or len(values) > len(angles) + 1:
        raise InputError(
            f"{name}, line {line}: {mark[1]} should have {promised} angles, but has {len(angles)} "
            f"in {len(values)} rows, up to line {lines[-1]}; the file is cut short or damaged"
        )
    return Cut(angles, values[first, 1].clip(-300, 300))


def _places(keys: dict[str, tuple[str, str]]) -> tuple[float, float] | None:
    """Where the cuts lie, if the file is one of ours and says so."""
    said = re.search(PLACES.replace("{:g}", r"(-?\d{1,3})"), keys.get("comment", ("", ""))[1])
    return (float(np.clip(int(said[1]), -89, 89)), float(said[2])) if said else None


def _gain_dbi(keys: dict[str, tuple[str, str]], notes: Notes) -> float | None:
    where, said = keys.get("gain", ("", ""))
    value = re.sub(r"db[id]?c?|[()\[\]]", "", said.lower()).strip(' \t,;"')
    if not value:
        return None
    if not re.search("db[id]", said.lower()):
        notes.add("GAIN is not marked dBi, so it is read as dBd.")
    gain = number(value, "", where)
    return round(gain if "dbi" in said.lower() else gain + DIPOLE_DBI, 6)


def _band_ghz(keys: dict[str, tuple[str, str]], notes: Notes) -> tuple[float, float] | None:
    said = keys.get("frequency", ("", ""))[1].lower()
    # In MHz, three digits after a comma are thousands.
    digits = said if "ghz" in said else re.sub(r"(?<=\b\d)[, ](?=\d{3}\b)", "", said)
    values = [float(n) for n in re.findall(r"\d{1,12}(?:\.\d+)?", digits.replace(",", "."))[:2]]
    if not any(values):
        return None
    if len(values) > 1:
        notes.add(f"FREQUENCY is a band, {values[0]:g}…{values[1]:g}; its middle is taken.")
    per_ghz = 1 if "ghz" in said else 1000
    return min(values) / per_ghz, max(values) / per_ghz


def _plain(name: str) -> str:
    """One line with no markup, which a spreadsheet does not take for a formula."""
    kept = "".join(c if c.isprintable() and c not in '<>"=;,' else " " for c in name)
    return " ".join(kept.split()).lstrip("+-@ ")[:200]


def format_msi(
    name: str,
    gain_dbi: float,
    frequency_mhz: float | None,
    power: Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray],
) -> str:
    """The text of an MSI file. `power(u, v, w)` is the power there over that of the peak.

    Losses count from GAIN, so a narrow beam that falls between whole degrees has no loss of zero.

    The vertical cut is at boresight, or through the peak if it would miss that by over 3 dB. The
    horizontal cut goes round at the vertical cut's tilt.
    """

    def sample(down: np.ndarray | float, turn: np.ndarray | float) -> np.ndarray:
        u, v, w = direction(down, turn)
        found = np.asarray(power(u.ravel(), v.ravel(), w.ravel()), float)
        return np.broadcast_to(found, u.size).reshape(u.shape)

    circle = np.arange(360.0)
    # Nearest to boresight first, so that of equal peaks that one is found.
    downs, turns = (np.array(sorted(range(-n, n + 1), key=abs), float) for n in (90, 180))
    sphere = sample(downs[:, None], turns)
    if not (np.isfinite(sphere).all() and sphere.max() > 0 and np.isfinite(gain_dbi)):
        raise InputError("this design radiates nothing, so it has no pattern to write")
    levels = (sphere / sphere.max()).round(9)
    column = 0 if levels[:, 0].max() >= 0.5 else levels.max(axis=0).argmax()
    tilt, turn = downs[levels[:, column].argmax()], turns[column]
    down = tilt if abs(tilt) < 90 else 0.0  # at a pole the cut would be a single direction
    lines = [f"NAME {_plain(plain_ascii(name)) or 'antenna'}"]
    lines += [f"FREQUENCY {frequency_mhz:.10g}"] if frequency_mhz else []
    lines += [
        f"GAIN {gain_dbi:.2f} dBi",
        "TILT ELECTRICAL",
        f"COMMENT {PLACES.format(down, turn)}",
    ]
    for label, cut in (("HORIZONTAL", sample(down, circle)), ("VERTICAL", sample(circle, turn))):
        losses = abs(10 * np.log10(cut.clip(10 ** (-DEEPEST_DB / 10), 1)))
        lines += [f"{label} 360", *(f"{angle} {loss:.2f}" for angle, loss in enumerate(losses))]
    return "\n".join(lines) + "\n"
