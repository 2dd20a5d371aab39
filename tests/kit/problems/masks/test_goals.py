"""The best design under a mask, and its ceiling."""

import json

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import plain
from random_masks import random_panel, random_tables
from swarmbeam import InputError, Study, analyze, compare, curve, load_study, solve, start
from swarmbeam.runs.checkpoint import Checkpoint

TOLERANCE = 0.05 + 1e-4
# What separate optimisers reached, checked on the continuous pattern: gain, then EIRP.
KNOWN_DB = {
    "steered-null-30": (-1.06, -3.49),
    "broadside-15": (-1.31, -3.75),
    "planar-8x8": (-0.13, -1.36),
    "wimax-16x16": (-9.81, -12.88),
}


@pytest.mark.parametrize("case", KNOWN_DB)
@pytest.mark.parametrize("goal", ["gain", "eirp"])
def test_auto_reaches_the_best_designs_known(case, goal):
    large, which = case.startswith("wimax"), ["gain", "eirp"].index(goal)
    allowed = (0.3, 0.5)[which] if large else (0.1, 0.15)[which]
    for seed in range(1 if large else 3):
        result = solve(case, goal=goal, seed=seed)
        figures, metrics = plain.gain_and_eirp(result), result.beams[0].metrics
        assert plain.violation(result, step=0.4) <= TOLERANCE
        assert figures[which] > KNOWN_DB[case][which] - allowed
        assert (metrics.efficiency_db, metrics.eirp_db) == pytest.approx(figures, abs=0.01)
        assert result.goal.value_db == pytest.approx(figures[which], abs=0.01)
        assert result.goal.value_db < result.goal.ceiling_db + TOLERANCE


@settings(max_examples=8)
@given(st.integers(0, 10**6), st.sampled_from(["pencil", "flat-top", "cosecant", "notch"]))
def test_gain_on_a_line_is_a_linear_programmes(seed, shape):
    tables = random_tables(np.random.default_rng(seed), shape, most_elements=18)
    best = plain.most_gain_db(*tables["array"].values(), tables["mask"])
    assume(best > -20)
    result = solve(Study(**tables), seed=seed)
    assert plain.violation(result) <= TOLERANCE
    assert plain.gain_and_eirp(result)[0] > best - 0.1
    assert best - TOLERANCE < result.goal.ceiling_db
    assert result.goal.value_db < result.goal.ceiling_db + 2 * TOLERANCE


@settings(max_examples=5)
@given(st.integers(0, 10**6), st.sampled_from(["pencil", "flat-top"]), st.booleans())
def test_no_met_design_passes_a_ceiling(seed, shape, uneven):
    rng = np.random.default_rng(seed)
    tables = random_tables(rng, shape, most_elements=18)
    if uneven:
        count, spacing = tables["array"].values()
        tables["array"] = {"positions": spacing * (np.arange(count) + rng.normal(0, 0.05, count))}
    first = solve(Study(**tables), goal="met", seed=seed, evaluations=5000)
    assume(first.met)
    results = [*(solve(Study(**tables), goal=goal, seed=seed) for goal in ("gain", "eirp")), first]
    assert all(result.met for result in results)
    ceilings = [result.goal.ceiling_db for result in results[:2]]
    for result in results:
        assert (np.array(plain.gain_and_eirp(result)) < np.add(ceilings, 2 * TOLERANCE)).all()


def test_a_pencil_with_no_limits_has_equal_weights():
    result = solve(Study(array={"elements": 12}, mask={"lower": [[29, -1], [31, -1]]}))
    assert (result.goal.value_db, result.goal.ceiling_db) == pytest.approx((0, 0), abs=0.01)
    assert result.beams[0].metrics.amplitude_range_db < 0.5


def test_an_off_centre_sector_uses_its_amplifiers():
    tables = random_panel(np.random.default_rng(3))
    study = Study(**tables | {"array": tables["array"] | {"elements": [12, 12]}})
    first, best = solve(study, goal="met"), solve(study, goal="eirp")
    assert plain.violation(best) <= TOLERANCE
    assert plain.gain_and_eirp(best)[1] > plain.gain_and_eirp(first)[1] + 3


@pytest.mark.parametrize("goal", ["gain", "eirp"])
@pytest.mark.parametrize("spacing", [0.2, 0.35])
def test_close_elements_get_no_huge_cancelling_currents(spacing, goal):
    upper = [[[-90, -25], [-25, -25]], [[25, -25], [90, -25]]]
    result = solve(
        Study(array={"elements": 20, "spacing": spacing}, mask={"upper": upper}), goal=goal
    )
    assert plain.violation(result) <= TOLERANCE
    assert plain.gain_and_eirp(result)[0] > -1  # so the currents add up at the peak


def test_an_impossible_mask_takes_no_more_work_than_for_the_first_design():
    upper = [[[-90, -40], [-5, -40]], [[5, -40], [90, -40]]]
    study = Study(array={"elements": 16}, mask={"upper": upper})
    best, first = solve(study), solve(study, goal="met")
    assert not best.met
    assert best.goal.ceiling_db is None
    assert best.advice
    assert best.evaluations <= first.evaluations


@pytest.mark.parametrize(
    ("case", "tables"),
    [
        ("planar-8x8-subarrays", {}),
        ("separable-8x8", {}),
        ("dual-beam-20", {}),
        ("broadside-15", {"hardware": {"phase_bits": 5, "attenuator_step_db": 1.0}}),
        ("broadside-15", {"hardware": {"failed": [2]}}),
    ],
)
def test_restricted_weights_have_a_goal_too(case, tables):
    study = load_study(case).replace(**tables)
    best, first = solve(study, goal="eirp"), solve(study, goal="met")
    assert plain.violation(best, step=0.4) <= TOLERANCE
    eirp = [np.mean([beam.metrics.eirp_db for beam in each.beams]) for each in (best, first)]
    assert eirp[0] > eirp[1] + 0.2


def test_phases_alone_have_a_goal_too():
    mask = {"upper": [[30, -40], [35, -40]], "lower": [[-1, -1], [1, -1]]}
    result = solve(Study(array={"elements": 20}, mask=mask, weights={"vary": "phase"}))
    assert np.abs(result.weights) == pytest.approx(1)
    assert plain.violation(result) <= TOLERANCE
    assert plain.gain_and_eirp(result)[0] > -0.15


def test_a_stated_margin_is_kept_and_paid_for():
    study = load_study("steered-null-30")
    upper = [[angle, level - 2 * (level < 0)] for angle, level in study.mask.upper]
    spare = solve(study, margin_db=2)
    assert analyze(study.replace(mask={"upper": upper}), spare.weights).met
    assert spare.goal.value_db < KNOWN_DB["steered-null-30"][0] - 0.05


def test_a_margin_that_cannot_be_had_is_said():
    result = solve("broadside-15", margin_db=30)
    assert not result.met or "not with 30 dB to spare" in str(result)


def test_the_curve_falls_until_the_mask_is_impossible(here):
    found = curve("broadside-15", [40, 0, 2, 4, 50])
    assert [point.margin_db for point in found.points] == [0, 2, 4, 40]
    *values, none = [point.value_db for point in found.points]
    assert none is None
    assert values == sorted(values, reverse=True)
    assert "not met" in str(found)
    found.save("curve.json")
    assert json.loads((here / "curve.json").read_text())["points"][1]["value_db"] == values[1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: solve("broadside-15", goal="best"), "search.goal"),
        (lambda: solve("broadside-15", goal="gain", margin=True), "margin"),
        (lambda: solve("broadside-15", margin_db=-1), "search.margin_db"),
        (lambda: curve("dipoles-10-at-90"), "needs an"),
        (lambda: curve("broadside-15", []), "from 1 to 100"),
    ],
)
def test_bad_goals_are_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_papers_method_stops_at_the_first_design_unless_it_is_asked():
    first = solve("broadside-15", method="pso")
    best = solve("broadside-15", method="pso", goal="gain", evaluations=30_000)
    assert (first.goal.name, first.stopped, best.stopped) == ("met", "met", "budget")
    assert plain.violation(best) <= TOLERANCE
    assert first.beams[0].metrics.efficiency_db + 0.1 < best.goal.value_db < -1.3 + TOLERANCE


def test_a_gentle_cost_still_puts_the_mask_before_the_gain():
    study = load_study("steered-null-30").replace(search={"method": "pso", "cost": "linear"})
    assert solve(study, goal="gain", evaluations=50_000).met


def test_methods_are_compared_on_one_goal():
    found = compare("broadside-15", ["auto", "pso"], 2, goal="gain", evaluations=6000, workers=1)
    assert found.methods["auto"].median_value_db == pytest.approx(-1.31, abs=0.05)
    assert compare("broadside-15", "auto", 2, workers=1).methods["auto"].median_value_db is None


def test_work_besides_the_evaluations_is_reported():
    assert solve("broadside-15", goal="met").other_work["least_squares_steps"] > 0


@pytest.mark.parametrize("stop_after", [2, 5])
def test_a_climb_resumes_as_if_it_had_not_stopped(here, stop_after):
    def interrupt(run):
        if run.iteration >= stop_after:
            raise KeyboardInterrupt

    run, whole = start("broadside-15", goal="eirp"), solve("broadside-15", goal="eirp")
    assert run.advance(interrupt, most=1) == "interrupted"
    Checkpoint("saved.json", run.problem.identity(), run.problem.fingerprint()).save(run._state())
    resumed = solve("broadside-15", goal="eirp", checkpoint="saved.json")
    assert resumed.weights == pytest.approx(whole.weights)
    assert resumed.evaluations == whole.evaluations


def test_a_change_of_mask_mid_run_is_climbed_again():
    run, tighter = (
        start("broadside-15"),
        load_study("broadside-15").replace(search={"margin_db": 3}),
    )
    run.finish()
    run.change(tighter)
    assert run.finish().goal.value_db == pytest.approx(solve(tighter).goal.value_db, abs=0.05)


def test_following_a_small_edit_finds_the_same_design_sooner():
    study = load_study("steered-null-30")
    edited = study.replace(search={"margin_db": 0.3})
    run, cold = start(study), solve(edited)
    run.finish()
    run.follow(edited)
    while not run.met:
        run.step()
    assert run.value_db == pytest.approx(cold.goal.value_db, abs=0.03)
    assert run.evaluations < cold.evaluations


def test_a_shaped_beams_ripple_is_no_side_lobe():
    tables = random_tables(np.random.default_rng(1), "cosecant")
    result = solve(Study(**tables))
    assert result.met
    assert result.beams[0].metrics.sidelobe_db <= tables["mask"]["upper"][0][0][1] + TOLERANCE
