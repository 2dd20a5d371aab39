"""Lesson 04's instructions, on the seeds that a learner gets."""

import numpy as np
import pytest

from driving import notes, run_notebook, tried
from lesson_cells import drawn, edited, points_of, status
from swarmbeam.results.comparison import wilson_interval
from swarmbeam_widgets.lessons import pso_against_ga as lesson

NAME = "04-pso-against-ga"


def test_the_swarms_steps_shrink_near_the_answer_and_mutations_do_not():
    with tried(NAME, "top:a2=0.72,a3=0.36") as figure:
        assert "meets" in status(figure)
        near = [np.ptp(drawn(figure, "map", name)[0]) for name in ("swarm", "mutation")]
    assert "above the mask" in status(figure)
    far = [np.ptp(drawn(figure, "map", name)[0]) for name in ("swarm", "mutation")]
    assert near[0] < far[0] / 4
    assert near[1] == pytest.approx(far[1])


def test_each_label_is_nearest_to_its_own_ring():
    with tried(NAME, "top:a2=0.72,a3=0.36") as figure:
        plot = figure.view.frame["plots"]["map"]
    x, y = points_of(plot["marks"][-1])
    for own, grip in enumerate(plot["grips"]):
        assert np.hypot(x - grip["x"], y - grip["y"]).argmin() == own


@pytest.mark.parametrize("cell", [(10, 50), (40, 15), (55, 30)])
def test_the_map_agrees_with_the_verdict(cell):
    result = lesson.tapered([1, *(np.array(cell) + 0.5) / 60], lesson.LIMIT_DB, lesson.BEAM_DEG)
    excess_db = lesson.landscape()[cell] - lesson.LIMIT_DB
    assert excess_db == pytest.approx(result.worst_violation_db, abs=0.05)


def test_the_two_methods_on_the_bowl():
    names = run_notebook(NAME)[0]
    bowl, genetic, swarm, best = (names[key] for key in ("bowl", "genetic", "swarm", "best"))
    unmutated = bowl(genetic(bowl, 5, mutation=0))
    assert unmutated[19] == unmutated[-1] > 10 * best[-1]
    assert bowl(swarm(bowl, 5))[-1] < best[-1] / 1e4
    assert bowl(swarm(bowl, 5, inertia=1))[-1] > best[-1]


@pytest.mark.parametrize(("limit_db", "met"), [(-28, [True, True]), (-32, [True, False])])
def test_the_two_methods_on_the_antenna(limit_db, met):
    names = edited(NAME, "-28, 11", f"{limit_db}, 11")
    assert [lesson.tapered(half, limit_db, 11).met for half in names["designs"].values()] == met


def test_four_runs_cannot_tell_the_methods_apart_and_thirty_can():
    names = run_notebook(NAME)[0]
    swarm, ga = (np.array(names["successes"](each, 30)) for each in names["methods"].values())
    for runs, apart in ((4, False), (30, True)):
        lowest = wilson_interval(swarm[:runs].sum(), runs)[0]
        assert (lowest > wilson_interval(ga[:runs].sum(), runs)[1]) == apart


def test_each_experiment_has_one_cost_and_the_same_legend():
    """A legend that grows would be laid over the curves."""
    figure, legends = lesson.experiments(), set()
    for title in figure.choice.options:
        figure.choice.value = title
        legends.add(tuple(mark["name"] for mark in figure.view.frame["plots"]["bands"]["marks"]))
    assert len(legends) == 1
    assert sum(title.startswith("3") for title in figure.choice.options) == 2


def in_place(first, second, swap):
    first[swap], second[swap] = second[swap], first[swap]
    return first, second


@pytest.mark.parametrize(
    ("crossover", "words"),
    [
        (lambda a, b, swap: (np.where(swap, b, a), np.where(swap, a, b)), "Right"),
        (lambda a, b, swap: (np.where(swap, b, a), b), "is lost"),
        (lambda a, b, swap: ((a + b) / 2, (a + b) / 2), "neither parent"),
        (lambda a, b, swap: (a, b), "where swap is true"),
        (lambda a, b, swap: np.where(swap, b, a), "two children"),
        (in_place, "changes the parents"),
    ],
)
def test_the_code_exercise_says_what_is_wrong(crossover, words):
    assert words in notes(lesson.mark_crossover(crossover))
