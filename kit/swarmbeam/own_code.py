"""A user's own function as a study's method or cost. A file keeps its name, and never its code."""

import hashlib
import inspect
import traceback
from collections.abc import Callable
from typing import Any

from pydantic import ValidatorFunctionWrapHandler

from swarmbeam.errors import InputError

PREFIX = "own:"
"""It keeps a student's `pso` apart from ours."""


class OwnCodeError(InputError):
    """A user's function raised, or gave an answer that cannot be used."""

    best: Any = None
    """What had been found until then."""

    def keep(self, best: Any) -> None:
        self.best = best
        self.add_note("What was found until then is in this error's `best`.")

    def _render_traceback_(self) -> list[str]:
        return [*super()._render_traceback_(), *getattr(self, "__notes__", [])]


class OwnFunction(str):
    """A name such as "own:my_rule", carrying its function. One that came from a file has none."""

    function: Callable[..., Any] | None = None

    @classmethod
    def of(cls, function: Callable[..., Any]) -> "OwnFunction":
        named = getattr(function, "func", function)  # a partial has no name of its own
        own = cls(PREFIX + getattr(named, "__name__", type(named).__name__))
        own.function = function
        return own

    @property
    def name(self) -> str:
        return self.removeprefix(PREFIX)

    def check(self, key: str, *arguments: str) -> None:
        """Refuse a function that is missing, or cannot take these. `key` is that of [search]."""
        if self.function is None:
            raise InputError(
                f"the {key} '{self}' is someone's own function, of which a file keeps only the "
                f"name; in Python, pass {key}={self.name}, or else choose another {key}"
            )
        try:
            inspect.signature(self.function).bind(*arguments)
        except (TypeError, ValueError):
            wanted = f"def {self.name}({', '.join(arguments)})"
            raise InputError(f"a {key} of your own should begin `{wanted}`") from None

    def call(self, *arguments: Any) -> Any:
        """An error names the user's line, since a page shows no traceback."""
        assert self.function
        try:
            return self.function(*arguments)
        except Exception as error:
            place = line_of(error, self.function)
            raise self.error(f"failed{place}: {type(error).__name__}: {error}") from error

    def error(self, what: str) -> OwnCodeError:
        return OwnCodeError(f"your function {self.name} {what}")

    def checksum(self) -> str:
        """Of the function's text, so that a checkpoint notices an edit."""
        assert self.function
        try:
            text = inspect.getsource(self.function)
        except (OSError, TypeError):  # this has its address, so only the same object will match
            text = repr(self.function)
        return hashlib.sha256(text.encode()).hexdigest()[:16]


def line_of(error: Exception, function: Any) -> str:
    """In words, the last line that ran in the function's own file or cell, and not in a library."""
    function = getattr(function, "func", function)
    called = function if inspect.isroutine(function) else type(function).__call__
    code = getattr(called, "__code__", None)
    every = traceback.extract_tb(error.__traceback__)
    frames = [each for each in every if code and each.filename == code.co_filename]
    if not frames:
        return ""
    frame = frames[-1]
    return f" at line {frame.lineno}, `{frame.line}`" if frame.line else f" at line {frame.lineno}"


def keep_own(value: Any, check: ValidatorFunctionWrapHandler) -> Any:
    """For a key of a table that takes a function in place of a name."""
    if isinstance(value, OwnFunction):
        return value
    if callable(value):
        return OwnFunction.of(value)
    if isinstance(value, str) and value.startswith(PREFIX):
        return OwnFunction(value)
    return check(value)
