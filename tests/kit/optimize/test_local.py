"""The local searches, on costs whose lowest point is known."""

import numpy as np
import pytest

from swarmbeam import minimize
from swarmbeam.optimize.local import MOST_PAIRS, descend, flip_bits, slide_down, step_down
from swarmbeam.optimize.objective import Objective


def objective(function, size, low=0.0, high=1.0, **more):
    def evaluate(points, costs, tables):
        assert ((low <= points) & (points <= high)).all()
        costs[:] = [function(x) for x in points]
        return len(points)

    return Objective(np.full(size, low), np.full(size, high), evaluate, **more)


def valley(x):
    """Rosenbrock's, whose lowest point is (1, 1)."""
    return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2


@pytest.mark.parametrize("corner", [-2.0, 2.0])
def test_sliding_finds_the_bottom_of_a_valley_from_either_wall(corner):
    x, _ = slide_down(objective(valley, 2, -2.0, 2.0), np.full(2, corner), 1000)
    assert x == pytest.approx([1, 1], abs=0.01)


def test_sliding_ends_at_its_budget_or_its_target():
    start = np.full(2, -2.0)
    assert slide_down(objective(valley, 2, -2.0, 2.0), start, 20)[1] == 18  # three for each slope
    x, _ = slide_down(objective(valley, 2, -2.0, 2.0, target=0.5), start, 1000)
    assert 0.01 < valley(x) <= 0.5


def test_a_descent_keeps_to_its_bounds():
    x, _ = descend(lambda z: (np.sum((z - 5) ** 2), 2 * (z - 5)), np.zeros(2), (0, 1), 50)
    assert x.tolist() == [1, 1]


def test_a_descent_returns_its_best_point_and_not_its_last():
    # The first step, of length one, overshoots.
    x, used = descend(lambda z: (np.sum(z**2), 2 * z), np.array([0.1]), (-5, 5), 2, 0)
    assert (x.tolist(), used) == ([0.1], 2)


def test_flipping_goes_on_until_no_flip_helps():
    x, _ = flip_bits(objective(np.sum, 6), np.ones(6), 1000)
    assert not x.any()


def test_two_bits_flip_together_where_each_alone_does_harm():
    costs = {(0, 0): 1, (0, 1): 2, (1, 0): 2, (1, 1): 0}
    x, _ = flip_bits(objective(lambda x: costs[tuple(x)], 2), np.zeros(2), 1000)
    assert x.tolist() == [1, 1]


def test_flipping_ends_at_its_budget_or_its_target():
    assert flip_bits(objective(np.sum, 6), np.ones(6), 10)[1] == 10
    x, _ = flip_bits(objective(np.sum, 6, target=4), np.ones(6), 1000)
    assert x.sum() == 4


def distance_from(goal):
    return lambda points: np.abs(points - goal).sum(axis=1)


def test_stepping_goes_either_way_by_each_variables_own_step():
    x, _ = step_down(distance_from([3, -1]), np.zeros(2), np.array([1, 0.5]), 10_000)
    assert x.tolist() == [3, -1]


def test_helpful_steps_are_taken_together_and_a_cost_of_zero_is_the_end():
    x, used = step_down(distance_from(1), np.zeros(8), np.ones(8), 10_000)
    # The start, 16 single steps, and then the best 1, 2, 4 and 8 of them together.
    assert (x.tolist(), used) == ([1] * 8, 1 + 16 + 4)


def test_two_steps_are_taken_together_where_each_alone_does_harm():
    def narrow_valley(points):
        return 10 * np.abs(points[:, 0] - points[:, 1]) + np.abs(points[:, 0] - 3)

    x, _ = step_down(narrow_valley, np.zeros(2), np.ones(2), 10_000)
    assert x.tolist() == [3, 3]


def test_stepping_keeps_to_its_budget():
    budget = MOST_PAIRS + 100
    x, used = step_down(distance_from(5000), np.zeros(1), np.ones(1), budget)
    assert x[0] > 0
    assert used <= budget


@pytest.mark.parametrize("space", [{"bounds": [(-5, 5)] * 10}, {"bits": 30}])
def test_auto_polishes_what_its_swarm_found(space):
    # A swarm of one iteration only evaluates random points.
    found = minimize(lambda x: x @ x, **space, method="auto", iterations=1, evaluations=600)
    assert found.cost < 1e-6
