"""`auto` on a cost of which it knows nothing. tests/benchmarks/minimize.py has its peers."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import ortho_group

import swarmbeam
from swarmbeam import Study, solve, start

auto = partial(swarmbeam.minimize, method="auto")
BOX = [(-5, 5)] * 2


def rough(x):
    return np.sum(np.abs(x - 1) + 3 - 3 * np.cos(7 * (x - 1))) + 1


def test_it_follows_a_rotated_ridge_on_which_slopes_fail():
    rotation = ortho_group.rvs(6, random_state=0)

    def ridge(x):
        z = rotation @ (x - 1)
        return z[0] ** 2 + 100 * np.linalg.norm(z[1:])

    assert auto(ridge, [(-5, 5)] * 6, evaluations=12_000, target=1e-6).stopped == "target"


def test_a_function_study_finds_rastrigins_least_value():
    function = {"name": "rastrigin", "dimensions": 10, "bounds": [-4, 6], "target": 1e-6}
    assert solve(Study(function=function), evaluations=30_000).met


@pytest.mark.parametrize("budget", [1, 2, 31, 100, 1401, 1600, 2500])
def test_the_budget_is_spent_exactly(budget):
    calls = []
    found = auto(lambda x: calls.append(x) or rough(x), BOX, evaluations=budget)
    assert len(calls) == found.evaluations == budget
    assert found.cost == min(map(rough, calls))
    assert np.abs(calls).max() <= 5


def test_it_resumes_from_any_turn_to_the_same_end(here):
    turns = set()

    def press(run):
        turns.add(run.problem.turn and run.problem.turn["name"])
        if run.iteration % 7 == 0:
            signal.raise_signal(signal.SIGINT)

    search = {"evaluations": 2500, "constraints": lambda x: x[0] < 3}
    while (found := auto(rough, BOX, callback=press, checkpoint="c", **search)).stopped != "budget":
        pass
    assert turns == {None, "shade", "wide", "narrow"}
    whole = auto(rough, BOX, **search)
    assert (found.history, found.x.tolist()) == (whole.history, whole.x.tolist())


def test_stepping_a_function_study_changes_nothing():
    function = {"name": "griewank", "dimensions": 2, "bounds": [-90, 60], "target": -1}
    study = Study(function=function, search={"evaluations": 3000})
    run = start(study)
    while not run.done:
        run.step(3)
        run.result()
    assert run.result().history == solve(study).history


def test_a_checkpoint_from_when_every_attempt_was_a_swarm_resumes(here):
    # It was saved in the second attempt, and has no `turn`.
    Path("c").write_bytes(Path(__file__).with_name("second-swarm.json").read_bytes())
    before = json.loads(json.loads(Path("c").read_text())["state"])
    assert before["run"]["attempt"] > 0
    found = auto(rough, BOX, particles=4, iterations=5, evaluations=3000, checkpoint="c")
    assert found.history[:2] == [tuple(row) for row in before["run"]["earlier"][:2]]
    assert found.evaluations == 3000
    assert found.cost < 1 + 1e-6 < before["problem"]["best_cost"]


def test_an_executor_gives_the_same_answer():
    alone = auto(rough, BOX, update="synchronous", evaluations=1500)
    with ThreadPoolExecutor(2) as pool:
        assert auto(rough, BOX, executor=pool, evaluations=1500).history == alone.history


@pytest.mark.parametrize("outside", ["constraint", np.nan, np.inf])
def test_it_finds_a_best_on_the_edge_of_a_small_ball(outside):
    def cost(x):
        return x.sum() if x @ x <= 1 else outside

    rules = [lambda x: 1 - x @ x] if outside == "constraint" else []
    found = auto(cost, [(-5, 5)] * 4, constraints=rules, start=np.zeros(4), evaluations=4000)
    assert found.cost == pytest.approx(-2, abs=1e-3)


def test_it_ends_when_only_the_start_is_allowed():
    found = auto(rough, BOX, constraints=lambda x: not x.any(), start=[0, 0], evaluations=2000)
    assert found.x.tolist() == [0, 0]


def test_it_makes_headway_among_hundreds_of_variables():
    found = auto(lambda x: np.abs(x - 1).max() + np.abs(x - 1).mean(), [(-5, 5)] * 300)
    assert found.cost < 4  # 8.6 at a random point
