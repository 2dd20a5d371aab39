"""The sheets of an .xlsx workbook as tab-separated text, with a line for each row."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from swarmbeam.errors import InputError
from swarmbeam.files import disk

MAX_ROWS = 2**20
"""As many as a spreadsheet can show."""
MAX_CELLS = 20_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets(data: bytes, name: str, max_bytes: int) -> dict[str, str]:
    """The text of each visible sheet, by its title. Formulas give the value saved with them."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            disk.check_size(sum(part.file_size for part in parts), f"{name}, unpacked,", max_bytes)
            formulas = any(re.search(rb"[<:]f[ >/]", archive.read(part)) for part in parts)
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            books = [
                openpyxl.load_workbook(
                    io.BytesIO(data), read_only=True, data_only=values, keep_links=False
                )
                for values in ([True, False] if formulas else [True])
            ]
            return {
                views[0].title: "".join(_lines(views, name))
                for views in zip(*(book.worksheets for book in books), strict=True)
                if views[0].sheet_state == "visible"
            }
    except InputError:
        raise
    except Exception:  # damage surfaces as almost any error of the zip and XML parsers
        raise InputError(
            f"{name} is damaged, has a password or is not an .xlsx workbook; "
            "save it as .xlsx or CSV"
        ) from None


def _lines(views: tuple[Any, ...], name: str) -> Iterator[str]:
    """`views` is a sheet with its values and then, if it has any, with its formulas."""
    for view in views:
        view.reset_dimensions()  # some programs write a wrong size
    cells = 0
    for count, rows in enumerate(zip(*(view.iter_rows() for view in views), strict=True), 1):
        cells += len(rows[0])
        if count > MAX_ROWS or cells > MAX_CELLS:
            raise InputError(
                f"{name} has more than the limit of {MAX_ROWS} rows or {MAX_CELLS} cells on a sheet"
            )
        yield "\t".join(map(_text, rows[0], rows[-1])).rstrip("\t") + "\n"


def _text(cell: Any, formula: Any) -> str:
    if cell.value is None:
        # A formula that was never calculated must not pass for an empty cell.
        return "=" if formula.data_type == "f" and cell.data_type != "str" else ""
    if isinstance(cell.value, float):
        return f"{cell.value:.16e}"  # in this form the point cannot be a thousands separator
    return re.sub(r'[\s"]+', " ", str(cell.value))
