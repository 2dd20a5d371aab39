"""Particle swarm optimisation: the thin layer over the kernels in swarm.py.

Those are imported when a swarm first moves, so that reading a study does not wait for numba.
"""

from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from swarmbeam.optimize.optimiser import Method, Optimiser
from swarmbeam.optimize.parameters import Pulls, Selection, parameter

if TYPE_CHECKING:
    from swarmbeam.optimize.swarm import Rules


class Motion(Pulls):
    final_inertia: float | None = parameter(
        "Final inertia", "The inertia at the end of the run", ge=-2, le=2
    )
    max_velocity: float | None = parameter(
        "Speed limit", "As a share of each variable's range", gt=0, le=1
    )
    wall: Literal["reflecting", "absorbing", "invisible"] | None = parameter(
        "Wall", "What a bound does"
    )


class SwarmParameters(Motion):
    update: Literal["asynchronous", "synchronous"] | None = parameter(
        "Update", "When a new best becomes known"
    )
    topology: Literal["global", "ring"] | None = parameter("Topology", "Whom a particle follows")


class TournamentParameters(SwarmParameters, Selection):
    pass


class RealSwarm(Optimiser):
    """What the swarms that fly through real space share."""

    def rules(self) -> "Rules":
        from swarmbeam.optimize.swarm import WALLS, Rules

        settings, lower, upper = self.settings, self.objective.lower, self.objective.upper
        return Rules(
            lower=lower,
            upper=upper,
            max_velocity=settings["max_velocity"] * (upper - lower),
            inertia=float(settings["inertia"]),
            final_inertia=float(settings.get("final_inertia", settings["inertia"])),
            horizon=max(self.horizon - 1, 1),
            cognitive=float(settings["cognitive"]),
            social=float(settings["social"]),
            wall=WALLS.index(settings["wall"]),
            ring=settings.get("topology") == "ring",
            batch=1 if settings.get("update") == "asynchronous" else len(self.swarm.cost),
            tournament_size=settings.get("tournament_size", 0),
            elitism=settings.get("elitism", True),
        )

    def _follow(self, leaders: np.ndarray, push: np.ndarray | float = 0.0) -> None:
        """Move every particle after its row of `leaders`. `push` is added to the velocities."""
        from swarmbeam.optimize.swarm import advance

        rules = self.rules()
        draws = self.rng.random((len(leaders), 2, leaders.shape[1]))
        self.swarm.velocity[:] *= self._scheduled(rules.inertia, rules.final_inertia)
        self.swarm.velocity[:] += push
        advance(self.swarm, leaders, draws, rules)


class ParticleSwarm(RealSwarm):
    @staticmethod
    def variant(method: str, settings: dict[str, Any]) -> str:
        if settings.get("tournament_size", 0) > 1:
            return "tournament"
        return "pso" if method == "tournament" else method

    def warm_up(self) -> None:
        super().warm_up()
        self._iterate(0, -np.inf)

    def _iterate(self, most: int, target: float) -> None:
        from swarmbeam.optimize.swarm import fly

        objective = self.objective
        # A cost in Python may raise, and would take the record of a whole flight with it.
        most = min(most, 1000 if objective.pointer else 1)
        spent, lowest = np.empty(most, np.int64), np.empty(most)
        arguments = (
            self.swarm,
            self.rules(),
            self.rng,
            objective.pointer or objective.evaluate,
            objective.tables,
            self.iteration,
            self.budget - self.evaluations,
            float(target),
            spent,
            lowest,
        )
        flown = objective.loop(fly, arguments)(*arguments)
        for used, cost in zip(spent[:flown].tolist(), lowest[:flown].tolist(), strict=True):
            self._log(self.evaluations + used, cost)
        self.iteration += flown
        self.evaluations += int(spent[flown - 1]) if flown else 0


# Arce's section IV and Lanza's section 4.1 use the same values: Clerc's constriction.
CLERC_MOTION = {
    "inertia": 0.729,
    "cognitive": 1.49445,
    "social": 1.49445,
    "max_velocity": 0.5,
    "wall": "reflecting",
}
# Jin's section 3.1.
JIN_MOTION = {
    "inertia": 0.9,
    "final_inertia": 0.4,
    "cognitive": 2.0,
    "social": 2.0,
    "max_velocity": 1.0,
    "wall": "invisible",
}

PSO = Method(
    "pso",
    ParticleSwarm,
    SwarmParameters,
    CLERC_MOTION | {"particles": 60, "update": "asynchronous", "topology": "global"},
)
PSO_JIN = Method(
    "pso-jin",
    ParticleSwarm,
    SwarmParameters,
    # The swarm of his section 4.
    JIN_MOTION
    | {"particles": 10, "iterations": 1000, "update": "synchronous", "topology": "global"},
)
TOURNAMENT = Method(
    "tournament",
    ParticleSwarm,
    TournamentParameters,
    PSO.defaults | {"tournament_size": 2, "elitism": True},
)
