"""Lesson 07's instructions, on the seeds that a learner gets."""

import numpy as np
import pytest

from driving import notes, run_notebook, tried
from lesson_cells import drawn, edited, status, worked_answer
from swarmbeam.optimize import breeding
from swarmbeam_widgets.lessons import dual_beam as lesson

NAME = "07-breeding-dual-beam"


def test_the_taper_serves_the_pencil_beam_and_no_parabola_the_sector():
    with tried(NAME, "top:down_db=40") as figure:
        assert "pencil beam meets" in status(figure)
    assert "pencil beam misses" in status(figure)
    names = run_notebook(NAME)[0]
    phases = np.outer(np.radians(np.arange(0, 501, 10)), names["place"] ** 2)
    for down_db in lesson.TAPERS_DB:
        sector = lesson.dolph(down_db) * np.exp(1j * phases)
        assert names["outside"](sector, 25, -30, flat_deg=12).min() > 0.2


def test_the_guess_and_its_cost():
    names = run_notebook(NAME)[0]
    amplitudes, turns = np.split(names["guess"], 2)
    for beam in lesson.fed(amplitudes, 2 * np.pi * turns).beams:
        assert max(miss.excess_db for miss in beam.misses) == pytest.approx(5, abs=0.6)
    pencil, sector = (beam.weights for beam in lesson.design("auto", 2).beams)
    assert names["cost"](np.r_[np.abs(pencil), np.angle(sector) / (2 * np.pi)]) < 0.01
    assert not edited(NAME, "0.8 * place", "0 * place")["guess"][20:].any()


def test_only_mixing_shrinks_the_swarm():
    scatter = run_notebook(NAME)[0]["scatter"]
    assert scatter[-1] / scatter[0] == pytest.approx(1 / 7, abs=0.01)
    copied = edited(NAME, "share = rng.random((200, 20))", "share = 1")["scatter"]
    assert copied[-1] == pytest.approx(copied[0])


def test_the_whole_breeding_swarm():
    names = run_notebook(NAME)[0]
    bred, plain, lost = (
        names["breeding_swarm"](names["cost"], **settings)[1][-1] / names["cost"](names["guess"])
        for settings in ({}, {"chance": 0}, {"spread": 0.5})
    )
    assert bred == pytest.approx(1 / 4, abs=0.05)
    assert plain < bred
    assert lost > 2


def test_auto_meets_the_masks_and_breeding_does_not():
    with tried(NAME, "search:method=breeding") as figure:
        bred = lesson.design("breeding", figure.study().search.seed)
        assert bred.evaluations == figure.study().search.evaluations
    found = lesson.design(figure.study().search.method, figure.study().search.seed)
    assert (found.met, bred.met) == (True, False)
    assert bred.evaluations > 3 * found.evaluations


def test_the_legend_tells_breeding_from_auto():
    figure, angles = lesson.breeding_beside_auto(), np.linspace(-10, 10, 5)
    figure.view.receive({"painted": figure.view.frame["number"]})
    for method in ("breeding", "auto"):
        level = lesson.design(method, 2).pattern(angles, beam=1)
        shown = np.interp(angles, *drawn(figure, "sector", method))
        assert 10 ** (shown / 20) == pytest.approx(10 ** (level / 20), abs=0.01)


def test_the_unwatched_side_is_shown_only_when_asked_for():
    with tried(NAME, "half:both_sides=true") as figure:
        assert figure.view.frame["plots"]["sector"]["x"]["low"] == -90
    assert figure.view.frame["plots"]["sector"]["x"]["low"] == 0
    assert not any(mark["name"] for mark in figure.view.frame["plots"]["sector"]["marks"])
    assert lesson.design("printed", 7).pattern(np.linspace(25, 90, 651), beam=1).max() < -30
    with tried(NAME, "half:source=half,both_sides=true") as figure:
        for seed in (7, 8):
            figure.controls["seed"].value = seed
            assert float(status(figure).split()[-2]) > -20


def test_the_worked_velocities_are_the_engines():
    parents = np.random.default_rng(0).normal(size=(1, 2, 7))
    children = worked_answer(NAME, "child_velocities")(*parents[0])
    assert np.array(children) == pytest.approx(breeding.cross_velocities(parents)[0])


@pytest.mark.parametrize(
    ("velocities", "words"),
    [
        (lambda a, b: ((a + b) / 2, (a + b) / 2), "The direction is right"),
        (lambda a, b: ((a + b) * np.linalg.norm(a), (a + b) * np.linalg.norm(b)), "with speeds of"),
        (lambda a, b: (np.sign(a + b) * abs(a), np.sign(a + b) * abs(b)), "the parents' sum"),
        (lambda a, b: a + b, "two velocities"),
    ],
)
def test_the_code_exercise_says_what_is_wrong(velocities, words):
    assert words in notes(lesson.mark_child_velocities(velocities))
