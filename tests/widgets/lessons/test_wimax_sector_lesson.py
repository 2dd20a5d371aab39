"""Lesson 10's instructions and figures, and its NumPy against the engine."""

import re

import numpy as np
import pytest

from driving import notes, parts, run_notebook, tried
from lesson_cells import brightest, edited, frame_of, points_of
from swarmbeam import load_study, solve
from swarmbeam.arrays.sector import ground_power_db
from swarmbeam.problems.choose import problem_for
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.exercise import Exercise
from swarmbeam_widgets.lessons import wimax_sector as lesson

NAME = "10-wimax-sector"


def user_db(scene):
    return points_of(scene.view.frame["plots"]["ground"]["marks"][-1])[1][0]


def test_the_shaped_beam_fills_the_null_that_the_user_stands_in():
    with tried(NAME, "site:user=112") as scene:
        assert user_db(scene) < -35
    assert user_db(scene) > -10
    with tried(NAME, "site:user=112,beam=shaped") as scene:
        assert user_db(scene) > -10


def test_the_rings_move_the_mast_and_the_user():
    with tried(NAME, "site:user=112") as scene:
        scene.view.receive({"grip": ["mast", 5, 60.2]})
        scene.view.receive({"grip": ["user", 60.3, 0]})
        plots = scene.view.frame["plots"]
    assert points_of(plots["cut"]["marks"][-1])[0] == pytest.approx([45])
    assert brightest(plots["site"]) == pytest.approx((0, 60), abs=5)


def test_how_level_the_power_is():
    shaped, plain = lesson.site("shaped", 30), lesson.site("plain", 30)
    assert 14 < 20 * np.log10(np.hypot(30, 400) / np.hypot(30, 70)) < 15
    assert round(30 / np.tan(np.radians(8))) == 213
    assert np.ptp(shaped.power_db(np.arange(70, 214))) == pytest.approx(1, abs=0.4)
    assert shaped.spread_db() == pytest.approx(7, abs=0.5)
    assert plain.spread_db() > 20
    near = np.arange(70, 110)  # inside the plain beam's first null
    assert (plain.power_db(near) < shaped.power_db(near) - 3).all()


def test_the_numpy_power_is_the_scenes_and_the_engines():
    names = run_notebook(NAME)[0]
    power, down = names["power"]["real"], names["down"]
    assert power == pytest.approx(lesson.site("shaped", 30).power_db(names["metres"]), abs=0.01)
    assert power == pytest.approx(ground_power_db(names["real"], down) + 20 * np.log10(100 / 30))
    shaped = (down >= 8) & (down <= 30)
    assert names["real"][shaped] == pytest.approx(names["ideal"][shaped], abs=2.05)


def test_a_cosecant_from_four_degrees_is_level_and_weaker():
    before = run_notebook(NAME)[0]["power"]["ideal"]
    after = edited(NAME, "start=8", "start=4")["power"]["ideal"]
    assert np.ptp(before) > 5
    assert after == pytest.approx(before[0] - 6, abs=0.1)


@pytest.mark.parametrize(
    ("case", "variables"), [("wimax-16x16", 512), ("wimax-16x16-subarrays", 136)]
)
def test_the_number_of_variables(case, variables):
    assert len(problem_for(load_study(case)).lower) == variables


def test_the_hint_for_the_mast_leads_into_the_worked_range():
    exercise = parts(run_notebook(NAME)[1][-2], Exercise)[-1]
    exercise.buttons[-1].click()
    low, high, best = map(int, re.findall(r"(\d+) m", exercise.aside.text))
    assert low < 70 * np.tan(np.radians(30)) < best < high
    passed = [exercise.grade(mast=mast)[0] for mast in (low - 1, low, high, high + 1)]
    assert passed == [False, True, True, False]


def test_least_squares_sags_at_a_sharp_edge():
    names = run_notebook(NAME)[0]
    field, elevation = np.abs(names["A"] @ names["fitted"]), names["elevation"]
    sag_db = names["lower_db"] - 20 * np.log10(field / field.max())
    assert (elevation[sag_db.argmax()], round(sag_db.max())) == (30, 2)
    tones = [
        frame_of(edited(NAME, "end = 30", f"end = {end}")["shown"])["tone"] for end in (30, 35)
    ]
    assert tones == ["bad", "good"]


@pytest.mark.parametrize(
    ("sky_db", "rate", "tone"), [(-20, 0.002, "good"), (-30, 0.002, "good"), (-30, 0.05, "bad")]
)
def test_small_steps_down_the_slope_mend_the_fit(sky_db, rate, tone):
    frame = frame_of(edited(NAME, "-20, 0.002", f"{sky_db}, {rate}")["shown"])
    assert frame["tone"] == tone
    elevation, level = points_of(frame["plots"]["cut"]["marks"][-1])
    highest = sky_db if tone == "good" else 0
    assert level[elevation <= -8].max() == pytest.approx(highest, abs=0.5)


def test_auto_needs_a_thousandth_of_the_swarms_budget():
    found = recorded.comparison("wimax").methods
    assert (found["tournament"].success_rate, found["auto"].success_rate) == (0, 1)
    assert found["auto"].mean_evaluations == 256  # its start alone
    assert len(found["tournament"].runs) == 5
    with tried(NAME, "search:method=auto") as figure:
        result = solve(figure.study())
    assert (result.met, result.evaluations) == (True, 256)
    steps = result.other_work["least_squares_steps"]
    assert steps == pytest.approx(45, abs=10)
    assert 256 + 2 * steps < 400_000 / 1000
    smaller = recorded.comparison("planar-free").methods["tournament"]
    assert smaller.mean_evaluations == pytest.approx(5000, rel=0.1)


def test_the_three_designs():
    first, gain, eirp = (recorded.result(name) for name in lesson.DESIGNS.values())
    assert [each.goal.name for each in (first, gain, eirp)] == ["met", "gain", "eirp"]
    assert all(each.met for each in (first, gain, eirp))
    amplitudes, before = np.abs(first.weights), first.beams[0].metrics
    assert np.mean(amplitudes < 0.1 * amplitudes.max()) > 0.5
    assert 2.4 < gain.goal.value_db - before.efficiency_db < 3.1
    assert eirp.goal.value_db - before.eirp_db > 12
    assert first.evaluations == 30
    assert all(1000 < each.evaluations < 20_000 for each in (gain, eirp))


@pytest.mark.parametrize(
    ("slope", "words"),
    [
        (lambda a, w, wanted: 2 * a.conj().T @ (a @ w - wanted), "Right"),
        (lambda a, w, wanted: 2 * a.T @ (a @ w - wanted), "conjugate"),
        (lambda a, w, wanted: a.conj().T @ (a @ w - wanted), "0.5 times"),
        (lambda a, w, wanted: 2 * a.conj().T @ (wanted - a @ w), "downhill"),
        (lambda a, w, wanted: a @ w - wanted, "for each weight"),
    ],
)
def test_the_code_exercise_says_what_is_wrong(slope, words):
    assert words in notes(lesson.mark_slope(slope))
