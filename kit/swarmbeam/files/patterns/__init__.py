"""Element patterns from HFSS, CST, MSI/Planet and spreadsheets."""

from typing import NamedTuple

from swarmbeam.errors import InputError
from swarmbeam.files.patterns import columns, hfss, msi
from swarmbeam.files.patterns.pattern import MAX_BYTES, Pattern
from swarmbeam.files.patterns.samples import SampledFile
from swarmbeam.files.text import table

__all__ = ["MAX_BYTES", "Pattern", "PatternFile", "open_pattern", "read_pattern"]


class MsiFile(NamedTuple):
    """It has one frequency, and cuts in place of a grid."""

    text: str
    name: str

    @property
    def frequencies_ghz(self) -> list[float]:
        return []

    def pattern(self, frequency_ghz: float | None) -> Pattern:
        return msi.read(self.text, self.name, frequency_ghz)


PatternFile = SampledFile | MsiFile


def read_pattern(data: bytes, name: str, frequency_ghz: float | None = None) -> Pattern:
    """The pattern in the bytes of a file called `name`, whose content says what format it is.

    Of several frequencies, the nearest to `frequency_ghz` is taken, or else the first.
    """
    if frequency_ghz is not None and not 0 < frequency_ghz < 1e9:
        raise InputError(f"{name}: the frequency should be above zero, not {frequency_ghz} GHz")
    return open_pattern(data, name).pattern(frequency_ghz)


def open_pattern(data: bytes, name: str) -> PatternFile:
    """The whole of such a file, parsed once for all its frequencies."""
    sheets = table.texts(data, name, MAX_BYTES)
    for sheet, text in sheets.items():
        if hfss.is_unmistakable(text):
            return hfss.read(text, sheet)
        if msi.recognises(text):
            return MsiFile(text, sheet)
    if found := columns.find(sheets):
        return columns.read(found)
    for sheet, text in sheets.items():
        if hfss.recognises(text):
            return hfss.read(text, sheet)
    raise InputError(
        f"{name} is not an HFSS .ffd, CST ASCII or MSI/Planet pattern, and has no header row with "
        "theta, phi and a gain, or with angle and gain"
    )
