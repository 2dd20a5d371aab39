"""The search for the surface-wave antenna's dipole, over a ground that is small enough to test."""

import numpy as np
import pytest

from swarmbeam import InputError, analyze, load_result, load_study, solve
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.fullwave.surface_wave import match_misses, pattern_misses
from swarmbeam.study.tables.fullwave import AntennaGoal

CASE = load_study("surface-wave")
MET = {"match_ghz": 5.1, "s11_db": -15, "overhead_db": -15, "beams_deg": [55, 70, 70]}


def small(**antenna):
    return CASE.replace(ground_plane={"cells_per_pixel": 1, "antenna": {"cells": 4} | antenna})


def test_the_search_finds_a_match_that_its_saved_result_repeats(here):
    ranges = {"length": [0.15, 0.23], "width_mm": [0, 0.1], "height_mm": [1.45, 1.55]}
    goal = {"s11_db": -10, "overhead_db": -8, "beam_deg": 30}
    study = small(search=ranges | {"feeds": ["coax"]}, goal=goal)
    solve(study, particles=2, iterations=1, workers=1).save("found.json")
    result = load_result("found.json")
    assert result.met
    assert result.metrics["match_ghz"] == pytest.approx(result.metrics["phase90_ghz"], rel=0.02)
    assert 0.15 <= result.design["length"] <= 0.23
    study.replace(design=result.design).save("again.toml")
    assert analyze("again.toml").metrics == result.metrics


def test_auto_gives_each_attempt_one_feed():
    problem, feeds = problem_for(small()), []
    for attempt in range(4):
        points = problem.start(attempt, np.random.default_rng(0), 10)
        assert all(map(problem.allowed, points))
        feeds.append({problem.design(x).feed for x in points})
    assert feeds == [{"coax"}, {"probe"}, {"gap"}, {"coax"}]


def test_a_papers_method_searches_it_too():
    study = small(search={"feeds": ["gap"], "length": [0.25, 0.35], "height_mm": [1, 2]})
    result = solve(study, method="pso", particles=2, evaluations=2, workers=1)
    assert (result.met, result.evaluations, result.design["feed"]) == (False, 2, "gap")
    assert any("overhead" in miss for miss in result.misses)  # a balanced dipole has no null


@pytest.mark.parametrize(
    ("change", "misses"),
    [
        ({}, []),
        ({"s11_db": -14.9}, ["the best match is -14.9 dB"]),
        ({"match_ghz": 4.89}, ["the best match is 2.2% from"]),
        ({"overhead_db": -14}, ["the level overhead is -14.0 dB"]),
        ({"beams_deg": [70, 70, 54]}, ["a beam is 54°"]),
    ],
)
def test_each_goal_is_checked(change, misses):
    goal, metrics = AntennaGoal(), MET | change
    found = match_misses(goal, 5.0, metrics) + pattern_misses(goal, metrics)
    assert all(text.startswith(miss) for text, miss in zip(found, misses, strict=True))


@pytest.mark.parametrize(
    ("search", "cause"),
    [
        ({"bits": "0101"}, "search.bits.*need 15, not 4"),
        ({"bits": "100001000000000"}, "search.bits.*only at a corner"),
        ({"bits": "1" * 15}, "search.bits.*does not fall"),
        ({"feeds": []}, "feeds"),
        ({"feeds": ["slot"]}, "feeds"),
        ({"length": [0.3, 0.2]}, "search.length.*rising"),
        ({"height_mm": [0.01, 2]}, "search.height_mm.*for this period"),
        ({"length": [1.5, 2]}, "no dipole that was tried fits"),
    ],
)
def test_bad_input_is_named(search, cause):
    with pytest.raises(InputError, match=cause):
        solve(small(search=search), workers=1)


def test_a_dipole_in_the_design_needs_an_antenna():
    with pytest.raises(InputError, match=r"design.length.*add \[ground_plane.antenna\]"):
        load_study("ground-plane").replace(design={"length": 0.2})
