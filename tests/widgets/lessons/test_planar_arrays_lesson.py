"""Lesson 09's instructions and figures, and its NumPy against the engine."""

import numpy as np
import pytest
from scipy.ndimage import maximum_filter

from driving import notes, run_notebook, tried
from lesson_cells import brightest, edited, frame_of, points_of
from swarmbeam import Study, analyze, start
from swarmbeam_widgets import recorded
from swarmbeam_widgets.lessons import panel_scene
from swarmbeam_widgets.lessons import planar_arrays as lesson

NAME = "09-planar-arrays"


def side_lobe_db(level_db):
    return np.unique(level_db[maximum_filter(level_db, 3) == level_db].round(2))[-2]


def test_a_positive_elevation_looks_down():
    with tried(NAME, "panel:elevation=30,azimuth=0") as scene:
        plots = scene.view.frame["plots"]
    assert brightest(plots["map"]) == pytest.approx((0, -0.5), abs=0.03)
    assert plots["panel"]["grips"][0]["y"] == pytest.approx(-0.5 * panel_scene.ARROW)


@pytest.mark.parametrize(("panel", "scale"), [("map", 1), ("panel", panel_scene.ARROW)])
def test_the_beam_and_its_cut_follow_either_ring(panel, scale):
    with tried(NAME, "panel:elevation=30,azimuth=0") as scene:
        name = scene.view.frame["plots"][panel]["grips"][0]["name"]
        scene.view.receive({"grip": [name, -0.4 * scale, 0.3 * scale]})
        plots = scene.view.frame["plots"]
    assert brightest(plots["map"]) == pytest.approx((-0.4, 0.3), abs=0.03)
    assert points_of(plots["cut"]["marks"][-1])[1].max() > -0.1


def test_the_first_row_of_weights_is_the_top_of_the_panel():
    image = panel_scene.panel_plot(np.array([[0, 0, 1], [0, 0, 0]]))["marks"][0]
    drawn = np.frombuffer(image["rgba"], np.uint8)[3::4].reshape(2, -1, 3, panel_scene.PATCH_PIXELS)
    assert np.argwhere(drawn.any(axis=(1, 3))).tolist() == [[0, 2]]


def test_the_numpy_map_is_the_engines_and_is_drawn_upright():
    names = run_notebook(NAME)[0]
    w = np.outer(np.hamming(12), np.ones(12)) * steer(names["x"], names["y"], 30, 0)
    level = names["level_db"](w)
    engine = analyze(Study(array={"elements": [12, 12]}), w)
    along_u = engine.pattern(np.degrees(np.arcsin(names["u"])), 0)
    assert level[:, 100].clip(-60) == pytest.approx(along_u.clip(-60), abs=1e-3)
    disc = frame_of(lesson.show(w, level))["plots"]["map"]
    assert brightest(disc) == pytest.approx((0, -0.5), abs=0.02)


def test_a_second_taper_fades_the_lobes_across_the_disc():
    for taper, expected_db in (("np.ones(12))", -13), ("np.hamming(12))", -38)):
        plots = frame_of(edited(NAME, "np.ones(12))", taper)["shown"])["plots"]
        along_v = points_of(plots["cut"]["marks"][1])[1]
        assert side_lobe_db(along_v) == pytest.approx(expected_db, abs=2)


def test_two_cuts_miss_a_diamonds_lobes():
    names = run_notebook(NAME)[0]
    level = names["level_db"](names["on"])
    assert max(side_lobe_db(level[100]), side_lobe_db(level[:, 100])) < -20
    assert [side_lobe_db(level), side_lobe_db(level.diagonal())] == pytest.approx(
        [-13] * 2, abs=0.5
    )
    on = edited(NAME, "abs(down) + abs(across) <= 3", "np.hypot(down, across) <= 3")["on"]
    assert side_lobe_db(names["level_db"](on)) == pytest.approx(-17, abs=0.5)


def test_steering_pairs_raises_a_lobe():
    with tried(NAME, "groups:elevation=15") as figure:
        angles, level = points_of(figure.view.frame["plots"]["cut"]["marks"][-1])
    assert level[angles < -30].max() == pytest.approx(-10, abs=1.5)


def test_steering_moves_the_lobes_off_the_groups_nulls():
    ahead = run_notebook(NAME)[0]
    tilted, free = (edited(NAME, "tilt = 3, 0", f"tilt = {new}") for new in ("3, 10", "1, 10"))
    far = np.abs(ahead["u"] - 0.1) > 0.45
    assert ahead["groups"][far].max() > -0.1
    assert ahead["factors"]["their product"][far & (ahead["groups"] > -0.1)].max() < -30
    assert tilted["one_group"] == pytest.approx(ahead["one_group"])
    assert tilted["factors"]["their product"][far].max() > -10
    assert free["factors"]["their product"][far].max() < -15


def test_the_variables_of_the_papers_panel():
    with tried(NAME, "search:case=planar-8x8-subarrays") as figure:
        grouped = figure.study()
    assert start(figure.study()).swarm.position.shape == (64, 128)
    assert start(grouped).swarm.position.shape == (20, 2 * (16 + 4))


def test_the_papers_trends():
    free, grouped = (recorded.comparison(name).methods for name in lesson.TABLE_3)
    assert free["tournament"].mean_evaluations / free["pso"].mean_evaluations == pytest.approx(
        2 / 3, abs=0.1
    )
    assert grouped["tournament"].mean_evaluations > grouped["pso"].mean_evaluations
    assert 0.8 <= grouped["tournament"].success_rate < 1


def steer(x, y, elevation, azimuth):
    el, az = np.radians([elevation, azimuth])
    return np.exp(-2j * np.pi * np.add.outer(x * np.sin(el), y * np.cos(el) * np.sin(az)))


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda *given: 1j * steer(*given), "Right"),
        (lambda *given: steer(*given).conj(), "opposite way"),
        (lambda x, y, el, az: steer(x, y, el, 0) * steer(x, y, 0, az), "cos(el)"),
        (lambda x, y, el, az: steer(x, y, *np.degrees([el, az])), "radians"),
        (lambda *given: steer(*given).T, "a row for each x"),
        (lambda *given: steer(*given).real, "size of 1"),
    ],
)
def test_the_code_exercise_says_what_is_wrong(answer, words):
    assert words in notes(lesson.mark_steer(answer))


def test_tournaments_harm_subarrays_on_average_but_not_on_every_seed():
    plain, selected = (
        np.array(
            [run.evaluations for run in recorded.comparison("planar-subarrays").methods[m].runs]
        )
        for m in ("pso", "tournament")
    )
    assert selected.mean() > plain.mean()
    assert (selected < plain).any()
