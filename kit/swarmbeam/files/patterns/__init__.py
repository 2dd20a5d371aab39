"""Element patterns from solvers, planning tools, chambers and spreadsheets."""

from typing import Protocol

from swarmbeam.errors import InputError
from swarmbeam.files.patterns import cst_source, feko, foreign, grasp, hfss, msi, nec, tables
from swarmbeam.files.patterns.pattern import MAX_BYTES, Pattern
from swarmbeam.files.patterns.samples import SampledFile
from swarmbeam.files.patterns.two_cuts import CutFile
from swarmbeam.files.reading import AS_HEADED, Reading
from swarmbeam.files.text import table

__all__ = ["MAX_BYTES", "Pattern", "PatternFile", "open_pattern", "read_pattern"]

PatternFile = SampledFile | CutFile


class Format(Protocol):
    """What the module of a format has."""

    @property
    def TITLE(self) -> str: ...

    @property
    def SUFFIXES(self) -> tuple[str, ...]:
        """For the upload buttons only: a file's content decides how it is read."""

    def recognises(self, text: str) -> bool: ...

    def read(self, text: str, name: str) -> PatternFile: ...


FORMATS: list[Format] = [hfss, cst_source, feko, grasp, nec, msi]
"""A file that none of them recognises is read as a table."""


def suffixes() -> list[str]:
    return [suffix for each in FORMATS for suffix in each.SUFFIXES] + list(tables.SUFFIXES)


def titles() -> str:
    return ", ".join(each.TITLE for each in FORMATS)


def read_pattern(
    data: bytes, name: str, frequency_ghz: float | None = None, reading: Reading = AS_HEADED
) -> Pattern:
    """The pattern in the bytes of a file called `name`, whose content says what format it is.

    Of several frequencies, the nearest to `frequency_ghz` is taken, or else the first.
    """
    if frequency_ghz is not None and not 0 < frequency_ghz < 1e9:
        raise InputError(f"{name}: the frequency should be above zero, not {frequency_ghz} GHz")
    return open_pattern(data, name, reading).pattern(frequency_ghz)


def open_pattern(data: bytes, name: str, reading: Reading = AS_HEADED) -> PatternFile:
    """The whole of such a file, parsed once for all its frequencies."""
    sheets = table.texts(data, name, MAX_BYTES)
    for sheet, text in sheets.items():
        if form := _format_of(text):
            if keys := list(reading.given()):
                raise InputError(f"element.{keys[0]} is for tables, and {name} is {form.TITLE}")
            return form.read(text, sheet)
    found = tables.find(sheets)
    if not (found and found.clear):
        for sheet, text in sheets.items():
            foreign.refuse_if_known(text, sheet)
    if not found:
        raise InputError(
            f"{name} is not an {titles()} or CST ASCII pattern, and has no header row with "
            "theta, phi and a gain, or with angle and gain"
        )
    return tables.read(found, sheets[found.table.rows.name], reading)


def level_columns(data: bytes, name: str) -> dict[int, str] | None:
    """The headings that `element.column` may name, by number. None if the file is no table."""
    sheets = table.texts(data, name, MAX_BYTES)
    found = None if any(map(_format_of, sheets.values())) else tables.find(sheets)
    return tables.level_headings(found) if found else None


def _format_of(text: str) -> Format | None:
    return next((each for each in FORMATS if each.recognises(text)), None)
