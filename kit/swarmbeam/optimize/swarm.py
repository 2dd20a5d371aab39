"""The real-valued particle swarm: its operators, and the one loop that applies them.

Equation numbers are Lanza, Pérez and Basterrechea's. The operators take their random numbers as
arguments, so each can be checked by hand. Kernels that call each other share a file, because
numba's disk cache notices changes only in the file of the function that it stores.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from swarmbeam.compiling import cached_njit
from swarmbeam.optimize.optimiser import Swarm

kernel = cached_njit(nogil=True)
operator = cached_njit(nogil=True, forceinline=True)
"""A call that passes the swarm's arrays would take as long as the operator itself."""

WALLS = ("reflecting", "absorbing", "invisible")
REFLECTING, ABSORBING, INVISIBLE = range(3)


class Rules(NamedTuple):
    lower: np.ndarray
    upper: np.ndarray
    max_velocity: np.ndarray
    inertia: float
    final_inertia: float
    horizon: int
    """The iteration at which the inertia reaches its final value."""
    cognitive: float
    social: float
    wall: int
    ring: bool
    batch: int
    """Particles that move before any learns their costs: 1 is asynchronous, all is synchronous."""
    tournament_size: int
    elitism: bool


@operator
def accelerate(
    velocity: np.ndarray,
    position: np.ndarray,
    memory: np.ndarray,
    leader: np.ndarray,
    inertia: float,
    draws: np.ndarray,
    rules: Rules,
) -> None:
    """Equation (10), with two random factors for each dimension, and the speed limit."""
    for d in range(len(position)):
        wanted = (
            inertia * velocity[d]
            + rules.cognitive * draws[0, d] * (memory[d] - position[d])
            + rules.social * draws[1, d] * (leader[d] - position[d])
        )
        velocity[d] = min(max(wanted, -rules.max_velocity[d]), rules.max_velocity[d])


@operator
def move(position: np.ndarray, velocity: np.ndarray, rules: Rules) -> bool:
    """Equation (11) and the wall. False if the particle is outside an invisible wall."""
    outside = 0
    for d in range(len(position)):
        position[d] += velocity[d]
        outside += (position[d] < rules.lower[d]) | (position[d] > rules.upper[d])
    if outside == 0 or rules.wall == INVISIBLE:
        return outside == 0
    for d in range(len(position)):
        wall = min(max(position[d], rules.lower[d]), rules.upper[d])
        if position[d] == wall:
            continue
        if rules.wall == REFLECTING:
            position[d] = min(max(2 * wall - position[d], rules.lower[d]), rules.upper[d])
            velocity[d] = -velocity[d]
        else:
            position[d], velocity[d] = wall, 0.0
    return True


@kernel
def advance(swarm: Swarm, leaders: np.ndarray, draws: np.ndarray, rules: Rules) -> None:
    """Pull each particle towards a leader of its own, and move it. The caller applies inertia."""
    for i in range(len(leaders)):
        x, v = swarm.position[i], swarm.velocity[i]
        accelerate(v, x, swarm.memory[i], leaders[i], 1.0, draws[i], rules)
        move(x, v, rules)


@kernel
def ring_leader(memory_cost: np.ndarray, i: int) -> int:
    """Of particle i and its two neighbours, the one with the best memory."""
    leader = i
    for neighbour in ((i - 1) % len(memory_cost), (i + 1) % len(memory_cost)):
        if memory_cost[neighbour] < memory_cost[leader]:
            leader = neighbour
    return leader


@operator
def remember(swarm: Swarm, i: int, cost: float) -> None:
    """Steps ii.1.4 and ii.1.5: update the particle's best, then the swarm's."""
    swarm.cost[i] = np.inf if np.isnan(cost) else cost
    if cost < swarm.memory_cost[i]:
        swarm.memory_cost[i] = cost
        _copy(swarm.position[i], swarm.memory[i])
    if cost < swarm.best_cost[0]:
        swarm.best_cost[0] = cost
        _copy(swarm.position[i], swarm.best)


@kernel
def tournament(swarm: Swarm, draws: np.ndarray, elitism: bool) -> None:
    """Steps ii.3 and ii.4. Each row of `draws` picks the entrants of one tournament.

    The lowest *current* cost wins, and the winner is copied whole, memory included.
    """
    count = len(swarm.cost)
    winners = np.empty(count, np.int64)
    elite, weakest = swarm.memory_cost.argmin(), 0
    elite_lost = True
    for slot in range(count):
        winner = int(draws[slot, 0] * count)
        for draw in draws[slot]:
            if swarm.cost[int(draw * count)] < swarm.cost[winner]:
                winner = int(draw * count)
        winners[slot] = winner
        elite_lost &= swarm.memory_cost[winner] > swarm.memory_cost[elite]
        if swarm.cost[winner] > swarm.cost[winners[weakest]]:
            weakest = slot
    if elitism and elite_lost:
        winners[weakest] = elite
    for table in (swarm.position, swarm.velocity, swarm.memory):
        before = table.copy()
        for slot in range(count):
            _copy(before[winners[slot]], table[slot])
    for column in (swarm.cost, swarm.memory_cost):
        costs = column.copy()
        for slot in range(count):
            column[slot] = costs[winners[slot]]


@kernel
def fly(
    swarm: Swarm,
    rules: Rules,
    rng: np.random.Generator,
    evaluate: Callable[[np.ndarray, np.ndarray, Any], int],
    tables: Any,
    iteration: int,
    budget: int,
    target: float,
    spent: np.ndarray,
    lowest: np.ndarray,
) -> int:
    """Fly `len(spent)` iterations, or until `budget` evaluations or a cost at `target`.

    Returns the iterations flown, and logs the evaluations and the best cost after each. With a
    compiled `evaluate` this runs compiled; with a Python one, the same lines run as `fly.py_func`.
    """
    count, dimensions = swarm.position.shape
    points, costs = np.empty((rules.batch, dimensions)), np.empty(rules.batch)
    owner = np.empty(rules.batch, np.int64)
    used, finished = 0, False
    for step in range(len(spent)):
        progress = min((iteration + step) / rules.horizon, 1.0)
        inertia = rules.inertia + (rules.final_inertia - rules.inertia) * progress
        draws = rng.random((count, 2, dimensions))
        for first in range(0, count, rules.batch):
            waiting = 0
            for i in range(first, first + rules.batch):
                x, v = swarm.position[i], swarm.velocity[i]
                leader = (
                    swarm.memory[ring_leader(swarm.memory_cost, i)] if rules.ring else swarm.best
                )
                accelerate(v, x, swarm.memory[i], leader, inertia, draws[i], rules)
                swarm.cost[i] = np.inf
                if move(x, v, rules) and used + waiting < budget:
                    _copy(x, points[waiting])
                    owner[waiting] = i
                    waiting += 1
            used += evaluate(points[:waiting], costs[:waiting], tables)
            for k in range(waiting):
                remember(swarm, owner[k], costs[k])
            finished = used >= budget or swarm.best_cost[0] <= target
            if finished:
                break
        if rules.tournament_size > 1:
            tournament(swarm, rng.random((count, rules.tournament_size)), rules.elitism)
        spent[step], lowest[step] = used, swarm.best_cost[0]
        if finished:
            return step + 1
    return len(spent)


@operator
def _copy(source: np.ndarray, destination: np.ndarray) -> None:
    # A loop, because a slice assignment takes numba seconds to compile.
    for d in range(len(source)):
        destination[d] = source[d]
