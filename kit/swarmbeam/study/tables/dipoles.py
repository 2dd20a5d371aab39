"""The tables of a study of collinear dipoles. Lengths are in wavelengths."""

from typing import Annotated

from pydantic import Field

from swarmbeam.errors import InputError
from swarmbeam.schema import Table
from swarmbeam.solvers.mom import MOST_DIPOLES, Dipoles, Drive, check_wire
from swarmbeam.study.tables.problem import ProblemTable, check_count


class DipoleDesign(Table):
    """With no phases, the feeds are steered to the study's direction."""

    length: float
    spacings: list[float]
    phases_deg: list[Annotated[float, Field(ge=-1e6, le=1e6)]] | None = None


class DipolesTable(ProblemTable):
    """The lengths and gaps bound the search. A gap runs from one dipole's tip to the next one's."""

    design_table = DipoleDesign

    count: int = Field(ge=1, le=MOST_DIPOLES)
    radius: float = 0.001
    feed_ohms: float = Field(default=50, ge=1, le=2000)
    direction_deg: float = Field(default=90, ge=10, le=170)
    sidelobe_db: float = Field(default=-20, ge=-80, le=0)
    max_swr: float = Field(default=2, gt=1, le=100)
    drive: Drive = "current"
    min_length: float = 0.4
    max_length: float = 0.6
    min_gap: float = Field(default=0.02, ge=0.001)
    max_gap: float = Field(default=0.75, le=2.5)
    from_design: bool = False
    """Whether `auto` makes its first attempt from the study's [design]."""

    def check(self) -> None:
        for name in ("length", "gap"):
            if getattr(self, f"min_{name}") >= getattr(self, f"max_{name}"):
                raise InputError(f"dipoles.min_{name} should be less than dipoles.max_{name}")
        check_wire(self.min_length, self.radius)
        check_wire(self.max_length, self.radius)

    def check_design(self, design: DipoleDesign) -> None:
        check_count("spacings", design.spacings, self.count - 1, "gaps between the dipoles")
        check_count("phases_deg", design.phases_deg, self.count, "dipoles")
        Dipoles(design.length, design.spacings, self.radius)
