"""The study: everything that defines a design problem, as TOML or as Python."""

import tomllib
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from swarmbeam.arrays.costs import Cost
from swarmbeam.errors import InputError, unknown
from swarmbeam.files import disk
from swarmbeam.files.array_tables import ArrayDesign, ArrayTable, MaskTable, WeightsTable
from swarmbeam.files.toml_text import to_toml
from swarmbeam.optimize.settings import DEFAULTS, Settings
from swarmbeam.schema import Table, one_line_errors

CASES = Path(__file__).parents[1] / "cases"
METHODS = ("auto", *DEFAULTS)


class Search(Settings):
    method: str = "auto"
    seed: int = Field(default=0, ge=0, lt=2**63)
    evaluations: int | None = Field(default=None, ge=1, le=10**12)
    cost: Cost | None = None
    directions: int | None = Field(default=None, ge=3, le=20_000)

    @field_validator("method")
    @classmethod
    def _known(cls, method: str) -> str:
        if method not in METHODS:
            raise unknown("method", method, METHODS)
        return method


class Study(Table):
    """The keyword arguments are the tables of a study file, as dictionaries."""

    title: str = ""
    source: str = ""
    array: ArrayTable
    weights: WeightsTable = Field(default_factory=WeightsTable)
    mask: MaskTable = Field(default_factory=MaskTable)
    design: ArrayDesign | None = None
    search: Search = Field(default_factory=Search)

    def __init__(self, /, **tables: Any) -> None:
        with one_line_errors():
            super().__init__(**tables)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        array = self.array.build()
        if self.design:
            self.design.check(array, self.mask.build())
        if self.weights.symmetry != "none" and np.ptp(array.x + array.x[::-1]) > 1e-6:
            raise InputError("weights.symmetry needs positions that are symmetric too")
        return self

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True)

    def replace(self, **tables: Any) -> "Study":
        """A copy with some keys changed: `study.replace(array={"elements": 24})`.

        Keys that are not named keep their values. None removes a key or a table.
        """
        return Study(**merged(self.to_dict(), tables))

    def to_toml(self) -> str:
        return to_toml(self.to_dict())

    def save(self, path: disk.PathLike) -> None:
        disk.write(path, self.to_toml())


def merged(old: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Nested tables with some keys changed. None removes a key."""
    tables = dict(old)
    for key, value in changes.items():
        inner = old[key] if isinstance(old.get(key), dict) else {}
        tables[key] = merged(inner, value) if isinstance(value, dict) else value
    return {key: value for key, value in tables.items() if value is not None}


def cases() -> list[str]:
    """The names of the built-in studies."""
    return sorted(path.stem for path in CASES.glob("*.toml"))


def load_study(study: "Study | disk.PathLike") -> Study:
    """The study in a TOML file, or the built-in case of that name."""
    if isinstance(study, Study):
        return study
    path = Path(study)
    if str(study) in cases() and not path.is_file():
        path = CASES / f"{study}.toml"
    elif path.name == str(study) and not path.suffix and not path.exists():
        raise unknown("file or built-in case", str(study), cases())
    return parse_study(disk.read_bytes(path), str(study))


def parse_study(data: bytes, name: str) -> Study:
    """The study in the bytes of a file called `name`."""
    text = disk.decode(data, name)
    try:
        return Study(**tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{name} is not valid TOML: {error}") from None
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
