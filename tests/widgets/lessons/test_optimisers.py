"""The figures in the prose of lessons 03 to 06, and their NumPy against the engine."""

import numpy as np
import pytest

from driving import run_notebook
from swarmbeam import analyze, load_study, solve
from swarmbeam.optimize import boolean, swarm
from swarmbeam.problems.choose import problem_for
from swarmbeam_widgets import recorded
from swarmbeam_widgets.lessons import swarm_motion, tournaments


def summary(name, method="pso"):
    return recorded.comparison(name).methods[method]


@pytest.mark.parametrize("name", ["03-how-a-swarm-moves", "04-pso-against-ga"])
def test_the_numpy_optimiser_flies_the_engines_path(name):
    names = run_notebook(name)[0]
    assert names["best"] == pytest.approx(names["engine"])


def test_figures_of_lesson_03():
    assert summary("wall-absorbing").success_rate < 0.75
    assert (
        summary("topology-ring").mean_evaluations > 2 * summary("topology-global").mean_evaluations
    )
    updates = [
        summary(f"update-{kind}").mean_evaluations for kind in ("asynchronous", "synchronous")
    ]
    assert updates[0] == pytest.approx(updates[1], rel=0.1)
    costs, pulls, inertias = swarm_motion.final_costs(10), swarm_motion.PULLS, swarm_motion.INERTIAS
    beyond = pulls[:, None] > swarm_motion.steady_pull(inertias) + 0.3
    assert costs[beyond].min() > costs[~beyond].min() + 5
    assert not solve(swarm_motion.study("sphere", 2, inertia=1.0, iterations=300)).met


def test_figures_of_lesson_04():
    for name in ("tradeoff", "broadside-db", "broadside-linear", "null-linear"):
        pso, ga = summary(f"arce-{name}"), summary(f"arce-{name}", "ga")
        assert pso.mean_evaluations < (ga.mean_evaluations or np.inf) / 2.2
        assert pso.mean_seconds < (ga.mean_seconds or np.inf)
    assert summary("arce-null-db").success_rate == summary("arce-null-db", "ga").success_rate == 0
    assert (summary("arce-null-linear").success_rate, len(summary("arce-null-db").runs)) == (1, 24)


def test_the_numpy_tournament_is_the_engines():
    names, rng = run_notebook("05-tournament-and-elitism")[0], np.random.default_rng(1)
    assert names["copies"] == pytest.approx(names["formula"], abs=0.1)
    cost, draws, tags = rng.random(60), rng.random((60, 2)), np.arange(60.0)[:, None]
    flock = swarm.Swarm(
        tags, tags.copy(), cost.copy(), tags.copy(), cost.copy(), cost[:1], cost[:1]
    )
    swarm.tournament(flock, draws, False)
    assert (flock.position[:, 0] == names["winners"](cost, (60 * draws).astype(int))).all()


def test_figures_of_lesson_05():
    saved, trapped = {}, []
    for name, published in tournaments.TABLE_2.items():
        ours = recorded.comparison(f"lanza-{name}").methods
        for method, (rate, evaluations) in published.items():
            assert ours[method].success_rate == pytest.approx(rate, abs=0.15)
            assert ours[method].mean_evaluations == pytest.approx(evaluations, rel=0.25)
        saved[name] = 1 - ours["tournament"].mean_evaluations / ours["pso"].mean_evaluations
        trapped.append(1 - ours["tournament"].success_rate)
    assert min(saved.values()) >= 0.4
    assert saved["rosenbrock"] == pytest.approx(0.75, abs=0.05)
    assert trapped[:2] == pytest.approx([1 / 7] * 2, abs=0.03)
    plain, large = (tournaments.spread_and_cost(size)[1] for size in (1, 8))
    assert large[2] < plain[2]
    assert large[-1] > plain[-1]


def test_the_numpy_boolean_velocity_is_the_engines():
    v, x, p, g, *chances = bits = np.random.default_rng(0).random((7, 500)) < 0.5
    ours = run_notebook("06-binary-swarms")[0]["boolean_velocity"](*bits)
    assert (ours == boolean.accelerate(swarm.Swarm(x, v, None, p, None, g, None), *chances)).all()


def test_figures_of_lesson_06():
    study = load_study("thinning-40")
    strings = np.arange(2**19)[:, None] >> np.arange(19) & 1
    beyond_reach = problem_for(study.replace(thinning={"sidelobe_db": -30})).objective()
    levels = beyond_reach.costs(strings)[0] - 30
    assert round(analyze(study).metrics["sidelobe_db"], 1) == -13.2
    assert (round(levels.min(), 1), np.count_nonzero(levels <= -17.5)) == (-17.9, 3)
    found = recorded.comparison("thinning").methods
    rates = [found[method].success_rate for method in ("boolean", "binary", "boolean-avm")]
    assert rates == pytest.approx([1 / 4, 1 / 2, 4 / 5], abs=0.05)
    assert min(found, key=lambda method: found[method].mean_evaluations) == "binary"
    assert recorded.comparison("thinning").study.search.evaluations < 0.02 * 2**19
