"""Lesson 08's instructions, on the seeds that a learner gets."""

import numpy as np
import pytest

from driving import notes, parts, run_notebook, tried
from lesson_cells import drawn, edited, status
from swarmbeam import start
from swarmbeam.optimize import mopso
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.lessons import pareto_fronts as lesson
from swarmbeam_widgets.plots.layouts import front_of

NAME = "08-pareto-fronts"


def yours(figure):
    return np.ravel(drawn(figure, "front", "yours"))


def test_closed_gaps_and_uneven_gaps():
    with tried(NAME, "top:centre=0.48,second=0.48,third=0.48,outer=0.48") as figure:
        closed = yours(figure)
    with tried(NAME, "top:centre=2,second=1.6,third=1.3,outer=1.1") as figure:
        uneven = yours(figure)
        assert figure.view.frame["tone"] != "bad"
    even = yours(figure)
    assert closed[0] / even[0] == pytest.approx(3, abs=0.1)
    assert closed[1] < even[1]
    assert (uneven < even).all()


@pytest.mark.parametrize(
    ("element", "x", "gaps"),
    [
        (1, 2.0, [1, 1.5, 0.5, 1]),
        (1, 9.0, [1, 3.54, 0.48, 0.48]),
        (2, 1.6, [1, 0.62, 0.48, 1.9]),
        (0, -3.0, [0.48, 1.26, 1, 1]),
        (3, 9.0, [1, 1, 1, 2.5]),
    ],
)
def test_a_drag_moves_one_patch_and_pushes_those_in_its_way(element, x, gaps):
    assert lesson.gaps_after_drag([1, 1, 1, 1], element, x) == pytest.approx(gaps)


def test_the_random_arrays():
    names = run_notebook(NAME)[0]
    widths = names["f"][:, 0]
    assert (widths[names["on_front"](names["f"][:, :1])] == widths.min()).all()
    widths, levels = edited(NAME, "1.43, (100, 4)", "0.7, (100, 4)")["f"].T
    assert widths.min() > 20
    assert levels.max() < -10 < names["f"][:, 1].max()


def test_many_leaders_find_the_whole_front_and_one_finds_an_end():
    names = run_notebook(NAME)[0]
    particles, many = names["pareto_swarm"](names["leaders"])[-1]
    one = names["pareto_swarm"](lambda now, front: front[:, 1].argmin())[-1][1]
    assert not mopso.dominates(many[:, None], many).any()
    assert many[many[:, 0] < 10, 1].min() < -9.5
    assert np.median(particles[:, 0]) < 10 < 15 < many[:, 0].max()
    assert one[:, 0].min() > 11


def share_on_the_front(study):
    """Of the particles, in the second half of a run."""
    run, shares = start(study), []
    run.step(300)
    while not run.done:
        run.step(10)
        found = (run.optimiser.values[:, None] == run.optimiser.front).all(axis=2).any(axis=1)
        shares.append(np.mean(found & np.isfinite(run.swarm.cost)))
    return np.mean(shares)


def test_turbulence_keeps_particles_off_the_front():
    with tried(NAME, "search:turbulence_chance=0.5") as figure:
        shaken = share_on_the_front(figure.study())
    assert shaken == pytest.approx(1 / 40, abs=0.015)
    assert share_on_the_front(figure.study()) == pytest.approx(1 / 10, abs=0.04)


def depth_db(front):
    """How far down the front brings the side lobes, averaged over the plot's widths."""
    levels, widths = front.T[:, :, None]
    return np.where(widths <= np.linspace(6, 32, 261), -levels, 0).max(axis=0).mean()


def test_the_front_advances_in_jumps():
    study = lesson.growing_front().study()
    assert (study.aperiodic.sidelobe_db, study.aperiodic.null_width_deg) == (-9.9, 9.32)
    for seed in range(3):
        run, depths = start(study.replace(search={"seed": seed})), []
        for _ in range(200):
            run.step(1)
            depths.append(depth_db(run.optimiser.front))
        gains = np.sort(np.diff(depths))
        assert gains[-10:].sum() > gains.sum() / 2
        assert np.median(gains) < 0.01


def test_a_click_reaches_both_ends_of_the_front():
    (figure,) = parts(lesson.front(), Explorer)
    widths, levels = front_of(recorded.result("front"))
    for end in (widths.argmin(), widths.argmax()):
        figure.view.receive({"click": ["front", widths[end], levels[end]]})
        shown = float(status(figure).split()[1].rstrip("°,"))
        assert shown == pytest.approx(widths[end], abs=0.05)


def test_the_front_dominates_every_even_array():
    front = front_of(recorded.result("front")).T
    assert mopso.dominates(front[:, None], lesson.periodic()[1:].T).any(axis=0).all()


@pytest.mark.parametrize(
    ("dominates", "words"),
    [
        (lambda a, b: all(a <= b) and not all(a == b), "Right"),
        (lambda a, b: all(a < b), "ties in one"),
        (lambda a, b: all(a <= b), "better in nothing"),
        (lambda a, b: any(a < b), "pays for it"),
        (lambda a, b: mopso.dominates(a[:2], b[:2]), "third objective"),
        (lambda a, b: a < b, "a single True or False"),
    ],
)
def test_the_code_exercise_says_what_is_wrong(dominates, words):
    assert words in notes(lesson.mark_dominates(dominates))
