"""The Yagi's search, verdict and exports, with NEC as the judge."""

import numpy as np
import pytest
import skrf

import nec
import nec_wires
from swarmbeam import InputError, analyze, export, load_result, load_study, solve
from swarmbeam.exports.formats import to_text
from swarmbeam.problems.choose import problem_for

SEVEN = load_study("yagi-7")


@pytest.mark.parametrize(("case", "least_dbi"), [("yagi-6", 13.4), ("yagi-7", 12.9)])
def test_nec_confirms_the_search(case, least_dbi):
    result = solve(case, evaluations=8000)
    table, ours = result.study.yagi, result.metrics
    gain, ratio, swr = nec_wires.yagi(result.design, table.radius)
    assert (result.met, result.warnings) == (True, [])
    assert gain > least_dbi
    assert ours["gain_dbi"] == pytest.approx(gain, abs=0.2)
    assert sum(result.design["spacings"]) <= table.max_boom + 1e-9
    if table.max_swr:
        assert (ratio > table.front_to_back_db - 2, swr < table.max_swr + 0.2) == (True, True)


def test_a_band_is_held_and_the_exports_are_of_the_same_antenna(here):
    result = solve("yagi-2m", evaluations=2500)
    wavelength_mm = 299_792.458 / 145
    found = [nec_wires.yagi(result.design, 3 / wavelength_mm, mhz / 145) for mhz in (144, 145, 146)]
    gain, ratio, swr = np.transpose(found)
    assert result.met
    assert result.metrics["gain_dbi"] == pytest.approx(gain.min(), abs=0.1)
    assert (ratio.min() > 17, swr.max() < 1.6) == (True, True)

    for name in ("list.csv", "yagi.s1p"):
        export(result, name)
    cut = np.loadtxt("list.csv", delimiter=",", skiprows=1, usecols=(1, 2, 3))
    assert cut[:, 0] == pytest.approx(wavelength_mm * np.array(result.design["lengths"]), abs=0.06)
    assert np.diff(cut[:, 1]) / wavelength_mm == pytest.approx(result.design["spacings"], abs=1e-4)
    assert set(cut[:, 2]) == {6}
    sweep = skrf.Network("yagi.s1p")
    assert (sweep.f[50], sweep.s_vswr[50, 0, 0]) == pytest.approx((145e6, swr[1]), rel=0.05)
    deck = nec.executed(to_text(result, ".nec"))
    assert np.ravel(deck.get_radiation_pattern(0).get_gain())[0] == pytest.approx(gain[1], abs=0.01)
    result.save("r.json")
    assert load_result("r.json") == result


def test_nbs_technical_note_688():
    """Viezbicke's six elements on a boom of 1.2 wavelengths, measured at 10.2 dB over a dipole."""
    design = {"lengths": [0.482, 0.47, 0.428, 0.42, 0.42, 0.428], "spacings": [0.2] + [0.25] * 4}
    study = load_study("yagi-6").replace(yagi={"radius": 0.00425}, design=design)
    assert analyze(study).metrics["gain_dbi"] == pytest.approx(10.2 + 2.15, abs=0.3)


def test_the_search_model_is_near_the_verdicts():
    problem, rng = problem_for(SEVEN), np.random.default_rng(0)
    designs = problem.unpack(problem.start(0, rng, 30))
    fine, coarse = (model.figures(*designs) for model in (problem.fine, problem.coarse))
    assert np.median(abs(fine.gain_dbi - coarse.gain_dbi)) < 0.05
    assert np.median(abs(fine.ohms - coarse.ohms)) < 3
    general = problem.design(np.concatenate([each[0] for each in designs])).wires(0.002)
    assert general.gain_dbi(np.eye(7)[1], [[1], [0], [0]]) == pytest.approx(fine.gain_dbi[0])


def test_cutting_errors_take_their_toll():
    exact, rough = (
        analyze(SEVEN.replace(yagi={"cutting_error": e})).metrics for e in (1e-9, 0.005)
    )
    assert exact["built_swr"] == pytest.approx(exact["swr"])
    assert rough["built_swr"] > rough["swr"] + 0.05
    assert rough["built_gain_dbi"] < rough["gain_dbi"] - 0.02


def test_every_method_runs():
    for method in problem_for(SEVEN).methods():
        result = solve(SEVEN, method=method, evaluations=400)
        again = analyze(SEVEN.replace(design=result.design))
        assert (again.met, again.metrics) == (result.met, result.metrics)


@pytest.mark.parametrize(
    ("trade", "key"), [("front-to-back", "front_to_back_db"), ("bandwidth", "bandwidth")]
)
def test_the_front_trades_gain(trade, key):
    study = SEVEN.replace(
        yagi={"count": 4, "max_boom": 0.7, "trade": trade, "max_swr": 2, "front_to_back_db": None}
    )
    front = solve(study, method="mopso", evaluations=4000).front
    first, last = front[0].metrics, front[-1].metrics
    assert first["gain_dbi"] > last["gain_dbi"] + 0.3
    assert last[key] > 1.3 * first[key]
    assert max(point.metrics["swr"] for point in front) < 2.3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"yagi": {"max_boom": 0.2}}, "7 wires need 0.3"),
        ({"yagi": {"radius": 0.02}}, "thin-wire range"),
        ({"yagi": {"diameter_mm": 6}}, "needs frequency_ghz"),
        ({"design": {"lengths": [0.5] * 7, "spacings": [0.001] * 6}}, "wires 1 and 2 touch"),
        ({"design": {"lengths": [0.5] * 6, "spacings": [0.2] * 6}}, "6 values for 7 wires"),
    ],
)
def test_a_study_that_makes_no_sense_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        SEVEN.replace(**change)


def test_a_cutting_list_needs_a_frequency():
    with pytest.raises(InputError, match="needs frequency_ghz"):
        to_text(analyze(SEVEN), ".csv")
