"""A result as a file for the next tool, picked by the file's extension."""

import re
from collections.abc import Callable
from importlib.metadata import entry_points
from pathlib import Path

from swarmbeam.errors import InputError
from swarmbeam.exports.cutting_list import to_cutting_list
from swarmbeam.exports.ffd import to_ffd
from swarmbeam.exports.msi import to_msi
from swarmbeam.exports.nec import to_nec
from swarmbeam.exports.touchstone import to_touchstone
from swarmbeam.files import disk
from swarmbeam.results.result import Result


def to_csv(result: Result) -> str:
    return to_cutting_list(result) if result.study.yagi else result.to_csv()


WRITERS: dict[str, Callable[[Result], str]] = {
    ".csv": to_csv,
    ".ffd": to_ffd,
    ".msi": to_msi,
    ".nec": to_nec,
    ".s1p": to_touchstone,
}
"""Each takes a result and gives text, or refuses a result that it cannot express."""
PLUG_INS = "swarmbeam.exports"
"""The engine draws nothing, so a format with pictures registers under this entry point."""


def suffixes() -> list[str]:
    return sorted([*WRITERS, *(f".{name}" for name in entry_points(group=PLUG_INS).names)])


def to_text(result: Result, suffix: str) -> str:
    if suffix.lower() in WRITERS:
        return WRITERS[suffix.lower()](result)
    if ports := re.fullmatch(r"\.s(\d+)p", suffix.lower()):
        return to_touchstone(result, int(ports[1]))
    for plug_in in entry_points(group=PLUG_INS, name=suffix.lower().removeprefix(".")):
        return plug_in.load()(result)
    raise InputError(f"cannot export to '{suffix}'; the name should end in {', '.join(suffixes())}")


def write(result: Result, path: disk.PathLike) -> None:
    disk.check_writable(path)
    disk.write(path, to_text(result, Path(path).suffix))
