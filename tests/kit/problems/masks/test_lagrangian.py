"""The slopes and curvatures that a climb relies on, against finite differences."""

import numpy as np
import pytest

from swarmbeam import load_study
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.masks.lagrangian import Lagrangian


@pytest.mark.parametrize("eirp", [False, True])
@pytest.mark.parametrize(
    "case", ["steered-null-30", "dual-beam-20", "separable-8x8", "planar-8x8-subarrays"]
)
def test_the_gradient_and_the_hessian(case, eirp):
    problem, rng = problem_for(load_study(case)), np.random.default_rng(0)
    x = problem.start(0, rng, 1)[0] + rng.normal(0, 0.02, len(problem.lower))
    lagrangian = Lagrangian(problem.samples, problem.encoding, eirp)
    lagrangian.round(x, np.zeros((2, *problem.samples.upper_db.shape)), 3.0, 2)
    z = lagrangian.z + rng.normal(0, 1e-4, len(lagrangian.z))  # off any tie between samples
    gradient, hessian = lagrangian.cost(z)[1], lagrangian.curvature()
    step = rng.normal(0, 1e-8, len(z))
    ahead, behind = lagrangian.cost(z + step), lagrangian.cost(z - step)
    assert (ahead[0] - behind[0]) / 2 == pytest.approx(gradient @ step, rel=1e-3)
    miss = (ahead[1] - behind[1]) / 2 - hessian @ step
    assert np.linalg.norm(miss) < 0.02 * np.linalg.norm(hessian @ step)
