"""What lesson 17 says of rings, and lesson 14 of a band."""

import numpy as np
import pytest

from driving import notes, run_notebook
from swarmbeam import analyze, solve
from swarmbeam_widgets.lessons import hardware
from swarmbeam_widgets.lessons import round_arrays as lesson


def gain_db(array, aim):
    return lesson.efficiency_db(array, lesson.most_gain(array, aim), [aim])[0]


def test_a_ring_has_a_quarter_of_the_gain_every_way():
    for aim in (0, 7, 100, 180):
        assert gain_db(lesson.RING, aim) == pytest.approx(-6.02, abs=0.01)
    assert [gain_db(lesson.LINE, aim) for aim in (0, 60)] == pytest.approx([0, -6.02], abs=0.01)
    assert gain_db(lesson.ring_study(48).radiators(), 20) == pytest.approx(-6.02, abs=0.01)


def test_the_modes_are_bessel_functions_and_the_engines():
    names = run_notebook("17-round-arrays")[0]
    assert names["summed"][:11] == pytest.approx(names["formula"][:11], rel=0.02)
    assert names["summed"][12] == pytest.approx(2 * names["formula"][12], rel=0.01)
    engine = [lesson.mode_field(24, 1.0, mode, "isotropic")[360] for mode in range(13)]
    assert engine == pytest.approx(20 * np.log10(names["summed"]), abs=1e-6)


def test_the_two_things_that_spoil_a_mode():
    assert np.ptp(lesson.mode_field(16, 0.8, 4, "isotropic")) < 0.1
    assert np.ptp(lesson.mode_field(16, 1.9, 4, "isotropic")) > 6
    assert lesson.mode_field(16, 0.88, 0, "isotropic").max() < -45
    assert lesson.mode_field(16, 0.88, 0, "cosine").min() > -16


def test_side_lobes_by_recipe_and_by_search():
    plain = lesson.ring_study(kind="isotropic").replace(
        array={"spacing": 0.3}, design={"steer_deg": 0}
    )
    assert analyze(plain).beams[0].metrics.sidelobe_db == pytest.approx(-7.9, abs=0.05)
    for aim in (70, 180, -155):
        result = solve(lesson.beam_at(aim))
        assert result.met
        assert result.goal.value_db == pytest.approx(-6, abs=0.2)


def test_the_code_exercise_tells_right_from_wrong():
    def worked(places, radius, aim):
        return np.maximum(np.cos(aim - places), 0) * np.exp(
            -2j * np.pi * radius * np.cos(aim - places)
        )

    assert notes(lesson.mark_weights(worked)).startswith("Right")
    assert "dB short" in notes(lesson.mark_weights(lambda *given: worked(*given).conj()))
    assert "dB short" in notes(
        lesson.mark_weights(run_notebook("17-round-arrays")[0]["best_weights"])
    )
    assert "24 numbers" in notes(lesson.mark_weights(lambda *given: None))


def test_what_a_band_costs():
    designs = [hardware.for_the_band(steering) for steering in hardware.STEERING]
    assert [design.met for design in designs] == [False, True, True]
    narrow, shifted, delayed = (design.beams[0].metrics.efficiency_db for design in designs)
    assert (narrow - shifted, narrow - delayed) == pytest.approx((1, 0.2), abs=0.12)
