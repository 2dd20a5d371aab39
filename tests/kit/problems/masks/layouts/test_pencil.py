from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from swarmbeam import Study, analyze, load_study, solve
from swarmbeam.problems.choose import problem_for


def front(result):
    return np.array([[p.metrics["null_width_deg"], p.metrics["sidelobe_db"]] for p in result.front])


@given(st.sampled_from(["tradeoff-10", "thinning-40", "aperiodic-8"]), st.integers(0, 10**6))
def test_the_kernel_equals_the_metrics(case, seed):
    problem = problem_for(load_study(case))
    x = np.random.default_rng(seed).uniform(0.3, 1, len(problem.lower))
    x = x.round() if problem.bits else x
    metrics, (level, width) = problem.report(x)["metrics"], problem.objective().goals(x[None])[1][0]
    assert level == pytest.approx(metrics["sidelobe_db"], abs=0.01)
    assert width == pytest.approx(metrics["null_width_deg"], abs=0.03)


def test_jins_design_and_the_periodic_array_give_the_independent_values():
    printed, periodic = (
        analyze("aperiodic-8"),
        analyze(load_study("aperiodic-8").replace(design=None)),
    )
    for result, level, width in ((printed, -10.12, 9.31), (periodic, -4.64, 10.04)):
        assert result.metrics["sidelobe_db"] == pytest.approx(level, abs=0.02)
        assert result.metrics["null_width_deg"] == pytest.approx(width, abs=0.02)
    # His equation (15) as printed, without its π.
    as_printed = analyze(load_study("aperiodic-8").replace(element={"a": 0.49 / np.pi}))
    assert as_printed.metrics["sidelobe_db"] == pytest.approx(-8.46, abs=0.02)


@pytest.mark.parametrize("seed", [0, 1])
def test_the_front_reaches_design_a_and_dominates_the_periodic_arrays(seed):
    result = solve("aperiodic-8", seed=seed)
    widths, levels = front(result).T
    assert levels[widths <= 9.32].min() <= -10.1 + 0.2
    for spacing in np.linspace(0.5, 10 / 7, 12):
        periodic = analyze(result.study.replace(design={"spacings": [spacing] * 7})).metrics
        assert levels[widths <= periodic["null_width_deg"]].min() < periodic["sidelobe_db"]
    for point in result.front[::20]:
        gaps = np.array(point.design["spacings"])
        assert gaps.min() >= 0.48 - 1e-9
        assert gaps.sum() <= 10 + 1e-9
        again = analyze(result.study.replace(design=point.design)).metrics
        assert again["sidelobe_db"] == pytest.approx(point.metrics["sidelobe_db"], abs=0.02)


def test_the_front_of_tapers_is_dolphs():
    widths, levels = front(solve("tradeoff-10", method="mopso", evaluations=40_000)).T
    x0 = np.cos(np.pi / 18) / np.cos(np.pi / 2 * np.sin(np.radians(widths / 2)))
    useful = (widths > 20) & (widths < 34)
    gap = levels[useful] + 20 * np.log10(np.cosh(9 * np.arccosh(x0[useful])))
    assert gap.min() > -0.1
    assert np.median(gap) < 1


@pytest.mark.parametrize("method", ["auto", "binary", "boolean", "boolean-avm"])
def test_the_swarms_find_the_enumerated_optimum_of_a_small_thinning_problem(method):
    x, u = 0.5 * (np.arange(12) + 0.5), np.linspace(0, 1, 1001)
    halves = np.array([(*bits, 1) for bits in product((0, 1), repeat=11)])
    levels = []
    for power in (halves @ np.cos(2 * np.pi * np.outer(x, u))) ** 2:
        null = np.flatnonzero((np.diff(power) > 0) & (power[:-1] < power[0] / 2))[0]
        levels.append(10 * np.log10(power[null:].max() / power[0]))
    study = Study(thinning={"elements": 24})
    results = [solve(study, method=method, seed=seed, evaluations=600) for seed in range(50)]
    found = [result.metrics["sidelobe_db"] for result in results]
    assert np.isclose(found, min(levels), atol=0.02).mean() > 0.5
