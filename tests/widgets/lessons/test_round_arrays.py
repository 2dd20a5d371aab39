"""What lesson 17 says of rings, and lesson 14 of a band."""

from functools import partial

import numpy as np
import pytest
from scipy.signal.windows import chebwin

import lesson_cells
from driving import notes, run_notebook, tried
from swarmbeam import analyze, solve
from swarmbeam_widgets.lessons import hardware
from swarmbeam_widgets.lessons import round_arrays as lesson

NAME = "17-round-arrays"
edited = partial(lesson_cells.edited, cells=None)


def gain_db(array, aim):
    return lesson.efficiency_db(array, lesson.most_gain(array, aim), [aim])[0]


def test_a_ring_has_a_quarter_of_the_gain_every_way():
    for aim in (0, 7, 100, 180):
        assert gain_db(lesson.RING, aim) == pytest.approx(-6.02, abs=0.01)
    assert [gain_db(lesson.LINE, aim) for aim in (0, 60)] == pytest.approx([0, -6.02], abs=0.01)
    assert gain_db(lesson.ring_study(48).radiators(), 20) == pytest.approx(-6.02, abs=0.01)


def test_the_beam_follows_the_target():
    with tried(NAME, "ring:aim=60") as figure:
        assert figure.view.frame["status"] == "The ring: -6.0 dB. The line: -6.0 dB."
        figure.view.receive({"grip": ["target", -2, 2]})
        assert figure.values() == {"aim": 135}
        assert "The line is blind" in figure.view.frame["status"]


def test_passing_the_weights_on_turns_the_beam():
    names = edited(NAME, "1.9, 3", "1.9, 12")
    ahead, behind = (field[:-1] for field in names["beams"].values())
    assert behind == pytest.approx(np.roll(ahead, 360))
    assert names["degrees"][ahead.argmax()] == 0
    ring = lesson.ring_study(24, 1.9).radiators()
    engine = lesson.efficiency_db(ring, names["aimed"], names["degrees"][:-1])
    assert ahead == pytest.approx(24 * 10 ** (engine / 20), abs=1e-6)


def test_the_summed_powers_are_a_quarter_of_the_lines():
    for count in (24, 48):
        names = edited(NAME, "elements = 24", f"elements = {count}")
        assert names["ring"] == pytest.approx(names["line"].max() / 4)
        assert names["line"][:-1].mean() == pytest.approx(count / 4)
    assert np.ptp(edited(NAME, "elements = 24", "elements = 3")["ring"]) > 0.4


def test_the_modes_fall_away_beyond_the_circumference():
    for radius, last in ((1.0, 6), (0.5, 3)):
        summed = edited(NAME, "24, 1.0", f"24, {radius}")["summed"]
        assert summed[last] > 0.65 * summed.max()
        assert summed[last + 2] < 0.3 * summed[last]


def highest_side_lobe_db(level_db):
    """Of a pattern whose beam is in the middle."""
    half = level_db[len(level_db) // 2 :]
    return half[np.argmax(np.diff(half) > 0) :].max() - half[0]


def test_a_taper_works_across_the_modes_and_not_across_the_elements():
    assert round(highest_side_lobe_db(run_notebook(NAME)[0]["beam_db"])) == -13
    assert highest_side_lobe_db(edited(NAME, "np.ones", "np.hamming")["beam_db"]) < -30
    ring = lesson.ring_study(kind="isotropic").radiators()
    tapered = np.roll(chebwin(24, 50), 12) * lesson.most_gain(ring, 0)
    assert highest_side_lobe_db(lesson.efficiency_db(ring, tapered, lesson.DEGREES)) > -30


def test_the_modes_are_bessel_functions_and_the_engines():
    names = run_notebook(NAME)[0]
    assert names["summed"][:11] == pytest.approx(names["formula"][:11], rel=0.02)
    assert names["summed"][12] == pytest.approx(2 * names["formula"][12], rel=0.01)
    engine = [lesson.mode_field(24, 1.0, mode, "isotropic")[360] for mode in range(13)]
    assert engine == pytest.approx(20 * np.log10(names["summed"]), abs=1e-6)


def test_the_two_things_that_spoil_a_mode():
    def level(link):
        with tried(NAME, link) as figure:
            return lesson.mode_field(16, **figure.values())

    assert np.ptp(lesson.mode_field(16, 0.8, 4, "isotropic")) < 0.1
    assert np.ptp(level("modes:radius=1.9")) > 6
    assert level("modes:mode=0,radius=0.88").max() < -45
    assert level("modes:mode=0,radius=0.88,kind=cosine").min() > -16


def test_side_lobes_by_recipe_and_by_search():
    plain = lesson.ring_study(kind="isotropic").replace(
        array={"spacing": 0.3}, design={"steer_deg": 0}
    )
    assert analyze(plain).beams[0].metrics.sidelobe_db == pytest.approx(-7.9, abs=0.05)
    with tried(NAME, "search:aim=180") as figure:
        across_the_ends = figure.study()
    for study in (figure.study(), across_the_ends, lesson.beam_at(-155)):
        result = solve(study)
        assert result.met
        assert result.goal.value_db == pytest.approx(-6, abs=0.2)


def test_the_code_exercise_tells_right_from_wrong():
    def worked(places, radius, aim):
        return np.maximum(np.cos(aim - places), 0) * np.exp(
            -2j * np.pi * radius * np.cos(aim - places)
        )

    assert notes(lesson.mark_weights(worked)).startswith("Right")
    assert "in phase" in notes(lesson.mark_weights(lambda *given: worked(*given).conj()))
    squared = lesson.mark_weights(lambda *given: worked(*given) * abs(worked(*given)))
    assert "in proportion" in notes(squared)
    assert "face away" in notes(lesson.mark_weights(run_notebook(NAME)[0]["best_weights"]))
    assert "24 numbers" in notes(lesson.mark_weights(lambda *given: None))


def test_what_a_band_costs():
    designs = [hardware.for_the_band(steering) for steering in hardware.STEERING]
    assert [design.met for design in designs] == [False, True, True]
    narrow, shifted, delayed = (design.beams[0].metrics.efficiency_db for design in designs)
    assert (narrow - shifted, narrow - delayed) == pytest.approx((1, 0.2), abs=0.12)
