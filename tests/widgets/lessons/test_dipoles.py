"""The figures in the prose of lesson 11, and its NumPy against the engine."""

import numpy as np
import pytest

import nec
from driving import run_notebook
from swarmbeam import analyze, load_study, start
from swarmbeam.problems.wires.layout import driven_by
from swarmbeam.solvers.mom import Dipoles
from swarmbeam_widgets import recorded
from swarmbeam_widgets.lessons import dipoles as lesson


def test_the_numpy_solver_is_the_engines():
    names = run_notebook("11-mom-dipoles")[0]
    assert names["reactances"]["NumPy"] == pytest.approx(names["reactances"]["swarmbeam"], abs=1e-3)
    wires = Dipoles(0.47, [0.5, 0.9, 0.65])
    assert names["port_impedances"](wires.centres, 0.47) == pytest.approx(
        wires.port_impedances(), abs=1e-3
    )


def test_figures_of_one_wire_and_of_two():
    textbook = Dipoles(0.5, radius=1e-5, modes=1).drive().impedances[0]
    assert (round(textbook.real), round(textbook.imag, 1)) == (73, 42.5)
    resistances = [Dipoles(0.5, modes=modes).drive().impedances[0].real for modes in lesson.MODES]
    assert (np.diff(resistances) > 0.1).all()
    assert Dipoles(lesson.LENGTH).drive().swr().round(1) == 1.5
    assert Dipoles(lesson.LENGTH, [0.5]).drive().swr()[0].round(1) == 2.3


def test_where_the_array_factor_misleads():
    wide, close, steered = (
        analyze(lesson.even_array(*array)).metrics for array in ((1, 90), (0.5, 90), (0.5, 120))
    )
    assert max(wide["sidelobe_db"], close["sidelobe_db"]) < -13
    assert min(close["swr"]) > 2 > min(steered["swr"])


def test_equal_voltages_undo_the_taper():
    study = load_study("dipoles-10-at-90")
    currents, voltages = analyze(study), analyze(study.replace(dipoles={"drive": "voltage"}))
    levels = [round(each.metrics["sidelobe_db"], 1) for each in (currents, voltages)]
    assert levels == [-19.9, -13.7]
    drawn = np.abs(driven_by(voltages).feed_currents)
    assert drawn[3:7].max() < min(*drawn[:3], *drawn[7:])


def test_what_is_said_of_mutation():
    short, full, steered = (
        recorded.comparison(f"dipoles-{name}").methods for name in ("short", "full", "steered")
    )
    plain, mutating = full["boolean"], full["boolean-avm"]
    assert (round(plain.median_cost, 1), round(mutating.median_cost, 1)) == (-9.3, -11.4)
    early = [np.interp(3000, each.band.evaluations, each.band.median) for each in (plain, mutating)]
    assert early[0] < early[1]
    for long_run, short_run in zip(plain.runs, short["boolean"].runs, strict=False):
        assert long_run.cost == pytest.approx(short_run.cost, abs=0.01)
    assert not any(each.success_rate for each in (*short.values(), *full.values()))
    assert steered["boolean"].median_cost < steered["boolean-avm"].median_cost
    assert start("dipoles-20-at-100", method="boolean-avm").swarm.position.shape == (30, 390)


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
        assert (ours["sidelobe_db"] > max(sidelobe, -20) + 1) == (table in (4, 5, 6))
        assert found.met == (table not in (3, 5))
        assert found.metrics["gain_dbi"] > gain or found.study.table.count == 10


@pytest.mark.parametrize("case", lesson.PRINTED)
def test_nec_agrees_with_each_recorded_verdict(case):
    result = recorded.result(case)
    found = nec.judge(result.study, result.design)
    assert found.gain_dbi == pytest.approx(result.metrics["gain_dbi"], abs=0.05)
    assert (found.sidelobe_db <= -19.9 and found.swr.max() <= 2.05) == result.met
