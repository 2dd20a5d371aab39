"""The figures in the prose of lessons 07 to 10 and 14, and their NumPy against the engine."""

import numpy as np
import pytest

from driving import run_notebook
from swarmbeam import Study, analyze, solve
from swarmbeam.optimize import breeding, mopso
from swarmbeam_widgets import recorded
from swarmbeam_widgets.lessons import (
    dual_beam,
    hardware,
    pareto_fronts,
    planar_arrays,
    wimax_sector,
)


def test_lesson_07():
    names, (first, second, share) = (
        run_notebook("07-breeding-dual-beam")[0],
        np.random.default_rng(0).random((3, 5)),
    )
    engine = breeding.cross_positions(np.array([[first, second]]), share)[0]
    assert np.array(names["children"](first, second, share)) == pytest.approx(engine)
    assert np.exp(2 * np.diff(np.log(names["scatter"])).mean()) == pytest.approx(2 / 3, abs=0.02)
    printed, inside = dual_beam.design("printed", 0), np.linspace(-10, 0, 101)
    assert inside[printed.pattern(inside, beam=1).argmin()] == pytest.approx(-7, abs=0.5)
    one_sided = dual_beam.design("half", dual_beam.half_a_cost().controls["seed"].value)
    assert one_sided.pattern(np.linspace(-90, -25, 651), beam=1).max() > -15
    found = recorded.comparison("dual-beam").methods
    assert [(len(s.runs), s.success_rate) for s in found.values()] == [(15, 0), (15, 0), (15, 1)]
    assert found["auto"].mean_evaluations < 2000


def test_lesson_08():
    names = run_notebook("08-pareto-fronts")[0]
    for gaps in names["arrays"][:5]:
        engine = pareto_fronts.figures(pareto_fronts.spaced([*gaps[:0:-1], *gaps]))
        assert names["width_and_side_lobes"](gaps) == pytest.approx(engine, abs=0.06)
    kept = mopso.survivors(np.empty((0, 2)), names["f"], 100)
    assert np.flatnonzero(names["on_front"](names["f"])).tolist() == kept.tolist()
    front = [point.metrics for point in recorded.result("front").front]
    assert min(m["sidelobe_db"] for m in front if m["null_width_deg"] <= 9.35) < -10.12 + 0.2


def test_lesson_09():
    cuts = run_notebook("09-planar-arrays")[0]["cuts"]
    assert cuts["along u"].clip(-60) == pytest.approx(
        cuts["swarmbeam, along u"].clip(-60), abs=1e-3
    )
    steered = planar_arrays.steering().view.frame["plots"]["cut"]["marks"][-1]["y"]
    assert np.nanmax(np.frombuffer(steered, "<f4")) > -0.1  # the cut follows the beam
    paired = analyze(planar_arrays.PANEL, planar_arrays.weights(15, rows=2))
    assert paired.beams[0].metrics.sidelobe_db == pytest.approx(-10, abs=1.5)
    free, grouped = (recorded.comparison(name).methods for name in planar_arrays.TABLE_3)
    assert free["tournament"].mean_evaluations / free["pso"].mean_evaluations == pytest.approx(
        2 / 3, abs=0.1
    )
    assert grouped["tournament"].mean_evaluations > grouped["pso"].mean_evaluations
    assert 0.8 <= grouped["tournament"].success_rate < 1


def test_lesson_10():
    names = run_notebook("10-wimax-sector")[0]
    assert names["power"]["real"] == pytest.approx(
        wimax_sector.along_the_ground("shaped", 30, names["metres"]), abs=1e-6
    )
    shaped = (names["elevation"] >= 8) & (names["elevation"] <= 30)
    assert names["real"][shaped] == pytest.approx(names["ideal"][shaped], abs=2.05)
    assert wimax_sector.spread_db("plain", 30) > 20
    found = recorded.comparison("wimax").methods
    assert (found["tournament"].success_rate, found["auto"].success_rate) == (0, 1)
    assert found["auto"].mean_evaluations == 256  # its start alone
    assert len(found["tournament"].runs) == 5
    steps = solve(recorded.comparison("wimax").study).other_work["least_squares_steps"]
    assert steps == pytest.approx(45, abs=10)
    assert 256 + 2 * steps < 400_000 / 1000


def test_the_three_designs_of_lesson_10():
    first, gain, eirp = (recorded.result(name) for name in wimax_sector.DESIGNS.values())
    assert [each.goal.name for each in (first, gain, eirp)] == ["met", "gain", "eirp"]
    assert all(each.met for each in (first, gain, eirp))
    amplitudes, before = np.abs(first.weights), first.beams[0].metrics
    assert np.mean(amplitudes < 0.1 * amplitudes.max()) > 0.5
    assert 2.4 < gain.goal.value_db - before.efficiency_db < 3.1
    assert eirp.goal.value_db - before.eirp_db > 12
    assert all(1000 < each.evaluations < 20_000 for each in (gain, eirp))


def test_the_numpy_floor_is_the_engines():
    names = run_notebook("14-design-to-hardware")[0]
    study = Study(**names["study"].to_dict(), hardware={"phase_error_deg": 3})
    spread, away = analyze(study).hardware.builds.spreads[0], np.abs(names["degrees"]) > 20
    engine = np.interp(names["degrees"], spread.angle_deg, spread.mean_db)
    assert [engine[away].mean(), names["mean"][away].mean()] == pytest.approx(
        [names["floor"]] * 2, abs=0.3
    )


def test_figures_of_lesson_14():
    amplitudes = np.abs(hardware.ideal().weights)
    variance = (np.radians(360 / 32) ** 2 + (0.5 * np.log(10) / 20) ** 2) / 12
    floor = 10 * np.log10(variance * np.sum(amplitudes**2) / amplitudes.sum() ** 2)
    assert floor == pytest.approx(-38, abs=1)
    stepped = recorded.result("hardware-stepped")
    assert analyze(stepped.study, stepped.weights).met
    assert not analyze(stepped.study, hardware.ideal().weights).met
    assert hardware.share_met("just met", 0.3) == pytest.approx(0.1, abs=0.05)
    assert hardware.share_met("most margin", 0.3) > 0.9
    assert max(hardware.share_met(design, 2) for design in hardware.DESIGNS) < 0.1
    weights = recorded.result("hardware-margin").weights
    for percent, broken in ((-2, {"lower"}), (-0.5, set()), (0.5, set()), (2, {"lower"})):
        study = hardware.NOTCH.replace(array={"spacing": 0.5 * (1 + percent / 100)})
        assert {miss.limit for miss in analyze(study, weights).beams[0].misses} == broken


def test_margin_buys_yield_for_a_little_gain():
    pressed, kept = hardware.built_for_gain(0), hardware.built_for_gain(6)
    assert pressed.met
    assert pressed.pattern(np.linspace(48, 52, 401)).max() == pytest.approx(-50, abs=0.2)
    assert pressed.hardware.builds.share_met < 0.1
    assert kept.hardware.builds.share_met == pytest.approx(0.8, abs=0.1)
    assert 0 < pressed.beams[0].metrics.efficiency_db - kept.beams[0].metrics.efficiency_db < 0.25
