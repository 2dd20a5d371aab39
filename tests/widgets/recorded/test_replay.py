"""Every recording is what its command gives today.

The lessons' claims are checked against the recordings, so these tests tie them to the engine.
If one fails after a deliberate change, run `python -m swarmbeam_widgets.recorded NAME`.
"""

import shlex

import numpy as np
import pytest
import typer

from swarmbeam import analyze, cli, curve, solve, start
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.fullwave.models.e_patch import Shape
from swarmbeam.runs.comparison import ComparisonRun, one_run
from swarmbeam_widgets import recorded

SUBCOMMANDS = ("compare", "solve", "analyze", "curve")
STRETCH = 12
"""Iterations. Over so few, another processor's rounding seldom sends a swarm another way."""
STRETCHES = {"e_patch": 1}
"""Where each evaluation is a long simulation."""
REPLAYED_IN_FULL = ("function", "ground_plane")
"""The kinds of study whose runs are quick, and take the same path on every processor."""
SAME_VALUE_DB = {"gain": 0.1, "eirp": 0.4}
"""EIRP has many local optima, and rounding can decide which of them a climb ends on."""
LARGE = 100
"""Elements. With more, the climb for gain is cut short too, at a place that rounding can move."""


def made_by(*subcommands):
    commands = recorded.commands()
    return [name for name in commands if commands[name].split()[1] in subcommands]


def asked_for(name):
    """The study and the options of a recording's command, as the command line reads them."""
    _, subcommand, *words = shlex.split(recorded.commands()[name])
    command = typer.main.get_command(cli.app).commands[subcommand]
    options = command.make_context(subcommand, words).params
    search = {key: options.get(key) for key in ("method", "goal", "seed", "evaluations")}
    given = {key: value for key, value in search.items() if value is not None}
    return cli._load(options["study"], options["changes"]).replace(search=given), options


def close_to(costs):
    """Mask costs are sums in float32."""
    return pytest.approx(costs, rel=1e-3, abs=1e-7)


def climbs(study):
    """Newton's method takes other steps on another processor, so only its end can be compared."""
    search = study.search
    return bool(study.array) and search.method == "auto" and search.goal_name in SAME_VALUE_DB


def same_value(study, value_db):
    goal = "eirp" if study.radiators().count > LARGE else study.search.goal_name
    return pytest.approx(value_db, abs=SAME_VALUE_DB[goal])


def a_stretch_of(study, **search):
    run = start(study, **search)
    run.step(STRETCHES.get(study.kind, STRETCH))
    return run


def lowest_cost(run, evaluations):
    return min((cost for count, cost in run.history if count <= evaluations), default=np.inf)


def test_every_file_has_one_command_and_is_replayed():
    lines = []
    for path in recorded.FOLDER.glob("*.txt"):
        lines += path.read_text("utf-8").splitlines()
    names = [line.split(":")[0] for line in lines if line and not line.startswith("#")]
    files = [path.stem for path in recorded.FOLDER.glob("*.json")]
    assert sorted(names) == sorted(files) == sorted(made_by(*SUBCOMMANDS))


@pytest.mark.parametrize("name", made_by("solve", "analyze"))
def test_a_result_is_of_its_commands_study(name):
    study, _ = asked_for(name)
    old = recorded.result(name)
    assert old.study.to_dict() == study.to_dict()
    assert old.stopped != "interrupted"


@pytest.mark.parametrize("name", made_by("compare"))
def test_a_comparison_is_of_its_commands_study_methods_and_seeds(name):
    study, options = asked_for(name)
    new = ComparisonRun(study, options["methods"].split(","), options["runs"])
    old = recorded.comparison(name)
    assert old.study.to_dict() == new.study.to_dict()
    runs = [(method, run.seed) for method in old.methods for run in old.methods[method].runs]
    assert sorted(runs) == sorted(new.plan)


@pytest.mark.parametrize("name", made_by("compare"))
def test_a_comparison_repeats(name):
    old = recorded.comparison(name)
    for method, summary in old.methods.items():
        study = old.study.replace(search={"method": method})
        if study.kind in REPLAYED_IN_FULL:
            check_the_first_seed(study, summary.runs[0])
        elif climbs(study):
            new = solve(study, seed=summary.runs[0].seed)
            assert new.met == summary.runs[0].met
            assert new.goal.value_db == same_value(study, summary.runs[0].value_db)
        else:
            check_the_start_of_every_seed(study, summary)


def check_the_first_seed(study, old):
    new = one_run(study.replace(search={"seed": old.seed}).to_dict())
    assert (new["met"], new["evaluations"]) == (old.met, old.evaluations)
    assert new["cost"] == pytest.approx(old.cost, rel=1e-4)


def check_the_start_of_every_seed(study, summary):
    """No single run's history is recorded, only the quartiles over all the seeds."""
    runs = [a_stretch_of(study, seed=old.seed) for old in summary.runs]
    reached = min((run.evaluations for run in runs if not run.done), default=np.inf)
    band = summary.band
    assert band.evaluations[0] <= reached
    for index, evaluations in enumerate(band.evaluations):
        if evaluations <= reached:
            costs = [lowest_cost(run, evaluations) for run in runs]
            quartiles = band.low[index], band.median[index], band.high[index]
            lost = [each for each in quartiles if close_to(each) not in costs]
            # Each quartile is some seed's cost. Rounding may send one seed another way.
            assert len(lost) <= (len(runs) > 4), (evaluations, lost)


CLIMBS = [name for name in made_by("solve") if climbs(asked_for(name)[0])]


@pytest.mark.parametrize("name", CLIMBS)
def test_a_climb_ends_as_high_as_it_did(name):
    old = recorded.result(name)
    new = solve(old.study)
    assert new.met == old.met
    assert new.goal.value_db == same_value(old.study, old.goal.value_db)
    assert new.goal.ceiling_db == pytest.approx(old.goal.ceiling_db, abs=0.1)


@pytest.mark.parametrize("name", made_by("curve"))
def test_a_curve_repeats(name):
    study, _ = asked_for(name)
    old, new = recorded.curve(name), curve(study)
    assert old.study.to_dict() == new.study.to_dict()
    for before, now in zip(old.points, new.points, strict=True):
        assert now.margin_db == before.margin_db
        assert now.value_db == same_value(study, before.value_db)
        assert now.ceiling_db == pytest.approx(before.ceiling_db, abs=0.1)


@pytest.mark.parametrize("name", [name for name in made_by("solve") if name not in CLIMBS])
def test_a_search_starts_as_it_did(name):
    old = recorded.result(name)
    run = a_stretch_of(old.study)
    counts = [count for count in old.history.evaluations if count <= run.evaluations]
    assert counts
    assert [count for count, _ in run.history] == counts
    assert [cost for _, cost in run.history] == close_to(old.history.cost[: len(counts)])
    assert run.done == (old.evaluations <= run.evaluations)
    if run.done and old.beams:  # any design that is met at once has the same history: a zero
        assert run.result().weights == pytest.approx(old.weights, abs=1e-3)


@pytest.mark.parametrize("name", made_by("solve", "analyze"))
def test_a_design_is_judged_as_it_was(name):
    old = recorded.result(name)
    if old.study.array:
        check_the_weights(old)
    elif old.study.e_patch:
        check_the_resonances(old)
    else:
        check_the_metrics(old)


def check_the_weights(old):
    new = analyze(old.study, [beam.weights for beam in old.beams])
    assert new.met == old.met
    assert new.worst_violation_db == pytest.approx(old.worst_violation_db, abs=1e-3)
    for new_beam, old_beam in zip(new.beams, old.beams, strict=True):
        before, now = old_beam.metrics.model_dump(), new_beam.metrics.model_dump()
        for key, value in before.items():
            assert now[key] == pytest.approx(value, abs=0.01), key


def check_the_resonances(old):
    """On the coarse mesh. The fine one is slow, and the lesson's own tests use it."""
    new = problem_for(old.study).describe(Shape(**old.design), coarse=True)
    before = old.metrics["resonances_ghz"]
    assert new["metrics"]["resonances_ghz"] == pytest.approx(before, rel=0.03)


def check_the_metrics(old):
    study = old.study.replace(design=old.design)
    if study.ground_plane:  # the antenna over the cells is slow, and the lesson's own tests do it
        study = study.replace(ground_plane={"antenna": None})
    new = analyze(study)
    assert new.met == old.met
    assert new.metrics
    for key, value in new.metrics.items():
        assert value == pytest.approx(old.metrics[key], rel=1e-3, abs=1e-6), key
