"""The descent and the three-model search, on echoes that are known in closed form."""

import signal

import numpy as np
import pytest

from swarmbeam import load_study
from swarmbeam.problems.fullwave.descent import Descent
from swarmbeam.problems.fullwave.e_patch import EPatchProblem
from swarmbeam.problems.fullwave.problem import decibels
from swarmbeam.runs.run import Run

MATCHED = 12, -7, 4
SLOPES = np.array([[0.05, 0.02j], [0.04j, -0.03], [0.02 - 0.02j, 0.06j]])


def echoes_of(designs):
    """Two echoes, which vanish at MATCHED and are nearly total far from it."""
    return np.tanh((np.reshape(designs, (-1, 3)) - MATCHED) @ SLOPES)


def test_the_descent_reaches_a_distant_match_in_few_simulations():
    descent = Descent(echoes_of, lambda design: True, 3)
    assert decibels(echoes_of([(-4, 5, -6)])).max() > -1
    assert descent.run((-4, 5, -6), stride=2, enough_db=-60) == MATCHED
    assert len(descent.seen) < 40


def test_the_descent_simulates_only_what_fits():
    descent = Descent(echoes_of, lambda design: design[0] <= 9, 3)
    assert descent.run((0, 0, 0), stride=2, enough_db=-60)[0] == 9
    assert max(design[0] for design in descent.seen) == 9


class Imitation(EPatchProblem):
    """A patch whose cheaper models would put every edge one or two steps from its place."""

    EDGES = np.array([25, 36, -14, 4, 30, 19])
    ERRORS = (("rough", 2), ("coarse", 1), ("fine", 0))
    SLOPES = np.random.default_rng(0).normal(0, 0.06, (6, 2, 2)) @ [1, 1j]

    def __init__(self, **search):
        super().__init__(load_study("e-patch").replace(e_patch={"s11_db": -20}, search=search))
        self.simulated = {model: set() for model, _ in self.ERRORS}

    def echoes(self, points, model):
        designs = [self.steps(x) for x in points]
        self.simulated[model].update(designs)
        off = np.reshape(designs, (-1, 6)) - self.EDGES + dict(self.ERRORS)[model]
        return np.tanh(off @ self.SLOPES)

    def verdict(self, x):
        return decibels(self.echoes([x], "fine")).max() <= self.goal_db


@pytest.mark.parametrize("seed", range(3))
def test_the_coarse_models_error_is_taken_off_with_few_fine_runs(seed):
    problem = Imitation(seed=seed)
    run = Run(problem)
    assert run.advance() == "met"
    assert problem.verdict(run.position)
    assert 2 <= len(problem.simulated["fine"]) <= 3  # the first is the coarse model's mistake


@pytest.mark.parametrize("budget", [31, 45, 60])
def test_the_polish_keeps_to_the_budget(budget):
    problem = Imitation(evaluations=budget)
    run = Run(problem)
    run.advance()
    assert run.evaluations <= budget
    # The verdict that ends a step is not an evaluation.
    assert sum(map(len, problem.simulated.values())) <= budget + run.iteration


def test_a_search_resumes_after_any_step(tmp_path):
    whole = Run(Imitation())
    whole.advance()
    for steps in range(1, whole.iteration):
        first, resumed = Run(Imitation()), Run(Imitation())
        first.step(steps - 1)
        first.advance(lambda run: signal.raise_signal(signal.SIGINT), tmp_path / f"{steps}.json")
        assert not first.done
        resumed.advance(path=tmp_path / f"{steps}.json")
        assert (resumed.history, resumed.met) == (whole.history, True)


def test_a_finished_checkpoint_of_release_1_is_still_met(tmp_path, monkeypatch):
    with monkeypatch.context() as release_1:
        release_1.setattr(Imitation, "SAVED", ("made",))
        Run(Imitation()).advance(path=tmp_path / "saved.json")
    resumed = Run(Imitation())
    resumed.advance(path=tmp_path / "saved.json")
    assert resumed.met
