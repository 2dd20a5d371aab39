"""Marking the capstone. A file's name gives the brief, and only its elements are believed."""

import csv
import io
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files import disk
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.results.beam import Excitation
from swarmbeam.results.result import Result
from swarmbeam.schema import one_line_errors
from swarmbeam_widgets.capstone.brief import CLOSEST, brief

UNWRITABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
"""Control codes, line ends, and the surrogates that UTF-8 has no bytes for."""
BEFORE_FORMULA = re.compile(r'(^|[,;|])(?=[\s"]*[-=+@－＝＋＠])')
"""A spreadsheet splits a line at its own country's separator, which may lie inside our cell."""


class Mark(NamedTuple):
    file: str
    brief: int | None
    met: bool
    worst_violation_db: float | None
    note: str
    work: str = "capstone"
    score: int | None = None
    """A project's score, or how many exercises are right."""


def judge(seed: int, elements: Sequence[Excitation]) -> Result:
    """The verdict of a brief on these elements, once they are rounded to its hardware."""
    asked, elements = brief(seed), sorted(elements, key=lambda element: element.x)
    if not 1 <= len(elements) <= asked.elements:
        raise InputError(f"{len(elements)} elements, where the brief allows {asked.elements}")
    if any(element.y or element.z for element in elements):
        raise InputError("the elements are not all on the x axis")
    x = [element.x for element in elements]
    if np.diff(x).min(initial=CLOSEST) < CLOSEST - 1e-9:
        raise InputError(f"two elements are closer than {CLOSEST} wavelengths")
    study = asked.study.replace(array={"elements": None, "spacing": None, "positions": x})
    weights = np.array([element.weight for element in elements])
    return Result(study=study, method="grade", **MaskProblem(study).assess(weights))


def mark(path: Path) -> Mark:
    """A file that cannot be marked fails with the reason."""
    named = re.findall(r"capstone[-_ ]?(\d{1,12})(?!\d)", path.name.lower())
    seed = int(named[-1]) if named else None
    try:
        if seed is None:
            raise InputError("its name does not hold capstone-NUMBER")
        result = judge(seed, _elements(path))
    except InputError as error:
        return Mark(path.name, seed, False, None, str(error))
    worst = round(result.worst_violation_db or 0, 3)
    return Mark(path.name, seed, result.met, worst, "".join(map(str, result.beams[0].misses[:1])))


def _elements(path: Path) -> list[Excitation]:
    text = disk.decode(disk.read_bytes(path), path.name)
    try:
        listed = list(json.loads(text)["beams"][0]["elements"])
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError("it is not a result file with a list of elements") from None
    with one_line_errors():
        return [Excitation.model_validate(element) for element in listed]


def to_csv(marks: Sequence[Mark]) -> str:
    return as_csv(Mark._fields, marks)


def as_csv(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    for each in rows:
        writer.writerow(_no_formula(cell) if isinstance(cell, str) else cell for cell in each)
    return "\ufeff" + text.getvalue()  # with this mark, Excel reads it as UTF-8


def _no_formula(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running what a student wrote."""
    return BEFORE_FORMULA.sub(r"\1'", legible(text))


def legible(text: str) -> str:
    r"""One line that can be printed and saved: a tab becomes \t, and a stray byte such as \xe9."""

    def spelled_out(found: re.Match[str]) -> str:
        code = ord(found[0])
        if 0xDC80 <= code <= 0xDCFF:  # how Python holds a byte of a name that is not UTF-8
            return f"\\x{code - 0xDC00:02x}"
        return found[0].encode("unicode_escape").decode()

    return UNWRITABLE.sub(spelled_out, text)
