"""Switches and positions under masks. The benchmark `layouts` has the full runs on ten seeds."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from plain_layouts import ROWS, level_db, side_lobes_db
from swarmbeam import InputError, Study, analyze, load_result, load_study, solve
from swarmbeam.arrays.line import Line
from swarmbeam.problems.choose import problem_for

SEEDS = st.integers(0, 10**6)


def beyond(edge, level):
    return {"upper": [[[-90, level], [-edge, level]], [[edge, level], [90, level]]]}


def places_of(result):
    return np.array([[e.x, e.y] for e in result.beams[0].elements])


@settings(max_examples=12)
@given(
    st.one_of(st.integers(6, 41), st.lists(st.integers(3, 7), min_size=2, max_size=2)),
    st.floats(0.35, 1),
    st.booleans(),
    st.sampled_from(["auto", "binary", "boolean-avm"]),
    SEEDS,
)
def test_a_thinned_design_has_exactly_its_count(elements, fill, symmetric, method, seed):
    places = np.prod(elements)
    count = round(fill * places)
    assume(not (symmetric and count % 2 and not places % 2))
    study = Study(thinning={"elements": elements, "fill": fill, "symmetric": symmetric})
    bits = solve(study, method=method, seed=seed, evaluations=60).design["bits"]
    assert (len(bits), bits.count("1")) == (places, count)
    assert bits == bits[::-1] or not symmetric
    assert bits[0] + bits[-1] == "11" or isinstance(elements, list)


@given(st.integers(3, 30), st.floats(0.1, 0.8), st.floats(1, 3), st.booleans(), SEEDS)
def test_every_point_keeps_the_least_gap_and_the_aperture(count, gap, room, on_a_panel, seed):
    side = room * gap * (np.ceil(count**0.5) - 1 if on_a_panel else count - 1)
    table = {"elements": count, "min_spacing": gap, "aperture": [side] * 2 if on_a_panel else side}
    problem = problem_for(Study(aperiodic=table | {"symmetric": not on_a_panel and seed % 2 == 0}))
    for x in (np.random.default_rng(seed).uniform(0, problem.upper), problem.lower, problem.upper):
        positions = problem.layout(x)[0].positions
        assert pdist(positions).min() >= gap - 1e-9
        assert np.ptp(positions, axis=0).max() <= side + 1e-9


@pytest.mark.parametrize("aperture", [5.8, [2.2, 1.6]])
def test_sliding_keeps_them_too(aperture):
    result = solve(Study(aperiodic={"elements": 12, "aperture": aperture}), evaluations=150)
    assert pdist(places_of(result)).min() >= 0.5 - 1e-9
    assert (np.ptp(places_of(result), axis=0) <= np.add(aperture, 1e-9)).all()
    assert analyze(result.study.replace(design=result.design)).met


@pytest.mark.parametrize(
    ("name", "evaluations", "short_db"),
    [
        ("taper", None, 0),
        ("thinned, symmetric", 8000, 0.3),
        ("thinned", 4000, 0),
        ("thinned panel", 500, 0),
        ("notch", 1500, 0.9),
        ("aperiodic", 1200, 0.3),
    ],
)
def test_a_short_search_comes_near_each_record(name, evaluations, short_db):
    study, goal_db = ROWS[name]
    result = solve(study, evaluations=evaluations)
    level = side_lobes_db(name, result)
    assert level <= goal_db + short_db
    told = -20 - result.metrics["margin_db"] if study.has_mask else result.metrics["sidelobe_db"]
    assert told == pytest.approx(level, abs=0.03)


def test_the_most_gain_is_the_most_places_that_the_mask_allows():
    x, u = 0.5 * np.arange(12) + 0.25, np.linspace(np.sin(np.radians(6)), 1, 2000)
    halves = (np.arange(2048, 4096)[:, None] >> np.arange(12)) & 1
    lobes = np.abs(halves @ np.cos(2 * np.pi * np.outer(x, u))).max(axis=1) / halves.sum(axis=1)
    most = 2 * halves[20 * np.log10(lobes) <= -15].sum(axis=1).max()
    result = solve(Study(thinning={"elements": 24}, mask=beyond(6, -15)), evaluations=500)
    assert most < 24
    assert (result.met, result.metrics["elements_on"]) == (True, most)


@pytest.mark.parametrize("element", [{}, {"kind": "cosine"}])
def test_the_verdict_over_steering_is_that_of_every_angle(element):
    table = {"elements": 12, "aperture": 8, "steer_deg": 40}
    result = solve(Study(aperiodic=table, mask=beyond(9, -8), element=element), evaluations=300)
    u, worst = np.linspace(-1, 1, 4001)[1:-1], -np.inf
    own_db = result.study.radiator().powers(np.array([u, 0 * u, np.sqrt(1 - u**2)]))[0]
    own_db = 10 * np.log10(own_db)
    for aim in np.linspace(-1, 1, 161) * np.sin(np.radians(40)):
        level = level_db(result, u, steer=(aim, 0)) + own_db - np.interp(aim, u, own_db)
        worst = max(worst, level[np.abs(u - aim) >= np.sin(np.radians(9))].max())
    assert result.metrics["margin_db"] == pytest.approx(-8 - worst, abs=0.05)


def test_a_grating_lobe_that_steering_brings_in_is_named():
    study = Study(thinning={"elements": 30, "spacing": 0.7}, mask=beyond(4, -12))
    assert analyze(study).met
    result = solve(study.replace(thinning={"steer_deg": 45}), evaluations=40)
    assert not result.met
    assert "with the beam at" in result.misses[0]
    assert "less than 0.59 wavelengths" in result.advice[0]


def test_a_mask_off_broadside_steers_the_layout():
    mask = {
        "upper": [[[-90, -15], [14, -15]], [[26, -15], [90, -15]]],
        "lower": [[19, -3], [21, -3]],
    }
    result = solve(Study(thinning={"elements": 40}, mask=mask), goal="met")
    assert result.met
    assert result.beams[0].metrics.peak_deg == pytest.approx(20, abs=0.1)


@pytest.mark.parametrize("case", ["thinning-20x20", "aperiodic-panel"])
def test_a_panel_is_saved_whole(case, tmp_path):
    result = analyze(case)
    result.save(tmp_path / "panel.json")
    again = load_result(tmp_path / "panel.json")
    assert again.study == load_study(case)
    assert again.array().positions[:, :2] == pytest.approx(places_of(result))
    with pytest.raises(InputError, match="a panel"):
        again.line()


def test_a_line_of_4096_places_is_searched():
    result = solve(Study(thinning={"elements": 4096, "fill": 0.625}), evaluations=20)
    field = np.abs(np.fft.rfft(np.abs(result.weights), 2**19))
    level = 20 * np.log10(field[np.argmax(np.diff(field) > 0) :].max() / field[0])
    assert result.metrics["sidelobe_db"] == pytest.approx(level, abs=0.02)
    assert level < -28


def test_a_long_lines_fft_is_its_sum():
    rng, line = np.random.default_rng(0), Line.evenly_spaced(700, 0.6)
    weights, u = rng.normal(size=700) + 1j * rng.normal(size=700), rng.uniform(-1, 1, 3000)
    power = line.powers(weights, np.array([u, 0 * u, np.sqrt(1 - u**2)]))[0]
    plain = np.abs(np.exp(2j * np.pi * np.outer(u, line.x)) @ weights) ** 2
    assert power == pytest.approx(plain, abs=1e-4 * plain.max())


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"thinning": {"elements": [65, 64]}}, "4096|64"),
        ({"thinning": {"elements": [4, 4, 4]}}, "along x"),
        ({"thinning": {"elements": 10, "fill": 0.1}}, "at least 2"),
        ({"thinning": {"elements": 10, "fill": 0.5, "symmetric": True}}, "in pairs"),
        ({"thinning": {"elements": 10, "sidelobe_db": -9}, "mask": beyond(9, -9)}, "not both"),
        ({"thinning": {"elements": 10}, "search": {"goal": "gain"}}, "needs a mask"),
        ({"aperiodic": {"elements": 30, "aperture": [2, 2]}}, "hold 25"),
    ],
)
def test_what_cannot_be_asked_is_refused(tables, words):
    with pytest.raises(InputError, match=words):
        Study(**tables)
