"""Element patterns from HFSS, CST, MSI/Planet and spreadsheets."""

from swarmbeam.errors import InputError
from swarmbeam.files.patterns import columns, hfss, msi
from swarmbeam.files.patterns.pattern import MAX_BYTES, Pattern
from swarmbeam.files.text import table

__all__ = ["MAX_BYTES", "Pattern", "read_pattern"]


def read_pattern(data: bytes, name: str, frequency_ghz: float | None = None) -> Pattern:
    """The pattern in the bytes of a file called `name`, whose content says what format it is.

    Of several frequencies, the nearest to `frequency_ghz` is taken, or else the first.
    """
    if frequency_ghz is not None and not 0 < frequency_ghz < 1e9:
        raise InputError(f"{name}: the frequency should be above zero, not {frequency_ghz} GHz")
    sheets = table.texts(data, name, MAX_BYTES)
    for sheet, text in sheets.items():
        if msi.recognises(text):
            return msi.read(text, sheet, frequency_ghz)
    if found := columns.find(sheets):
        return columns.read(found, frequency_ghz)
    for sheet, text in sheets.items():
        if hfss.recognises(text):
            return hfss.read(text, sheet, frequency_ghz)
    raise InputError(
        f"{name} is not an HFSS .ffd, CST ASCII or MSI/Planet pattern, and has no header row with "
        "theta, phi and a gain, or with angle and gain"
    )
