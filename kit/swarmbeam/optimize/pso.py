"""Particle swarm optimisation: the thin layer over the kernels in swarm.py."""

import numpy as np

from swarmbeam.optimize.optimiser import Optimiser
from swarmbeam.optimize.swarm import WALLS, Rules, advance, fly


class RealSwarm(Optimiser):
    """What the swarms that fly through real space share."""

    def rules(self) -> Rules:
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
            elitism=settings.get("elitism", False),
        )

    def _follow(self, leaders: np.ndarray, push: np.ndarray | float = 0.0) -> None:
        """Move every particle after its row of `leaders`. `push` is added to the velocities."""
        rules = self.rules()
        draws = self.rng.random((len(leaders), 2, leaders.shape[1]))
        self.swarm.velocity[:] *= self._scheduled(rules.inertia, rules.final_inertia)
        self.swarm.velocity[:] += push
        advance(self.swarm, leaders, draws, rules)


class ParticleSwarm(RealSwarm):
    def warm_up(self) -> None:
        super().warm_up()
        self._iterate(0, -np.inf)

    def _iterate(self, most: int, target: float) -> None:
        objective = self.objective
        spent, lowest = np.empty(min(most, 1000), np.int64), np.empty(min(most, 1000))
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
