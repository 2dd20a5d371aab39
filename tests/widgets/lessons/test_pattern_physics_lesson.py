"""Lesson 01's scene, and what its text says will happen."""

import numpy as np
import pytest

from driving import cells_of, notes, tried
from lesson_cells import edited, frame_of, points
from swarmbeam import InputError
from swarmbeam_widgets.lessons import pattern_physics as lesson

NAME = "01-pattern-physics"


def result_of(figure):
    array = {key: value for key, value in figure.values().items() if key not in ("look", "moving")}
    return lesson.design(**array)


@pytest.mark.parametrize(
    ("settings", "percent"),
    [
        ("elements=1", 100),
        ("elements=2,look=90", 0),
        ("look=0", 100),
        ("look=14.5", 0),
        ("look=21", 23),
        ("look=30,steer=30", 100),
        ("look=60,steer=60", 100),
        ("spacing=0.8,steer=30,look=-48.5", 100),
        ("steer=90,look=-90", 100),
        ("steer=90,look=-90,spacing=0.25", 0),
        ("taper=chebyshev,elements=16,look=17", 2),
    ],
)
def test_the_chain_is_as_long_as_the_text_says(settings, percent):
    with tried(NAME, f"top:{settings}") as scene:
        tail, tip = points(scene.view.frame["plots"]["phasors"], "sum")[:2]
        assert round(100 * abs(tip - tail)) == percent
        assert f"The sum is {percent}%" in scene.view.frame["status"]


def test_the_side_lobe_is_a_maximum_one_and_a_half_turns_round():
    with tried(NAME, "top:look=21") as scene:
        assert result_of(scene).pattern([20, 21, 22]).argmax() == 1
        tails, tips = points(scene.view.frame["plots"]["phasors"], "elements").reshape(8, 5).T[:2]
    steps = tips - tails
    assert 8 * np.angle(steps[1:] / steps[:-1]) / (2 * np.pi) == pytest.approx(1.5, abs=0.1)


def test_dragging_the_observer_and_then_the_beam():
    scene = lesson.phasors()
    scene.view.receive({"grip": ["observer", 1, np.sqrt(3)]})
    assert scene.values()["look"] == 30
    starts, ends = points(scene.view.frame["plots"]["waves"], "extra path").reshape(8, 2).T
    assert abs(ends - starts) == pytest.approx(0.25 * np.arange(8)[::-1], abs=1e-6)

    scene.view.receive({"grip": ["aim", 2, 2 * np.sqrt(3)]})
    assert (
        "by 90° from the last, and the feeds add −90°. The sum is 100%"
        in scene.view.frame["status"]
    )
    # Each element leads by just the extra way that its wave has to go.
    phases = np.frombuffer(scene.view.frame["plots"]["waves"]["marks"][0]["phases"], "<f4")
    arriving = np.exp(1j * (phases - 2 * np.pi * abs(ends - starts)))
    assert abs(arriving.sum()) == pytest.approx(8)


def test_the_beam_is_about_twice_as_wide_at_60_degrees():
    with tried(NAME, "top:look=60,steer=60") as scene:
        steered = result_of(scene).beams[0].metrics.beamwidth_deg
    assert steered / result_of(scene).beams[0].metrics.beamwidth_deg == pytest.approx(2, abs=0.3)


def test_grating_lobes_and_their_skirts():
    with tried(NAME, "spacing:steer=30") as figure:
        assert result_of(figure).pattern([-48.6])[0] == pytest.approx(0, abs=0.01)
    with tried(NAME, "spacing:spacing=0.5,steer=70") as figure:
        assert round(result_of(figure).pattern([-90])[0], 1) == -0.8
    with tried(NAME, "spacing:spacing=0.45,steer=70") as figure:
        assert result_of(figure).pattern([-90])[0] < -30
    assert round((1 - 1 / 8) / (1 + np.sin(np.radians(70))), 2) == 0.45


def test_the_predictions_answer_is_folded_away():
    prose = "".join(text for kind, _, text in cells_of(NAME) if kind == "markdown")
    folded = prose.partition("read on</summary>")[2].partition("</details>")[0]
    assert folded.count("grating") == prose.count("grating") > 0


def test_tapers():
    with tried(NAME, "tapers:elements=40,sidelobes=-20") as figure:
        dolph = result_of(figure)
    with tried(NAME, "tapers:taper=taylor,elements=40,sidelobes=-20") as figure:
        taylor = result_of(figure)
    assert abs(dolph.weights[0]) > abs(dolph.weights[1:-1]).max()
    assert abs(taylor.weights[0]) == pytest.approx(abs(taylor.weights).min(), rel=0.02)
    assert taylor.beams[0].metrics.directivity_dbi > dolph.beams[0].metrics.directivity_dbi
    with tried(NAME, "tapers:taper=binomial") as figure:
        assert "Beamwidth: 15.67° · Side lobes: none" in figure.view.frame["status"]
        amplitudes = abs(result_of(figure).weights)
    assert amplitudes.max() / amplitudes[0] == pytest.approx(6435)
    assert lesson.design(8, steer=20, taper="binomial").pattern([20])[0] == pytest.approx(
        0, abs=1e-3
    )


def test_a_broken_element_fills_the_null_and_a_lost_sign_mirrors_the_beam():
    (chain,) = edited(NAME, "np.ones(8)", "np.ones(8)\nweights[3] = 0")["figures"]
    assert "The sum is 14%" in frame_of(chain)["status"]
    names = edited(NAME, "np.exp(-2j", "np.exp(2j")
    assert names["degrees"][names["field"].argmax()] == -20


@pytest.mark.parametrize(
    ("extra", "facts"),
    [
        ("0", "9.03 dBi · Beamwidth: 78.02° · Side lobes: -12.80 dB"),
        ("np.pi / 8", "11.52 dBi · Beamwidth: 43.33° · Side lobes: -8.93 dB"),
    ],
)
def test_end_fire(extra, facts):
    (figure,) = edited(NAME, "extra = 0", f"extra = {extra}")["figures"]
    assert frame_of(figure)["status"].endswith(facts)


def test_a_pair_in_antiphase_splits_the_beam():
    (figure,) = edited(NAME, "[1, 1]", "[1, -1]")["figures"]
    curve = points(frame_of(figure)["plots"]["beam"], "")
    assert np.interp([-90, 90], curve.real, curve.imag) == pytest.approx(0, abs=0.01)
    assert np.interp(0, curve.real, curve.imag) < -50


@pytest.mark.parametrize("phasors", [[], [0, 0], [1, np.nan], np.ones((2, 2))])
def test_phasors_that_make_no_chain_are_refused(phasors):
    with pytest.raises(InputError, match="for each element"):
        lesson.show_chain(phasors)


def test_the_design_exercise_says_where_the_beam_points():
    exercise = lesson.exercises().children[3]
    assert not exercise.check()
    assert exercise.feedback.text == "Not yet. The beam points at 0°, and does not cover 29°…31°."
    assert not exercise.check(**exercise.solution | {"spacing": 0.5})
    assert "above the upper limit at 38.0°" in exercise.feedback.text


@pytest.mark.parametrize(
    ("answer", "told"),
    [
        (lambda x, w, u: np.exp(1j * np.outer(u, x)) @ w, "by 2π"),
        (lambda x, w, u: np.exp(-2j * np.pi * np.outer(u, x)) @ w, "sign is wrong"),
        (lambda x, w, u: np.exp(2j * np.pi * np.outer(u, x)).sum(1), "leaves out the weights"),
        (lambda x, w, u: np.exp(2j * np.pi * np.outer(u, x)) @ abs(w), "weights' phases"),
        (lambda x, w, u: abs(np.exp(2j * np.pi * np.outer(u, x)) @ w), "keep its phase"),
        (lambda x, w, u: np.exp(2j * np.pi * np.outer(u, x)) * w, "sum over the elements"),
        (lambda x, w, u: np.polyval(w[::-1], np.exp(1j * np.pi * u)), "With uneven spacing"),
    ],
)
def test_the_array_factor_is_told_its_mistake(answer, told):
    assert told in notes(lesson.mark_array_factor(answer))
