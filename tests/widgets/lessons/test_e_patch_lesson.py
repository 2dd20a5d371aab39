"""Lesson 12: its NumPy against the engine, its figures, its apps and its recorded runs."""

from functools import partial

import numpy as np
import pytest

import lesson_cells
from driving import named, notes, parts, run_notebook, tried
from swarmbeam import analyze, start
from swarmbeam.files.disk import READ_ONLY_FROM
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.fullwave.models.e_patch import Shape
from swarmbeam.solvers.fdtd.mesh import Mesh
from swarmbeam.solvers.fdtd.simulation import Simulation
from swarmbeam.solvers.fdtd.sources import Port, Pulse
from swarmbeam.solvers.fdtd.structure import Structure
from swarmbeam_widgets import recorded
from swarmbeam_widgets.lessons import e_patch as lesson
from swarmbeam_widgets.lessons import yee_cell
from swarmbeam_widgets.plots.fullwave import result_figure
from swarmbeam_widgets.ui.live_view import LiveView
from swarmbeam_widgets.ui.player import Player

NAME = "12-e-patch"
edited = partial(lesson_cells.edited, cells=None)


def metrics(fine=False, **sizes):
    return lesson.report(lesson.CASE, fine, **sizes)["metrics"]


def test_the_numpy_box_is_the_engines():
    names = run_notebook(NAME)[0]

    class SamePulse(Pulse):
        def samples(self, time_step):
            return names["pulse"]

    mesh = Mesh([np.arange(count + 1.0) for count in (30, 20, 1)], [("electric", "electric")] * 3)
    simulation = Simulation(Structure(mesh), Port((11, 8, 0), 2, 1e15), SamePulse(5, 25))
    simulation.step(len(names["pulse"]))
    assert simulation.voltages()[0] == pytest.approx(names["trace"], abs=1e-4)
    low = names["ghz"] < 11
    assert round(names["ghz"][names["level"][low].argmax()], 1) == 9.0


def test_h_circles_the_cell_one_way_and_then_the_other():
    with tried(NAME, "yee:step=8") as figure:
        assert ", clockwise. So Ez falls" in figure.view.frame["status"]
    assert "anticlockwise. So Ez rises" in figure.view.frame["status"]
    right, above, left, below = map(float, figure.view.frame["plots"]["cell"]["marks"][-1]["texts"])
    before, after = (yee_cell.history()[step].ez[6, 5] for step in (2, 3))
    assert after - before == pytest.approx(0.5 * (right - above - left + below), abs=0.01)


def test_a_hump_comes_back_upside_down_unless_the_step_is_too_long():
    seen = run_notebook(NAME)[0]["seen"]
    assert (seen["step 35"].max(), seen["step 90"].min()) == pytest.approx((0.5, -0.5), abs=0.01)
    assert abs(edited(NAME, "courant = 0.9\n", "courant = 1.05\n")["e"]).max() > 1000


def test_a_longer_box_rings_lower_and_a_shorter_run_blurs_it():
    def first_peak(names):
        """Its frequency, and its width 6 dB down."""
        level = names["level"][names["ghz"] < 10.2]
        return names["ghz"][level.argmax()], np.sum(level > level.max() - 6)

    assert round(first_peak(edited(NAME, "= 30, 20", "= 40, 20"))[0], 1) == 8.4
    sharp, blurred = run_notebook(NAME)[0], edited(NAME, "[:4000]", "[:400]")
    assert first_peak(blurred)[1] / first_peak(sharp)[1] == pytest.approx(10, abs=1.5)


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        ("", "Right"),
        ("sign", "wrong sign"),
        ("old", "the old H"),
        ("air", "holds in air"),
        ("rim", "rim is metal"),
        ("return", "should return ez, hx and hy"),
    ],
)
def test_the_code_exercise_says_what_is_wrong(mistake, words):
    def yee_step(ez, hx, hy, courant, permittivity):
        new_hx, new_hy = hx - courant * np.diff(ez, axis=1), hy + courant * np.diff(ez, axis=0)
        if mistake != "old":
            hx, hy = new_hx, new_hy
        curl = np.diff(hy, axis=0)[:, 1:-1] - np.diff(hx, axis=1)[1:-1]
        change = courant * np.pad(curl, 1, "edge" if mistake == "rim" else "constant")
        if mistake != "air":
            change /= permittivity
        ez += -change if mistake == "sign" else change
        return ez if mistake == "return" else (ez, new_hx, new_hy)

    assert words in notes(lesson.mark_step(yee_step))


def test_the_slots_pass_under_both_dots_when_dragged_or_set():
    with tried(NAME, "slots:slot_length_mm=39") as figure:
        assert figure.view.frame["tone"] == "good"
        (root,) = figure.view.frame["plots"]["patch"]["grips"]
        figure.view.receive({"grip": ["root", root["x"] + 9, root["y"]]})
        assert (figure.values()["slot_length_mm"], figure.view.frame["tone"]) == (30, "")


def test_the_buttons_choose_the_fine_mesh_and_the_papers_ranges():
    with tried(NAME, "mesh:fine=1%20mm") as figure:
        assert figure.view.frame["tone"] == "bad"
    assert figure.view.frame["tone"] == "good"
    with tried(NAME, "search:ranges=the%20paper%27s") as figure:
        (player,) = parts(figure, Player)
        assert player.scene.study.table.ranges is None
    assert player.scene.study.table.ranges


def test_longer_slots_bring_a_second_dip_and_move_it_most():
    assert len(metrics(slot_length_mm=25)["resonances_ghz"]) == 1
    short, long = (np.array(metrics(slot_length_mm=mm)["resonances_ghz"]) for mm in (30, 45))
    assert (100 * (1 - long / short)).round().tolist() == [18, 8]


def test_the_design_tuned_by_hand_fails_on_the_fine_mesh():
    coarse, fine = metrics(), metrics(fine=True)
    assert max(coarse["s11_db"]) < -15
    assert (round(coarse["s11_db"][0]), round(fine["s11_db"][0])) == (-23, -11)
    assert fine["resonances_ghz"][0] / coarse["resonances_ghz"][0] == pytest.approx(1.01, abs=0.002)


def test_in_the_lower_band_the_middle_arm_swings_against_the_side_arms():
    scene, tips = lesson.FieldScene(), []
    arms = (8, 0, 7), (22, 32, 7)
    with tried(NAME, "fields:wave=1.8%20GHz") as figure:
        scene.pulse = parts(figure, Player)[0].scene.pulse
    while not scene.done:
        scene.step(3)
        simulation = scene.simulation
        tips.append([simulation.fields[2][simulation.mesh.node(at)] for at in arms])
    assert np.corrcoef(np.transpose(tips))[0, 1] < -0.5


def test_the_fields_move_and_start_again_for_another_wave():
    app = lesson.fields()
    (player,), (view,) = parts(app, Player), parts(app, LiveView)
    pictures = set()
    for _ in range(3):
        pictures.add(view.frame["plots"]["field"]["marks"][0]["rgba"])
        player.step()
    assert len(pictures) == 3
    named(app, "Send").label = "2.4 GHz"
    assert player.scene.iteration == 0


def test_the_search_keeps_to_its_budget_and_ends_on_the_verdicts_mesh(monkeypatch):
    monkeypatch.setattr(lesson, "CASE", lesson.CASE.replace(e_patch={"cell_mm": 3}))  # for speed
    app = lesson.search()
    (player,), (view,) = parts(app, Player), parts(app, LiveView)
    named(app, "Budget").value = 20
    player.toggle()
    scene = player.scene
    assert 10 < scene.run.evaluations <= 20
    assert scene.checked.design == scene.run.result().design
    assert scene.checked.study.table == lesson.CASE.table
    assert view.frame["status"].endswith(f"{max(scene.checked.metrics['s11_db']):.1f} dB.")


def test_the_search_follows_the_design_in_the_first_picture():
    tuner = lesson.slots()
    (player,) = parts(lesson.search(tuner), Player)
    for slot_length_mm in (44, 20):
        tuner.controls["slot_length_mm"].value = slot_length_mm
        tried = player.scene.run.swarm.position[:, 2]
        assert abs(tried - slot_length_mm).max() <= lesson.NEARBY.slot_length_mm


@pytest.mark.parametrize("seed", [1, 2])
def test_tuning_by_hand_gives_the_swarm_a_head_start(seed):
    """Only the first shapes that are simulated, since whole searches take minutes."""
    app, costs = lesson.search(), []
    named(app, "Seed").value = seed
    for nearby in (True, False):
        named(app, "Ranges").value = nearby
        run = start(parts(app, Player)[0].scene.study)
        while not (run.evaluations or run.done):
            run.step()
        costs.append(run.cost)
    assert costs[0] < costs[1] - 3 < np.inf


def test_the_upper_band_steered_far_has_a_grating_lobe(monkeypatch, tmp_path):
    monkeypatch.setenv(READ_ONLY_FROM, str(tmp_path))  # as on a served page
    beam, far_side = np.linspace(40, 90, 51), np.linspace(-90, -40, 51)
    with tried(NAME, "row:steer_deg=60") as figure:
        low = lesson.row_of_patches(**figure.values())
    with tried(NAME, "row:ghz=2.4%20GHz,steer_deg=60") as figure:
        high = lesson.row_of_patches(**figure.values())
    assert low.pattern(far_side).max() < low.pattern(beam).max() - 10
    assert high.pattern(far_side).max() > high.pattern(beam).max() - 6


def analysed_again(name):
    old = recorded.result(name)
    new = analyze(lesson.CASE.replace(design=old.design))
    assert new.met == old.met
    assert new.curves["s11_db"] == pytest.approx(old.curves["s11_db"], abs=0.05)
    assert new.metrics["gain_dbi"] == pytest.approx(old.metrics["gain_dbi"], abs=0.01)
    assert {"goal", "patch", "2.4 GHz, across"} < {t.name for t in result_figure({"": new}).data}
    return new


def test_the_recorded_published_design_gives_the_same_sweep_again():
    assert not analysed_again("fullwave-published-patch").met


def test_the_recorded_winner_repeats_and_radiates_as_open_ems_py_prints():
    found = analysed_again("fullwave-e-patch")
    assert found.met
    assert found.metrics["gain_dbi"] == pytest.approx([8.53, 8.76], abs=0.05)
    _, field = problem_for(lesson.CASE).radiation(Shape(**found.design))
    assert field[:, 0, 0, 0] == pytest.approx([-2.51 + 0.83j, 1.94 + 1.94j], abs=0.05)  # overhead
    assert field[:, 9, 18, 1] == pytest.approx([1.09 - 0.43j, -0.82 - 0.62j], abs=0.05)  # across
