"""The keys of [search] that belong to the run or to the problem, and to no optimiser."""

from itertools import count
from types import SimpleNamespace
from typing import get_args

import numpy as np
import pytest

from swarmbeam import StudyWarning, compare, load_study, minimize, solve, start
from swarmbeam.arrays.costs import Cost, mask_cost
from swarmbeam.optimize.methods import AllParameters
from swarmbeam.study.tables.search import Search


def test_every_key_is_tested_here_or_is_an_optimisers_parameter():
    here = {"seed", "evaluations", "target", "seconds", "stall", "cost", "margin", "directions"}
    goals = {"goal", "margin_db", "band"}  # in test_goals.py and test_round_and_wide.py
    assert set(Search.model_fields) == {"method", *here, *goals, *AllParameters.model_fields}


def test_the_seed_is_numpys():
    positions = start("sphere", method="pso", seed=7).swarm.position
    assert np.array_equal(positions, np.random.default_rng(7).uniform(-100, 100, (60, 30)))


def test_a_comparison_counts_its_seeds_from_the_studys_and_keeps_to_its_budget():
    runs = compare("sphere", "pso", 3, seed=7, evaluations=90, workers=1).methods["pso"].runs
    assert [(run.seed, run.evaluations) for run in runs] == [(7, 90), (8, 90), (9, 90)]


@pytest.mark.parametrize(
    ("search", "evaluations"),
    [
        ({}, 2 * 500),  # Arce's 500 generations
        ({"iterations": 30}, 2 * 30),
        ({"evaluations": 1100}, 1100),
        ({"evaluations": 1100, "iterations": 30}, 2 * 30),
        ({"evaluations": 50, "iterations": 30}, 50),
    ],
)
def test_a_budget_replaces_the_papers_iterations_but_not_the_studys(search, evaluations):
    found = minimize(np.sum, [(0, 1)], method="ga", particles=2, **search)
    assert (found.evaluations, found.stopped) == (evaluations, "budget")


def test_the_studys_choice_beats_the_problems_suggestion():
    assert len(start("broadside-15").swarm.cost) == 30
    assert len(start("broadside-15", particles=7).swarm.cost) == 7


@pytest.mark.parametrize(("case", "stopped"), [("sphere", "met"), ("steered-null-30", "target")])
def test_a_run_ends_at_the_first_cost_that_reaches_the_target(case, stopped):
    # For a test function the target is the goal. A mask is met only by the verdict.
    result = solve(case, method="pso", target=500)
    assert (result.stopped, result.met) == (stopped, stopped == "met")
    assert result.history.cost[-1] <= 500 < result.history.cost[-2]


def test_a_run_ends_with_the_iteration_in_which_its_seconds_run_out(monkeypatch):
    # A clock that gains a second each time it is read, so that each iteration takes one.
    clock = SimpleNamespace(perf_counter=count().__next__)
    monkeypatch.setattr("swarmbeam.runs.run.time", clock)
    run = start("sphere", method="pso", seconds=6.5)
    run.step(100)
    assert (run.stopped, run.iteration, run.seconds) == ("time", 7, 7)


def test_a_stall_counts_from_the_last_gain():
    # One cost for each iteration of two particles. The pause at 8 is too short to be a stall.
    costs = iter(np.repeat([9, 8, 8, 8, 7, 7, 7, 7, 0], 2))
    found = minimize(lambda x: next(costs), [(0, 1)], particles=2, stall=3)
    assert (found.stopped, found.cost, found.evaluations) == ("stall", 7, 16)


@pytest.mark.parametrize("cost", [None, *get_args(Cost)])
def test_the_swarm_minimises_the_cost_that_is_named(cost):
    run = start("broadside-15", method="pso", cost=cost)
    run.step()
    samples = run.problem.samples
    field = np.abs(samples.field(run.problem.weights(run.position)))
    level_db = 20 * np.log10(field / field.max())
    (expected,) = mask_cost(level_db, samples.upper_db, samples.lower_db, cost or "db")
    assert run.cost == pytest.approx(expected, rel=1e-3)


def sampled_u(case, directions):
    run = start(case, directions=directions)
    return run.problem.samples.response.directions.vectors[0]


@pytest.mark.parametrize("case", ["broadside-15", "planar-8x8"])
def test_the_cost_samples_as_many_even_directions_as_asked(case):
    for directions in (15, 53):
        u = sampled_u(case, directions)
        for even in np.linspace(-1, 1, directions)[1:-1]:
            assert np.abs(u - even).min() < 1e-9
    assert len(sampled_u(case, 15)) < len(sampled_u(case, 53)) < len(sampled_u(case, 301))


@pytest.mark.parametrize("search", [{"cost": "linear"}, {"directions": 31}])
def test_a_key_for_masks_warns_where_there_is_no_mask(search):
    (key,) = search
    with pytest.warns(StudyWarning, match=f"search.{key} has no effect"):
        result = solve("sphere", evaluations=200, **search)
    assert result.history == solve("sphere", evaluations=200).history
    assert solve("broadside-15", evaluations=200, **search).warnings == []


def test_margin_goes_on_until_the_side_lobes_are_nearly_as_low_as_chebyshevs():
    # Amplitudes only: with free phases, one attempt would simply start from the bound's weights.
    study = load_study("broadside-15").replace(mask={"lower": []}, weights={"vary": "amplitude"})
    outside_the_beam = np.r_[0:78:0.05, 102:180:0.05]
    # Dolph's level for 15 elements half a wavelength apart, with the beam's edge 12° from its peak.
    x0 = 1 / np.cos(np.pi / 2 * np.sin(np.radians(12)))
    best_db = -20 * np.log10(np.cosh(14 * np.arccosh(x0)))
    bare, roomy = (solve(study, margin=margin) for margin in (False, True))
    assert bare.met
    assert roomy.evaluations > bare.evaluations
    assert roomy.pattern(outside_the_beam).max() == pytest.approx(best_db, abs=1)
