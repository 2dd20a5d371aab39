"""Files that a released version saved. They must open whole for ever, so never write them again."""

import json
import shutil
import tomllib
from pathlib import Path

import pytest

from swarmbeam import (
    InputError,
    Study,
    compare,
    load_comparison,
    load_result,
    load_study,
    minimize,
    solve,
)

SAVED = Path(__file__).parent


def samples(pattern):
    paths = sorted(SAVED.glob(f"*/{pattern}"))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parent.name}-{p.stem}")


def assert_holds(now, then):
    """Keys may be added, and none may be lost."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_holds(now[key], value)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == then


@pytest.fixture
def copy(path, here):
    shutil.copytree(path.parent, here, dirs_exist_ok=True)
    return here / path.name


@samples("*.toml")
def test_a_study(copy):
    load_study(copy).save("again.toml")
    assert_holds(*(tomllib.loads(Path(name).read_text("utf-8")) for name in ("again.toml", copy)))


@samples("[rc][eo][sm]*.json")
def test_a_result_or_a_comparison(copy):
    (load_result if copy.name.startswith("result") else load_comparison)(copy).save("again.json")
    assert_holds(*(json.loads(Path(name).read_text("utf-8")) for name in ("again.json", copy)))


@samples("checkpoint-*.json")
def test_a_checkpoint_resumes(copy):
    saved = json.loads(copy.read_text("utf-8"))
    state = json.loads(saved["state"])
    if "comparison" in saved["of"]:
        found = compare(Study(**saved["of"]["comparison"]), "pso", 3, checkpoint=copy, workers=1)
        assert found.methods["pso"].runs[0].seconds == state["pso 0"]["seconds"]
    else:
        result = solve(Study(**saved["of"]), checkpoint=copy, workers=1)
        assert result.seconds > state["run"]["seconds"] > 100  # set so, to show that it resumed


@samples("minimize-checkpoint.json")
def test_a_checkpoint_of_minimize_resumes_for_its_own_function_alone(copy):
    search = {"bounds": [(-5, 5)] * 2, "particles": 4, "evaluations": 40, "checkpoint": copy}
    saved = json.loads(json.loads(copy.read_text("utf-8"))["state"])["problem"]
    assert minimize(lambda x: ((x - 1) ** 2).sum(), **search).cost == saved["best_cost"]
    with pytest.raises(InputError, match="the function differs"):
        minimize(lambda x: (x**2).sum(), **search)


@samples("result-planar.json")
def test_a_result_from_before_goals_was_the_first_design_met(copy):
    result = load_result(copy)
    assert result.goal.name == result.study.search.goal_name == "met"


@samples("checkpoint-mask.json")
def test_a_checkpoint_from_before_goals_ends_at_the_first_design_met(copy):
    study = Study(**json.loads(copy.read_text("utf-8"))["of"])
    assert solve(study, checkpoint=copy).goal.name == "met"
