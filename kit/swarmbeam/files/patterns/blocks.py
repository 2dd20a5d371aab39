"""What solvers' files share: blocks of numbers between lines of text, one for each frequency."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.pattern import MAX_DIRECTIONS, MAX_FREQUENCIES, MAX_ROWS
from swarmbeam.files.patterns.samples import Samples
from swarmbeam.files.text.cells import clean, number
from swarmbeam.files.text.rows import Rows, Wanted, separator_of

CUT_SHORT = "the file is cut short or damaged"
FIELD_PARTS = ["Re Eθ", "Im Eθ", "Re Eφ", "Im Eφ"]
_LARGEST = 1e100
_BARE_EXPONENT = re.compile(r"[-+](?<=\d[-+])\d{3}(?![\d.,])")
_TOUCHING = re.compile(r"-(?<=\d-)")


class Block(NamedTuple):
    """A mark in a file, the line on which it ends, and where the next mark starts."""

    mark: re.Match[str]
    line: int
    end: int

    @property
    def length(self) -> int:
        return self.end - self.mark.end()

    @property
    def below(self) -> str:
        """The text from the next line to the next mark."""
        text = self.mark.string
        start = text.find("\n", self.mark.end(), self.end)
        return text[start + 1 : self.end].rstrip(' \t"') if start >= 0 else ""


def longest(rows: float) -> int:
    """More characters than so many rows ever take, with their titles."""
    return 1000 * int(rows) + 2**16


def marked(
    text: str,
    mark: re.Pattern[str],
    name: str,
    what: str,
    most: int = MAX_FREQUENCIES,
    rows_under: Callable[[re.Match[str]], int] = lambda mark: MAX_DIRECTIONS,
) -> Iterator[Block]:
    """Marks are counted before any is read, so that a file with too many is refused at once.

    A mark that announces the `rows_under` it saves looking for the next one far beyond them.
    """
    marks: list[re.Match[str]] = []
    latest = mark.search(text)
    while latest:
        marks.append(latest)
        if len(marks) > most:
            raise InputError(f"{name} has more than the limit of {most} {what}")
        latest = mark.search(text, latest.end(), latest.end() + longest(rows_under(latest)))
    line, before = 1, 0
    for at, found in enumerate(marks):
        line, before = line + text.count("\n", before, found.end()), found.end()
        yield Block(found, line, marks[at + 1].start() if at + 1 < len(marks) else len(text))


class BlockReader:
    """Reads the blocks of one file, and holds them all to the limit on its rows."""

    def __init__(self, name: str) -> None:
        self._name, self._rows = name, 0

    def expect(self, count: float, line: int, characters: int = 0) -> int:
        """Check a count of rows that the file announces, and the length of the text for them."""
        if count > MAX_DIRECTIONS:
            raise InputError(
                f"{self._name}, line {line}: more than the limit of {MAX_DIRECTIONS} directions"
            )
        if count < 1 or count % 1:
            raise InputError(f"{self._name}, line {line}: {count:g} is not a count of directions")
        if characters > longest(count):
            raise InputError(
                f"{self._name}, line {line}: far more follows than the {count:g} rows that are "
                "announced; the file is damaged"
            )
        return int(count)

    def numbers(
        self,
        body: str,
        line: int,
        header: list[str],
        count: int | None = None,
        wanted: Sequence[Wanted] = (),
    ) -> tuple[np.ndarray, np.ndarray]:
        """The values under `line` as [row, column], and each row's line. `count` is how many."""
        first = re.search(r"^[ \t\"]*+[-+−]?\.?\d.{0,999}", body[:20_000], re.MULTILINE)
        separator = separator_of(first[0] if first else "", len(header))
        rows = Rows(self._name, body, line + 1, separator, header, MAX_DIRECTIONS)
        rows.check_ending()
        values, lines = rows.numbers(wanted or [Wanted(*column) for column in enumerate(header)])
        if count not in (None, len(values)):
            raise InputError(
                f"{self._name}, line {lines[-1]}: {len(values)} rows end here, but there should "
                f"be {count}; {CUT_SHORT}"
            )
        if len(huge := np.flatnonzero(abs(values).max(axis=1) > _LARGEST)):
            raise InputError(f"{self._name}, line {lines[huge[0]]}: a number is far too large")
        self._rows += len(values)
        if self._rows > MAX_ROWS:
            raise InputError(f"{self._name} has more than the limit of {MAX_ROWS} rows")
        return values, lines


def complex_pairs(values: np.ndarray) -> np.ndarray:
    """Columns of real and imaginary parts, as half as many complex ones."""
    return values[:, 0::2] + 1j * values[:, 1::2]


def numbers_in(text: str, where: str) -> list[float]:
    """The few numbers of a header, whatever parts them."""
    cells = re.split(r"[\s;|()\"]+|,(?!\d)", clean(text))
    if len(cells) == 1 and re.search(r",.*[,.]|\..*,", text):  # these commas are not decimal
        cells = cells[0].split(",")
    return [number(cell.strip(","), "", where) for cell in cells if cell.strip(",")]


def from_fortran(body: str) -> str:
    """Fortran writes 1E-100 as 1.0-100, may write D for E, and lets a minus fill its column."""
    body = _BARE_EXPONENT.sub(r"E\g<0>", body.replace("D+", "E+").replace("D-", "E-"))
    return _TOUCHING.sub(" -", body)


def ghz_of(hertz: float, where: str) -> float:
    if not 1 <= hertz < 1e18:
        raise InputError(f"{where}: {hertz:g} Hz is not a frequency")
    return round(hertz / 1e9, 12)


def one_for_each_frequency(found: list[Samples], notes: Notes) -> list[Samples]:
    """A model may ask for several far fields. Cuts that fit together are joined."""
    by_frequency: dict[float | None, list[Samples]] = {}
    for samples in found:
        by_frequency.setdefault(samples.frequency_ghz, []).append(samples)
    return [_joined(group) or _largest(group, notes) for group in by_frequency.values()]


def _joined(group: list[Samples]) -> Samples | None:
    first, phi = group[0], np.concatenate([samples.phi for samples in group])
    if len(group) == 1:
        return first
    if len(np.unique(phi)) < len(phi) or any(
        not np.array_equal(samples.theta, first.theta) for samples in group
    ):
        return None
    field = np.concatenate([samples.field for samples in group], axis=1)
    peaks = [samples.peak_dbi for samples in group if samples.peak_dbi is not None]
    return replace(
        first, phi=np.sort(phi), field=field[:, phi.argsort()], peak_dbi=max(peaks, default=None)
    )


def _largest(group: list[Samples], notes: Notes) -> Samples:
    sizes = [samples.field.size for samples in group]
    at = sizes.index(max(sizes))
    # A sphere beside its own cuts leaves no doubt.
    clear = sizes.count(sizes[at]) == 1 and min(group[at].field.shape[:2]) > 2
    say = notes.add if clear else notes.warn
    say(
        f"The file has {len(group)} far fields for one frequency. Number {at + 1} is taken, as "
        "none has more directions; to take another, export it alone."
    )
    return group[at]
