"""From the keys of [search] to a step of the Boolean swarms."""

import numpy as np
import pytest

from swarmbeam.optimize import boolean

NO_TERMS = {"inertia_chance": 0, "cognitive_chance": 0, "social_chance": 0, "max_flips": 100}


def one_step(begin, method="boolean", velocity=0, memory=0, best=0, **search):
    """From strings of 100 zeros, so that each one is a bit that flipped."""
    run = begin(method, size=100, on_bits=True, **NO_TERMS | search)
    swarm = run.swarm
    swarm.position[:], swarm.velocity[:], swarm.memory[:], swarm.best[:] = 0, velocity, memory, best
    run.step()
    assert np.array_equal(swarm.position, swarm.velocity)
    return swarm.position


@pytest.mark.parametrize("table", ["velocity", "memory", "best"])
def test_each_term_flips_a_bit_with_its_own_chance(begin, table):
    chances = {"inertia_chance": 0.3, "cognitive_chance": 0.6, "social_chance": 0.9}
    flips = one_step(begin, **chances, **{table: 1})
    expected = {"velocity": 0.3, "memory": 0.6, "best": 0.9}[table]
    assert flips.mean() == pytest.approx(expected, abs=0.03)


def test_negative_selection_leaves_the_most_flips_that_are_allowed(begin):
    flips = one_step(begin, best=1, social_chance=1, max_flips=7)
    assert (flips.sum(axis=1) == 7).all()
    assert flips.any(axis=0).sum() > 70  # and other bits in each particle


def test_the_first_velocities_keep_to_the_most_flips_too(begin):
    assert (begin("boolean", max_flips=3).swarm.velocity.sum(axis=1) == 3).all()


def test_mutation_sets_bits_with_its_chance_and_clears_none(begin):
    assert one_step(begin, "boolean-avm", mutation=0.4).mean() == pytest.approx(0.4, abs=0.03)
    assert one_step(begin, "boolean-avm", mutation=0.4, best=1, social_chance=1).all()


def test_a_real_variable_takes_as_many_values_as_its_bits_can_tell_apart(begin):
    points = begin("boolean", bits=2).optimiser.points
    assert np.unique(points) == pytest.approx(np.linspace(-10, 10, 4))


def test_a_point_is_coded_as_the_nearest_value():
    box = np.zeros(2), np.full(2, 7.0)
    string = boolean.encode(np.array([[2.4, 2.6]]), *box, 3)
    assert string.tolist() == [[0, 1, 1, 0, 1, 0]]  # the Gray codes of 2 and 3
