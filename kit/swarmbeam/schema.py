"""The base of every checked table: strict types, known keys and one-line errors."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from swarmbeam.errors import InputError, unknown


class Table(BaseModel):
    """A table of a study file. A string is never taken for a number, nor NaN for a value."""

    model_config = ConfigDict(strict=True, frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping):
            for key in data:
                if key not in cls.model_fields:
                    raise unknown("key", str(key), cls.model_fields)
        return plain(data)


def plain(value: Any) -> Any:
    """`value` with tuples and NumPy objects turned into lists and Python numbers."""
    if type(value) in (float, int, str):  # nearly all are, and the tests below are slow
        return value
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    return value


@contextmanager
def one_line_errors() -> Iterator[None]:
    """Turn pydantic's report into an InputError about the first thing that is wrong."""
    try:
        yield
    except ValidationError as report:
        error = report.errors()[0]
        where = "".join(
            f" (entry {part + 1})" if isinstance(part, int) else f".{part}" for part in error["loc"]
        ).lstrip(".")
        if error["type"] == "value_error":
            cause = str(error["ctx"]["error"])
        elif error["type"] == "missing":
            cause = "is missing"
        else:
            wanted = "should be a table" if error["type"] == "model_type" else error["msg"]
            cause = f"{wanted.removeprefix('Input ')}, not {error['input']!r:.60}"
        raise InputError(f"{where}: {cause}" if where else cause) from None
