"""The parameters of the optimisers, and each paper's values for them."""

from typing import Annotated, Any, Literal

from pydantic import Field

from swarmbeam.schema import Table

Chance = Annotated[float | None, Field(ge=0, le=1)]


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
    crossover: Chance = None
    mutation: Chance = None
    subpopulations: int | None = Field(default=None, ge=1, le=100)
    inbreeding: Chance = None
    max_logit: float | None = Field(default=None, gt=0, le=30)
    max_flips: int | None = Field(default=None, ge=1, le=10**6)
    inertia_chance: Chance = None
    cognitive_chance: Chance = None
    social_chance: Chance = None
    bits: int | None = Field(default=None, ge=1, le=30)
    archive: int | None = Field(default=None, ge=2, le=2000)
    turbulence: Chance = None
    turbulence_chance: Chance = None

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

# Jin's section 3.1, with the swarm of his section 4.
_JIN = _CLERC | {
    "particles": 10,
    "iterations": 1000,
    "inertia": 0.9,
    "final_inertia": 0.4,
    "cognitive": 2.0,
    "social": 2.0,
    "max_velocity": 1.0,
    "update": "synchronous",
    "wall": "invisible",
}
_MOTION = ("inertia", "final_inertia", "cognitive", "social", "max_velocity", "wall")

# Zaharis's section 3. He gives no coding; ten bits a variable is our choice.
_ZAHARIS = {
    "particles": 30,
    "iterations": 10_000,
    "inertia_chance": 0.1,
    "cognitive_chance": 0.5,
    "social_chance": 0.5,
    "max_flips": 4,
    "bits": 10,
}

DEFAULTS: dict[str, dict[str, Any]] = {
    "pso": _CLERC,
    "pso-jin": _JIN,
    "tournament": _CLERC | {"tournament_size": 2},
    # Chaker's section 3. He gives no inertia or pulls, so these are Clerc's.
    "breeding": {key: _CLERC[key] for key in _MOTION if key in _CLERC}
    | {"particles": 40, "subpopulations": 3, "crossover": 0.6, "inbreeding": 0.6},
    # Arce's section IV. His population, twice the variables, is set by the problem.
    "ga": {"iterations": 500, "crossover": 1.0, "mutation": 0.1}
    | {"tournament_size": 2, "elitism": True},
    # Jin's sections 3.2 and 5.
    "binary": {"particles": 10, "iterations": 100, "max_logit": 6.0}
    | {"inertia": 1.0, "cognitive": 2.0, "social": 2.0},
    "boolean": _ZAHARIS,
    "boolean-avm": _ZAHARIS | {"mutation": 0.1},
    # Jin's sections 3.3 and 6. The archive's size and the chance of turbulence are ours.
    "mopso": {key: _JIN[key] for key in _MOTION}
    | {"particles": 20, "iterations": 4000}
    | {"archive": 200, "turbulence": 0.1, "turbulence_chance": 0.02},
}

FOR_REALS = ("pso", "pso-jin", "tournament", "breeding", "ga", "boolean", "boolean-avm")
FOR_BITS = ("binary", "boolean", "boolean-avm")
