import numpy as np
import pytest

from driving import download, named, notes, upload
from swarmbeam import InputError, analyze, load_study, solve
from swarmbeam_widgets import Race, Yagi
from swarmbeam_widgets.dashboards import dashboard
from swarmbeam_widgets.plots.yagi import ALONG, front_points, gain_round, result_figure, wires_of

STUDY = load_study("yagi-2m").replace(search={"evaluations": 600})


@pytest.fixture
def app():
    app = Yagi(STUDY)
    named(app, "Speed").label = "flat out"
    return app


def move(app, wire, slide=0.0, stretch=0.0):
    sizes = {name: list(app._boom.wires[name]) for name in ("places", "lengths")}
    sizes["places"][wire] += slide
    sizes["lengths"][wire] += stretch
    app._boom.receive(sizes | {"at": 7})
    return sizes


def test_the_patterns_are_the_verdicts():
    result = analyze("yagi-7")
    across, along = gain_round(wires_of(result)), gain_round(wires_of(result), ALONG)
    assert across[180] == along[180] == pytest.approx(result.metrics["gain_dbi"], abs=1e-3)
    assert across[180] - across[0] == pytest.approx(result.metrics["front_to_back_db"], abs=0.01)
    assert along[270] < -60 < across[270]  # nothing goes off the wires' tips


@pytest.mark.parametrize("wire", [0, 3])
def test_every_picture_follows_a_slow_drag_which_is_one_step(app, wire, monkeypatch):
    monkeypatch.setattr(dashboard, "ONE_GESTURE_SECONDS", -1)
    before = app._view.frame["plots"]
    app._boom.receive({"holding": True})
    move(app, wire, slide=0.03)
    sizes = move(app, wire, stretch=-0.01)
    app._boom.receive({"holding": False})
    assert app._boom.wires["places"] == pytest.approx(sizes["places"])
    assert app._boom.wires["answers"] == 7
    assert app.study.design.lengths == pytest.approx(sizes["lengths"], abs=1e-6)
    assert app.study.yagi.from_design
    for name in ("pattern", "gain", "ratio", "swr"):
        assert app._view.frame["plots"][name] != before[name]
    named(app, "Undo").click()
    assert (app.study, app._view.frame["plots"]) == (STUDY, before)


def test_a_drag_that_ends_before_it_is_drawn_can_be_undone(app):
    app._boom.receive({"holding": True})
    move(app, 2, slide=0.01)
    app._player._busy = True  # as while a frame is being drawn
    move(app, 2, slide=0.01)
    app._player._busy = False
    app._boom.receive({"holding": False})
    named(app, "Undo").click()
    assert app.study == STUDY


def test_play_gives_what_a_script_gives_and_it_can_be_taken_away(app):
    named(app, "Play").click()
    found = app.result
    assert found.design == solve(STUDY).design
    assert app._boom.wires["lengths"] == found.design["lengths"]
    assert len(download(app, "Cutting list")[1].splitlines()) == 6
    assert download(app, "NEC deck")[1].count("\nGW ") == 5
    assert download(app, "S11")[0].endswith(".s1p")
    named(app, "Pin").click()
    by_file = Yagi("yagi-6")
    upload(by_file, "Open…", *download(app, "Result"))
    by_link = Yagi("yagi-6")
    by_link._memory.open_address(app._memory.fragment)
    assert by_file.result.facts() == by_link.result.facts() == found.facts()

    named(app, "Start from my layout").value = True
    assert app.study.design.lengths == found.design["lengths"]
    move(app, 2, stretch=0.001)
    assert not any("boom" in miss for miss in app.result.misses)


def test_the_controls_reach_the_study_and_zero_is_none(app):
    entered = {"Wires": 4, "Boom (λ)": 0.7, "Front to back (dB)": 0, "SWR limit": 0}
    entered |= {"Bandwidth (%)": 2.3, "Frequency (MHz)": 433.9, "Tube (mm)": 4}
    for label, value in entered.items():
        named(app, label).value = value
    table = app._draft.checked().yagi
    assert (table.count, table.max_boom, table.front_to_back_db) == (4, 0.7, None)
    assert (table.max_swr, table.bandwidth, table.diameter_mm) == (None, 0.023, 4)
    assert app.study.frequency_ghz == 0.4339
    assert len(app._boom.wires["places"]) == 4
    named(app, "Frequency (MHz)").value = 0
    assert "needs frequency_ghz" in notes(app)
    with pytest.raises(InputError, match="takes a Yagi"):
        Yagi("broadside-15")


def test_a_click_on_the_front_shows_that_design(app):
    assert app._front.layout.display == "none"
    named(app, "Method").value = "mopso"
    named(app, "Play").click()
    found, points = app.result, front_points(app.result)
    assert app._front.layout.display is None
    for index in (0, -1):
        app._front.receive({"click": ["front", *points[index]]})
        assert app.result.design == found.front[index].design
        assert app.result.metrics["gain_dbi"] == pytest.approx(points[index, 1])
        assert app.result.front == found.front
    drawn = result_figure({"found": found}).data[-1]
    assert np.column_stack([drawn.x, drawn.y]) == pytest.approx(points)


def test_a_race_takes_a_yagi():
    race = Race(STUDY)
    named(race, "Step").click()
    assert len(race.result.design["lengths"]) == 5
