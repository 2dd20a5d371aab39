"""What lesson 19 says of parasites, of three wires and of seven."""

import numpy as np
import pytest

from driving import notes, run_notebook
from swarmbeam import solve
from swarmbeam.solvers import mom
from swarmbeam_widgets.lessons import yagi as lesson
from swarmbeam_widgets.plots.yagi import feed_volts, gain_round, wires_of


def front_to_back_db(wires):
    gain = gain_round(wires)
    return gain[180] - gain[0]


def test_a_parasites_length_makes_it_reflect_or_direct():
    app = lesson.one_parasite()
    for length, role, lead in (
        (0.5, "reflects", 137),
        (0.43, "directs", 214),
        (0.46, "neither", 180),
    ):
        app.controls["length"].value = length
        assert role in app.view.frame["status"]
        assert app.view.frame["status"].endswith(f"at {lead}°.")
    reactances = [lesson.impedances(length, 0.15)[1, 1].imag for length in (0.465, 0.475)]
    assert reactances[0] < 0 < reactances[1]


def test_the_plain_sum_is_the_engines():
    names = run_notebook("19-yagi-uda")[0]
    lengths, summed = names["lengths"], 20 * np.log10(names["away"] / names["towards"])
    pairs = [lesson.pair(length, 0.15) for length in lengths]
    amperes = np.array([each.currents([0, 1])[:, each.modes // 2] for each in pairs])
    assert names["ratio"] == pytest.approx(amperes[:, 0] / amperes[:, 1])
    near = (lengths > 0.419) & (lengths < 0.501)
    engine = np.array([front_to_back_db(each) for each in pairs])
    assert summed[near] == pytest.approx(engine[near], abs=1.5)
    assert lengths[abs(summed).argmin()] == pytest.approx(0.46)
    assert abs(summed[0]) < -summed.min()
    assert summed[-1] < summed.max()


def test_the_three_steps_by_hand():
    sizes, steps = lesson.by_hand().values(), []
    for change in ({}, {"reflector": 0.49, "director": 0.43}, {"driven": 0.46}, {"director": 0.48}):
        sizes |= change
        steps.append(lesson.three_wires(**sizes).metrics)
    start, tuned, matched, spoilt = steps
    assert tuned["gain_dbi"] > start["gain_dbi"] + 1.5
    assert matched["gain_dbi"] == pytest.approx(tuned["gain_dbi"], abs=0.1)
    assert abs(matched["reactance_ohms"]) < 10
    assert matched["swr"] < 2 < tuned["swr"]
    assert abs(spoilt["front_to_back_db"]) < 1.5


@pytest.mark.parametrize("seed", [0, 3])
def test_gain_alone_cannot_be_fed(seed):
    limited, alone = (solve(lesson.seven_wires(each, seed)) for each in (True, False))
    assert limited.met
    assert limited.evaluations <= 4000
    assert 13 < limited.metrics["gain_dbi"] < alone.metrics["gain_dbi"]
    assert np.ptp(limited.design["spacings"]) > 0.1
    assert np.diff(limited.design["lengths"][2:]).max() > 0

    found = alone.metrics
    taken = (
        1 - abs(mom.reflection(found["resistance_ohms"] + 1j * found["reactance_ohms"], 50)) ** 2
    )
    assert found["gain_dbi"] == pytest.approx(13.8, abs=0.1)
    assert found["swr"] > 50
    assert found["resistance_ohms"] == pytest.approx(1, abs=0.5)
    assert taken < 0.05
    assert found["gain_dbi"] + 10 * np.log10(taken) < 2.15
    wires = wires_of(alone)
    amperes = wires.currents(feed_volts(wires))[:2, wires.modes // 2]
    assert alone.design["spacings"][0] < 0.1
    assert abs(amperes.sum()) < 0.3 * abs(amperes).sum()
    assert "SWR is 1.50, so it takes 96%" in lesson._feed_status(75 + 0j)


def test_the_code_exercise_tells_right_from_wrong():
    def worked(z):
        return z[0, 0] - z[0, 1] * z[1, 0] / z[1, 1]

    unfinished = run_notebook("19-yagi-uda")[0]["feed_impedance"]
    assert notes(lesson.mark_feed(worked)).startswith("Right")
    assert "0.5 long, it gives" in notes(lesson.mark_feed(unfinished))
    assert "one complex number" in notes(lesson.mark_feed(lambda z: None))
