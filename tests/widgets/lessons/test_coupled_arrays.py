"""What lesson 18 says of coupling."""

import numpy as np
import pytest

from driving import notes, run_notebook
from swarmbeam import analyze, solve
from swarmbeam.study.ideal import ideal
from swarmbeam_widgets.lessons import coupled_arrays as lesson


def test_the_notch_fills_at_every_height():
    assert lesson.notch_db(ideal(lesson.LINE), lesson.unaware()) < -44.9
    assert lesson.notch_db(lesson.LINE, lesson.unaware()) == pytest.approx(-33, abs=1)
    for height in (0.1, 0.3, 0.4):
        assert lesson.notch_db(lesson.built(height=height), lesson.unaware()) > -40


def test_the_currents_are_the_engines_and_differ_most_at_the_ends():
    names, wires = run_notebook("18-coupled-arrays")[0], lesson.LINE.coupled_dipoles().wires
    assert names["coupled"] == pytest.approx(
        wires.embedded()[:, wires.modes // 2] @ names["weights"]
    )
    (change,) = names["change"].values()
    apart = abs(change - np.median(change))
    assert min(apart[[0, -1]]) > 0.7 > 0.2 > apart[2:-2].max()


def test_only_an_end_port_is_lopsided():
    end, middle = (lesson.embedded_db(port)[80:-80] for port in (1, 6))
    assert abs(end - end[::-1]).max() > 3 > 0.3 > abs(middle - middle[::-1]).max()


def test_the_match_against_scan():
    close, wide = (lesson.scan_swr(spacing, 0.2)[:, 5] for spacing in (0.5, 0.7))
    assert (close[:51].max() < 2, close[70] > 7) == (True, True)
    assert np.degrees(np.arcsin(1 / 0.7 - 1)) == pytest.approx(25, abs=0.5)
    assert wide[20] < 1.15 < 1.7 < wide[30]


@pytest.mark.parametrize("most_swr", [2, 1.7])
def test_the_mend_costs_next_to_nothing(most_swr):
    mended, before = solve(lesson.limited(most_swr)), analyze(lesson.LINE, lesson.unaware())
    assert mended.met
    now, then = (each.beams[0].metrics.realised_gain_dbi for each in (mended, before))
    assert now == pytest.approx(then, abs=0.1)


def test_the_code_exercise_tells_right_from_wrong():
    def swr(reflected):
        return (1 + abs(reflected)) / (1 - abs(reflected))

    assert notes(lesson.mark_swr(lambda s, w: swr(s @ w / w))).startswith("Right")
    assert "the lesson's design" in notes(lesson.mark_swr(lambda s, w: swr(s @ w)))
    assert "equal weights" in notes(
        lesson.mark_swr(run_notebook("18-coupled-arrays")[0]["active_swr"])
    )
    assert "12 real numbers" in notes(lesson.mark_swr(lambda s, w: s @ w))
