"""The table of a study that says how to search."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, cast, get_args

from pydantic import Field, WrapValidator, field_validator

from swarmbeam.arrays.costs import Cost
from swarmbeam.arrays.goals import Goal
from swarmbeam.errors import InputError, unknown
from swarmbeam.optimize.methods import METHODS, AllParameters
from swarmbeam.own_code import OwnFunction, keep_own

METHOD_NAMES = ("auto", *METHODS)
NameOrFunction = Annotated[str, WrapValidator(keep_own)]
MethodLike = str | Callable[..., Any]
"""A method's name, or a user's own update rule."""


def method_names(methods: Sequence[MethodLike]) -> list[str]:
    """For methods that will be told apart by their names. A rule's name carries the rule."""
    names = [OwnFunction.of(method) if callable(method) else method for method in methods]
    rules: dict[str, Any] = {}
    for name in names:
        if isinstance(name, OwnFunction) and rules.setdefault(name, name.function) != name.function:
            raise InputError(f"two of your rules are called {name.name}; give each its own `def`")
    return names


class Search(AllParameters):
    method: NameOrFunction = "auto"
    seed: int = Field(default=0, ge=0, lt=2**63)
    evaluations: int | None = Field(default=None, ge=1, le=10**12)
    target: float | None = None
    seconds: float | None = Field(default=None, gt=0)
    stall: int | None = Field(default=None, ge=1)
    cost: NameOrFunction | None = None
    goal: Goal | None = None
    margin: bool | None = None
    margin_db: float | None = Field(default=None, ge=0, le=60)
    band: bool | None = None
    directions: int | None = Field(default=None, ge=3, le=20_000)

    @field_validator("method")
    @classmethod
    def _known(cls, method: str) -> str:
        if not isinstance(method, OwnFunction) and method not in METHOD_NAMES:
            raise unknown("method", method, METHOD_NAMES)
        return method

    @field_validator("cost")
    @classmethod
    def _known_cost(cls, cost: str | None) -> str | None:
        if not isinstance(cost, OwnFunction | None) and cost not in get_args(Cost):
            raise unknown("cost", cost, get_args(Cost))
        return cost

    @property
    def paper_cost(self) -> Cost:
        """Beside a user's own cost, the usual one still tells when a mask looks met."""
        return "db" if isinstance(self.cost, OwnFunction | None) else cast(Cost, self.cost)

    def own_functions(self) -> dict[str, OwnFunction]:
        """The keys that hold a user's function."""
        named = {"method": self.method, "cost": self.cost}
        return {key: own for key, own in named.items() if isinstance(own, OwnFunction)}

    @property
    def goal_name(self) -> Goal:
        """The goal of an array with a mask, whether or not the study names one."""
        if self.margin:
            return "margin"
        return self.goal or ("gain" if self.method == "auto" else "met")
