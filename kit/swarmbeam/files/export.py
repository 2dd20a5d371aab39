"""A result as a file for the next tool, picked by the file's extension."""

from pathlib import Path
from pkgutil import resolve_name

from swarmbeam.errors import InputError
from swarmbeam.files import disk
from swarmbeam.files.result import Result

WRITERS = {
    ".csv": "swarmbeam.files.result:Result.to_csv",
    ".html": "swarmbeam_widgets.html_report:to_html",
    ".msi": "swarmbeam.files.planet:to_msi",
    ".nec": "swarmbeam.problems.nec_deck:to_nec",
    ".s1p": "swarmbeam.files.touchstone:to_touchstone",
}
"""Each takes a result and gives text, or refuses a result that it cannot express."""


def to_text(result: Result, suffix: str) -> str:
    if suffix.lower() not in WRITERS:
        raise InputError(
            f"cannot export to '{suffix}'; the name should end in {', '.join(WRITERS)}"
        )
    return resolve_name(WRITERS[suffix.lower()])(result)


def write(result: Result, path: disk.PathLike) -> None:
    disk.check_writable(path)
    disk.write(path, to_text(result, Path(path).suffix))
