"""Each operator against a step worked out by hand from its equation."""

import numpy as np
import pytest

from swarmbeam.optimize import swarm as ops


def rules(**changes):
    box = np.zeros(2), np.full(2, 10.0), np.full(2, 5.0)
    return ops.Rules(*box, 0.5, 0.5, 1, 1.0, 2.0, 0, False, 1, 0, True)._replace(**changes)


def test_velocity_update_and_speed_limit():
    velocity, position = np.array([1.0, 1.0]), np.array([2.0, 2.0])
    memory, leader = np.array([4.0, 4.0]), np.array([1.0, 9.0])
    draws = np.array([[0.5, 0.25], [0.1, 1.0]])
    ops.accelerate(velocity, position, memory, leader, 0.5, draws, rules())
    assert velocity == pytest.approx([0.5 + 1.0 - 0.2, 5.0])  # the second would be 15


@pytest.mark.parametrize(
    ("wall", "position", "velocity", "inside"),
    [
        (ops.REFLECTING, [8, 1], [-3, 2], True),
        (ops.ABSORBING, [10, 0], [0, 0], True),
        (ops.INVISIBLE, [12, -1], [3, -2], False),
    ],
)
def test_walls(wall, position, velocity, inside):
    x, v = np.array([9.0, 1.0]), np.array([3.0, -2.0])
    assert ops.move(x, v, rules(wall=wall)) == inside
    assert (x.tolist(), v.tolist()) == (position, velocity)


def test_a_ring_follows_only_neighbours():
    costs = np.array([3.0, 4, 0, 5, 2])
    assert [ops.ring_leader(costs, i) for i in range(5)] == [4, 2, 2, 2, 4]


def three_particles():
    rows = np.arange(3.0)[:, None]
    cost, memory_cost = np.array([5.0, 1, 3]), np.array([0.5, 1, 2])
    return ops.Swarm(rows, rows + 10, cost, rows + 20, memory_cost, np.zeros(1), np.array([0.5]))


@pytest.mark.parametrize(("elitism", "winners"), [(False, [1, 2, 1]), (True, [1, 0, 1])])
def test_tournaments_compare_current_costs_and_copy_whole_particles(elitism, winners):
    swarm = three_particles()
    entrants = np.array([[0, 1], [0, 2], [2, 1]])
    ops.tournament(swarm, (entrants + 0.5) / 3, elitism)
    for table, offset in ((swarm.position, 0), (swarm.velocity, 10), (swarm.memory, 20)):
        assert (table[:, 0] - offset).tolist() == winners
    assert swarm.memory_cost.tolist() == three_particles().memory_cost[winners].tolist()


def test_nan_never_becomes_a_best():
    swarm = three_particles()
    ops.remember(swarm, 1, np.nan)
    assert (swarm.cost[1], swarm.memory_cost[1], swarm.best_cost[0]) == (np.inf, 1, 0.5)


def test_each_dimension_has_its_own_random_factors():
    velocity, position, target = np.zeros(2), np.zeros(2), np.ones(2)
    draws = np.array([[0.1, 0.2], [0.3, 0.5]])
    ops.accelerate(velocity, position, target, target, 0.5, draws, rules())
    assert velocity == pytest.approx([0.1 + 2 * 0.3, 0.2 + 2 * 0.5])


def test_the_speed_limit_holds_both_ways():
    velocity, here = np.array([-8.0, 8.0]), np.zeros(2)
    ops.accelerate(velocity, here, here, here, 1.0, np.zeros((2, 2)), rules())
    assert velocity.tolist() == [-5, 5]


@pytest.mark.parametrize("wall", [ops.REFLECTING, ops.ABSORBING])
def test_a_wall_leaves_the_other_dimensions_alone(wall):
    x, v = np.array([9.0, 1.0]), np.array([3.0, 2.0])
    ops.move(x, v, rules(wall=wall))
    assert (x[1], v[1]) == (3, 2)


def test_the_ring_closes_at_both_ends():
    assert ops.ring_leader(np.array([1.0, 5, 5, 2]), 3) == 0
    assert ops.ring_leader(np.array([2.0, 5, 5, 1]), 0) == 3


def test_an_elite_that_won_a_tournament_gets_no_second_place():
    swarm = three_particles()
    entrants = np.array([[1, 2], [2, 2], [0, 0]])
    swarm.cost[2] = 9  # the weakest winner, whose place a lost elite would take
    ops.tournament(swarm, (entrants + 0.5) / 3, True)
    assert swarm.position[:, 0].tolist() == [1, 2, 0]
    assert swarm.cost.tolist() == [1, 9, 5]
