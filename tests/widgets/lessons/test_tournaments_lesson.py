"""Lesson 05's instructions, on the seeds that a learner gets."""

import numpy as np
import pytest

from driving import notes, run_notebook, tried
from lesson_cells import drawn, edited, status, worked_answer
from swarmbeam import minimize, solve
from swarmbeam_widgets import recorded
from swarmbeam_widgets.lessons import tournaments as lesson

NAME = "05-tournament-and-elitism"


def test_selection_sees_heights():
    with tried(NAME, "top:place=0") as figure:
        assert "ranks 1 of 10, and leaves 1.90" in status(figure)
    with tried(NAME, "top:place=0.4") as figure:
        assert "leaves 0.50" in status(figure)
        assert figure.values()["place"] < np.abs(lesson.RIVALS).min()


def test_tournaments_of_four():
    copies = edited(NAME, "2, 60, 2000", "4, 60, 2000")["copies"]
    assert copies == pytest.approx(lesson.mean_copies(60, 4), abs=0.12)
    assert copies[0] == pytest.approx(4, abs=0.2)
    assert copies[30:].sum() < 0.07 * copies.sum()


def test_without_selection_the_goal_usually_takes_longer():
    with tried(NAME, "swarm:size=1") as figure:
        plain = figure.study()
        assert "Warning" not in status(figure)
    without, selected = (
        np.median([solve(study, seed=seed, evaluations=15_000).evaluations for seed in range(15)])
        for study in (plain, figure.study())
    )
    assert without > selected
    many = recorded.comparison("lanza-rastrigin").methods
    assert 1.7 < many["pso"].mean_evaluations / many["tournament"].mean_evaluations < 2


def test_the_whole_method_flies_the_engines_path():
    names, engine = run_notebook(NAME)[0], []
    minimize(
        names["rastrigin"],
        [(-5.12, 5.12)] * 10,
        method="tournament",
        particles=40,
        iterations=30,
        update="synchronous",
        wall="absorbing",
        elitism=False,
        callback=lambda run: engine.append(run.cost),
    )
    assert names["fly"](names["rastrigin"], 2)[1][:30] == pytest.approx(engine)


def test_the_columns_collapse_only_with_selection():
    names, elitist = run_notebook(NAME)[0], worked_answer(NAME, "tournament")
    plain, selected, kept = (
        names["fly"](names["rastrigin"], **settings)[0][-1].std(axis=0).mean()
        for settings in ({"size": 1}, {"size": 2}, {"size": 2, "select": elitist})
    )
    assert max(selected, kept) < 0.01 < 0.3 < plain


def test_a_copy_needs_the_winners_memory():
    names = run_notebook(NAME)[0]
    plain, selected = (costs[-1] for costs in names["trials"].values())
    assert 500 < plain / selected < 2000
    assert names["median_costs"](size=2, whole=False)[-1] > 1000 * plain


def test_large_tournaments_are_shown_only_when_asked_for():
    with tried(NAME, "diversity:size=8") as figure:
        plain, large = (drawn(figure, "cost", name)[1] for name in ("no tournaments", "of 8"))
    assert large[2] < plain[2]
    assert large[-1] > plain[-1]
    assert figure.values() == {"size": 1}


def by_row(cost, entrants, pick=np.argmin):
    return np.array([row[pick(cost[row])] for row in entrants])


def elitist(cost, entrants, place=np.argmax, always=False):
    won = by_row(cost, entrants)
    if always or cost.argmin() not in won:
        won[place(cost[won])] = cost.argmin()
    return won


@pytest.mark.parametrize(
    ("tournament", "words"),
    [
        (elitist, "Right"),
        (by_row, "has been lost"),
        (lambda cost, entrants: by_row(cost, entrants, np.argmax), "lowest cost should win"),
        (lambda cost, entrants: cost[entrants].argmin(axis=1), "places within a row"),
        (lambda cost, entrants: cost[entrants].min(axis=1), "a particle's number"),
        (lambda cost, entrants: elitist(cost, entrants, always=True), "won a place already"),
        (lambda cost, entrants: elitist(cost, entrants, np.argmin), "with the highest cost"),
    ],
)
def test_the_code_exercise_says_what_is_wrong(tournament, words):
    assert words in notes(lesson.mark_tournament(tournament))
