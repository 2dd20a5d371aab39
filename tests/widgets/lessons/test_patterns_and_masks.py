"""The figures in the prose of lessons 01 and 02, and their NumPy against the engine."""

import numpy as np
import pytest

from driving import run_notebook
from swarmbeam import Study, analyze, bound
from swarmbeam.arrays.costs import mask_cost
from swarmbeam_widgets.lessons import masks_and_costs as masks
from swarmbeam_widgets.lessons.pattern_physics import BRIEF, design


def metrics(*arguments, **options):
    return design(*arguments, **options).beams[0].metrics


def test_the_numpy_pattern_is_the_engines():
    levels = run_notebook("01-pattern-physics")[0]["levels"]
    assert levels["NumPy"].clip(-80) == pytest.approx(levels["swarmbeam"].clip(-80), abs=1e-4)


def test_figures_of_lesson_01():
    plain, tapered = metrics(16), metrics(16, taper="chebyshev")
    assert round(metrics(200).sidelobe_db, 1) == -13.3
    assert (round(plain.beamwidth_deg, 1), round(tapered.beamwidth_deg, 1)) == (6.4, 8.0)
    assert plain.directivity_dbi - tapered.directivity_dbi == pytest.approx(0.65, abs=0.005)
    assert metrics(16, steer=60).beamwidth_deg / plain.beamwidth_deg == pytest.approx(2, abs=0.1)
    assert design(8, 0.8, 30).pattern([-48.6])[0] == pytest.approx(0, abs=0.01)
    assert not design(20, 0.5, 30, "chebyshev", -26, BRIEF).met


def test_the_numpy_cost_is_the_engines():
    names = run_notebook("02-masks-and-costs")[0]
    limits = masks.BY_HAND.mask.build().limits(names["degrees"])
    designs = [
        analyze(masks.BY_HAND, names["mirrored"](0.84, 0.58, a)) for a in names["outer"][::5]
    ]
    costs = [mask_cost(each.pattern(names["degrees"]), *limits) for each in designs]
    assert names["costs"][::5] == pytest.approx(costs, abs=1e-6)


def test_figures_of_lesson_02():
    sneaky = masks.between_samples()
    sneaky.controls["samples"].value = 17
    assert sneaky.view.frame["status"] == "Cost 0.0 dB · Verdict: not met, by 3.00 dB"
    assert analyze(masks.BY_HAND, [0.3, 0.58, 0.84, 1, 1, 0.84, 0.58, 0.3]).met
    margins = [bound(masks.pencil(count, -40, 12)).margin_db for count in (14, 15, 16)]
    assert np.diff(margins) == pytest.approx(2.9, abs=0.1)

    maps = masks.landscapes()
    for second, has_patch in ((0.84, True), (0.3, False)):
        maps.controls["second"].value = second
        zeros = np.frombuffer(maps.view.frame["plots"]["db"]["marks"][1]["x"], "<f4")
        assert np.isfinite(zeros).any() == has_patch


def test_a_pencil_beam_on_an_uneven_line_has_a_proof():
    uneven = {"positions": [0, 0.45, 1.0, 1.5, 2.05, 2.5, 3.05, 3.5]}
    for level, possible in ((-15, True), (-40, False)):
        study = Study(array=uneven, mask=masks.pencil(8, level, 21).to_dict()["mask"])
        assert bound(study).possible is possible
