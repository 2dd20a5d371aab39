"""A student's own functions on a page."""

import pytest

from driving import named, notes, upload
from own_rules import excess, fly, stumble
from swarmbeam import InputError, load_study, solve
from swarmbeam_widgets import Race, Workbench
from swarmbeam_widgets.apps.playground import watch


def play(app, view):
    named(app, "Speed").label = "flat out"
    named(app, "Play").click()
    return view.frame["status"]


def test_a_rule_races_on_one_seed_and_on_many():
    race = Race("broadside-15", (fly, "pso"))
    named(race, "Method A").value = "ga"
    named(race, "Undo").click()
    needed = solve("broadside-15", method=fly).evaluations
    assert f"A: own:fly, met after {needed:,}" in play(race, race._view)
    named(race, "Seeds").value = 2
    named(race, "Race on many seeds").click()
    assert "own:fly</td><td>2</td>" in race._trials.table.value
    named(race, "Case").value = "thinning-40"
    assert race._scene.methods[0].function is fly
    with pytest.raises(InputError, match="unknown method 'fly'"):
        Race("broadside-15", ("fly", "pso"))


def test_an_error_shows_the_line_and_leaves_the_race_standing():
    race = Race("rastrigin", ("pso", stumble))
    named(race, "Evaluations").value = 3000
    assert "stumble failed at line 14, `return np.concatenate" in play(race, race._view)
    assert [run.evaluations >= 300 for run in race._scene.runs] == [True, True]


def test_the_playground_plays_a_rule_under_a_cost():
    playground = watch("broadside-15", fly, cost=excess, evaluations=600)
    named(playground, "Seed").value = 2
    assert "(own:fly, seed 2, 600 evaluations" in play(playground, playground.view)
    alone = solve("broadside-15", method=fly, cost=excess, seed=2, evaluations=600)
    assert playground.scene.result().history == alone.history


def test_a_page_opens_the_result_without_the_functions():
    found, bench = solve("broadside-15", method=fly, cost=excess, evaluations=600), Workbench()
    upload(bench, "Open…", "mine.json", found.to_json())
    assert bench.result.weights == pytest.approx(found.weights)
    assert (bench.result.method, bench.study.search.method) == ("own:fly", "auto")


@pytest.mark.parametrize("key", ["method", "cost"])
def test_a_name_in_a_visitors_file_is_never_looked_up(key):
    """Even that of a function which has run in this very process."""
    search = {"method": "pso", key: {"method": fly, "cost": excess}[key], "evaluations": 120}
    text = solve(load_study("broadside-15").replace(search=search)).study.to_toml()
    bench = Workbench()
    upload(bench, "Open…", "theirs.toml", text)
    assert "a file keeps only the name" in notes(bench)


def test_the_workbench_runs_a_cost_of_ones_own():
    def always_seven(level, upper, lower):
        return 7.0

    search = {"method": "pso", "cost": always_seven}
    bench = Workbench(load_study("broadside-15").replace(search=search))
    named(bench, "Step").click()
    assert named(bench, "Cost").label == "own:always_seven"
    assert bench.result.history.cost[-1] == 7
