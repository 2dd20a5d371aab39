"""The table of a study that says how to search."""

from pydantic import Field, field_validator

from swarmbeam.arrays.costs import Cost
from swarmbeam.arrays.goals import Goal
from swarmbeam.errors import unknown
from swarmbeam.optimize.methods import METHODS, AllParameters

METHOD_NAMES = ("auto", *METHODS)


class Search(AllParameters):
    method: str = "auto"
    seed: int = Field(default=0, ge=0, lt=2**63)
    evaluations: int | None = Field(default=None, ge=1, le=10**12)
    target: float | None = None
    seconds: float | None = Field(default=None, gt=0)
    stall: int | None = Field(default=None, ge=1)
    cost: Cost | None = None
    goal: Goal | None = None
    margin: bool | None = None
    margin_db: float | None = Field(default=None, ge=0, le=60)
    band: bool | None = None
    directions: int | None = Field(default=None, ge=3, le=20_000)

    @field_validator("method")
    @classmethod
    def _known(cls, method: str) -> str:
        if method not in METHOD_NAMES:
            raise unknown("method", method, METHOD_NAMES)
        return method

    @property
    def goal_name(self) -> Goal:
        """The goal of an array with a mask, whether or not the study names one."""
        if self.margin:
            return "margin"
        return self.goal or ("gain" if self.method == "auto" else "met")
