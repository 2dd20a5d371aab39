"""Lesson 02's scene, and what its text says will happen."""

import numpy as np
import pytest

from driving import cells_of, notes, run_notebook, tried
from lesson_cells import edited, frame_of, points
from swarmbeam import analyze
from swarmbeam.arrays.costs import mask_cost
from swarmbeam.arrays.masks import CutMask
from swarmbeam_widgets.lessons import masks_and_costs as lesson
from swarmbeam_widgets.plots.linear import cut_mask

NAME = "02-masks-and-costs"


def highest(figure, low, high):
    weights = run_notebook(NAME)[0]["mirrored"](**figure.values())
    return analyze(lesson.BY_HAND, weights).pattern(np.linspace(low, high, 100)).max()


def test_either_ring_of_a_pair_turns_it():
    scene = lesson.by_hand()
    for grip, amplitude in (("second_left", 0.84), ("third_right", 0.58), ("outer_left", 0.3)):
        scene.view.receive({"grip": [grip, 0, amplitude]})
    assert scene.view.frame["tone"] == "good"
    array = scene.view.frame["plots"]["array"]
    bars = points({"marks": array["marks"][-1:]}, "")
    for grip in array["grips"]:
        assert abs(bars - complex(grip["x"], grip["y"])).min() < 1e-6


def test_the_knobs_fight_each_other():
    with tried(NAME, "top:outer=0.3") as scene:
        near, far = highest(scene, 21, 30), highest(scene, 35, 90)
    assert near > highest(scene, 21, 30) - 2
    assert far < highest(scene, 35, 90) - 5
    with tried(NAME, "top:second=0.6,third=0.2,outer=0.03") as scene:
        assert highest(scene, 45, 90) < -45
        assert highest(scene, 21, 22) > -25


def test_a_notch_fails_the_design():
    notch = "    upper[(degrees >= 45) & (degrees <= 55)] = -40\n    return upper"
    assert frame_of(run_notebook(NAME)[1][1])["tone"] == "good"
    (figure,) = edited(NAME, "    return upper", notch)["figures"]
    assert frame_of(figure)["status"] == "It leaves the mask by 8.8 dB."


def test_squaring_keeps_the_floor_and_steepens_the_sides():
    plain = np.array(run_notebook(NAME)[0]["costs"])
    squared = np.array(edited(NAME, "sum(excursions)", "sum(excursions**2)")["costs"])
    assert plain.min() == 0
    assert np.array_equal(plain == 0, squared == 0)
    assert (squared[[0, -1]] > 3 * plain[[0, -1]]).all()


def test_the_linear_cost_hardly_sees_a_notch():
    shelf, notch = (mask_cost(np.array([db + 10.0]), db, -np.inf, "linear") for db in (-20, -50))
    assert shelf / notch == pytest.approx(1000)


def test_a_search_slips_a_lobe_between_coarse_samples():
    for step, tone in ((15, "bad"), (1, "good")):
        names = edited(NAME, "step = 15", f"step = {step}")
        (figure,) = names["figures"]
        assert names["cost"](names["mirrored"](*names["knobs"]), names["samples"]) == 0
        assert frame_of(figure)["tone"] == tone


def test_the_predictions_answer_is_folded_away():
    prose = "".join(text for _, _, text in cells_of(NAME))
    folded = prose.partition("read on</summary>")[2].partition("</details>")[0]
    assert "the cost is\nzero" in folded
    assert "still leaves the mask" in folded


def test_the_buttons_keep_their_promises():
    with tried(NAME, "maps:second=0.3") as maps:
        assert not points(maps.view.frame["plots"]["db"], "zero").size
    assert points(maps.view.frame["plots"]["db"], "zero").size
    with tried(NAME, "samples:samples=17") as figure:
        assert figure.view.frame["status"] == "Cost 0.0 dB · Verdict: not met, by 3.00 dB"
    with tried(NAME, "bound:edge=15") as figure:
        assert figure.view.frame["tone"] == "bad"
    with tried(NAME, "bound:edge=15,elements=10") as figure:
        assert figure.view.frame["tone"] == "good"
        figure.controls["elements"].value = 9
        assert figure.view.frame["tone"] == "bad"
    assert figure.view.frame["tone"] == "good"


def test_the_table_of_angles_is_the_workbenchs():
    study = run_notebook("workbench")[1][0].study
    mask = cut_mask(study)
    assert mask.angle == "axis"
    upper, lower = mask.limits(np.array([50.0, 110.0]))
    assert (upper[0], lower[1]) == (-50, -3)
    along_the_array = mask.at(np.array([0, 50, 90, 110, 180]))[:, 0]
    assert along_the_array == pytest.approx(CutMask().at(np.array([90, 40, 0, -20, -90]))[:, 0])
    assert lesson.by_hand().view.frame["plots"]["pattern"]["x"]["other"].endswith("axis (°)")


def cost_with(per_decade=20, power=2, sags=1):
    def cost(*levels):
        field, top, bottom = (10 ** (db / per_decade) for db in levels)
        return np.sum((np.maximum(field - top, 0) + sags * np.maximum(bottom - field, 0)) ** power)

    return cost


@pytest.mark.parametrize(
    ("answer", "told"),
    [
        (cost_with(per_decade=10), "Those are powers"),
        (cost_with(power=1), "Square each"),
        (cost_with(sags=0), "lower limit counts too"),
        (lambda level, upper, lower: np.sum((level - upper) ** 2), "inside the mask should cost 0"),
        (lambda level, upper, lower: level - upper, "one real number"),
    ],
)
def test_the_linear_cost_is_told_its_mistake(answer, told):
    assert told in notes(lesson.mark_linear_cost(answer))
