"""Zaharis's problem, with NEC-2 as the judge. dipoles.json has nec2c 1.3's figures."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import nec
from random_dipoles import differences, random_study
from swarmbeam import InputError, Study, analyze, export, load_result, load_study, solve, start
from swarmbeam.exports.nec import to_nec
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.wires.dipoles import paper_cost

NEC2C = json.loads((Path(__file__).parents[3] / "dipoles.json").read_text())
TOLERANCES = [0.05, 0.15, 0.15]
"""In gain (dB), side lobes (dB) and SWR."""
SMALL = Study(dipoles={"count": 6, "direction_deg": 100, "sidelobe_db": -14})


@pytest.mark.parametrize("case", NEC2C)
def test_both_models_agree_with_nec_on_the_printed_designs(case):
    assert (differences(load_study(case)) < TOLERANCES).all()
    metrics, theirs = analyze(case).metrics, NEC2C[case]
    for key, tolerance in zip(("gain_dbi", "sidelobe_db", "swr"), TOLERANCES, strict=True):
        assert metrics[key] == pytest.approx(theirs[f"nec_{key}"], abs=tolerance)


@pytest.mark.parametrize("seed", range(40))
def test_both_models_agree_with_nec_on_random_arrays(seed):
    assert (differences(random_study(seed)) < TOLERANCES).all()


@pytest.mark.parametrize(
    ("case", "gain_dbi"),
    [
        ("dipoles-10-at-90", 11.5),
        ("dipoles-20-at-90", 14.95),
        ("dipoles-20-at-100", 14.6),
        ("dipoles-20-at-110", 13.9),
    ],
)
def test_nec_confirms_what_auto_finds_even_on_a_short_budget(case, gain_dbi):
    result = solve(load_study(case).replace(design=None), evaluations=3000)
    found = nec.judge(result.study, result.design)
    assert result.met
    assert found.gain_dbi >= gain_dbi
    assert found.sidelobe_db <= -19.9
    assert found.swr.max() <= 2.05


def test_nec_confirms_a_search_with_equal_voltages_on_another_line():
    result = solve(SMALL.replace(dipoles={"drive": "voltage", "feed_ohms": 75}), evaluations=600)
    found = nec.judge(result.study, result.design)
    assert result.met
    assert found.sidelobe_db <= -13.9
    assert found.swr == pytest.approx(result.metrics["swr"], abs=0.05)


def test_limits_out_of_reach_are_not_met_and_the_nearest_design_is_kept():
    result = solve("dipoles-10-at-100", evaluations=1500)
    found = nec.judge(result.study, result.design)
    assert not result.met
    assert "nearest design" in str(result)
    assert "side lobes are" in result.misses[0]
    assert -20 < found.sidelobe_db < -19.3
    assert found.swr.max() < 2.15


def test_a_beam_that_points_elsewhere_is_not_met():
    easy = {"sidelobe_db": 0, "max_swr": 9}
    assert analyze(load_study("dipoles-10-at-90").replace(dipoles=easy)).met
    astray = analyze(load_study("dipoles-10-at-90").replace(dipoles=easy | {"direction_deg": 95}))
    assert astray.misses == ["the beam points at 90.0°, not 95°"]


def test_a_feed_that_takes_in_power_has_an_infinite_swr():
    design = {"length": 0.1, "spacings": [0.105] * 4, "phases_deg": [0, 90, 180, 270, 0]}
    result = analyze(Study(dipoles={"count": 5}, design=design))
    assert json.loads(result.to_json())["metrics"]["swr"][0] is None
    assert result.facts()["SWR"].endswith("to inf")
    assert "dipole 1 takes in power" in str(result)


def test_the_papers_cost_by_hand():
    swr = np.array([[1.5, 2.0], [1.5, 1.9], [2.1, 2.2]])
    costs = paper_cost(np.array([11, 12, 13]), np.array([-25, -18.5, -20]), swr, -20, 2)
    assert costs == pytest.approx([-11, -10.5, 2e6 - 13])


def test_the_boolean_methods_minimise_the_papers_cost_with_the_papers_run():
    problem = problem_for(load_study("dipoles-20-at-100").replace(search={"method": "boolean-avm"}))
    assert (problem.settings()["particles"], problem.evaluations()) == (30, 300_000)
    printed = problem.layout.point(problem.given())[None]
    theirs = NEC2C["dipoles-20-at-100"]
    expected = -theirs["nec_gain_dbi"] + theirs["nec_sidelobe_db"] + 20
    assert problem.objective().costs(printed)[0] == pytest.approx([expected], abs=0.05)


@pytest.mark.parametrize(
    "method", ["pso", "pso-jin", "tournament", "breeding", "ga", "boolean", "boolean-avm"]
)
def test_every_method_improves_on_its_start_and_reports_its_own_design(method):
    result = solve(SMALL, method=method, evaluations=1500)
    assert result.evaluations <= 1500
    assert result.history.cost[-1] < result.history.cost[0]
    assert analyze(SMALL.replace(design=result.design)).metrics == result.metrics


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("budget", [1, 205, 500])
def test_the_smallest_arrays_and_budgets(count, budget):
    result = solve(SMALL.replace(dipoles={"count": count}), evaluations=budget)
    assert 0 < result.evaluations <= budget
    assert len(json.loads(result.to_json())["metrics"]["swr"]) == count


def test_stepping_and_resuming_never_change_the_result(here):
    def interrupt(run):
        if run.evaluations > 500:
            raise KeyboardInterrupt

    whole, run = solve(SMALL, evaluations=1200), start(SMALL, evaluations=1200)
    while not run.done:
        run.step(3)
        run.result()
    assert run.result().design == whole.design
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("swarmbeam.runs.run.SAVE_EVERY_SECONDS", -1)
        cut = solve(SMALL, evaluations=1200, checkpoint="saved", progress=interrupt)
    assert cut.stopped == "interrupted"
    assert solve(SMALL, evaluations=1200, checkpoint="saved").design == whole.design


def test_solve_ignores_the_given_design_unless_asked():
    study = load_study("dipoles-10-at-90")
    blind = solve(study.replace(design=None), evaluations=20)
    assert solve(study, evaluations=20).design == blind.design
    led = solve(study.replace(dipoles={"from_design": True}), evaluations=20)
    assert led.design["spacings"] == pytest.approx(study.design.spacings, abs=0.1)
    assert led.design != blind.design


@pytest.fixture
def exported(here):
    """A steered design, by way of a result file, as a deck. Its title tries to add cards."""
    title = "<b>Größe</b>\nGW 99 3 0 0 9 0 0 10 0.001\r\nEN\u2028EN " + "long " * 200
    analyze(load_study("dipoles-20-at-100").replace(title=title)).save("r.json")
    export("r.json", "array.nec")
    return load_result("r.json"), (here / "array.nec").read_text("ascii")


def test_pynec_finds_equal_currents_in_the_deck(exported):
    result, deck = exported
    found = nec.run_deck(deck, 100)
    wanted = np.exp(1j * np.radians(result.design["phases_deg"]))
    assert found.currents == pytest.approx(wanted, abs=0.02)
    assert found.gain_dbi == pytest.approx(result.metrics["gain_dbi"], abs=0.05)
    assert found.sidelobe_db == pytest.approx(result.metrics["sidelobe_db"], abs=0.15)


@pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not on the PATH")
def test_nec2c_runs_the_deck_unchanged(exported):
    result, _ = exported
    subprocess.run(["nec2c", "-iarray.nec", "-oarray.out"], check=True)
    output = Path("array.out").read_text()
    feeds = output.split("ANTENNA INPUT PARAMETERS")[1].splitlines()[3:23]
    currents = [complex(*map(float, line.split()[4:6])) for line in feeds]
    gain = re.search(r"^ +100\.00 +0\.00 +\S+ +\S+ +(\S+)", output, re.MULTILINE)[1]
    assert currents == pytest.approx(np.exp(1j * np.radians(result.design["phases_deg"])), abs=0.02)
    assert float(gain) == pytest.approx(result.metrics["gain_dbi"], abs=0.05)


def test_a_title_stays_a_comment(exported):
    lines = exported[1].splitlines()
    comments = lines.index("CE")
    assert lines[0].startswith("CM <b>Grosse</b> GW 99")
    assert {line[:3] for line in lines[:comments]} == {"CM "}
    cards = [line[:2] for line in lines[comments + 1 :]]
    assert cards == ["GW"] * 20 + ["GE", "FR"] + ["EX"] * 20 + ["RP", "EN"]
    assert max(map(len, lines)) <= 80


def test_only_a_sound_dipole_result_is_a_deck():
    with pytest.raises(InputError, match=r"only a result of \[dipoles\]"):
        to_nec(analyze("broadside-15"))
    result = analyze(SMALL)
    for design, message in [
        (None, "no design"),
        (result.design | {"length": 0.9}, "overlap"),
        (result.design | {"spacings": [0.7]}, "spacings"),
        ({"length": "long"}, "length"),
    ]:
        with pytest.raises(InputError, match=message):
            to_nec(result.model_copy(update={"design": design}))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"dipoles": {"count": 0}}, "dipoles.count"),
        ({"dipoles": {"count": 10**6}}, "128"),
        ({"dipoles": {"radius": 0.05}}, "thin-wire range"),
        ({"dipoles": {"max_swr": 1}}, "dipoles.max_swr"),
        ({"dipoles": {"direction_deg": 0}}, "dipoles.direction_deg"),
        ({"dipoles": {"min_gap": 0.9}}, "less than dipoles.max_gap"),
        ({"dipoles": {"max_length": 2}}, "wavelengths long"),
        ({"dipoles": {"feed_ohm": 75}}, "feed_ohms"),
        ({"design": {"length": 0.5, "spacings": [0.6] * 4}}, "spacings"),
        ({"design": {"length": 0.5, "spacings": [0.6] * 5, "phases_deg": [0]}}, "phases_deg"),
        ({"design": {"length": 0.5, "spacings": [0.6, 0.4, 1, 1, 1]}}, "2 and 3 touch or overlap"),
        ({"search": {"method": "mopso"}}, "several objectives"),
    ],
)
def test_refusals(tables, message):
    with pytest.raises(InputError, match=message):
        solve(SMALL.replace(**tables))
