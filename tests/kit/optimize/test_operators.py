"""Each operator of the other optimisers, against a step worked out by hand from its equation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from swarmbeam import load_study, start
from swarmbeam.optimize import binary, boolean, breeding, ga, mopso
from swarmbeam.optimize.swarm import Swarm


def bits(text):
    return np.array([[int(bit) for bit in text]]) > 0


def swarm(position, velocity, memory, best):
    return Swarm(position, velocity, None, memory, None, best, None)


def test_breeding_crosses_positions_and_keeps_each_parents_speed():
    parents = np.array([[[0.0, 10], [4, 20]]])
    children = breeding.cross_positions(parents, np.array([[[0.25, 1]]]))
    assert children.tolist() == [[[3, 10], [1, 20]]]
    velocities = breeding.cross_velocities(np.array([[[3.0, 0], [0, 4]]]))
    assert velocities[0] == pytest.approx(np.array([[1.8, 2.4], [2.4, 3.2]]))


def test_mates_come_from_the_group_that_is_wanted():
    group = np.array([0, 1, 0, 1, 0])
    assert breeding.pair_off([0, 1, 2, 3, 4], group, np.ones(5, bool)).tolist() == [[4, 0], [3, 1]]
    assert breeding.pair_off([0, 1, 2, 3, 4], group, np.zeros(5, bool)).tolist() == [[4, 1], [3, 0]]


def test_offspring_remember_only_where_they_were_born():
    run = start("sphere", method="breeding", crossover=1)
    run.step(5)
    assert np.array_equal(run.swarm.memory, run.swarm.position)
    assert np.array_equal(run.swarm.memory_cost, run.swarm.cost)


def test_ga_selection_crossover_and_mutation():
    assert ga.select(np.array([3.0, 1, 2]), np.array([[0, 2], [1, 2], [0, 0]])).tolist() == [
        2,
        1,
        0,
    ]
    children = ga.cross(np.array([[[1.0, 2, 3], [7, 8, 9]]]), bits("010")[None])
    assert children.tolist() == [[1, 8, 3], [7, 2, 9]]
    draws = np.array([[0.05, 0.5], [0.9, 0.1], [0.25, 0.5]])
    ga.mutate(children, draws, 0.1, np.zeros(3), np.full(3, 20.0))
    assert children.tolist() == [[1, 8, 5], [7, 2, 9]]


def test_the_ga_has_two_individuals_for_each_variable_and_keeps_its_elite():
    run = start("steered-null-30", method="ga")
    for _ in range(20):
        run.step()
        assert run.swarm.cost.min() == run.cost
    assert (len(run.swarm.cost), run.budget) == (120, 120 * 500)


def test_sigmoid_velocity_and_position():
    state = swarm(*np.array([[0.0, 1, 0], [1, -1, 5.5], [1, 1, 1], [1, 0, 1]]))
    settings = {"inertia": 1, "cognitive": 2, "social": 2, "max_logit": 6}
    velocity = binary.accelerate(state, np.array([[0.5] * 3, [0.25] * 3]), settings)
    assert velocity.tolist() == [2.5, -1.5, 6]
    chances = np.array([0.9241, 0.1824, 0.9975])
    assert binary.draw_bits(velocity, chances - 0.001).all()
    assert not binary.draw_bits(velocity, chances + 0.001).any()


def test_boolean_velocity():
    state = swarm(bits("110000"), bits("100001"), bits("101000"), bits("110110")[0])
    velocity = boolean.accelerate(state, bits("100000"), bits("010111"), bits("111101"))
    assert np.array_equal(velocity, bits("110100"))


def test_negative_selection_clears_only_the_surplus():
    draws = np.array([[0.9, 0.0, 0.2, 0.5, 0.1]])
    assert np.array_equal(boolean.negative_selection(bits("10111"), 2, draws), bits("00101"))
    assert np.array_equal(boolean.negative_selection(bits("10010"), 3, draws), bits("10010"))


def test_velocity_mutation_falls_from_a_tenth_to_nothing():
    shares = {}
    for method in ("boolean", "boolean-avm"):
        run = start(
            load_study("broadside-15").replace(array={"elements": 60}), method=method, iterations=11
        )
        shares[method] = []
        for _ in range(11):
            before = run.swarm.position.copy()
            run.step()
            shares[method].append((before != run.swarm.position).mean())
    assert max(shares["boolean"]) <= 4 / 1200
    assert shares["boolean-avm"][1:] == pytest.approx(np.linspace(0.09, 0, 10), abs=0.008)


@given(st.integers(1, 12))
def test_the_coding_spans_the_box_in_steps_of_one_bit(count):
    box, values = (np.array([-1.0]), np.array([3.0])), np.linspace(-1, 3, 2**count)[:, None]
    strings = boolean.encode(values, *box, count)
    assert boolean.decode(strings, *box) == pytest.approx(values)
    assert (np.abs(np.diff(strings, axis=0)).sum(axis=1) == 1).all()


def test_the_archive_and_the_nearest_leader():
    front = np.array([[0.0, 40], [1, 20], [4, 0]])
    new = np.array([[0.5, 19], [5, 5], [4, 0], [3, 1], [3, 1]])
    assert mopso.survivors(front, new, 9).tolist() == [0, 2, 3, 6]
    assert mopso.survivors(front, new, 3).tolist() == [0, 2, 3]
    # In units of the front's extent (4 by 40), not in raw numbers.
    assert mopso.nearest(np.array([[4, 15], [0.2, 35]]), front).tolist() == [2, 0]


def test_turbulence_is_a_tenth_of_the_range():
    still = {"inertia": 0, "final_inertia": 0, "cognitive": 0, "social": 0, "particles": 500}
    run = start("tradeoff-10", method="mopso", turbulence_chance=1, **still)
    run.step(2)
    assert run.swarm.velocity.std() == pytest.approx(0.1, rel=0.05)
