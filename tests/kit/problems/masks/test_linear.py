import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import plain
from random_masks import SHAPES, random_tables
from swarmbeam import Study, analyze, bound, load_study, solve
from swarmbeam.arrays.costs import mask_cost
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.masks.polish import excursion_cost

TOLERANCE = 0.05 + 1e-6


@pytest.mark.parametrize("case", ["broadside-15", "steered-null-30"])
def test_auto_meets_the_cases_on_twenty_seeds(case):
    for seed in range(20):
        result = solve(case, seed=seed)
        assert result.met
        assert plain.violation(result) <= TOLERANCE


def test_tournament_alone_meets_the_steered_null_on_most_seeds():
    results = [
        solve("steered-null-30", method="tournament", seed=seed, evaluations=200_000)
        for seed in range(10)
    ]
    assert sum(result.met and plain.violation(result) <= TOLERANCE for result in results) >= 7
    assert max(result.evaluations for result in results) <= 200_000


@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=3)
@given(seed=st.integers(0, 10**6))
def test_auto_meets_any_mask_with_three_tenths_of_a_decibel_to_spare(shape, seed):
    study = Study(**random_tables(np.random.default_rng(seed), shape))
    room = bound(study)
    assume(room.possible and not room.at_least)
    deepest = min(level for piece in study.mask.upper for _, level in piece)
    by = min(room.margin_db - 0.32, 80 + deepest)
    upper = [[[a, b - by * (b < 0)] for a, b in piece] for piece in study.mask.upper]
    result = solve(study.replace(mask={"upper": upper}), seed=seed)
    assert result.met
    assert plain.violation(result) <= TOLERANCE


def test_uneven_positions():
    x = np.cumsum(np.random.default_rng(1).uniform(0.35, 0.55, 19))
    result = solve(Study(array={"positions": x}, mask=load_study("broadside-15").to_dict()["mask"]))
    assert result.met
    assert plain.violation(result) <= TOLERANCE


@pytest.mark.parametrize("symmetry", ["none", "mirror", "conjugate"])
@pytest.mark.parametrize("vary", ["complex", "amplitude", "phase"])
def test_restrictions_on_the_weights_hold(vary, symmetry):
    upper = [[[-90, -13], [-9, -13]], [[9, -13], [90, -13]], [[40, -27], [42, -27]]]
    weights = {"vary": vary, "symmetry": symmetry}
    result = solve(Study(array={"elements": 21}, mask={"upper": upper}, weights=weights))
    w = result.weights
    assert result.met
    assert vary != "phase" or np.abs(w) == pytest.approx(1)
    assert vary != "amplitude" or w.imag == pytest.approx(0)
    assert symmetry != "mirror" or w == pytest.approx(w[::-1])
    assert symmetry != "conjugate" or w == pytest.approx(w[::-1].conj())


def test_an_impossible_mask_ends_with_the_best_design_and_advice():
    result = solve(load_study("broadside-15").replace(array={"elements": 7}))
    assert (result.met, result.stopped) == (False, "impossible")
    assert result.worst_violation_db == pytest.approx(plain.violation(result), abs=0.02)
    assert "above the upper limit at" in str(result)
    assert "use more elements" in str(result)


@given(
    st.sampled_from(SHAPES), st.sampled_from(["db", "db-squared", "linear"]), st.integers(0, 999)
)
def test_the_kernel_equals_the_plain_cost(shape, cost, seed):
    rng = np.random.default_rng(seed)
    tables = random_tables(rng, shape)
    if seed % 3 == 0:
        tables["array"] = {"positions": np.cumsum(rng.uniform(0.3, 0.7, 11))}
    problem = problem_for(Study(**tables, search={"cost": cost, "goal": "met"}))
    objective, samples = problem.objective(), problem.samples
    x = rng.uniform(objective.lower, objective.upper)
    field = np.abs(samples.field(problem.weights(x)))
    expected = mask_cost(
        20 * np.log10(field / field.max()), samples.upper_db, samples.lower_db, cost
    )
    assert objective.costs(x[None])[0] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("case", ["broadside-15", "steered-null-30", "dual-beam-20"])
@pytest.mark.parametrize("goal", ["met", "gain", "eirp"])
def test_a_whole_swarm_costs_what_its_particles_do(case, goal):
    objective = problem_for(load_study(case).replace(search={"goal": goal})).objective()
    swarm = np.random.default_rng(0).uniform(
        objective.lower, objective.upper, (500, len(objective.lower))
    )
    one_by_one = [objective.costs(x[None])[0][0] for x in swarm]
    assert objective.costs(swarm)[0] == pytest.approx(one_by_one, rel=1e-4)


@pytest.mark.parametrize("symmetry", ["none", "mirror", "conjugate"])
def test_the_polish_has_the_right_gradient(symmetry):
    problem = problem_for(load_study("steered-null-30").replace(weights={"symmetry": symmetry}))
    code, rng = problem.encoding, np.random.default_rng(0)
    x, step = rng.uniform(code.lower, code.upper), 1e-7 * rng.normal(size=len(code.lower))

    def cost(x):
        return excursion_cost(problem.samples, code.weights(x), np.array([-15.0]), 0.0)

    slope = code.gradient(x, cost(x)[1]) @ step
    assert (cost(x + step)[0] - cost(x - step)[0]) / 2 == pytest.approx(slope, rel=1e-4)


def test_a_null_under_a_lower_limit_is_told_as_a_null():
    study = Study(array={"elements": 4}, mask={"lower": [[30, -3]]})
    assert analyze(study).notes()[0].endswith("in a null, far below the lower limit, at 30.0°")
