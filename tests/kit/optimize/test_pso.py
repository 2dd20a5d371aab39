"""From the keys of [search] to the motion of a real-valued swarm."""

from copy import deepcopy

import numpy as np
import pytest

STILL = {"inertia": 0, "cognitive": 0, "social": 0}
MOTION = {"inertia": 0.8, "cognitive": 1.2, "social": 2.5, "max_velocity": 0.3}


def plain_iteration(swarm, draws, update, topology, wall):
    """Lanza's equations (10) and (11) on the bowl, with `MOTION` in a box from -10 to 10."""
    count = len(swarm.cost)
    known = swarm if update == "asynchronous" else deepcopy(swarm)
    for i in range(count):
        x, v = swarm.position[i], swarm.velocity[i]
        heard = [i, i - 1, (i + 1) % count] if topology == "ring" else range(count)
        leader = known.memory[min(heard, key=lambda other: known.memory_cost[other])]
        v[:] = (
            0.8 * v + 1.2 * draws[i, 0] * (swarm.memory[i] - x) + 2.5 * draws[i, 1] * (leader - x)
        )
        v[:] = np.clip(v, -6, 6)
        x += v
        outside = np.abs(x) > 10
        if wall == "reflecting":
            x[outside] = 20 * np.sign(x[outside]) - x[outside]
            v[outside] *= -1
        elif wall == "absorbing":
            x[outside] = 10 * np.sign(x[outside])
            v[outside] = 0
        swarm.cost[i] = np.inf if wall == "invisible" and outside.any() else np.sum(x**2)
        if swarm.cost[i] < swarm.memory_cost[i]:
            swarm.memory[i], swarm.memory_cost[i] = x, swarm.cost[i]


@pytest.mark.parametrize("wall", ["reflecting", "absorbing", "invisible"])
@pytest.mark.parametrize("topology", ["global", "ring"])
@pytest.mark.parametrize("update", ["asynchronous", "synchronous"])
def test_the_swarm_flies_as_plain_numpy_does(begin, update, topology, wall):
    run = begin("pso", particles=20, update=update, topology=topology, wall=wall, **MOTION)
    swarm, rng = deepcopy(run.swarm), deepcopy(run.optimiser.rng)
    for _ in range(10):
        run.step()
        plain_iteration(swarm, rng.random((20, 2, 4)), update, topology, wall)
        for table in ("position", "velocity", "cost", "memory"):
            assert getattr(run.swarm, table) == pytest.approx(getattr(swarm, table))


def test_the_first_velocities_fill_the_speed_limit(begin):
    velocity = begin("pso", particles=200, max_velocity=0.1).swarm.velocity
    assert (velocity.min(), velocity.max()) == pytest.approx((-2, 2), abs=0.02)


def two_bowls(x):
    return np.sum(x**2), np.sum((x - 1) ** 2)


COASTING = {
    "pso": {},
    "breeding": {"crossover": 0},
    "mopso": {"turbulence_chance": 0, "function": two_bowls},
}


def inertias(begin, method, **search):
    """Of each iteration. With no pulls, that is all that changes a velocity."""
    falling = {"inertia": 0.9, "final_inertia": 0.5, "cognitive": 0, "social": 0}
    run = begin(method, particles=10, wall="invisible", **falling, **COASTING[method], **search)
    run.swarm.position[:] = 1000  # so far outside the wall that no budget is spent
    found = []
    while not run.done:
        before = run.swarm.velocity[0, 0]
        run.step()
        found.append(run.swarm.velocity[0, 0] / before)
    return found


@pytest.mark.parametrize("method", COASTING)
def test_the_inertia_falls_in_a_straight_line_over_the_iterations(begin, method):
    found = inertias(begin, method, iterations=5, evaluations=1000)
    assert found == pytest.approx([0.8, 0.7, 0.6, 0.5])


@pytest.mark.parametrize("method", COASTING)
def test_or_over_what_the_budget_would_buy_and_then_stays(begin, method):
    # The budget would buy 5 iterations. A run that cannot spend it ends after ten times as many.
    found = inertias(begin, method, evaluations=50)
    assert found == pytest.approx([0.8, 0.7, 0.6] + [0.5] * 46)


@pytest.mark.parametrize("size", [2, 4])
def test_a_tournament_of_k_has_winners_of_mean_rank_one_in_k_plus_one(begin, size):
    run = begin("tournament", particles=1000, tournament_size=size, **STILL)
    ranked = np.sort(run.swarm.cost)
    run.step()
    ranks = np.searchsorted(ranked, run.swarm.cost) / 1000
    assert ranks.mean() == pytest.approx(1 / (size + 1), abs=0.025)


@pytest.mark.parametrize("elitism", [True, False])
def test_only_elitism_always_keeps_the_best_particle(begin, elitism):
    kept = []
    for seed in range(40):  # the best is in no tournament one time in eight
        run = begin("tournament", particles=10, elitism=elitism, seed=seed, **STILL)
        run.step()
        kept.append(run.swarm.memory_cost.min() == run.cost)
    assert all(kept) == elitism


def test_a_swarm_stops_at_the_very_evaluation_that_reaches_the_target(begin):
    costs = []

    def bowl(x):
        costs.append(np.sum(x**2))
        return costs[-1]

    begin("pso", bowl, target=0.01).advance()
    assert costs[-1] <= 0.01 < min(costs[:-1])
