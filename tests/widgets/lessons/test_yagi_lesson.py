"""What lesson 19 says of parasites, of three wires and of seven."""

from functools import partial

import numpy as np
import pytest

import lesson_cells
from driving import notes, run_notebook, tried, try_links
from swarmbeam import solve
from swarmbeam.solvers import mom
from swarmbeam_widgets.lessons import yagi as lesson
from swarmbeam_widgets.plots.yagi import LABEL_SHARE, antenna_plot, feed_volts, gain_round, wires_of

NAME = "19-yagi-uda"
edited = partial(lesson_cells.edited, cells=None)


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
        app.view.receive({"grip": ["tip", -0.15, length / 2]})
        assert role in app.view.frame["status"]
        assert app.view.frame["status"].endswith(f"at {lead}°.")
    reactances = [lesson.impedances(length, 0.15)[1, 1].imag for length in (0.465, 0.475)]
    assert reactances[0] < 0 < reactances[1]


def test_the_buttons_turn_the_beam_round():
    for link, role in (("pair:length=0.43", "directs"), ("pair:length=0.46", "neither")):
        with tried(NAME, link) as figure:
            assert role in figure.view.frame["status"]


def test_the_changes_to_the_cells():
    names, director = run_notebook(NAME)[0], edited(NAME, "= 0.5, 0.15", "= 0.43, 0.15")
    peaks = [abs(each["degrees"][each["two_db"].argmax()]) for each in (names, director)]
    assert peaks == [0, 180]
    wide = edited(NAME, "= 0.5, 0.15", "= 0.5, 0.3")
    front_to_back = 20 * np.log10(wide["away"] / wide["towards"])
    assert front_to_back.max() > 5
    assert front_to_back.min() > -3


def test_the_sum_over_many_wires_is_the_engines_and_directors_narrow_it():
    three = run_notebook(NAME)[0]
    five = edited(NAME, "\n\nmatrix", "\ncut += [0.43, 0.43]\nplaces += [0.45, 0.7]\nmatrix")
    for names in (three, five):
        gain = gain_round(mom.Wires([[x, 0, 0] for x in names["places"]], names["cut"], 0.002))
        engine = 10 ** ((gain - gain.max()) / 20)
        assert 10 ** (names["yagi_db"] / 20) == pytest.approx(engine, abs=0.06)
    assert (five["yagi_db"] > -3).sum() < 0.75 * (three["yagi_db"] > -3).sum()


def test_the_plain_sum_is_the_engines():
    names = run_notebook(NAME)[0]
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
    steps = [lesson.three_wires(**lesson.by_hand().values()).metrics]
    for link in try_links(NAME):
        if link.startswith("three:"):
            with tried(NAME, link) as figure:
                steps.append(lesson.three_wires(**figure.values()).metrics)
                frame = figure.view.frame
            assert f"front to back {steps[-1]['front_to_back_db']:.1f} dB" in frame["status"]
            assert steps[-1]["swr"] < frame["plots"]["swr"]["y"]["high"]
    start, tuned, matched, spoilt = steps
    assert tuned["gain_dbi"] > start["gain_dbi"] + 1.5
    assert matched["gain_dbi"] == pytest.approx(tuned["gain_dbi"], abs=0.1)
    assert abs(matched["reactance_ohms"]) < 10
    assert matched["swr"] < 2 < tuned["swr"]
    assert abs(spoilt["front_to_back_db"]) < 1.5


def test_the_labels_of_crowded_wires_keep_apart():
    places = [0, 0.05, 0.1, 0.15, 0.2, 1, 1.5]
    plot = antenna_plot(mom.Wires([[x, 0, 0] for x in places], 0.45, 0.002), 1.5)
    x, y = lesson_cells.points_of(plot["marks"][-1])
    needed = LABEL_SHARE * (plot["x"]["high"] - plot["x"]["low"])
    assert min(np.diff(x[y > 0]).min(), np.diff(x[y < 0]).min()) > 0.99 * needed
    assert x[-2:] == pytest.approx(places[-2:])
    assert x.min() > plot["x"]["low"] + needed / 2


@pytest.mark.parametrize("seed", [0, 3])
def test_gain_alone_cannot_be_fed(seed):
    with tried(NAME, "seven:limited=gain%20alone") as figure:
        alone = solve(figure.study(), seed=seed)
    limited = solve(figure.study(), seed=seed)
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

    unfinished = run_notebook(NAME)[0]["feed_impedance"]
    assert notes(lesson.mark_feed(worked)).startswith("Right")
    assert "by itself" in notes(lesson.mark_feed(unfinished))
    assert "wrong sign" in notes(lesson.mark_feed(lambda z: z[0, 0] + z[0, 1] ** 2 / z[1, 1]))
    assert "0.5 long, it gives" in notes(lesson.mark_feed(lambda z: z[0, 0] - z[0, 1]))
    assert "one complex number" in notes(lesson.mark_feed(lambda z: None))
