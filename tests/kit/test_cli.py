import json
import socket

import pytest

import plain
from swarmbeam import cases, load_result, load_study


def test_cases(run):
    status, text = run("cases")
    assert (status, [line.split()[0] for line in text.splitlines()]) == (0, cases())


def test_solve_writes_the_result_file(run, here):
    status, text = run("solve steered-null-30 --seed 3 --out r.json")
    data = json.loads((here / "r.json").read_text())
    assert status == 0
    assert ": met" in text
    assert (data["format"], data["method"], data["seed"], data["met"]) == (1, "auto", 3, True)
    assert {"study", "evaluations", "seconds", "history", "versions"} <= set(data)
    assert set(data["beams"][0]["elements"][0]) == {"x", "y", "z", "amplitude", "phase_deg"}
    assert plain.violation(data) <= 0.05
    assert json.loads(load_result("r.json").to_json()) == data


def test_a_search_that_falls_short_exits_with_one_and_keeps_its_design(run):
    status, text = run("solve steered-null-30 --method pso --evaluations 200 --out r.json")
    assert status == 1
    assert "Misses:" in text
    assert not load_result("r.json").met


def test_analyze_takes_uniform_weights_or_a_file(run, here):
    assert "Directivity: 11.76 dBi" in run("analyze broadside-15")[1]
    run("solve broadside-15 --out r.json")
    (here / "w.csv").write_text(load_result("r.json").to_csv())
    assert run("analyze broadside-15 --weights w.csv --out a.json")[0] == 0
    assert load_result("a.json").weights == pytest.approx(load_result("r.json").weights)


def test_bound(run, here):
    load_study("broadside-15").replace(array={"elements": 6}).save("small.toml")
    assert run("bound small.toml --out b.json")[0] == 0
    data = json.loads((here / "b.json").read_text())
    assert data["possible"] is False
    assert data["margin_db"] < 0


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve missing.toml", "cannot read missing.toml"),
        ("solve .", "cannot read ."),
        ("solve broadside-15 --method psso", "did you mean 'pso'"),
        ("solve broadside-15 --seed -1", "seed"),
        ("solve broadside-15 --evaluations 0", "evaluations"),
        ("solve broadside-15 --out nowhere/r.json", "there is no folder"),
        ("analyze broadside-15 --weights none.csv", "cannot read none.csv"),
    ],
)
def test_bad_input_exits_with_two(run, command, message):
    status, text = run(command)
    assert status == 2
    assert message in text
    assert text.count("\n") == 1


def test_a_busy_port_gets_a_plain_message(run):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        status, text = run(f"serve --no-browser --port {busy.getsockname()[1]}")
    assert status == 2
    assert "choose another with --port" in text


def test_compare_and_changes_to_the_study(run, here):
    changes = "--set function.dimensions=3 --set search.wall=absorbing"
    status, text = run(
        f"compare sphere --methods pso,ga --runs 3 --workers 1 {changes} --out c.json"
    )
    data = json.loads((here / "c.json").read_text())
    assert (status, "95% interval" in text) == (0, True)
    assert data["methods"]["pso"]["success_rate"] == 1
    assert 0 < data["methods"]["pso"]["mean_evaluations"] < 10_000
    assert data["study"]["search"]["wall"] == "absorbing"


def test_a_goal_and_its_ceiling(run):
    status, text = run("solve broadside-15 --goal eirp --out r.json")
    goal = load_result("r.json").goal
    assert (status, goal.name) == (0, "eirp")
    assert f"{goal.value_db:.2f} dB" in text
    assert f"{goal.ceiling_db:.2f} dB" in text


def test_curve(run, here):
    status, text = run("curve broadside-15 --out c.json")
    points = json.loads((here / "c.json").read_text())["points"]
    assert status == 0
    assert len(text.splitlines()) > len(points) > 3
    assert points[0]["value_db"] == pytest.approx(-1.31, abs=0.02)
