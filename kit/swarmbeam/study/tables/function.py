"""The tables of a study of a test function."""

from typing import Annotated, Literal

from pydantic import Field

from swarmbeam.errors import InputError
from swarmbeam.schema import Table
from swarmbeam.study.tables.problem import ProblemTable, check_count

MAX_DIMENSIONS = 10_000
Coordinate = Annotated[float, Field(ge=-1e30, le=1e30)]


class PointDesign(Table):
    x: list[Coordinate]


class FunctionTable(ProblemTable):
    design_table = PointDesign

    name: Literal["sphere", "rastrigin", "griewank", "rosenbrock"]
    dimensions: int = Field(default=30, ge=1, le=MAX_DIMENSIONS)
    bounds: list[Coordinate] = Field(min_length=2, max_length=2)
    target: float = 0.0

    def check(self) -> None:
        if self.bounds[0] >= self.bounds[1]:
            raise InputError("function.bounds should be [lowest, highest]")

    def check_design(self, design: PointDesign) -> None:
        check_count("x", design.x, self.dimensions, "dimensions")
