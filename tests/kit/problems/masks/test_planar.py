import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import plain
from random_masks import random_panel
from swarmbeam import InputError, Study, analyze, load_result, load_study, solve
from swarmbeam.arrays.costs import mask_cost
from swarmbeam.problems.choose import problem_for

TOLERANCE = 0.05 + 1e-4
CASES = ["planar-8x8", "planar-8x8-subarrays", "wimax-16x16", "wimax-16x16-subarrays"]


@pytest.mark.parametrize("case", [*CASES, "dual-beam-20"])
def test_auto_meets_the_cases_on_ten_seeds(case):
    for seed in range(10):
        result = solve(case, goal="met", seed=seed)
        assert result.met
        assert plain.violation(result) <= TOLERANCE


@settings(max_examples=6)
@given(st.integers(0, 10**6))
def test_oblong_panels_with_beams_off_centre(seed):
    result = solve(Study(**random_panel(np.random.default_rng(seed))), goal="met", seed=seed)
    assert result.met
    assert plain.violation(result) <= TOLERANCE


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.booleans())
def test_the_verdict_sees_whatever_a_fine_grid_sees(seed, by_theta):
    rng = np.random.default_rng(seed)
    tables = random_panel(rng)
    for cut in ("elevation", "azimuth"):
        del tables["mask"][cut]["lower"]
    if by_theta:
        tables["mask"] = {"upper": [[17.5, -10], [40, -10], [40, -25], [90, -45]]}
    count = tables["array"]["elements"].prod()
    result = analyze(
        Study(**tables), rng.uniform(0.3, 1, count) * np.exp(1j * rng.normal(size=count))
    )
    assert -0.01 <= result.worst_violation_db - plain.violation(result) < 0.6


def rank_one(matrix):
    values = np.linalg.svd(matrix, compute_uv=False)
    return values[1] < 1e-9 * values[0]


def test_the_weights_of_subarrays_really_factor():
    array = {"elements": [12, 8], "spacing": [0.4, 0.45], "subarray": [3, 2]}
    weights = solve(load_study("planar-8x8").replace(array=array)).weights
    assert rank_one(weights.reshape(4, 3, 4, 2).transpose(0, 2, 1, 3).reshape(16, 6))
    weights = solve("wimax-16x16-subarrays", goal="met").weights
    assert rank_one(weights.reshape(8, 2, 8, 2).transpose(0, 2, 1, 3).reshape(64, 4))
    assert not rank_one(solve("wimax-16x16", goal="met").weights.reshape(16, 16))


@pytest.mark.parametrize("side", [8, 10])
def test_chakers_separable_arrays_are_met_on_both_sides(side):
    result = solve(f"separable-{side}x{side}")
    assert result.met
    assert plain.violation(result) <= TOLERANCE
    assert rank_one(result.weights.reshape(side, side))


def test_two_beams_share_their_amplitudes(here):
    result = solve("dual-beam-20")
    pencil, sector = (beam.weights for beam in result.beams)
    assert pencil == pytest.approx(np.abs(sector))
    (here / "w.csv").write_text(result.to_csv())
    assert analyze("dual-beam-20", "w.csv").met


def test_printed_designs_give_the_independent_values():
    pencil, sector = (beam.metrics for beam in analyze("dual-beam-20-printed").beams)
    assert pencil.sidelobe_db == pytest.approx(-40.25, abs=0.1)
    assert sector.sidelobe_db == pytest.approx(-4.35, abs=0.1)
    for case, levels in (("separable-10x10", (-38.5, -39.5)), ("separable-8x8", (-3.8, -8.0))):
        design = load_study(case).to_dict()["design"]
        for side, level in zip("xy", levels, strict=True):
            cut = Study(array={"elements": len(design[side]["amplitudes"])}, design=design[side])
            assert analyze(cut).beams[0].metrics.sidelobe_db == pytest.approx(level, abs=0.1)
        assert analyze(case).beams[0].metrics.sidelobe_db == pytest.approx(max(levels), abs=0.1)


def test_a_cross_polar_mask_can_fail_and_be_mended():
    study = load_study("planar-8x8").replace(element={"ludwig": 3})
    strict = study.replace(mask={"cross": -48})
    unaware = solve(study).weights
    failing, mended = analyze(strict, unaware), solve(strict)
    assert {miss.limit for miss in failing.beams[0].misses} == {"cross"}
    assert mended.met

    theta, phi = np.radians(np.mgrid[0:90.1:0.5, 0:360:0.5])
    u, v = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
    factor = 10 ** (plain.planar_levels(mended.beams[0].model_dump(), {}, u, v) / 20)
    slots = np.sinc(0.25 * u) * np.cos(np.pi * 0.32275 * v) * factor
    co = slots * (np.sin(phi) ** 2 + np.cos(theta) * np.cos(phi) ** 2)
    cross = slots * np.sin(phi) * np.cos(phi) * (1 - np.cos(theta))
    assert 20 * np.log10(np.abs(cross).max() / co.max()) <= -48 + TOLERANCE
    # By Ludwig's first definition this patch has no cross-polar field at all.
    assert analyze(strict.replace(element={"ludwig": 1}, mask={"cross": -140}), unaware).met


def sunflower(count):
    turn, radius = 2.39996 * np.arange(count), 0.28 * np.sqrt(np.arange(count) + 0.5)
    return np.c_[radius * np.cos(turn), radius * np.sin(turn)]


def test_any_layout(here):
    mask = load_study("planar-8x8").to_dict()["mask"]
    result = solve(Study(array={"positions": sunflower(60)}, mask=mask))
    assert result.met
    assert plain.violation(result, step=0.5) <= TOLERANCE
    result.save("r.json")
    assert load_result("r.json") == result
    assert load_result("r.json").facts() == result.facts()


@pytest.mark.parametrize("cost", ["db", "db-squared", "linear", "area"])
@pytest.mark.parametrize(
    "array",
    [{"elements": [5, 8]}, {"elements": [6, 3], "subarray": [2, 3]}, {"elements": [4, 1]},
     {"positions": sunflower(13)}, {"positions": [[0, -0.3], [0.1, 0.3]]}],
)  # fmt: skip
def test_the_kernel_equals_the_plain_cost_and_the_adjoint_is_one(array, cost):
    search = {"cost": cost, "goal": "met"}
    tables = load_study("wimax-16x16").to_dict() | {"array": array, "search": search}
    problem, rng = problem_for(Study(**tables)), np.random.default_rng(0)
    samples, x = problem.samples, rng.uniform(problem.lower, problem.upper)
    weights, field = problem.weights(x), samples.field(problem.weights(x))
    power = problem.array.powers(weights[0], samples.response.directions.vectors)[0]
    assert np.abs(field[0]) ** 2 == pytest.approx(power, abs=1e-6)
    level = 10 * np.log10(power / power.max() + 1e-30)
    expected = mask_cost(level, samples.upper_db, samples.lower_db, cost)
    assert problem.objective().costs(x[None])[0] == pytest.approx(expected, rel=1e-3)
    other = rng.normal(size=field.shape) * (1 + 2j)
    assert np.vdot(other, field) == pytest.approx(np.vdot(samples.adjoint(other), weights))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"array": {"elements": [4000, 4000]}}, "limit of 128 elements a side"),
        ({"array": {"spacing": [40, 40]}}, "limit of 80 wavelengths"),
        ({"array": {"elements": [8, 8, 8]}}, "along x, along y"),
        ({"array": {"subarray": [3, 2]}}, "do not divide"),
        ({"mask": {"angle": "axis"}}, "mask.angle: should be 'theta'"),
        ({"mask": {"elevation": {}}}, "not both"),
        ({"mask": {"cross": -30}, "element": None}, "needs an \\[element\\]"),
        ({"element": {"a": None}}, "needs its sides"),
        ({"beam": [{"name": "a", "mask": {}}]}, "not both"),
        ({"design": {"steer_deg": 10}}, "elevation, azimuth"),
    ],
)
def test_bad_panels_are_refused_with_the_cause(changes, message):
    with pytest.raises(InputError, match=message):
        load_study("planar-8x8").replace(**changes)
