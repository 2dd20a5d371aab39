"""A student's own update rule is a method like any other."""

import signal
from functools import partial

import numpy as np
import pytest

import swarmbeam
from own_rules import STUMBLES, fly, stumble
from swarmbeam import InputError, Study, compare, load_result, load_study, solve, start

BOWL = Study(function={"name": "sphere", "dimensions": 3, "bounds": [-2, 6], "target": -1})


def test_the_rule_sees_a_unit_cube_and_moves_the_real_swarm():
    seen = []

    def halve(swarm, rng):
        seen.append(swarm)
        swarm.memory[:] = swarm.cost[:] = -1  # only a copy
        return swarm.position / 2

    run = start(BOWL, method=halve, particles=4, iterations=5)
    first = run.swarm.position.copy()
    run.step(2)
    assert seen[0].position == pytest.approx((first + 2) / 8)
    assert run.swarm.position == pytest.approx(first / 2 - 1)
    assert run.swarm.cost == pytest.approx(np.sum(run.swarm.position**2, axis=1))
    assert run.swarm.memory_cost == pytest.approx(np.sum(run.swarm.memory**2, axis=1))
    assert run.finish().evaluations == 20
    assert not seen[0].velocity.any()
    assert seen[1].velocity == pytest.approx(-seen[0].position / 2)
    assert [swarm.progress for swarm in seen] == [0.25, 0.5, 0.75, 1]


def test_a_rule_may_keep_its_own_velocities_and_bounces_off_the_walls():
    def leap(swarm, rng):
        return np.broadcast_to([0.5, 1.25, -9], swarm.position.shape), swarm.velocity + 1

    run = start(BOWL, method=leap)
    run.step(2)
    assert (run.swarm.position == [2, 4, 6]).all()
    assert (run.swarm.velocity == [8, -8, -8]).all()


def test_for_bits_a_position_is_the_chance_of_a_one():
    run = start("thinning-40", method=lambda swarm, rng: np.full_like(swarm.position, 0.2))
    assert np.unique(run.swarm.position).tolist() == [0, 1]
    run.step(2)
    assert np.unique(run.swarm.position).tolist() == [0, 1]
    assert run.swarm.position.mean() == pytest.approx(0.2, abs=0.04)


@pytest.mark.parametrize("case", ["planar-8x8", "aperiodic-8", "dipoles-10-at-90", "yagi-6"])
def test_it_improves_a_design_of_any_kind(case):
    run = start(case, method=fly, particles=8, iterations=8)
    run.step(8)
    assert run.history[-1][1] < run.history[0][1]


def test_the_sigmoid_swarm_as_a_rule_solves_a_string_of_bits():
    def sigmoid(swarm, rng):
        x, (own, social) = swarm.position, 2 * rng.random((2, *swarm.position.shape))
        velocity = swarm.velocity + own * (swarm.memory - x) + social * (swarm.best - x)
        return 1 / (1 + np.exp(-velocity)), velocity.clip(-4, 4)

    assert not swarmbeam.minimize(np.sum, bits=30, method=sigmoid, evaluations=3000).x.any()


def test_it_serves_minimize():
    best = swarmbeam.minimize(lambda x: abs(x[0] - 3), [(0, 9)], method=fly, evaluations=3000)
    assert best.x == pytest.approx([3], abs=1e-3)


def test_a_saved_result_opens_without_the_function(here):
    found = solve("broadside-15", method=fly)
    assert (found.met, found.method, found.warnings) == (True, "own:fly", [])
    found.save("r.json")
    opened = load_result("r.json")
    assert (opened.method, opened.study) == ("own:fly", found.study)
    assert swarmbeam.analyze(opened.study, opened.weights).met
    swarmbeam.export("r.json", "r.html")
    opened.study.save("s.toml")
    with pytest.raises(InputError, match="keeps only the name; in Python, pass method=fly"):
        solve("s.toml")
    assert solve("s.toml", method=fly).history == found.history


def test_it_resumes_to_the_same_end_unless_it_was_edited(here):
    search = {"method": fly, "evaluations": 900, "checkpoint": "c"}
    cut = solve(BOWL, progress=lambda run: signal.raise_signal(signal.SIGINT), **search)
    assert cut.evaluations < 900
    assert solve(BOWL, **search).history == solve(BOWL, method=fly, evaluations=900).history
    with pytest.raises(InputError, match="the code of your method differs"):
        solve(BOWL, **search | {"method": renamed(lambda swarm, rng: swarm.memory, "fly")})


def renamed(function, name):
    function.__name__ = name
    return function


def test_a_comparison_sends_it_to_workers_and_keeps_it_apart_from_ours(here):
    def pso(swarm, rng):
        return fly(swarm, rng)

    found = compare(BOWL, [pso, "pso"], 2, evaluations=600, workers=2)
    alone = solve(BOWL, method=fly, seed=1, evaluations=600)
    assert found.methods["own:pso"].runs[1].cost == alone.metrics["cost"]
    assert found.methods["pso"].runs[1].cost != alone.metrics["cost"]
    found.save("c.json")
    assert list(swarmbeam.load_comparison("c.json").methods) == ["own:pso", "pso"]
    with pytest.raises(InputError, match="two of your rules are called fly"):
        compare(BOWL, [fly, partial(fly)])


def test_an_error_names_the_line_and_keeps_the_best():
    with pytest.raises(InputError, match=STUMBLES) as caught:
        solve(BOWL, method=stumble, iterations=101)
    assert isinstance(caught.value.__cause__, ValueError)
    best = caught.value.best
    assert (best.stopped, best.history) == ("error", solve(BOWL, method=fly, iterations=13).history)


def test_a_run_goes_on_with_the_mended_rule():
    run = start(BOWL, method=stumble, iterations=101)
    with pytest.raises(InputError, match=STUMBLES):
        run.step(50)
    assert (run.iteration, run.evaluations) == (13, 13 * 60)
    before, positions = run.cost, run.swarm.position.copy()
    mended = renamed(lambda swarm, rng: fly(swarm, rng), "stumble")
    run.change(run.study.replace(search={"method": mended}))
    assert run.swarm.position == pytest.approx(positions)
    run.step(50)
    assert run.cost < before


def test_a_comparison_keeps_its_finished_runs_and_repeats_those_of_an_edited_rule(here):
    race = partial(compare, BOWL, runs=1, evaluations=1200, workers=1, checkpoint="c")
    with pytest.raises(InputError, match=STUMBLES) as caught:
        race(["pso", stumble])
    kept = caught.value.best.methods
    first = race(["pso", fly]).methods
    edited = race(["pso", renamed(lambda swarm, rng: swarm.memory, "fly")]).methods
    assert kept == {"pso": edited["pso"]}  # even its seconds
    assert edited["own:fly"].median_cost > first["own:fly"].median_cost


@pytest.mark.parametrize(
    ("rule", "complaint"),
    [
        (lambda swarm: 0, r"should begin `def <lambda>\(swarm, rng\)`"),
        (lambda swarm, rng: None, "should return the new positions as real numbers, not None"),
        (lambda swarm, rng: swarm.position * 1j, "as real numbers"),
        (lambda swarm, rng: swarm.best, r"shape \(3,\), where the swarm's are \(60, 3\)"),
        (lambda swarm, rng: [[1], [2, 3]], "unequal length"),
        (lambda swarm, rng: swarm.position * np.nan, "positions that are NaN"),
        (lambda swarm, rng: (swarm.position, 0), r"velocities of shape \(\)"),
    ],
)
def test_a_wrong_answer_is_explained(rule, complaint):
    with pytest.raises(InputError, match=complaint):
        solve(BOWL, method=rule)


def test_a_parameter_of_ours_is_not_silently_ignored():
    with pytest.warns(swarmbeam.StudyWarning, match="inertia has no effect: own:fly"):
        start(load_study("broadside-15"), method=fly, inertia=0.5)
