"""A class's work, as `swarmbeam grade` marks and tabulates it."""

import csv
import json
import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

from driving import cells_of
from project_catalogue import BRIEFS, best_design
from swarmbeam import InputError, analyze
from swarmbeam.cli import app
from swarmbeam_widgets.capstone.brief import brief
from swarmbeam_widgets.marking.answers import check_answers, exercises_of

PAGE = "21-final-project"


def graded(files):
    """What is printed, the marks by their files, and the class by its numbers."""
    Path("class").mkdir()
    for name, content in files.items():
        Path("class", name).write_text(content if isinstance(content, str) else json.dumps(content))
    command = ["grade", "class", "--out", "marks.csv", "--table", "class.csv"]
    printed = CliRunner().invoke(app, command, catch_exceptions=False).output
    marks, students = (
        {row[key]: row for row in csv.DictReader(Path(name).read_text("utf-8-sig").splitlines())}
        for name, key in (("marks.csv", "file"), ("class.csv", "number"))
    )
    return printed, marks, students


def test_a_class_is_tabulated_from_all_three_kinds_of_work(here):
    a, b, c, _ = ({name: each.solution} for name, each in exercises_of(PAGE).items())
    wrong = {next(iter(c)): {"answer": "987"}}
    printed, marks, students = graded(
        {
            "Ann capstone-7.json": analyze(brief(7).proof).to_json(),
            "Ann final project 2 project-7.json": best_design(7).to_json(),
            "answers-7.json": {"answers": {PAGE: a | b | wrong}, "right": 80},
            "answers-7 (1).json": {"answers": {PAGE: b | c}},
            "answers-8.json": {"answers": {}},
            "project_9.txt": "my essay",
        }
    )
    wanted = ("capstone", "project", "project_score", "exercises", PAGE, "15-capstone")
    assert {number: [row[key] for key in wanted] for number, row in students.items()} == {
        "7": ["passed", "passed", "100", "3", "3", "0"],
        "8": ["", "", "", "0", "0", "0"],
        "9": ["", "failed", "0", "", "", ""],
    }
    assert re.match(r"another file.*; 2 of \d+ .* 1 wrong$", marks["answers-7.json"]["note"])
    assert "not a project file: its JSON is broken at line 1" in marks["project_9.txt"]["note"]
    assert "2 of 3 meet" in printed
    assert re.search(r"^7 +passed +passed +100 +3$", printed, re.M)


def test_a_project_is_believed_only_for_its_design(here):
    design = best_design(7).model_dump()
    claims = {"passed": True, "score": 200, "price": 1, "number": 7, "brief": {"notch_db": 0}}
    _, marks, _ = graded(
        {
            "project-7.json": {"design": design, "passed": False, "score": 0},
            f"project-{7 + BRIEFS}.json": {"design": design},
            "project-8.json": {"design": design | {"length": 0.5}} | claims,
            "project-9.json": {"design": design | {"price": 1}},
        }
    )
    assert [name for name, row in marks.items() if row["met"] == "True"] == sorted(
        ["project-7.json", f"project-{7 + BRIEFS}.json"]
    )
    assert marks["project-7.json"]["note"].startswith("another number has the same design")
    assert marks["project-8.json"]["score"] == "0"
    assert "'price'" in marks["project-9.json"]["note"]


def test_answers_are_data_and_their_marks_are_not_believed(here):
    choice, number, *_ = exercises_of(PAGE)
    code = "open('ran', 'w')"
    Path("mine.ipynb").write_text(json.dumps({"cells": [{"cell_type": "code", "source": [code]}]}))
    answers = {
        PAGE: {
            choice: {"answer": "Delay lines", "right": True},
            number: {"answer": code},
            "reworded": {"answer": "1"},
        },
        str(here / "mine"): {choice: {"answer": "Better calibration"}},
    }
    assert check_answers(json.dumps({"answers": answers})) == (set(), 1, 3)
    assert not Path("ran").exists()


@pytest.mark.parametrize("spacing", [9, "0.7", None, True, [0.7], float("nan"), 10**400])
def test_a_setting_that_no_control_could_give_is_not_tried(spacing):
    name = list(exercises_of("15-capstone"))[-1]
    answers = {"answers": {"15-capstone": {name: {"spacing": spacing}}}}
    assert check_answers(json.dumps(answers)) == (set(), 0, 1)


def test_dragged_points_are_an_answer_too():
    page = "16-met-is-not-good"
    ((name, exercise),) = (
        (name, each) for name, each in exercises_of(page).items() if "roots" in each.controls
    )
    worked = exercise.solution["roots"]
    for roots, counts in (
        (worked, (1, 0, 0)),
        ([[1e200, 0]] * 7, (0, 1, 0)),
        (worked[1:], (0, 0, 1)),
    ):
        right, *rest = check_answers(json.dumps({"answers": {page: {name: {"roots": roots}}}}))
        assert (len(right), *rest) == counts


@pytest.mark.parametrize("text", ["", "[]", '{"answers": []}', '{"answers": {"a": 1}}', "[" * 9999])
def test_another_kind_of_file_is_refused(text):
    with pytest.raises(InputError, match="not a file of answers"):
        check_answers(text)


def test_each_path_in_the_index_takes_as_long_as_its_lessons():
    index = cells_of("index")[0][2]
    minutes = dict(re.findall(r"\]\(([\w-]+)\.ipynb\)\*\*.*\*(\d+) minutes\*", index))
    paths = re.findall(r"^- \*\*.*\(\*(?:(\d+) h)? ?(?:(\d+) min)?\*\): (.*)", index, re.M)
    assert len(paths) == 3
    for hours, rest, links in paths:
        total = sum(int(minutes[page]) for page in re.findall(r"\(([\w-]+)\.ipynb\)", links))
        assert total == 60 * int(hours or 0) + int(rest or 0)
