import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plain
from swarmbeam import InputError, Study, analyze, load_result, load_study, solve, start
from swarmbeam.arrays.costs import mask_cost
from swarmbeam.arrays.units import to_db
from swarmbeam.problems.choose import problem_for

NOTCH = load_study("steered-null-30")
STEPS = {"phase_bits": 5, "attenuator_step_db": 0.5}


def assert_on_steps(weights, bits=5, step=0.5, range_db=np.inf):
    weights = weights[weights != 0]
    levels = 20 * np.log10(np.abs(weights) / np.abs(weights).max())
    settings = np.r_[np.angle(weights, deg=True) * 2**bits / 360, levels / step]
    assert settings == pytest.approx(settings.round(), abs=1e-6)
    assert levels.min() >= -range_db - 1e-6


def test_rounding_by_hand():
    study = Study(
        array={"elements": 4},
        hardware={"phase_bits": 2, "attenuator_step_db": 3, "amplitude_range_db": 10},
    )
    given = 10 ** (np.array([0, -4, -5, -40]) / 20) * np.exp(1j * np.radians([40, 50, -130, 170]))
    wanted = 10 ** (np.array([0, -3, -6, -9]) / 20) * np.array([1, 1j, -1j, -1])
    assert analyze(study, given).weights == pytest.approx(wanted)


@pytest.mark.parametrize("seed", range(5))
def test_searching_on_the_steps_beats_rounding(seed):
    study = NOTCH.replace(hardware=STEPS)
    rounded, searched = analyze(study, solve(NOTCH, seed=seed).weights), solve(study, seed=seed)
    assert rounded.hardware.unrounded_violation_db <= 0.05
    assert plain.violation(rounded) > 3
    assert searched.met
    assert plain.violation(searched) <= 0.05
    assert_on_steps(searched.weights)


@pytest.mark.parametrize(
    ("case", "changes"),
    [
        ("steered-null-30", {"weights": {"symmetry": "conjugate"}, "array": {"elements": 31}}),
        ("steered-null-30", {"weights": {"vary": "amplitude"}, "array": {"subarray": 2}}),
        ("steered-null-30", {"weights": {"vary": "phase"}}),
        ("dual-beam-20", {}),
        ("wimax-16x16-subarrays", {}),
    ],
)
@pytest.mark.parametrize("method", ["auto", "ga"])
def test_every_search_stays_on_the_steps_and_its_cost_sees_them(case, changes, method):
    hardware = STEPS | {"amplitude_range_db": 18, "failed": [3]}
    study = load_study(case).replace(hardware=hardware, **changes)
    result = solve(study, method=method, evaluations=1200)
    assert result.evaluations <= 1200
    for beam in result.beams:
        assert_on_steps(beam.weights, range_db=18)
        assert beam.weights[2] == 0
    problem = problem_for(study.replace(search={"goal": "met"}))
    x = np.random.default_rng(0).uniform(problem.lower, problem.upper)
    power, samples = np.abs(problem.samples.field(problem.weights(x))) ** 2, problem.samples
    level = to_db(power / power.max(axis=1, keepdims=True))
    wanted = mask_cost(level, samples.upper_db, samples.lower_db).sum()
    assert problem.objective().costs(x[None])[0][0] == pytest.approx(wanted, rel=2e-3)


def test_a_search_works_round_a_failed_element():
    study = NOTCH.replace(hardware={"failed": [12]})
    assert not analyze(study, solve(NOTCH).weights).met
    mended = solve(study)
    assert mended.weights[11] == 0
    assert plain.violation(mended) <= 0.05


@pytest.mark.parametrize(
    ("errors", "variance"),
    [
        ({"phase_error_deg": 5}, lambda u: np.expm1(np.radians(5) ** 2)),
        ({"amplitude_error_db": 0.5}, lambda u: np.expm1((0.5 * np.log(10) / 20) ** 2)),
        ({"position_error": 0.01}, lambda u: np.expm1((2 * np.pi * 0.01 * u) ** 2)),
        ({"failure_rate": 0.05}, lambda u: 0.05 / 0.95),
    ],
)
def test_the_mean_floor_is_the_closed_form(errors, variance):
    """σ²·Σ|w|² / (Σ|w|)², with σ² the variance of the error factor over its squared mean."""
    design = {"taper": "chebyshev", "sidelobe_db": -90}
    result = analyze(
        Study(array={"elements": 48}, design=design, hardware=errors | {"builds": 300})
    )
    spread, amplitudes = result.hardware.builds.spreads[0], np.abs(result.weights)
    away = np.abs(spread.angle_deg) > 20
    floor = (
        variance(np.sin(np.radians(spread.angle_deg))[away])
        * np.sum(amplitudes**2)
        / amplitudes.sum() ** 2
    )
    found = np.mean(10 ** (np.array(spread.mean_db)[away] / 10))
    assert to_db(found) == pytest.approx(to_db(np.mean(floor)), abs=0.3)
    assert np.all(np.diff([spread.low_db, spread.median_db, spread.high_db], axis=0) >= 0)


def test_a_planar_floor_and_share():
    errors = {"phase_error_deg": 8, "position_error": 0.001, "builds": 60}
    design = {"taper": "chebyshev", "sidelobe_db": -70}

    def builds(limit):
        mask = {"upper": [[60, limit], [90, limit]]}
        return analyze(
            Study(array={"elements": [10, 8]}, mask=mask, design=design, hardware=errors)
        )

    easy, hard = builds(-15), builds(-50)
    assert (easy.hardware.builds.share_met, hard.hardware.builds.share_met) == (1, 0)
    cut, amplitudes = easy.hardware.builds.spreads[0], np.abs(easy.weights)
    floor = np.radians(8) ** 2 * np.sum(amplitudes**2) / amplitudes.sum() ** 2
    assert np.mean(np.array(cut.mean_db)[np.abs(cut.angle_deg) > 50]) == pytest.approx(
        to_db(floor), abs=1.5
    )


def test_margin_raises_the_yield_and_the_result_keeps_it(here):
    study = NOTCH.replace(
        hardware={"phase_error_deg": 0.4, "amplitude_error_db": 0.05, "builds": 100}
    )
    bare, roomy = solve(study, goal="met"), solve(study, margin=True)
    assert roomy.met
    assert roomy.hardware.builds.share_interval[0] > bare.hardware.builds.share_interval[1]
    roomy.save("r.json")
    assert load_result("r.json") == roomy
    assert (
        analyze(study, roomy.weights).hardware.builds.share_met == roomy.hardware.builds.share_met
    )


@pytest.mark.parametrize("array", [{"elements": 40}, {"elements": [24, 4]}])
def test_squint_is_the_closed_form(array):
    planar = isinstance(array["elements"], list)
    design = {"steer_deg": [30, 0] if planar else 30}
    study = Study(frequency_ghz=10, array=array, design=design, hardware={"band_ghz": [9, 11]})
    for at in analyze(study).hardware.band:
        turned = np.degrees(np.arcsin(0.5 * 10 / at.frequency_ghz)) - 30
        assert at.squint_deg == pytest.approx(abs(turned) if planar else turned, abs=0.02)


def test_a_design_can_hold_at_the_centre_and_fail_at_the_edges():
    result = solve(NOTCH.replace(hardware={"band_ghz": [3.2, 3.8]}))
    assert [at.met for at in result.hardware.band][::4] == [False, True, False]
    assert "Across the band: not met" in str(result)


def test_a_run_carries_over_to_new_hardware():
    run = start(NOTCH)
    run.finish()
    run.change(NOTCH.replace(hardware=STEPS | {"amplitude_range_db": 10}))
    assert run.iteration
    assert_on_steps(run.finish().weights, range_db=10)


@given(st.integers(1, 8), st.floats(0.1, 6), st.floats(1, 40), st.integers(0, 99))
def test_rounding_twice_changes_nothing(bits, step, range_db, seed):
    hardware = {"phase_bits": bits, "attenuator_step_db": step, "amplitude_range_db": range_db}
    study = Study(array={"elements": 6}, hardware=hardware)
    once = analyze(study, np.random.default_rng(seed).normal(size=(6, 2)) @ [1, 1j]).weights
    assert_on_steps(once, bits, step, range_db)
    assert analyze(study, once).weights == pytest.approx(once)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"hardware": {"failed": [31]}}, "no element 31"),
        ({"hardware": {"failed": list(range(1, 31))}}, "no element is left"),
        ({"hardware": {"band_ghz": [4, 3]}}, "lowest, highest"),
        ({"hardware": {"band_ghz": [3400, 3600]}, "frequency_ghz": 3.5}, "factor of 4"),
        ({"hardware": {"phase_bit": 5}}, "phase_bits"),
        ({"search": {"margin": True, "method": "pso"}}, "auto"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        NOTCH.replace(**changes)
