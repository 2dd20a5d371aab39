"""Lesson 06's instructions, on the seeds that a learner gets."""

import numpy as np
import pytest

from driving import notes, run_notebook, tried
from lesson_cells import edited, status
from swarmbeam import solve, start
from swarmbeam_widgets.lessons import binary_swarms as lesson

NAME = "06-binary-swarms"


def side_lobes_db(figure):
    return float(status(figure).split()[-2])


def test_gaps_near_the_ends_lower_the_side_lobes_on_most_draws():
    with tried(NAME, "top:outer=6,inner=6") as figure:
        assert figure.view.frame["plots"]["array"]["title"].startswith("40 of 40")
        full_db = side_lobes_db(figure)
    with tried(NAME, "top:outer=1,inner=6") as figure:
        lower = []
        for seed in range(8):
            figure.controls["seed"].value = seed
            lower.append(side_lobes_db(figure) < full_db)
    assert lower[0]
    assert np.mean(lower) > 0.8


@pytest.mark.parametrize(("off", "level_db"), [("[14, 16]", -9.9), ("[2, 4]", -16.9)])
def test_the_cost_of_a_string(off, level_db):
    names = edited(NAME, "[14, 16]", off)
    engine = lesson.from_bits(names["bits"]).metrics["sidelobe_db"]
    assert names["side_lobes_db"](names["bits"]) == pytest.approx(engine, abs=0.02)
    assert round(engine, 1) == level_db


def test_the_sigmoid_swarm_flies_the_engines_path():
    names, run = run_notebook(NAME)[0], start(lesson.FORTY, method="binary", seed=0)
    for strings, _ in names["sigmoid_swarm"](names["side_lobes_db"])[:8]:
        run.step(1)
        assert (strings == run.swarm.position).all()


def ending(method, **settings):
    """The best string's side lobes, and how many of the swarm's bits differ from it."""
    names = run_notebook(NAME)[0]
    strings, best = names[method](names["side_lobes_db"], **settings)[-1]
    return round(names["side_lobes_db"](best), 2), np.count_nonzero(strings != best)


def test_a_damped_sigmoid_swarm_never_settles():
    level_db, differing = ending("sigmoid_swarm")
    assert level_db == -17.94  # the next best string has -17.89
    assert differing < 3
    level_db, differing = ending("sigmoid_swarm", inertia=0.5)
    assert level_db > -17.5
    assert differing > 40


def test_the_boolean_swarm_needs_its_mutation():
    assert ending("boolean_swarm")[0] < -17.5
    level_db, differing = ending("boolean_swarm", mutation=0)
    assert level_db > -17.5
    assert differing == 0


def test_the_speed_limit():
    limited = run_notebook(NAME)[0]["distance"]
    free = edited(NAME, "bool), 4, []", "bool), 100, []")["distance"]
    assert np.diff(limited).min() == -4
    assert free.index(0) + 1 < (limited.index(0) + 1) / 2


def test_the_engines_boolean_swarm_gets_stuck_and_the_others_do_not():
    with tried(NAME, "swarm:method=boolean") as figure:
        run = start(figure.study())
    run.step(20)
    assert not run.swarm.velocity.any()
    run.step(200)
    assert run.result().metrics["sidelobe_db"] == pytest.approx(-17.5 + 5, abs=0.3)
    with tried(NAME, "swarm:method=boolean-avm") as figure:
        assert solve(figure.study()).met
    assert solve(figure.study()).met


@pytest.mark.parametrize(
    ("draw_bits", "words"),
    [
        (lambda v, rng: rng.random(v.shape) > 1 / (1 + np.exp(v)), "Right"),
        (lambda v, rng: rng.random(v.shape) > 1 / (1 + np.exp(-v)), "are 1, not 88%"),
        (lambda v, rng: rng.random() < 1 / (1 + np.exp(-v)), "number of its own"),
        (lambda v, rng: rng.random(v.shape[1]) < 1 / (1 + np.exp(-v)), "number of its own"),
        (lambda v, rng: 1 / (1 + np.exp(-v)), "not its chance"),
    ],
)
def test_the_code_exercise_says_what_is_wrong(draw_bits, words):
    assert words in notes(lesson.mark_draw_bits(draw_bits))
