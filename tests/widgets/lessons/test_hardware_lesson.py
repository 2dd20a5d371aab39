"""Lesson 14's instructions and figures, and its NumPy against the engine."""

import numpy as np
import pytest

from driving import notes, run_notebook, tried
from lesson_cells import edited, frame_of, points_of
from swarmbeam import Study, analyze, solve
from swarmbeam_widgets import recorded
from swarmbeam_widgets.lessons import hardware as lesson

NAME = "14-design-to-hardware"
IN_THE_NOTCH = np.linspace(48, 52, 401)


def notch_db(frame):
    angles, level = points_of(frame["plots"]["pattern"]["marks"][-1])
    return level[np.abs(angles - 50) <= 2].max()


@pytest.mark.parametrize("link", ["shifters:turn=10", "shifters:bits=5"])
def test_one_turn_or_a_few_bits_fill_the_notch(link):
    with tried(NAME, link) as scene:
        assert notch_db(scene.view.frame) > -40
    assert notch_db(scene.view.frame) < -50


def test_the_dial_follows_its_ring_in_steps():
    with tried(NAME, "shifters:bits=5") as scene:
        scene.view.receive({"grip": ["element", lesson.NOTCH.line().x[7] + 0.1, 0]})
        scene.view.receive({"grip": ["turn", np.cos(np.radians(94)), np.sin(np.radians(94))]})
        dial = scene.view.frame["plots"]["dial"]
    (grip,), (x, y) = dial["grips"], points_of(dial["marks"][-1])
    assert dial["title"] == "Shifter 8"
    assert np.degrees(np.arctan2([grip["y"], y[1]], [grip["x"], x[1]])) == pytest.approx(
        [94, 90], abs=0.6
    )


def test_the_numpy_rounding_is_the_engines():
    engine = analyze(lesson.NOTCH.replace(hardware={"phase_bits": 5}), lesson.ideal().weights)
    assert run_notebook(NAME)[0]["built"] == pytest.approx(engine.weights, abs=1e-5)


def test_two_more_bits_sink_the_errors_pattern():
    means_db = []
    for bits in (5, 7):
        plot = frame_of(edited(NAME, "bits=5", f"bits={bits}")["shown"])["plots"]["pattern"]
        (errors,) = (mark for mark in plot["marks"] if mark["name"] == "errors alone")
        means_db.append(10 * np.log10(np.mean(10 ** (points_of(errors)[1] / 10))))
    assert means_db[0] == pytest.approx(-38, abs=1.5)
    assert means_db[0] - means_db[1] == pytest.approx(12, abs=1.5)


def test_the_numpy_floor_is_the_engines():
    names = run_notebook(NAME)[0]
    study = Study(**names["study"].to_dict(), hardware={"phase_error_deg": 3})
    spread, away = analyze(study).hardware.builds.spreads[0], np.abs(names["degrees"] - 90) > 20
    engine = np.interp(90 - names["degrees"], spread.angle_deg, spread.mean_db)
    assert [engine[away].mean(), names["mean"][away].mean()] == pytest.approx(
        [names["floor"]] * 2, abs=0.3
    )
    doubled = edited(NAME, "np.radians(3)", "np.radians(6)")
    assert [doubled["floor"], doubled["mean"][away].mean()] == pytest.approx(
        [names["floor"] + 6] * 2, abs=0.3
    )


@pytest.mark.parametrize(("bits", "met"), [(5, False), (6, True)])
def test_single_turns_dig_the_notch_again(bits, met):
    result = analyze(lesson.NOTCH, edited(NAME, "bits = 5", f"bits = {bits}")["mended"])
    assert result.pattern(IN_THE_NOTCH).max() < -50
    assert result.met == met
    assert all(abs(miss.angle_deg - 110) < 10 for miss in result.beams[0].misses)


def test_a_search_digs_the_notch_round_a_dead_element():
    with tried(NAME, "mending:failed=15") as figure:
        study = figure.study()
        assert notch_db(figure.view.frame) > -30
    assert solve(study).met
    assert solve(figure.study()).met


def test_the_floor_and_the_design_that_beats_it():
    amplitudes = np.abs(lesson.ideal().weights)
    variance = (np.radians(360 / 32) ** 2 + (0.5 * np.log(10) / 20) ** 2) / 12
    floor = 10 * np.log10(variance * np.sum(amplitudes**2) / amplitudes.sum() ** 2)
    assert floor == pytest.approx(-38, abs=1)
    stepped = recorded.result("hardware-stepped")
    assert analyze(stepped.study, stepped.weights).met
    assert not analyze(stepped.study, lesson.ideal().weights).met


def test_the_yields():
    assert lesson.share_met("just met", 0.3) == pytest.approx(0.1, abs=0.05)
    with tried(NAME, "factory:design=most%20margin") as figure:
        assert lesson.share_met(**figure.values()) > 0.9
    with tried(NAME, "factory:design=most%20margin,phase_error=2") as figure:
        assert lesson.share_met(**figure.values()) < 0.1
    assert lesson.share_met("just met", 2) < 0.1


def test_margin_buys_yield_for_a_little_gain():
    with tried(NAME, "margin:margin_db=6") as figure:
        kept = lesson.built_for_gain(**figure.values())
    pressed = lesson.built_for_gain(**figure.values())
    assert pressed.met
    assert pressed.pattern(IN_THE_NOTCH).max() == pytest.approx(-50, abs=0.2)
    assert pressed.hardware.builds.share_met < 0.1
    assert kept.hardware.builds.share_met == pytest.approx(0.8, abs=0.1)
    assert 0 < pressed.beams[0].metrics.efficiency_db - kept.beams[0].metrics.efficiency_db < 0.25


def test_squint():
    for link, tone in (("squint:offset=0.5", "good"), ("squint:offset=2", "bad")):
        with tried(NAME, link) as figure:
            assert figure.view.frame["tone"] == tone
    weights = recorded.result("hardware-margin").weights
    for percent, broken in ((-2, {"lower"}), (-0.5, set()), (0.5, set()), (2, {"lower"})):
        study = lesson.NOTCH.replace(array={"spacing": 0.5 * (1 + percent / 100)})
        assert {miss.limit for miss in analyze(study, weights).beams[0].misses} == broken


def attenuate(w, step_db, per_decade=20, to_whole=np.round):
    level_db = per_decade * np.log10(np.abs(w))
    return w * 10 ** ((step_db * to_whole(level_db / step_db) - level_db) / per_decade)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (attenuate, "Right"),
        (lambda w, step_db: abs(attenuate(w, step_db)), "each phase"),
        (lambda w, step_db: attenuate(w, step_db, per_decade=10), "20·log"),
        (lambda w, step_db: attenuate(w, step_db, to_whole=np.floor), "not the nearest"),
        (lambda w, step_db: attenuate(w, 1), "not the nearest"),
        (lambda w, step_db: w, "whole number of 1 dB"),
        (lambda w, step_db: w[1:], "for each element"),
    ],
)
def test_the_code_exercise_says_what_is_wrong(answer, words):
    assert words in notes(lesson.mark_attenuate(answer))
