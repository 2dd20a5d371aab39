"""How an optimiser declares what a user may set. Studies, warnings and pages all read these."""

from typing import Any

from pydantic import Field

from swarmbeam.schema import Table


def parameter(title: str, description: str, **limits: Any) -> Any:
    """A key of [search], with its label and its help. Unset, it has the method's own value."""
    return Field(default=None, title=title, description=description, **limits)


def chance(title: str, description: str) -> Any:
    return parameter(title, description, ge=0, le=1)


class Parameters(Table):
    """What every optimiser has."""

    particles: int | None = parameter("Particles", "How many designs fly at once", ge=2, le=5000)
    iterations: int | None = parameter("Iterations", "The length of the run", ge=1, le=10**9)


class Pulls(Parameters):
    """The terms of the velocity equation."""

    inertia: float | None = parameter(
        "Inertia", "The share of its velocity that a particle keeps", ge=-2, le=2
    )
    cognitive: float | None = parameter(
        "Cognitive pull", "Towards the particle's own best", ge=0, le=10
    )
    social: float | None = parameter("Social pull", "Towards its leader's best", ge=0, le=10)


class Selection(Parameters):
    tournament_size: int | None = parameter(
        "Tournament", "Entrants in each tournament; 0 for none", ge=0, le=100
    )
    elitism: bool | None = parameter("Elitism", "The best design always survives the tournaments")
