import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plain
from random_masks import SHAPES, random_tables
from swarmbeam import Study, analyze
from swarmbeam.arrays.costs import mask_cost
from swarmbeam.arrays.masks import CutMask


def test_the_tighter_level_holds_on_a_step_and_nothing_is_asked_elsewhere():
    mask = CutMask([[[-30, -20], [0, -20], [0, -5], [20, -15]]], [[[5, -40], [5, -30], [9, -34]]])
    upper, lower = mask.limits([-31, -30, 0, 5, 7, 10, 21])
    assert upper == pytest.approx([0, -20, -20, -7.5, -8.5, -10, 0])
    assert lower == pytest.approx([-np.inf] * 3 + [-30, -32] + [-np.inf] * 2)


def test_costs_by_hand():
    samples = (
        np.array([-18.0, -24, -6]),
        np.array([-20.0, -20, 0]),
        np.array([-np.inf, -np.inf, -3]),
    )
    assert mask_cost(*samples, "db") == pytest.approx(2 + 3)
    assert mask_cost(*samples, "db-squared") == pytest.approx(4 + 9)
    linear = (10**-0.9 - 0.1) ** 2 + (10**-0.15 - 10**-0.3) ** 2
    assert mask_cost(*samples, "linear") == pytest.approx(linear)


@given(st.sampled_from(SHAPES), st.integers(0, 10**6))
def test_the_verdict_sees_whatever_a_fine_grid_sees(shape, seed):
    tables = random_tables(np.random.default_rng(seed), shape)
    result = analyze(Study(**tables, design={"taper": "woodward-lawson"}))
    seen = plain.violation(result)
    assert result.worst_violation_db >= seen - 1e-3
    if seen < 25:  # beyond that, the worst is in a null, which no grid reaches
        assert result.worst_violation_db <= seen + 0.2


@pytest.mark.parametrize(("level", "met"), [(-30.04, True), (-30.06, False)])
def test_the_tolerance_is_a_twentieth_of_a_decibel(level, met):
    design = {"taper": "chebyshev", "sidelobe_db": -30}
    study = Study(array={"elements": 16}, mask={"upper": [[20, level], [90, level]]}, design=design)
    assert analyze(study).met is met


def test_a_notch_narrower_than_any_grid_is_seen():
    result = analyze(Study(array={"elements": 8}, mask={"upper": [[21.0001, -60], [21.0002, -60]]}))
    assert result.beams[0].misses[0].angle_deg == pytest.approx(21, abs=0.001)
