import numpy as np
import pytest

from swarmbeam import InputError, Study, analyze, bound, load_study
from swarmbeam.arrays.autocorrelation import most_margin


def pencil(count, edge, level=-20):
    upper = [[[-90, level], [-edge, level]], [[edge, level], [90, level]]]
    return Study(array={"elements": count}, mask={"upper": upper})


@pytest.mark.parametrize(("count", "edge"), [(5, 35), (8, 21), (15, 12), (20, 4), (31, 8)])
def test_the_margin_is_dolphs(count, edge):
    x0 = 1 / np.cos(np.pi / 2 * np.sin(np.radians(edge)))
    depth = 20 * np.log10(np.cosh((count - 1) * np.arccosh(x0)))
    found = bound(pencil(count, edge))
    assert found.margin_db == pytest.approx(depth - 20, abs=0.05)
    assert found.possible == (depth > 20)


@pytest.mark.parametrize("level", [-60, -120])
def test_a_hopeless_mask_gets_its_margin_too(level):
    shallow = bound(pencil(16, 3, -20)).margin_db
    assert bound(pencil(16, 3, level)).margin_db == pytest.approx(shallow + level + 20, abs=0.05)


def test_the_margin_can_be_had_and_no_more():
    study = load_study("steered-null-30")
    room = most_margin(study.line(), study.mask.build())

    def lowered(by):
        upper = [[angle, level - by * (level < 0)] for angle, level in study.mask.upper]
        return study.replace(mask={"upper": upper})

    assert analyze(lowered(room.margin_db - 0.3), room.weights).met
    assert not bound(lowered(room.margin_db + 0.3)).possible


def test_the_peak_may_stand_anywhere():
    # The widest window is the wrong one: a beam there has a grating lobe under the limit.
    upper = [[[-90, -25], [-8, -25]], [[8, -25], [55, -25]]]
    study = Study(array={"elements": 16, "spacing": 0.9}, mask={"upper": upper})
    assert bound(study).possible


def test_a_mask_without_limits_is_possible():
    found = bound(Study(array={"elements": 4}))
    assert (found.possible, found.margin_db) == (True, None)


@pytest.mark.parametrize(("count", "edge"), [(8, 21), (15, 12), (12, 8)])
def test_a_line_that_is_barely_uneven_has_dolphs_margin_too(count, edge):
    positions = np.arange(count) / 2 + 1e-4 * (np.arange(count) == 3)
    study = pencil(count, edge)
    even, uneven = bound(study), bound(Study(array={"positions": positions}, mask=study.mask))
    assert uneven.possible == even.possible
    assert uneven.margin_db == pytest.approx(even.margin_db, abs=0.15)


def test_an_elements_pattern_can_make_a_mask_possible():
    upper = [[[-90, -25], [-50, -25]], [[50, -25], [90, -25]]]
    study = Study(array={"elements": 6, "spacing": 1.0}, mask={"upper": upper, "lower": [[0, -1]]})
    assert bound(study).possible is False  # a grating lobe at ±90°
    assert bound(study.replace(element={"kind": "cosine", "exponent": 4})).possible


@pytest.mark.parametrize(("level", "possible"), [(-12, True), (-30, False)])
def test_a_panel(level, possible):
    mask = {"angle": "theta", "upper": [[30, level], [90, level]]}
    found = bound(Study(array={"elements": [4, 4]}, mask=mask))
    assert found.possible is possible
    # Along a principal plane the panel is a line of four, which can do no better than Dolph.
    assert found.margin_db < bound(pencil(4, 30, level)).margin_db + 0.05 or not possible


def test_without_a_design_or_a_proof_it_is_not_known():
    # Three elements cannot keep to these lower limits, but a cone programme cannot see them.
    mask = {"upper": [[-5, -20], [5, -20]], "lower": [[[-90, -1], [-8, -1]], [[8, -1], [90, -1]]]}
    found = bound(Study(array={"positions": [0, 0.5, 1.2]}, mask=mask))
    assert found.possible is None
    assert str(found).startswith("not known")


def test_a_study_without_a_mask_is_refused():
    with pytest.raises(InputError, match="needs an"):
        bound("dipoles-10-at-90")


@pytest.mark.timeout(120)
def test_a_margin_too_large_to_work_out_is_called_ample():
    found = bound(load_study("broadside-15").replace(array={"elements": 64}))
    assert (found.possible, found.at_least) == (True, True)
    assert found.margin_db >= 20


@pytest.mark.timeout(60)
def test_a_grating_lobe_is_as_high_as_the_beam():
    found = bound(load_study("broadside-15").replace(array={"elements": 24, "spacing": 1.0}))
    assert (found.possible, found.margin_db) == (False, pytest.approx(-17, abs=0.02))
