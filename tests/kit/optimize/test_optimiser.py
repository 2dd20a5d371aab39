"""What the optimisers share: their defaults, their memories, and a change in mid-run."""

from dataclasses import replace

import numpy as np
import pytest

from swarmbeam.optimize.methods import METHODS

CLERC = {"inertia": 0.729, "cognitive": 1.49445, "social": 1.49445, "wall": "reflecting"}
JIN = {"inertia": 0.9, "final_inertia": 0.4, "cognitive": 2, "social": 2, "wall": "invisible"}
LANZA = CLERC | {"particles": 60, "max_velocity": 0.5, "update": "asynchronous"}
ZAHARIS = {"particles": 30, "iterations": 10_000, "max_flips": 4, "bits": 10}
ZAHARIS |= {"inertia_chance": 0.1, "cognitive_chance": 0.5, "social_chance": 0.5}
DOCUMENTED = {
    "pso": LANZA,
    "tournament": LANZA | {"tournament_size": 2, "elitism": True},
    "pso-jin": JIN | {"particles": 10, "iterations": 1000, "update": "synchronous"},
    "breeding": CLERC | {"particles": 40, "subpopulations": 3, "crossover": 0.6, "inbreeding": 0.6},
    "ga": {"iterations": 500, "mutation": 0.1, "elitism": True},
    "binary": {"particles": 10, "iterations": 100, "max_logit": 6},
    "boolean": ZAHARIS,
    "boolean-avm": ZAHARIS | {"mutation": 0.1},
    "mopso": JIN | {"particles": 20, "iterations": 4000, "archive": 200, "turbulence_chance": 0.02},
}
"""The table in docs/optimisers.md."""


@pytest.mark.parametrize("method", METHODS)
def test_the_defaults_are_the_papers(method):
    defaults = METHODS[method].defaults
    assert {key: defaults[key] for key in DOCUMENTED[method]} == DOCUMENTED[method]


def test_a_memory_is_the_best_place_that_its_particle_has_been(begin):
    run = begin("breeding", crossover=0)
    places, costs = [run.swarm.position.copy()], [run.swarm.cost.copy()]
    for _ in range(8):
        run.step()
        places.append(run.swarm.position.copy())
        costs.append(run.swarm.cost.copy())
    for particle, iteration in enumerate(np.argmin(costs, axis=0)):
        assert run.swarm.memory[particle].tolist() == places[iteration][particle].tolist()
        assert run.swarm.memory_cost[particle] == costs[iteration][particle]


@pytest.mark.parametrize("method", ["pso", "breeding", "binary"])
def test_after_a_change_of_cost_no_old_cost_is_remembered(begin, method):
    def raised_bowl(points, costs, tables):
        costs[:] = 1000 + np.sum(points**2, axis=1)
        return len(points)

    optimiser = begin(method, on_bits=method == "binary").optimiser
    optimiser.step(3)
    optimiser.rescore(replace(optimiser.objective, evaluate=raised_bowl))
    swarm = optimiser.swarm
    assert swarm.memory_cost == pytest.approx(1000 + np.sum(swarm.memory**2, axis=1))
    assert optimiser.best_cost == pytest.approx(1000 + np.sum(swarm.best**2))
    if method == "breeding":
        assert optimiser.leader_costs.min() == optimiser.best_cost


def test_a_retuned_swarm_keeps_its_best_particles_and_obeys_the_new_settings(begin):
    optimiser = begin("pso", particles=20).optimiser
    best_five = sorted(optimiser.swarm.memory_cost)[:5]
    optimiser.retune(optimiser.settings | {"particles": 5, "max_velocity": 0.01})
    assert sorted(optimiser.swarm.memory_cost) == best_five
    optimiser.step()
    assert np.abs(optimiser.swarm.velocity).max() == pytest.approx(0.2)
