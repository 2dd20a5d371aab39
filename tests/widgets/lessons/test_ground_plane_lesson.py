"""Lesson 13: its NumPy against the engine, its figures, its apps and its recorded runs."""

from functools import partial

import numpy as np
import pytest

import lesson_cells
from driving import named, notes, run_notebook, tried
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.fullwave.models.ground_plane import as_bits, owners
from swarmbeam.problems.fullwave.models.surface_wave import Radiation, radiate
from swarmbeam.problems.fullwave.problem import decibels
from swarmbeam.problems.fullwave.surface_wave import dipole_on
from swarmbeam_widgets import recorded
from swarmbeam_widgets.lessons import ground_plane as lesson
from swarmbeam_widgets.plots.fullwave import result_figure

NAME = "13-pixel-ground-plane"
edited = partial(lesson_cells.edited, cells=None)


def test_the_numpy_phase_is_the_engines():
    names = run_notebook(NAME)[0]
    bare = lesson.reflection("0" * 15, cells_per_pixel=2).curves
    ours = names["phase_deg"](np.array(bare["phase_ghz"]), 0)
    assert ours == pytest.approx(bare["phase_deg"], abs=0.5)
    slab, patches = (
        names["ghz"][np.abs(phase - 90).argmin()] for phase in names["phases"].values()
    )
    assert (slab, patches) == pytest.approx((9.7, 5.8), abs=0.06)
    assert patches == pytest.approx(lesson.phase90(lesson.SOLID, cells_per_pixel=8), rel=0.02)


def test_a_narrower_gap_or_a_thicker_slab_lowers_the_frequency():
    names = edited(NAME, "1.5e-3", "0.3e-3")
    assert names["ghz"][np.abs(names["phases"]["square patches"] - 90).argmin()] < 5.8 - 1
    with tried(NAME, "cell:height_mm=5") as figure:
        assert figure.view.frame["status"].startswith("+90° at 3.")
        assert figure.view.frame["plots"]["side"]["grips"][0]["y"] == 5


def test_the_numpy_cells_are_the_engines():
    names = run_notebook(NAME)[0]
    assert (names["metal"] == as_bits(lesson.PUBLISHED)[owners(10)]).all()
    assert (names["cells"] == names["strings"][:, owners(10)]).all()
    assert (len(names["ones"]), len(names["etched"])) == (32_768, 6222)
    one, other = (names["drawn"](as_bits(bits)) for bits in (lesson.OPTIMUM, "111100000111000"))
    assert (one == np.roll(other, 5, axis=(0, 1))).all()
    assert edited(NAME, "rings = 5", "rings = 4")["touching"].mean() < names["touching"].mean()


def test_the_code_exercise_says_what_is_wrong():
    def only_the_last(bits, memory, simulate):
        if bits not in memory:
            memory.clear()
            memory[bits] = simulate(bits)
        return memory[bits]

    def unreturned(bits, memory, simulate):
        memory[bits] = simulate(bits)

    for look_up, words in (
        (lambda bits, memory, simulate: memory.setdefault(bits, simulate(bits)), "was in the"),
        (lambda bits, memory, simulate: memory.get(bits) or simulate(bits), "nothing stored"),
        (only_the_last, "011 was simulated a second time"),
        (unreturned, "returns None"),
    ):
        assert words in notes(lesson.mark_memory(look_up))


def test_the_buttons_show_the_figures_in_the_prose():
    for link, words in (
        ("mesh:finest=4", "the paper's 5.61 GHz"),
        ("mesh:finest=8", "the paper's 5.68 GHz"),
        ("antenna:feed=coax,width_mm=0", "4.28 GHz"),
        ("antenna:feed=coax,width_mm=0,length=0.18", "5.19 GHz"),
    ):
        with tried(NAME, link) as figure:
            assert words in figure.view.frame["status"]


def test_a_click_turns_a_pixel_over_and_a_bad_cell_is_explained():
    editor = lesson.pixels()
    bits, view = editor.controls["bits"], editor.view
    for x, y in [(1.9, 1.9), (1.9, 2.6), (1.9, 3.4), (-1, 3)]:  # the last is off the cell
        view.receive({"click": ["cell", x, y]})
    assert bits.value == lesson.SOLID
    assert view.frame["status"] == f"+90° at {lesson.phase90(lesson.SOLID):.2f} GHz."
    view.receive({"click": ["cell", 7.4, 0.1]})
    assert "only at a corner" in view.frame["status"]
    for typed, reply in [("012", "15 digits"), ("1" * 15, "Like plain metal")]:
        bits.value = typed
        assert reply in view.frame["status"]


def test_the_optimum_and_the_papers_place_among_all_the_cells():
    ranking = problem_for(lesson.CASE).ranking()
    reached = [bits for bits, ghz in ranking.items() if ghz <= lesson.optimum_ghz()]
    assert sorted(reached) == [lesson.OPTIMUM, "111100000111000"]  # one surface, shifted
    assert round(ranking[lesson.OPTIMUM], 2) == 4.92
    assert round(ranking[lesson.PUBLISHED], 2) == lesson.PAPER_GHZ
    assert sum(ghz < ranking[lesson.PUBLISHED] - 1e-5 for ghz in ranking.values()) == 184


def test_what_the_memory_saves_and_that_the_recorded_runs_repeat():
    simulated, saved = [], []
    for old in recorded.comparison("fullwave-swarms").methods["binary"].runs[:30]:
        race = lesson.CellRace(lesson.CASE.replace(search={"seed": old.seed}), ["binary"] * 2)
        race.step(100)
        run = race.runs[0]
        assert run.done
        assert run.cost == pytest.approx(old.cost, rel=1e-4)
        simulated.append(run.evaluations)
        saved.append(race.visits - run.evaluations)
        assert f"memory saved {saved[-1]}" in race.frame().status
    assert np.mean(simulated) == pytest.approx(90, abs=12)
    assert np.mean(saved) == pytest.approx(700, abs=35)


def test_a_finer_mesh_changes_the_order():
    found = {
        bits: [lesson.phase90(bits, cells_per_pixel=count) for count in (1, 4, 8)]
        for bits in (lesson.PUBLISHED, lesson.SOLID, lesson.OPTIMUM)
    }
    paper, solid, optimum = found.values()
    assert np.round(paper, 2).tolist() == [5.18, 5.61, 5.68]
    assert optimum[0] < paper[0] < solid[0]
    assert paper[-1] < solid[-1] < optimum[-1]


@pytest.mark.parametrize(
    ("name", "match_ghz", "beam_deg"),
    [
        ("fullwave-gap", 6.18, 0),
        ("fullwave-coax", 4.28, 54),
        ("fullwave-short-coax", 5.19, 48),
        ("fullwave-surface-wave", 5.52, 66),
    ],
)
def test_the_antennas_in_the_prose(name, match_ghz, beam_deg):
    old = recorded.result(name)
    found = old.metrics
    assert (round(found["match_ghz"], 2), found["beam_deg"]) == (match_ghz, beam_deg)
    assert abs(old.curves["angle_deg"][np.argmax(old.curves["along_dbi"])]) == beam_deg
    assert found["s11_db"] < -10 < -0.5 < found["over_metal_db"]
    assert (found["overhead_db"] < -20) == (old.study.table.antenna.feed == "coax")
    assert "old over metal" in [trace.name for trace in result_figure({"old": old}).data]


def test_the_designed_antenna_meets_its_goal_with_broad_beams():
    old = recorded.result("fullwave-surface-wave")
    assert old.met
    assert old.study.table.antenna.length < 0.28 / 2
    assert round(old.metrics["phase90_ghz"], 2) == 5.46
    angles, dbi = np.array(old.curves["angle_deg"]), np.array(old.curves["along_dbi"])
    assert np.ptp(angles[(angles > 0) & (dbi > dbi.max() - 1)]) >= 30


@pytest.mark.parametrize("name", ["fullwave-gap", "fullwave-short-coax"])
def test_a_recorded_antenna_gives_the_same_figures_again(name):
    """With the frequency known, one simulation gives both the match and the pattern."""
    old = recorded.result(name)
    dipole = dipole_on(old.study.table, old.study.design, lesson.phase90(lesson.PUBLISHED))
    new = Radiation.of(radiate(dipole._replace(pattern_ghz=old.metrics["match_ghz"])))
    assert decibels(new.s11) == pytest.approx(old.curves["s11_db"], abs=0.05)
    along = 10 ** (np.array(old.curves["along_dbi"]) / 10)
    assert 10 ** (new.along_dbi / 10) == pytest.approx(along, abs=0.01)


def test_the_antenna_shows_a_recording_only_for_its_own_settings():
    app = lesson.Antenna()
    assert "6.18 GHz" in app.view.frame["status"]
    named(app, "Feed").value = "coax"
    assert "Press Simulate" in app.note.text
    named(app, "Width (mm)").value = 0
    assert "4.28 GHz" in app.view.frame["status"]
    named(app, "Length (λ)").value = 0.12 + 3 * 0.02
    assert "5.19 GHz" in app.view.frame["status"]
    named(app, "Feed").value, named(app, "Cells a side").value = "probe", 4
    named(app, "Simulate").click()
    assert app.note.text == "Simulated just now."
    assert "5.19 GHz" not in app.view.frame["status"]


def test_the_shares_of_seeds_in_the_prose():
    methods = recorded.comparison("fullwave-swarms").methods
    assert (methods["binary"].success_rate, methods["auto"].success_rate) == (0.25, 0.88)
    assert round(methods["binary"].mean_evaluations, -1) == 80
