"""What lesson 18 says of coupling."""

from functools import partial

import numpy as np
import pytest

import lesson_cells
from driving import notes, run_notebook, tried
from swarmbeam import analyze, solve
from swarmbeam.study.ideal import ideal
from swarmbeam_widgets.lessons import coupled_arrays as lesson

NAME = "18-coupled-arrays"
edited = partial(lesson_cells.edited, cells=None)


def test_the_notch_fills_at_every_height():
    assert lesson.notch_db(ideal(lesson.LINE), lesson.unaware()) < -44.9
    assert lesson.notch_db(lesson.LINE, lesson.unaware()) == pytest.approx(-33, abs=1)
    with tried(NAME, "dipoles:height=0.1") as figure:
        assert figure.view.frame["status"].startswith("The notch is at -38.")
    for height in (0.15, 0.3, 0.4):
        assert lesson.notch_db(lesson.built(height=height), lesson.unaware()) > -40


def test_the_currents_are_the_engines_and_differ_most_at_the_ends():
    names, wires = run_notebook(NAME)[0], lesson.LINE.coupled_dipoles().wires
    assert names["coupled"] == pytest.approx(
        wires.embedded()[:, wires.modes // 2] @ names["weights"]
    )
    (change,) = names["change"].values()
    apart = abs(change - np.median(change))
    assert min(apart[[0, -1]]) > 0.7 > 0.2 > apart[2:-2].max()


def test_dipoles_further_apart_differ_less():
    (close,) = run_notebook(NAME)[0]["change"].values()
    (wide,) = edited(NAME, "spacing = 0.5", "spacing = 1")["change"].values()
    assert np.ptp(wide) < np.ptp(close) / 2


def test_allowing_for_one_neighbour_does_most_of_the_mend():
    none, one, every = (
        lesson.notch_db(lesson.LINE, edited(NAME, "bours = 0", f"bours = {count}")["corrected"])
        for count in (0, 1, 11)
    )
    assert none == pytest.approx(lesson.notch_db(lesson.LINE, lesson.unaware()), abs=0.05)
    assert none - one == pytest.approx(11, abs=0.5)
    assert -45 < one < every < -42


def test_the_scattering_matrix_is_the_engines():
    names = run_notebook(NAME)[0]
    assert names["s"] == pytest.approx(lesson.LINE.network().s)
    (middle,), (end,) = (
        each["received"].values() for each in (names, edited(NAME, "port = 6", "port = 1"))
    )
    assert middle[4:7].round().tolist() == [-15, -13, -15]
    assert (np.diff(end[1:]) < 0).all()


def test_only_an_end_port_is_lopsided():
    with tried(NAME, "embedded:port=6") as figure:
        middle = lesson.embedded_db(**figure.values())[80:-80]
    end = lesson.embedded_db(**figure.values())[80:-80]
    assert abs(end - end[::-1]).max() > 3 > 0.3 > abs(middle - middle[::-1]).max()


def test_the_match_against_scan():
    with tried(NAME, "scan:spacing=0.7") as figure:
        wide = lesson.scan_swr(**figure.values())[:, 5]
    close = lesson.scan_swr(**figure.values())[:, 5]
    assert (close[:51].max() < 2, close[70] > 7) == (True, True)
    assert np.degrees(np.arcsin(1 / 0.7 - 1)) == pytest.approx(25, abs=0.5)
    assert wide[20] < 1.15 < 1.7 < wide[30]


def test_the_mend_costs_next_to_nothing():
    with tried(NAME, "mend:most_swr=1.7") as figure:
        tighter = figure.study()
    before = analyze(lesson.LINE, lesson.unaware())
    for mended in (solve(figure.study()), solve(tighter)):
        assert mended.met
        now, then = (each.beams[0].metrics.realised_gain_dbi for each in (mended, before))
        assert now == pytest.approx(then, abs=0.1)


def test_the_code_exercise_tells_right_from_wrong():
    def swr(reflected):
        return (1 + abs(reflected)) / (1 - abs(reflected))

    assert notes(lesson.mark_swr(lambda s, w: swr(s @ w / w))).startswith("Right")
    assert "the lesson's design" in notes(lesson.mark_swr(lambda s, w: swr(s @ w)))
    assert "equal weights" in notes(lesson.mark_swr(run_notebook(NAME)[0]["active_swr"]))
    assert "12 real numbers" in notes(lesson.mark_swr(lambda s, w: s @ w))
