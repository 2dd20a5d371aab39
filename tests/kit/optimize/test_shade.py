import numpy as np
import pytest

from swarmbeam.optimize.objective import Objective
from swarmbeam.optimize.shade import FEWEST, Shade, inside, lehmer_mean


def shade_on(cost, budget):
    def evaluate(points, costs, tables):
        costs[:] = cost(points - 1)
        return len(points)

    objective = Objective(np.full(8, -5.0), np.full(8, 5.0), evaluate)
    return Shade(objective, {"particles": 64}, np.random.default_rng(0), budget)


def rastrigin(x):
    return np.sum(x**2 + 10 - 10 * np.cos(2 * np.pi * x), axis=1)


def test_the_operators_by_hand():
    assert inside(np.array([-3, 0.5, 7]), np.full(3, 0.2), 0, 1) == pytest.approx([0.1, 0.5, 0.6])
    assert lehmer_mean(np.array([0.2, 0.8]), np.array([3, 1])) == pytest.approx(0.76 / 1.4)


def test_the_population_shrinks_in_a_straight_line_and_solves_rastrigin():
    shade = shade_on(rastrigin, 10_000)
    while shade.step():
        assert len(shade.points) == pytest.approx(64 - 60 * shade.evaluations / 10_000, abs=0.51)
    assert (shade.evaluations, len(shade.points)) == (10_000, FEWEST)
    assert shade.best_cost < 1e-6


def test_it_learns_whether_variables_should_change_together():
    apart = shade_on(rastrigin, 20_000)
    together = shade_on(lambda x: np.sum(np.cumsum(x, axis=1) ** 2, axis=1), 20_000)
    for shade in (apart, together):
        shade.step(80)
    assert apart.crossovers.mean() < 0.4 < 0.6 < together.crossovers.mean()
