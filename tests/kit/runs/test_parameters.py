"""No parameter passes in silence: it changes the run, or it warns that it does not.

The cases come from the methods' own declarations, so a new method or parameter is tested too.
"""

import subprocess
import sys
import warnings
from functools import cache

import numpy as np
import pytest

from swarmbeam import (
    Study,
    StudyWarning,
    compare,
    load_comparison,
    load_result,
    minimize,
    solve,
    start,
)
from swarmbeam.optimize.methods import METHODS, AllParameters

UNUSUAL = {
    "particles": 9,
    "iterations": 17,
    "inertia": 0.3,
    "final_inertia": 0.1,
    "cognitive": 0.7,
    "social": 0.8,
    "max_velocity": 0.05,
    "wall": "absorbing",
    "update": "synchronous",
    "topology": "ring",
    "tournament_size": 3,
    "elitism": False,
    "subpopulations": 2,
    "crossover": 0.3,
    "inbreeding": 0.1,
    "mutation": 0.4,
    "max_logit": 1.0,
    "inertia_chance": 0.6,
    "cognitive_chance": 0.2,
    "social_chance": 0.9,
    "max_flips": 2,
    "bits": 6,
    "archive": 2,
    "turbulence": 0.5,
    "turbulence_chance": 0.5,
}
"""For each parameter, a value that is not the usual one."""

STUDIES = {
    "real variables": {"function": {"name": "rastrigin", "dimensions": 6, "bounds": [-5, 5]}},
    "bits": {"thinning": {"elements": 40, "spacing": 0.5}},
    "several objectives": {"tradeoff": {"elements": 10, "spacing": 0.5}},
}
SHORT = {"particles": 12, "iterations": 25, "evaluations": 300}
PROBLEMS = [(name, need) for name, method in METHODS.items() for need in method.needs]
PROBLEMS += [("auto", "real variables"), ("auto", "bits")]
BECOMES = {
    ("pso", "tournament_size"): "tournament",
    ("pso-jin", "tournament_size"): "tournament",
    ("boolean", "mutation"): "boolean-avm",
}
"""The parameters that a method does not declare, and that make it another."""


def declared(method, need):
    if method == "auto":  # it has those of the swarm that it flies
        method = "binary" if need == "bits" else "tournament"
    keys = list(METHODS[method].parameters.model_fields)
    if need == "bits" and "bits" in keys:  # there is no real variable to write in bits
        keys.remove("bits")
    return keys


def foreign(method, need):
    others = [key for key in AllParameters.model_fields if key not in declared(method, need)]
    return [key for key in others if (method, key) not in BECOMES]


def unusual(method, key):
    if (method, key) == ("pso-jin", "update"):  # the one method for which the other is unusual
        return {key: "asynchronous"}
    return {key: UNUSUAL[key]}


def study_for(method, need="real variables", **search):
    return Study(**STUDIES[need], search=SHORT | {"method": method} | search)


def heard(function, *arguments, **keywords):
    """What a call returns, and the texts of its StudyWarnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        outcome = function(*arguments, **keywords)
    return outcome, [str(each.message) for each in caught if each.category is StudyWarning]


def flown(method, need="real variables", **search):
    """Where the particles ended, the result, and the warnings."""
    run, said = heard(start, study_for(method, need, **search))
    result = run.finish()
    assert [text for text in result.warnings if text in said] == said
    return run.swarm.position.tolist(), result, said


@cache
def usual_positions(method, need):
    return flown(method, need)[0]


def test_every_parameter_has_an_unusual_value_and_a_method_that_declares_it():
    of_some_method = {key for method, need in PROBLEMS for key in declared(method, need)}
    assert set(UNUSUAL) == set(AllParameters.model_fields) == of_some_method


@pytest.mark.parametrize(
    ("method", "need", "key"), [(*each, key) for each in PROBLEMS for key in declared(*each)]
)
def test_a_parameter_that_a_method_declares_changes_its_run(method, need, key):
    positions, result, said = flown(method, need, **unusual(method, key))
    assert positions != usual_positions(method, need)
    assert (result.method, said) == (method, [])


@pytest.mark.parametrize(
    ("method", "need", "key"), [(*each, key) for each in PROBLEMS for key in foreign(*each)]
)
def test_any_other_parameter_changes_nothing_and_warns(method, need, key):
    positions, result, said = flown(method, need, **unusual(method, key))
    assert positions == usual_positions(method, need)
    assert result.method == method
    assert said == [f"search.{key} has no effect: {method} does not use it here"]


@pytest.mark.parametrize(("method", "key"), BECOMES)
def test_a_parameter_that_makes_another_method_is_named_in_the_result(method, key):
    positions, result, said = flown(method, **unusual(method, key))
    assert positions != usual_positions(method, "real variables")
    assert result.method == BECOMES[method, key]
    assert said == [f"with these parameters, {method} is the method '{result.method}'"]


@pytest.mark.parametrize(
    ("method", "search", "other"),
    [
        ("pso", {"tournament_size": 2}, "tournament"),
        ("tournament", {"tournament_size": 0}, "pso"),
        ("tournament", {"tournament_size": 1}, "pso"),
        ("boolean", {"mutation": 0.1}, "boolean-avm"),
        ("boolean-avm", {"mutation": 0}, "boolean"),
    ],
)
def test_the_method_that_is_named_makes_the_same_run(method, search, other):
    positions, result, said = flown(method, **search)
    assert positions == usual_positions(other, "real variables")
    assert result.method == other
    assert said == [f"with these parameters, {method} is the method '{other}'"]


def by_solve(method, **search):
    result = solve(study_for(method), **search)
    return result.history, result.warnings


def by_compare(method, **search):
    comparison = compare(study_for("auto"), method, 2, workers=1, **search)
    return comparison.methods[method].band, comparison.warnings


def by_minimize(method, **search):
    found = minimize(lambda x: np.sum(x**2), [(-5, 5)] * 6, method=method, **SHORT, **search)
    return found.history, None  # its outcome keeps no warnings


@pytest.mark.parametrize("way_in", [by_solve, by_compare, by_minimize])
@pytest.mark.parametrize(
    ("method", "search", "changes", "expected"),
    [
        ("pso", {"inertia": 0.3}, True, []),
        ("boolean", {"bits": 6}, True, []),
        ("ga", {"inertia": 0.3}, False, ["search.inertia has no effect: ga does not use it here"]),
        (
            "pso",
            {"tournament_size": 2},
            True,
            ["with these parameters, pso is the method 'tournament'"],
        ),
    ],
)
def test_every_function_takes_parameters_and_warns(way_in, method, search, changes, expected):
    (costs, kept), said = heard(way_in, method, **search)
    assert said == expected
    assert kept in (None, expected)
    assert (costs != way_in(method)[0]) == changes


def test_a_comparison_warns_of_the_method_that_ignores_a_parameter_and_no_other():
    _, said = heard(compare, study_for("auto", inertia=0.3), "pso,ga,breeding", 1, workers=1)
    assert said == ["search.inertia has no effect: ga does not use it here"]


def command_line(words):
    command = [sys.executable, "-m", "swarmbeam", *words.split()]
    return subprocess.run(command, capture_output=True, text=True).stderr.splitlines()


def test_solve_on_the_command_line_warns_and_names_the_method(here):
    study_for("auto").save("s.toml")
    changes = "--set search.tournament_size=2 --set search.archive=5"
    said = command_line(f"solve s.toml --method pso --seed 4 {changes} --out r.json")
    result = load_result("r.json")
    assert result.warnings == [
        "with these parameters, pso is the method 'tournament'",
        "search.archive has no effect: pso does not use it here",
    ]
    assert said == [f"warning: {text}" for text in result.warnings]
    assert result.method == "tournament"
    assert result.history == solve(study_for("tournament"), seed=4).history


def test_compare_on_the_command_line_warns(here):
    study_for("auto").save("s.toml")
    options = "--methods pso,ga --runs 1 --seed 4 --workers 1 --set search.inertia=0.3"
    said = command_line(f"compare s.toml {options} --out c.json")
    comparison = load_comparison("c.json")
    assert comparison.warnings == ["search.inertia has no effect: ga does not use it here"]
    assert said == [f"warning: {text}" for text in comparison.warnings]
    assert comparison.methods["ga"].runs[0].seed == 4
