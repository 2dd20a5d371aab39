"""Checking a learner's downloaded answers again, with the exercises of the installed course.

The only code that runs is the course's own. An answer is numbers, a word or a tick, and no mark
is read from the file.
"""

import ast
import io
import json
import warnings
from collections.abc import Iterator
from contextlib import redirect_stdout
from functools import cache
from typing import Any, NamedTuple

from swarmbeam import InputError
from swarmbeam_widgets.apps.exercise import Exercise
from swarmbeam_widgets.capstone.handed_in import part_of
from swarmbeam_widgets.serving.hosting import notebooks
from swarmbeam_widgets.ui.answer import values_of
from swarmbeam_widgets.ui.shell import shared


class Checked(NamedTuple):
    right: set[tuple[str, str]]
    """The page and the name of each exercise."""
    wrong: int
    unknown: int
    """Answers to no exercise of this version, or that its controls could not have given."""


@cache
def exercise_counts() -> dict[str, int]:
    """By page, in the course's order."""
    parts = json.loads(shared("contents.json"))["parts"]
    return {lesson["page"]: lesson["exercises"] for part in parts.values() for lesson in part}


def check_answers(text: str) -> Checked:
    """The file has {"answers": {page: {exercise: {control: setting}}}}."""
    pages = part_of(text, "answers", "a file of answers")
    if not isinstance(pages, dict) or not all(isinstance(each, dict) for each in pages.values()):
        raise InputError("it is not a file of answers: they should be listed by page and exercise")
    given = [(page, name, each) for page in pages for name, each in pages[page].items()]
    right, wrong, unknown = set(), 0, 0
    for page, name, settings in given:
        exercise = exercises_of(page).get(name) if page in exercise_counts() else None
        if exercise is None or values_of(exercise.controls, settings) is None:
            unknown += 1
        elif _is_right(exercise, json.dumps(settings, sort_keys=True)):
            right.add((page, name))
        else:
            wrong += 1
    return Checked(right, wrong, unknown)


@cache
def _is_right(exercise: Exercise, settings: str) -> bool:
    """Some checks run a search, and much of a class gives the same answer."""
    values = values_of(exercise.controls, json.loads(settings)) or {}
    try:
        with warnings.catch_warnings(action="ignore"):
            return exercise.check(**values)
    except (ArithmeticError, ValueError):  # wild numbers must not stop the marking of a class
        return False


@cache
def exercises_of(page: str) -> dict[str, Exercise]:
    """Those that a lesson shows when its cells are run, by the names that the browser keeps."""
    cells = json.loads((notebooks() / f"{page}.ipynb").read_text("utf-8"))["cells"]
    names: dict[str, Any] = {}
    with redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        shown = [_run("".join(c["source"]), names) for c in cells if c["cell_type"] == "code"]
    return {exercise.kept.name: exercise for each in shown for exercise in _inside(each)}


def _run(source: str, names: dict[str, Any]) -> object:
    """What a cell shows: the value of its last line."""
    cell = ast.parse(source)
    last = cell.body[-1] if cell.body else None
    if isinstance(last, ast.Expr):
        cell.body.pop()
    exec(compile(cell, "cell", "exec"), names)
    if isinstance(last, ast.Expr):
        return eval(compile(ast.Expression(last.value), "cell", "eval"), names)
    return None


def _inside(shown: object) -> Iterator[Exercise]:
    if isinstance(shown, Exercise):
        yield shown
    for child in getattr(shown, "children", ()):
        yield from _inside(child)
