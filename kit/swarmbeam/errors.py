"""The errors that a user is meant to read."""

import warnings
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A study, file or argument that cannot be used. The message names the cause."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of a traceback through our own code.
        return [f"InputError: {self}"]


class StudyWarning(UserWarning):
    """A study runs, but may not mean what its author thinks."""


def warn(messages: Iterable[str]) -> None:
    """For a public function to call: the warning points at the line that called that."""
    for message in messages:
        warnings.warn(message, StudyWarning, stacklevel=3)


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest known one."""
    choices = list(known)
    nearest = get_close_matches(name.lower(), choices, n=1, cutoff=0.5)
    hint = f"did you mean '{nearest[0]}'?" if nearest else f"choose from {', '.join(choices)}"
    return InputError(f"unknown {kind} '{name}'; {hint}")
