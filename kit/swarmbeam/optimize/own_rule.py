"""A user's own update rule as an optimiser: `rule(swarm, rng)` gives the next positions."""

from typing import Any, NamedTuple

import numpy as np

from swarmbeam.optimize.optimiser import Method, Optimiser
from swarmbeam.optimize.parameters import Parameters
from swarmbeam.optimize.pso import PSO
from swarmbeam.own_code import OwnFunction


class UnitSwarm(NamedTuple):
    """A copy of the swarm in which every variable runs from 0 to 1, so that one rule suits every
    problem. The names are public: docs/python.md describes them."""

    position: np.ndarray
    velocity: np.ndarray
    cost: np.ndarray
    memory: np.ndarray
    memory_cost: np.ndarray
    best: np.ndarray
    progress: float


class OwnRule(Optimiser):
    def _scatter(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        position, velocity = super()._scatter(count)
        return position.round() if self.objective.bits else position, np.zeros_like(velocity)

    def _iterate(self, most: int, target: float) -> None:
        swarm, rule = self.swarm, self.settings["rule"]
        lower, upper = self.objective.lower, self.objective.upper
        span = np.where(upper > lower, upper - lower, 1.0)  # a study may pin a variable
        seen = UnitSwarm(
            position=(swarm.position - lower) / span,
            velocity=swarm.velocity / span,
            cost=swarm.cost.copy(),
            memory=(swarm.memory - lower) / span,
            memory_cost=swarm.memory_cost.copy(),
            best=(swarm.best - lower) / span,
            progress=self._scheduled(0.0, 1.0),
        )
        # The swarm changes only once the whole answer has passed, so an error loses nothing.
        position, velocity = _checked(rule, rule.call(seen, self.rng), swarm.position.shape)
        if self.objective.bits:
            position = (self.rng.random(position.shape) < position).astype(float)
        if velocity is None:
            velocity = position - (swarm.position - lower) / span
        position, velocity = reflect(position, velocity)
        swarm.position[:] = np.clip(lower + span * position, lower, upper)
        swarm.velocity[:] = span * velocity
        self._evaluate()
        self._count_iteration()


def reflect(position: np.ndarray, velocity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Off the walls at 0 and 1, as in `pso`. Particles that only stopped would stick to them."""
    wall = np.clip(position, 0, 1)
    return 2 * wall - position, np.where(position == wall, velocity, -velocity)


def _checked(
    rule: OwnFunction, answer: Any, shape: tuple[int, ...]
) -> tuple[np.ndarray, np.ndarray | None]:
    """The positions, and the velocities if the rule keeps its own."""
    if isinstance(answer, tuple) and len(answer) == 2:
        velocity = _rows(rule, answer[1], shape, "velocities")
        return _rows(rule, answer[0], shape, "positions"), velocity
    return _rows(rule, answer, shape, "positions"), None


def _rows(rule: OwnFunction, answer: Any, shape: tuple[int, ...], what: str) -> np.ndarray:
    try:
        rows = np.asarray(answer)
    except ValueError:
        raise rule.error(f"returned {what} in rows of unequal length") from None
    if rows.dtype.kind not in "biuf":
        raise rule.error(f"should return the new {what} as real numbers, not {answer!r:.60}")
    if rows.shape != shape:
        raise rule.error(f"returned {what} of shape {rows.shape}, where the swarm's are {shape}")
    if not np.isfinite(rows).all():
        raise rule.error(f"returned {what} that are NaN or infinite")
    return rows.astype(float)


def own_method(rule: OwnFunction) -> Method:
    """With as many particles as `pso`, so that a race of the two compares their rules."""
    defaults = {"particles": PSO.defaults["particles"], "rule": rule}
    return Method(rule, OwnRule, Parameters, defaults, needs=("real variables", "bits"))
