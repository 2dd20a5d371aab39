"""Lesson 03's particle, and what its text says will happen."""

import re

import numpy as np
import pytest

from driving import cells_of, named, notes, run_notebook, tried
from lesson_cells import edited, frame_of, points
from swarmbeam import InputError, solve
from swarmbeam_widgets.lessons import particle
from swarmbeam_widgets.lessons import swarm_motion as lesson

NAME = "03-how-a-swarm-moves"
TERMS = ("inertia", "cognitive", "social")
OWN_BEST, SWARMS_BEST = particle.START["p"][0], particle.START["g"][0]


def last_steps(app):
    return points(frame_of(app)["plots"]["trace"], "x").imag[-8:]


def test_the_arrows_are_the_equations_terms_in_its_colours():
    scene = lesson.one_particle()
    scene.controls["random"].value = False
    # Exercise 1, along the first axis.
    for grip, across in (("x", 2), ("v", 3), ("p", 4), ("g", -1)):
        scene.view.receive({"grip": [grip, across, 0]})
    plane = scene.view.frame["plots"]["plane"]
    arrows = np.array([points(plane, term)[:2] for term in TERMS])
    assert arrows.ravel() == pytest.approx([2, 2.7, 2.7, 4.2, 4.2, 1.95], abs=1e-6)
    colours = [mark["color"] for mark in plane["marks"] if mark["name"] in TERMS]
    assert re.findall(r"\\color\{(#\w+)\}", cells_of(NAME)[2][2]) == colours


def test_another_draw_lands_elsewhere_in_the_box():
    with tried(NAME, "particle:seed=7") as scene:
        again = scene.view.frame["plots"]["plane"]
    first = scene.view.frame["plots"]["plane"]
    assert abs(points(again, "lands") - points(first, "lands")) > 1
    for plane in (first, again):
        box, (landed,) = points(plane, "could land"), points(plane, "lands")
        assert box.real.min() < landed.real < box.real.max()
        assert box.imag.min() < landed.imag < box.imag.max()


def test_what_keeps_a_particle_moving():
    with tried(NAME, "particle:random=false") as scene:
        assert last_steps(scene) == pytest.approx((OWN_BEST + SWARMS_BEST) / 2, abs=0.05)
    with tried(NAME, "particle:p1=0.5,p2=-3") as scene:
        assert last_steps(scene) == pytest.approx(SWARMS_BEST, abs=0.5)
    with tried(NAME, "particle:inertia=0.9,pull=2") as scene:
        assert abs(last_steps(scene)).max() > 3 * particle.WIDTH
    assert 2 < np.ptp(last_steps(scene)) < particle.WIDTH


def test_the_swarm_settles_or_is_too_hot_or_too_cold():
    with tried(NAME, "swarm:inertia=1") as figure:
        assert solve(figure.study()).history.cost[-1] > 1
    with tried(NAME, "swarm:inertia=0.1,pull=0.5") as figure:
        assert solve(figure.study()).history.cost[-1] == pytest.approx(0.995, abs=0.01)  # next pit
    assert solve(figure.study()).met


def test_the_learners_rule_drives_its_figures():
    (path, flight) = edited(NAME, " + social", "", cells=2)["figures"]
    assert last_steps(path) == pytest.approx(OWN_BEST, abs=0.1)
    assert frame_of(flight)["status"].endswith("It ends at 1.82.")
    names = edited(NAME, "0.7 * v", "0.4 * v", cells=3)
    (_, flight, _) = names["figures"]
    assert names["best"][-1] < 1e-6 * names["engine"][-1]
    assert frame_of(flight)["status"].endswith("It ends at 0.995.")


def test_a_flight_is_played_back():
    names = edited(NAME, "iterations=100", "iterations=100")
    (flight,) = names["figures"]
    assert names["best"][-1] < 1e-6
    for button, iteration in (("Step", 1), ("Step", 2), ("Reset", 0)):
        named(flight, button).click()
        shown = points(frame_of(flight)["plots"]["land"], "particle")
        assert shown == pytest.approx(names["places"][iteration] @ [1, 1j], abs=1e-5)


def test_what_cannot_be_drawn_is_refused():
    names = run_notebook(NAME)[0]
    with pytest.raises(InputError, match="two dimensions"):
        lesson.replay(names["bowl"], *names["fly"](names["bowl"], 3, 5))
    with pytest.raises(InputError, match="new velocity"):
        lesson.show_path(lambda x, v, p, g, r1, r2: None)


def test_the_map_against_its_line():
    costs = lesson.final_costs(10)
    beyond = lesson.PULLS[:, None] - lesson.steady_pull(lesson.INERTIAS)
    among_the_best = costs < np.percentile(costs, 5)
    _, inertias = np.nonzero(among_the_best & (beyond > 0))
    assert len(inertias) > 0
    assert lesson.INERTIAS[inertias].max() < 0.25
    blind = np.random.default_rng(0).uniform(-100, 100, (2000, 10))
    at_random = np.log10(np.sum(blind**2, axis=1).min())
    assert np.median(costs[beyond > 0.6]) == pytest.approx(at_random, abs=0.5)
    assert np.mean(lesson.final_costs(2) < 2) > 0.95
    assert 0 < np.mean(lesson.final_costs(30) < 2) < 1 / 20


def test_rough_ground_punishes_the_bowls_best_setting():
    def usual_cost(*motion):
        study = lesson.study("rastrigin", 30, *motion, evaluations=20_000)
        return np.median([solve(study, seed=seed).history.cost[-1] for seed in range(10)])

    assert usual_cost() < usual_cost(0.45, 1.7)


def mirrored(x, low, high):
    return 2 * np.clip(x, low, high) - x


@pytest.mark.parametrize(
    ("answer", "told"),
    [
        (lambda x, v, low, high: (mirrored(x, low, high), v), "reverse that velocity"),
        (lambda x, v, low, high: (mirrored(x, low, high), -v), "inside the walls"),
        (lambda x, v, low, high: (mirrored(x, -np.inf, high), v), "should come back to"),
        (lambda x, v, low, high: (np.clip(x, low, high), v), "absorbing"),
        (lambda x, v, low, high: mirrored(x, low, high), "return x and v"),
    ],
)
def test_the_wall_is_told_its_mistake(answer, told):
    assert told in notes(lesson.mark_reflect(answer))


def test_the_learners_rule_designs_an_antenna():
    assert solve(lesson.on_an_antenna(run_notebook(NAME)[0]["mine"]).study()).met
