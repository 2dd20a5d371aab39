"""Exercises whose answer is a function, which a learner writes in JupyterLab."""

from collections.abc import Callable
from typing import Any

from swarmbeam.own_code import line_of
from swarmbeam_widgets.apps.exercise import Grade
from swarmbeam_widgets.ui.page import App, Note, styled

SERVED = (
    "This page runs no code of yours. To write this one, open the lesson in JupyterLab: run "
    "“python run.py lab”, or “swarmbeam lab” if it is installed. The worked answer is above."
)


def marked(answer: Callable[..., Any], grade: Callable[[Any], Grade]) -> App:
    """`grade` tries the answer on several inputs. An error in the answer is told with its line."""
    try:
        right, why = grade(answer)
    except Exception as error:  # anything can go wrong in a learner's code, or with what it returns
        right, why = False, _told(error, answer)
    verdict = Note(f"{'Right' if right else 'Not yet'}. {why}", "good" if right else "bad")
    return App(styled(verdict, "sb-in-lab"), styled(Note(SERVED), "sb-served"))


def _told(error: Exception, answer: Any) -> str:
    cause = f"{type(error).__name__}: {error}"
    if place := line_of(error, answer):
        return f"Your code failed{place}. It raised {cause}"
    return f"It could not be called, or what it returns could not be used ({cause})."
