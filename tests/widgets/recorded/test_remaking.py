"""Remaking a recording replaces it with a whole one, or says why not and leaves it alone."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

from swarmbeam import compare, load_comparison, load_result, solve
from swarmbeam_widgets.recorded import __main__ as remaking

OLD = "the old recording"
COMMANDS = {
    "good-solve": "swarmbeam solve sphere --method pso",
    "good-miss": "swarmbeam solve sphere --method pso --evaluations 100",
    "good-comparison": "swarmbeam compare sphere --methods pso --runs 2 --workers 1",
    "curve": "swarmbeam curve broadside-15 --margins 0",
    "misspelt": "swarmbeam solve sphear",
    "crash": "json.no_such_module solve",  # Python's own failure has status 1, like a miss
    "last": "swarmbeam solve sphere",
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Stands in for the folder of recordings."""
    monkeypatch.setattr(remaking, "FOLDER", tmp_path)
    monkeypatch.setattr(remaking, "commands", lambda: COMMANDS)
    for name in COMMANDS:
        (tmp_path / f"{name}.json").write_text(OLD)
    return tmp_path


def changed(folder):
    """The files that are new, gone or different."""
    before = {f"{name}.json": OLD for name in COMMANDS}
    now = {path.name: path.read_text() for path in folder.iterdir()}
    return {name for name in before | now if before.get(name) != now.get(name)}


def pretend(monkeypatch, write, status):
    """In place of the command, `write` is called with the path after --out."""

    def run(words):
        write(Path(words[-1]))
        return subprocess.CompletedProcess(words, status)

    monkeypatch.setattr(subprocess, "run", run)


def press_ctrl_c(*progress):
    signal.raise_signal(signal.SIGINT)


def nothing(path):
    pass


def a_success(path):
    solve("sphere", method="pso").save(path)


def a_miss(path):
    solve("sphere", method="pso", evaluations=100).save(path)


def half_a_file(path):
    path.write_text('{"format": 1, "stu')


def an_interrupted_search(path):
    solve("sphere", method="pso", progress=press_ctrl_c).save(path)


def an_interrupted_comparison(path):
    compare("sphere", "pso", 2, workers=1, progress=press_ctrl_c).save(path)


def test_a_success_an_honest_miss_and_a_comparison_are_all_recorded(folder):
    assert remaking.main(["good"]) == 0
    assert changed(folder) == {"good-solve.json", "good-miss.json", "good-comparison.json"}
    assert load_result(folder / "good-solve.json").met
    assert not load_result(folder / "good-miss.json").met
    assert len(load_comparison(folder / "good-comparison.json").methods["pso"].runs) == 2


def test_a_curve_is_recorded(folder):
    assert remaking.main(["curve"]) == 0
    assert changed(folder) == {"curve.json"}


def test_no_name_means_every_recording(folder):
    assert remaking.chosen([]) == list(COMMANDS)


@pytest.mark.parametrize(("name", "status"), [("misspelt", 2), ("crash", 1)])
def test_a_command_that_fails_ends_the_remaking(folder, capsys, name, status):
    assert remaking.main([name, "last"]) == 1
    reason = f"its command wrote no file, and ended with status {status}"
    assert capsys.readouterr().err == f"error: {name}.json is left as it was: {reason}\n"
    assert not changed(folder)


@pytest.mark.parametrize(
    ("name", "write", "status", "reason"),
    [
        ("good-solve", nothing, 0, "wrote no file"),
        ("good-solve", half_a_file, 0, "not valid JSON"),
        ("good-solve", a_success, 1, "ended with status 1"),
        ("curve", half_a_file, 0, "not valid JSON"),
        ("curve", a_success, 0, "is not a swarmbeam curve"),
        ("good-miss", a_miss, -9, "ended with status -9"),
        ("good-miss", an_interrupted_search, 1, "was interrupted"),
        ("good-comparison", an_interrupted_comparison, 130, "was interrupted"),
    ],
)
def test_only_a_whole_file_from_a_command_that_ended_well_is_kept(
    folder, monkeypatch, capsys, name, write, status, reason
):
    pretend(monkeypatch, write, status)
    assert remaking.main([name]) == 1
    assert reason in capsys.readouterr().err
    assert not changed(folder)


def test_the_draft_of_a_killed_run_is_not_taken_for_a_new_one(folder):
    a_miss(folder / "crash.draft")
    assert remaking.main(["crash"]) == 1
    assert not changed(folder)


def test_ctrl_c_keeps_the_old_recording(folder, monkeypatch, capsys):
    def interrupted_at_the_end(path):
        press_ctrl_c()
        a_success(path)

    pretend(monkeypatch, interrupted_at_the_end, 0)
    assert remaking.main(["good"]) == 130
    assert "good-solve.json is left as it was: interrupted" in capsys.readouterr().err
    assert not changed(folder)


def test_an_unknown_name_is_refused_before_anything_is_made(folder, capsys):
    assert remaking.main(["good", "lost"]) == 2
    assert "unknown recording 'lost'; did you mean 'last'?" in capsys.readouterr().err
    assert not changed(folder)


def test_the_status_reaches_the_shell():
    command = sys.executable, "-m", "swarmbeam_widgets.recorded", "no-such-recording"
    ending = subprocess.run(command, capture_output=True, text=True)
    assert ending.returncode == 2
    assert ending.stderr.startswith("error: unknown recording 'no-such-recording'")
