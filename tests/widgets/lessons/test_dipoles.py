"""The figures in the prose of lesson 11, and its NumPy against the engine."""

import numpy as np
import pytest

import nec
from driving import notes, run_notebook, tried
from lesson_cells import edited, frame_of, points_of
from swarmbeam import analyze, load_study, start
from swarmbeam.problems.wires.layout import driven_by
from swarmbeam.solvers.mom import Dipoles, swr
from swarmbeam_widgets import recorded
from swarmbeam_widgets.lessons import dipoles as lesson

NAME = "11-mom-dipoles"


def test_the_numpy_solver_is_the_engines():
    names = run_notebook(NAME)[0]
    engine = [Dipoles(length).port_impedances()[0, 0] for length in names["lengths"]]
    assert names["alone"] == pytest.approx(engine, abs=1e-3)
    assert names["active"] == pytest.approx(Dipoles(0.48, [0.5] * 9).drive().impedances, abs=1e-3)
    wires = Dipoles(0.47, [0.5, 0.9, 0.65])
    assert names["port_impedances"](wires.centres, 0.47) == pytest.approx(
        wires.port_impedances(), abs=1e-3
    )


def test_the_tip_is_dragged_to_resonance_and_the_impedance_settles():
    with tried(NAME, "wire:length=0.475") as scene:
        _, reactance = points_of(scene.view.frame["plots"]["impedance"]["marks"][-1])[1]
    assert abs(reactance) < 2
    with tried(NAME, "wire:length=0.475,modes=15") as scene:
        changes = np.diff(points_of(scene.view.frame["plots"]["impedance"]["marks"][0])[1])
        scene.view.receive({"grip": ["tip", 0.2, 0]})
        assert scene.values()["length"] == 0.4
    assert changes[-1] < changes[0] / 4


@pytest.mark.parametrize(("length", "humps"), [(0.5, 1), (1.5, 3)])
def test_the_humps_of_a_learners_current(length, humps):
    shown = edited(NAME, "length, volts = 0.5", f"length, volts = {length}")["shown"]
    _, current = points_of(frame_of(shown)["plots"]["current"]["marks"][0])
    high = current > current.max() / 2
    assert np.sum(high[1:] & ~high[:-1]) == humps


def test_a_thinner_wire_resonates_later_and_more_sharply():
    thick, thin = run_notebook(NAME)[0], edited(NAME, "9, 0.001,", "9, 0.00001,", cells=2)
    resonant = [np.interp(0, each["alone"].imag, each["lengths"]) for each in (thick, thin)]
    assert 0.46 < resonant[0] < resonant[1] < 0.5
    assert np.ptp(thin["alone"].imag) > 1.5 * np.ptp(thick["alone"].imag)


def test_a_phase_gives_the_two_feeds_different_loads():
    for link, equal in (("pair:spacing=0.5", True), ("pair:spacing=0.5,phase=90", False)):
        with tried(NAME, link) as figure:
            curves = figure.view.frame["plots"]["swr"]["marks"][-2:]
        first, second = (points_of(curve)[1][0] for curve in curves)
        assert (abs(first - second) < 0.1) == equal


def test_the_active_impedances_of_ten():
    names = run_notebook(NAME)[0]
    from_the_middle = np.abs(names["active"] - names["active"][5])
    assert from_the_middle[0] > 5 * from_the_middle[1:-1].max()
    assert names["active"][0] == pytest.approx(names["active"][-1])
    steered = edited(NAME, "= 0.5, 90", "= 0.5, 120")["active"]
    assert abs(steered[0] - steered[-1]) > 20
    wide = edited(NAME, "= 0.5, 90", "= 1, 90")
    assert (wide["active"].real < wide["lone"].real).all()


def test_figures_of_one_wire_and_of_two():
    textbook = Dipoles(0.5, radius=1e-5, modes=1).drive().impedances[0]
    assert (round(textbook.real), round(textbook.imag, 1)) == (73, 42.5)
    resistances = [Dipoles(0.5, modes=modes).drive().impedances[0].real for modes in lesson.MODES]
    assert (np.diff(resistances) > 0.1).all()
    assert Dipoles(lesson.LENGTH).drive().swr().round(1) == 1.5
    assert Dipoles(lesson.LENGTH, [0.5]).drive().swr()[0].round(1) == 2.3


def test_where_the_array_factor_misleads():
    found = []
    for link in ("ten:spacing=1", "ten:spacing=0.5", "ten:spacing=0.5,direction=120"):
        with tried(NAME, link) as figure:
            found.append(analyze(lesson.even_array(**figure.values())).metrics)
            drawn = figure.view.frame["plots"]["pattern"]["marks"]
        _, factor = points_of(next(mark for mark in drawn if mark["name"] == "array factor"))
        assert (factor[0] > factor.max() - 0.01) == (link == "ten:spacing=1")
    wide, close, steered = found
    assert max(wide["sidelobe_db"], close["sidelobe_db"]) < -13
    assert min(close["swr"]) > 2 > min(steered["swr"])


def test_equal_voltages_undo_the_taper():
    study = load_study("dipoles-10-at-90")
    currents, voltages = analyze(study), analyze(study.replace(dipoles={"drive": "voltage"}))
    levels = [round(each.metrics["sidelobe_db"], 1) for each in (currents, voltages)]
    assert levels == [-19.9, -13.7]
    with tried(NAME, "printed:drive=voltage") as figure:
        title = figure.view.frame["plots"]["pattern"]["title"]
    assert title.endswith(f"−{-voltages.metrics['sidelobe_db']:.2f} dB")
    drawn = np.abs(driven_by(voltages).feed_currents)
    assert drawn[3:7].max() < min(*drawn[:3], *drawn[7:])


def test_what_is_said_of_mutation():
    short, full, steered = (
        recorded.comparison(f"dipoles-{name}").methods for name in ("short", "full", "steered")
    )
    plain, mutating = full["boolean"], full["boolean-avm"]
    assert (round(plain.median_cost, 1), round(mutating.median_cost, 1)) == (-9.3, -11.4)
    for methods in (short, full):
        bands = (methods[name].band for name in ("boolean", "boolean-avm"))
        ahead, behind = (np.interp([1000, 3000], band.evaluations, band.median) for band in bands)
        assert (ahead < behind).all()
    for long_run, short_run in zip(plain.runs, short["boolean"].runs, strict=False):
        assert long_run.cost == pytest.approx(short_run.cost, abs=0.01)
    assert not any(each.success_rate for each in (*short.values(), *full.values()))
    assert steered["boolean"].median_cost < steered["boolean-avm"].median_cost
    assert start("dipoles-20-at-100", method="boolean-avm").swarm.position.shape == (30, 390)


@pytest.mark.parametrize(
    ("runs", "evaluations", "mutation_wins"),
    [
        ("10%20at%2090°%2C%20paper%27s%20run", 300_000, True),
        ("20%20at%20100°%2C%20short%20run", 30_000, False),
    ],
)
def test_the_buttons_show_where_mutation_wins(runs, evaluations, mutation_wins):
    with tried(NAME, f"mutation:runs={runs}") as figure:
        plots = figure.view.frame["plots"]
    plain, mutating = (np.median(points_of(dots)[1]) for dots in plots["success"]["marks"])
    assert (mutating < plain) == mutation_wins
    assert plots["bands"]["x"]["high"] == pytest.approx(evaluations, rel=0.01)


def test_each_comparison_is_drawn_with_every_run():
    app = lesson.mutation()
    for title, runs in zip(app.choice.options, (20, 8, 8), strict=True):
        app.choice.value = title
        ends = app.view.frame["plots"]["success"]
        for dots in ends["marks"]:
            costs = np.frombuffer(dots["y"], "<f4")
            assert ((ends["y"]["low"] < costs) & (costs < ends["y"]["high"])).sum() == runs


def test_the_paper_beside_the_computation():
    for table, (case, (gain, sidelobe, _)) in enumerate(lesson.PRINTED.items(), 1):
        ours, found = analyze(case).metrics, recorded.result(case)
        assert ours["gain_dbi"] == pytest.approx(gain, abs=0.02)
        assert (max(ours["swr"]) > 2.1) == (table in (3, 5))
        assert (ours["sidelobe_db"] > sidelobe + 1) == (table in (2, 4, 5, 6))
        assert (round(ours["sidelobe_db"] - sidelobe) == 8) == (table == 6)
        assert found.met == (table not in (3, 5))
        assert found.metrics["gain_dbi"] > gain or found.study.table.count == 10


@pytest.mark.parametrize("case", lesson.PRINTED)
def test_nec_agrees_with_each_recorded_verdict(case):
    result = recorded.result(case)
    found = nec.judge(result.study, result.design)
    assert found.gain_dbi == pytest.approx(result.metrics["gain_dbi"], abs=0.05)
    assert (found.sidelobe_db <= -19.9 and found.swr.max() <= 2.05) == result.met


def active_swr(z, currents):
    return swr(z @ currents / currents, 50)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (active_swr, "Right"),
        (lambda z, currents: swr(np.diag(z), 50), "a term from every current"),
        (lambda z, currents: swr(z.sum(axis=1), 50), "own current"),
        (lambda z, currents: active_swr(np.abs(z), currents), "reactance"),
        (lambda z, currents: z @ currents / currents / 50, "size of r"),
        (lambda z, currents: active_swr(z, currents).max(), "for each feed"),
    ],
)
def test_the_code_exercise_says_what_is_wrong(answer, words):
    assert words in notes(lesson.mark_active_swr(answer))
