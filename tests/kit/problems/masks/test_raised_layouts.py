"""Layouts in which z varies."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import plain
from swarmbeam import InputError, Study, analyze, export, inspect, solve
from swarmbeam.arrays.costs import mask_cost
from swarmbeam.arrays.elements import Measured
from swarmbeam.problems.choose import problem_for

PENCIL = {"upper": [[24, -20], [90, -20]]}
OFF_CENTRE = {
    "elevation": {"upper": [[[-90, -16], [-8, -16]], [[42, -16], [90, -16]]], "lower": [[15, -1]]},
    "azimuth": {"upper": [[[-90, -16], [-35, -16]], [[15, -16], [90, -16]]], "lower": [[-10, -1]]},
    "floor_db": -16,
}
LOW_AT_THE_RIM = {"upper": [[75, -40], [90, -40]]}
SLOT = {
    "elevation": {"upper": [[-30, -20], [40, -20]]},
    "azimuth": {"upper": [[70, -20], [90, -20]]},
}


def dome(side=7):
    x, y = 0.5 * (np.indices((side, side)).reshape(2, -1) - (side - 1) / 2)
    return np.c_[x, y, -(x**2 + y**2) / 6]


def cloud(rng):
    return rng.uniform(0, rng.uniform([0.5, 0.5, 0.2], [3, 3, 4]), (rng.integers(3, 14), 3))


@pytest.mark.parametrize("mask", [PENCIL, OFF_CENTRE])
def test_a_dome_meets_its_mask_and_the_same_weights_on_a_flat_panel_do_not(mask):
    result = solve(Study(array={"positions": dome()}, mask=mask))
    assert result.met
    assert plain.violation(result, step=0.5) <= 0.05
    assert [element.z for element in result.beams[0].elements] == dome()[:, 2].tolist()
    flat = result.study.replace(array={"positions": dome()[:, :2]})
    assert analyze(flat, result.weights).worst_violation_db > 3


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.sampled_from([LOW_AT_THE_RIM, SLOT]))
def test_the_verdict_and_the_directivity_of_any_cloud(seed, mask):
    rng = np.random.default_rng(seed)
    places = cloud(rng)
    weights = rng.normal(size=(len(places), 2)) @ [1, 1j]
    result = analyze(Study(array={"positions": places}, mask=mask), weights)
    assert result.worst_violation_db == pytest.approx(plain.violation(result, step=0.5), abs=0.1)

    # Isotropic elements a distance r apart overlap by sinc(2r) on the sphere.
    overlap = np.sinc(2 * np.linalg.norm(places[:, None] - places, axis=2))
    theta, phi = np.radians(np.mgrid[0:180.1:0.5, 0:360:0.5])
    directions = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
    peak = np.abs(plain.field_of(json.loads(result.to_json())["beams"][0], *directions)).max()
    expected = 10 * np.log10(peak**2 / (weights.conj() @ overlap @ weights).real)
    assert result.beams[0].metrics.directivity_dbi == pytest.approx(expected, abs=0.02)


def test_the_compiled_cost_and_the_adjoint_follow_the_field():
    rng = np.random.default_rng(0)
    beams = [{"name": "a", "mask": PENCIL}, {"name": "b", "mask": OFF_CENTRE}]
    problem = problem_for(Study(array={"positions": cloud(rng)}, beam=beams))
    x, samples = rng.uniform(problem.lower, problem.upper), problem.samples
    weights = problem.encoding.weights(x)
    field = samples.field(weights)
    level = 20 * np.log10(np.abs(field) / np.abs(field).max(axis=1, keepdims=True))
    expected = mask_cost(level, samples.upper_db, samples.lower_db).sum()
    assert problem.objective().costs(x[None])[0][0] == pytest.approx(expected, rel=1e-3)
    probe = rng.normal(size=field.shape) * 1j
    assert np.vdot(probe, field) == pytest.approx(np.vdot(samples.adjoint(probe), weights))


def test_steering_allows_for_the_heights():
    study = Study(array={"positions": dome()})
    assert analyze(study).weights == pytest.approx(np.ones(49))
    metrics = analyze(study.replace(design={"steer_deg": [20, -30]})).beams[0].metrics
    assert (metrics.peak_deg, metrics.peak_azimuth_deg) == pytest.approx((20, -30), abs=0.1)


def test_an_endfire_pair_sends_nothing_backwards(here):
    study = Study(array={"positions": [[0, 0, 0], [0, 0, 0.25]]}, design={"steer_deg": [0, 0]})
    result = analyze(study)
    assert result.beams[0].metrics.directivity_dbi == pytest.approx(3.01, abs=0.01)
    export(result, "pair.msi")
    forwards, backwards = Measured(inspect("pair.msi").lookup).powers(
        np.array([[0, 0], [0, 0], [1, -1]])
    )[2]
    assert backwards < 1e-3 * forwards


def test_sorted_weights_find_stacked_elements(here):
    places = [[0, 0, 0.5], [0.5, 0, 0], [0, 0, 0], [0.5, 0, 0.5]]
    result = analyze(Study(array={"positions": places}), [1, 2j, -3, 4])
    header, *rows = result.to_csv().splitlines()
    Path("w.csv").write_text("\n".join([header, *reversed(rows)]))
    assert analyze(result.study, "w.csv").weights == pytest.approx(result.weights)


def test_a_band_scales_the_heights_too():
    hardware = {"band_ghz": [1, 2]}
    study = Study(array={"positions": dome(4)}, mask=PENCIL, frequency_ghz=1, hardware=hardware)
    doubled = analyze(Study(array={"positions": 2 * dome(4)}, mask=PENCIL))
    at_the_top = analyze(study).hardware.band[-1].worst_violation_db
    assert at_the_top == pytest.approx(doubled.worst_violation_db, abs=0.01)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"array": {"positions": [[0, 0, 0], [1, 0]]}}, r"or each \[x, y, z\]"),
        ({"array": {"positions": [[0, 0, 0], [1, 0, 17]]}}, "16 high; this layout has 2, 1 and 17"),
        ({"array": {"positions": dome(23) * [1, 1, 0.1]}}, "limits are 512 elements"),
        ({"array": {"positions": dome()}, "weights": {"symmetry": "mirror"}}, "needs a flat array"),
    ],
)
def test_refusals(tables, message):
    with pytest.raises(InputError, match=message):
        Study(**tables)


def test_a_search_grid_too_fine_for_memory_is_refused_only_where_z_varies():
    study = Study(array={"positions": dome(3)}, mask=PENCIL, search={"directions": 303})
    with pytest.raises(InputError, match="side of a grid here; at most 301"):
        solve(study)
    flat = study.replace(array={"positions": dome(3)[:, :2]})
    assert solve(flat, method="pso", evaluations=60).evaluations > 0
