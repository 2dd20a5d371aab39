"""The mask editor's shapes: the engine meets them, where they were asked for."""

import numpy as np
import pytest

from swarmbeam import InputError, Study, solve
from swarmbeam.arrays.masks import CutMask
from swarmbeam.arrays.shapes import SHAPES, Aperture, with_shape

BEAMS = [shape for shape in SHAPES if shape != "notch"]


def shaped(study, shape, degrees, db=-45):
    limits = with_shape(study.mask.build(), shape, degrees, db, Aperture.of(study.radiators()))
    return study.replace(mask=limits)


def line(elements, spacing=0.5, angle="broadside"):
    return Study(array={"elements": elements, "spacing": spacing}, mask={"angle": angle})


@pytest.mark.parametrize("shape", BEAMS)
@pytest.mark.parametrize(
    ("elements", "spacing", "angle", "degrees"),
    [
        (8, 0.5, "broadside", 0),
        (12, 0.5, "broadside", 90),
        (20, 0.4, "axis", 130),
        (32, 0.7, "broadside", -60),
        (64, 0.5, "axis", 35),
    ],
)
def test_auto_meets_a_beam(shape, elements, spacing, angle, degrees):
    study = shaped(line(elements, spacing, angle), shape, degrees)
    assert solve(study.replace(search={"goal": "met"})).met


@pytest.mark.parametrize(("angle", "beam", "notch"), [("broadside", 20, -40), ("axis", 60, 125)])
def test_a_notch_is_met_and_outlives_the_beam(angle, beam, notch):
    study = shaped(shaped(line(24, angle=angle), "pencil", beam), "notch", notch)
    for each in (study, shaped(study, "flat top", beam)):
        result = solve(each)
        assert result.met
        at_beam, at_notch = result.pattern(np.array([beam, notch]))
        assert at_beam > -3.05
        assert at_notch < -44.9
    over_it = shaped(study, "pencil", notch).mask.build()
    assert over_it.limits(notch)[0] == 0


def test_a_notch_that_is_asked_for_above_the_limit_is_20_db_deep():
    study = shaped(shaped(line(16), "pencil", 0), "notch", 40, db=-5)
    assert study.mask.build().limits([30, 40])[0].tolist() == [-20, -40]


@pytest.mark.parametrize(
    ("study", "shape", "words"),
    [
        (line(3), "flat top", "add elements"),
        (line(16, 1.0), "pencil", "grating lobes"),
        (line(1), "pencil", "at least two elements"),
        (line(16).replace(mask={"lower": [[-5, -3], [5, -3]]}), "notch", "beside the beam"),
    ],
)
def test_a_shape_that_cannot_be_placed_says_why(study, shape, words):
    with pytest.raises(InputError, match=words):
        shaped(study, shape, 0)


def test_an_unknown_shape_is_refused():
    with pytest.raises(InputError, match="choose from pencil"):
        with_shape(CutMask(), "fan", 0, 0, Aperture(8, 1))
