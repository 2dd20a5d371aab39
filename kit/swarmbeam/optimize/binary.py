"""The sigmoid swarm for bit strings: Jin and Rahmat-Samii's sections 3.2 and 5."""

from typing import Any

import numpy as np

from swarmbeam.optimize.objective import Objective
from swarmbeam.optimize.optimiser import Method, Optimiser, Swarm
from swarmbeam.optimize.parameters import Pulls, parameter


class BinaryParameters(Pulls):
    max_logit: float | None = parameter(
        "Logit limit", "The most that a bit's log-odds can be", gt=0, le=30
    )


def accelerate(swarm: Swarm, draws: np.ndarray, settings: dict[str, Any]) -> np.ndarray:
    """Equation (2). Here a velocity is the log-odds that its bit is 1."""
    velocity = (
        settings["inertia"] * swarm.velocity
        + settings["cognitive"] * draws[0] * (swarm.memory - swarm.position)
        + settings["social"] * draws[1] * (swarm.best - swarm.position)
    )
    return np.clip(velocity, -settings["max_logit"], settings["max_logit"])


def draw_bits(velocity: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """Equations (4) and (5)."""
    return draws < 1 / (1 + np.exp(-velocity))


class BinarySwarm(Optimiser):
    SAVED = (*Optimiser.SAVED, "visited")

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.visited: dict[str, float] = {}
        """The cost of every string seen so far, so that none is evaluated twice."""

    def rescore(self, objective: Objective) -> None:
        self.visited = {}
        super().rescore(objective)

    def _scatter(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        shape = (count, len(self.objective.lower))
        return self.rng.integers(2, size=shape).astype(float), np.zeros(shape)

    def _costs(self, points: np.ndarray, most: int) -> tuple[np.ndarray, int]:
        names = [row.tobytes().hex() for row in np.packbits(points > 0, axis=1)]
        new = {name: row for row, name in enumerate(names) if name not in self.visited}
        costs, used = self.objective.costs(points[list(new.values())[:most]])
        self.visited.update(zip(new, costs.tolist(), strict=False))
        return np.array([self.visited.get(name, np.inf) for name in names]), used

    def _iterate(self, most: int, target: float) -> None:
        swarm = self.swarm
        draws = self.rng.random((3, *swarm.position.shape))
        swarm.velocity[:] = accelerate(swarm, draws, self.settings)
        swarm.position[:] = draw_bits(swarm.velocity, draws[2])
        self._evaluate()
        self._count_iteration()


BINARY = Method(
    "binary",
    BinarySwarm,
    BinaryParameters,
    {
        "particles": 10,
        "iterations": 100,
        "max_logit": 6.0,
        "inertia": 1.0,
        "cognitive": 2.0,
        "social": 2.0,
    },
    needs=("bits",),
)
