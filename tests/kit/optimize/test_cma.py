import numpy as np
import pytest
from scipy.stats import ortho_group

from swarmbeam.optimize.cma import MOST_COUPLED, Cma, fold, rates_for, unfold, usual_population
from swarmbeam.optimize.objective import Objective


def flown(cost, n, budget, to_beat=np.inf):
    def evaluate(points, costs, tables):
        costs[:] = cost(points)
        return len(points)

    settings = {"particles": usual_population(n), "centre": np.zeros(n), "spread": 0.2}
    objective = Objective(np.full(n, -5.0), np.full(n, 5.0), evaluate)
    cma = Cma(objective, settings | {"to_beat": to_beat}, np.random.default_rng(0), budget)
    cma.step(budget)
    return cma


def test_the_weights_are_those_of_pycma():
    # cma.CMAEvolutionStrategy(10 * [0], 1).sp.weights, in version 4.6
    rates = rates_for(10, usual_population(10))
    assert rates.weights[[0, 4, 5, 9]] == pytest.approx(
        [0.4563, 0.0255, -0.0800, -0.5497], abs=1e-4
    )
    assert rates.parents == pytest.approx(3.167, abs=1e-3)


def test_the_shape_becomes_the_inverse_of_a_rotated_valleys_hessian():
    stretch = np.logspace(0, 3, 6)[:, None] * ortho_group.rvs(6, random_state=0)
    cma = flown(lambda x: np.sum(((x - 1) @ stretch.T) ** 2, axis=1), 6, 3000)
    assert cma.best_cost < 1e-10
    assert np.linalg.cond(stretch @ cma.shape @ stretch.T) < 20  # from a million


def test_many_variables_learn_a_spread_each():
    n = MOST_COUPLED + 1
    scales = np.logspace(0, 2, n)
    cma = flown(lambda x: np.sum((scales * (x - 1)) ** 2, axis=1), n, 20_000)
    assert cma.best_cost < 1e-4
    assert np.corrcoef(np.log(cma.root), np.log(scales))[0, 1] < -0.9


def test_it_settles_on_a_wall_and_sooner_if_it_cannot_win():
    def slope(x):
        return x[:, 0] - x[:, 1] + np.abs(x[:, 2] - 1)

    alone, beaten = flown(slope, 3, 9000), flown(slope, 3, 9000, to_beat=-11)
    assert alone.best == pytest.approx([-5, 5, 1], abs=1e-9)
    assert 2 * beaten.evaluations < alone.evaluations < 9000


def test_folding_covers_the_box_and_no_more():
    x = np.linspace(0, 1, 201)
    assert fold(unfold(x)) == pytest.approx(x)
    folded = fold(np.linspace(-7, 7, 14_001))
    assert (folded.min(), folded.max()) == pytest.approx((0, 1))
    assert np.abs(np.diff(folded)).max() < 0.00101  # it has no jump
