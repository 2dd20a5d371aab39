"""Lesson 12: its NumPy against the engine, its figures, its apps and its recorded runs."""

import numpy as np
import pytest

from driving import named, parts, run_notebook
from swarmbeam import analyze
from swarmbeam.files.disk import READ_ONLY_FROM
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.fullwave.models.e_patch import Shape
from swarmbeam.solvers.fdtd.mesh import Mesh
from swarmbeam.solvers.fdtd.simulation import Simulation
from swarmbeam.solvers.fdtd.sources import Port, Pulse
from swarmbeam.solvers.fdtd.structure import Structure
from swarmbeam_widgets import recorded
from swarmbeam_widgets.lessons import e_patch as lesson
from swarmbeam_widgets.plots.fullwave import result_figure
from swarmbeam_widgets.ui.live_view import LiveView
from swarmbeam_widgets.ui.player import Player


def metrics(fine=False, **sizes):
    return lesson.report(lesson.CASE, fine, **sizes)["metrics"]


def test_the_numpy_box_is_the_engines():
    names = run_notebook("12-e-patch")[0]

    class SamePulse(Pulse):
        def samples(self, time_step):
            return names["pulse"]

    mesh = Mesh([np.arange(count + 1.0) for count in (30, 20, 1)], [("electric", "electric")] * 3)
    simulation = Simulation(Structure(mesh), Port((11, 8, 0), 2, 1e15), SamePulse(5, 25))
    simulation.step(len(names["pulse"]))
    assert simulation.voltages()[0] == pytest.approx(names["trace"], abs=1e-4)
    low = names["ghz"] < 11
    assert round(names["ghz"][names["level"][low].argmax()], 1) == 9.0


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
    scene.pulse = lesson.PULSES["1.8 GHz"]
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


def test_the_upper_band_steered_far_has_a_grating_lobe(monkeypatch, tmp_path):
    monkeypatch.setenv(READ_ONLY_FROM, str(tmp_path))  # as on a served page
    beam, far_side = np.linspace(40, 90, 51), np.linspace(-90, -40, 51)
    low, high = (lesson.row_of_patches(ghz, 60) for ghz in lesson.TABLE.bands_ghz)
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
