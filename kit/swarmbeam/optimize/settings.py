"""The parameters of the optimisers, and each paper's values for them."""

from typing import Any, Literal

from pydantic import Field

from swarmbeam.schema import Table


class Settings(Table):
    """What a user may set. None leaves a parameter at the method's own value."""

    particles: int | None = Field(default=None, ge=2, le=5000)
    iterations: int | None = Field(default=None, ge=1, le=10**9)
    inertia: float | None = Field(default=None, ge=-2, le=2)
    final_inertia: float | None = Field(default=None, ge=-2, le=2)
    cognitive: float | None = Field(default=None, ge=0, le=10)
    social: float | None = Field(default=None, ge=0, le=10)
    max_velocity: float | None = Field(default=None, gt=0, le=1)
    update: Literal["asynchronous", "synchronous"] | None = None
    topology: Literal["global", "ring"] | None = None
    wall: Literal["reflecting", "absorbing", "invisible"] | None = None
    tournament_size: int | None = Field(default=None, ge=0, le=100)
    elitism: bool | None = None

    def chosen(self) -> dict[str, Any]:
        """The optimiser's parameters that were set."""
        return self.model_dump(include=set(Settings.model_fields), exclude_none=True)


# Arce's section IV and Lanza's section 4.1 use the same values: Clerc's constriction.
_CLERC = {
    "particles": 60,
    "inertia": 0.729,
    "cognitive": 1.49445,
    "social": 1.49445,
    "max_velocity": 0.5,
    "update": "asynchronous",
    "topology": "global",
    "wall": "reflecting",
    "tournament_size": 0,
    "elitism": True,
}

DEFAULTS: dict[str, dict[str, Any]] = {
    "pso": _CLERC,
    "tournament": _CLERC | {"tournament_size": 2},
}
