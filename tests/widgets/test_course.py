"""What holds for every lesson."""

import json
import re

import ipywidgets as ui
import pytest

from driving import CONTROLS, named, other_values, parts, run_notebook
from swarmbeam_widgets.apps.exercise import Exercise
from swarmbeam_widgets.apps.experiment import Experiment
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.serving.hosting import notebooks
from swarmbeam_widgets.serving.lab import copy_notebooks
from swarmbeam_widgets.ui.shell import shared
from swarmbeam_widgets.ui.text_area import TextArea

PAGES = sorted(notebooks().glob("*.ipynb"))
LESSONS = [path.stem for path in PAGES if path.stem[0].isdigit()]
CONTENTS = json.loads(shared("contents.json"))


def in_lesson(name, kind):
    return [part for widget in run_notebook(name)[1] for part in parts(widget, kind)]


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_no_outputs_are_stored_and_links_lead_somewhere(path):
    cells = json.loads(path.read_text("utf-8"))["cells"]
    assert not any(cell.get("outputs") for cell in cells)
    prose = "".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
    links = re.findall(r"\]\(([^)]+)\)", prose)
    assert links
    assert [link for link in links if not (path.parent / link).exists()] == []


@pytest.mark.parametrize("name", LESSONS)
def test_exercises_reject_a_wrong_answer_and_accept_the_worked_one(name):
    exercises = in_lesson(name, Exercise)
    assert len(exercises) >= 4  # a prediction, and three at the end
    listed = next(row for rows in CONTENTS["parts"].values() for row in rows if row["page"] == name)
    assert (
        listed["exercises"] == len({exercise.kept.name for exercise in exercises}) == len(exercises)
    )
    for exercise in exercises:
        assert not exercise.check()
        answer = exercise.controls.get("answer")
        for wrong in getattr(answer, "options", ["-987654"] * bool(answer)):
            assert exercise.check(answer=wrong) == (wrong == exercise.solution["answer"])
        before = {key: control.value for key, control in exercise.controls.items()}
        for key, value in exercise.solution.items():
            exercise.controls[key].value = value
        for button in exercise.buttons:
            button.click()
        assert exercise.feedback.text.startswith("Right"), exercise.feedback.text
        assert exercise.aside.text
        for key, value in before.items():
            exercise.controls[key].value = value


@pytest.mark.parametrize("name", LESSONS)
def test_every_control_redraws_its_picture(name):
    for app in in_lesson(name, (Explorer, Playground)):
        app.view.receive({"painted": app.view.frame["number"]})
        for control in parts(app, CONTROLS):
            first = control.value
            for value in other_values(control) if control.description != "Speed" else []:
                number = app.view.frame["number"]
                control.value = value
                if isinstance(app, Playground):
                    app.player.step_button.click()
                    assert app.scene.iteration
                assert app.view.frame["number"] > number
                assert app.view.frame["plots"]
                assert "unexpectedly" not in app.view.frame["status"]
            control.value = first


@pytest.mark.parametrize("name", LESSONS)
def test_every_recorded_experiment_shows(name):
    for experiment in in_lesson(name, Experiment):
        for title in reversed(experiment.choice.options):
            experiment.choice.value = title
            assert "<pre>swarmbeam compare" in experiment.origin.value
            assert "swarmbeam compare" not in experiment.note.text
            assert set(experiment.view.frame["plots"]) == {"bands", "success"}


def test_the_bar_lists_what_the_index_does():
    index = "".join(
        json.loads((notebooks() / "index.ipynb").read_text("utf-8"))["cells"][0]["source"]
    )
    in_index = [
        (section.partition("\n")[0], title, page)
        for section in index.split("\n## ")[1:]
        for title, page in re.findall(r"\*\*\[(.+?)\]\((.+?)\.ipynb\)", section)
    ]
    sections = {"Dashboards": CONTENTS["dashboards"]} | CONTENTS["parts"]
    in_bar = [(name, row["title"], row["page"]) for name, rows in sections.items() for row in rows]
    assert in_bar == in_index
    assert {page for _, _, page in in_bar} == {path.stem for path in PAGES} - {"index"}


def test_an_experiment_runs_again_on_fresh_seeds():
    experiment = Experiment({"A bowl": "lanza-sphere"})
    before, experiment.runs.value = experiment.table.value, 2
    named(experiment, "Run it here").click()
    assert "Run just now" in experiment.note.text
    assert experiment.origin.layout.display == "none"
    assert experiment.table.value != before
    named(experiment, "Stop").click()
    assert not experiment.note.text


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_every_control_has_help(path):
    controls = in_lesson(path.stem, (*CONTROLS, ui.Button, TextArea))
    bare = [c for c in controls if not c.tooltip and not isinstance(c, ui.RadioButtons)]
    assert bare == []


def test_lab_never_overwrites_a_learners_edits(here):
    assert copy_notebooks(here) == []
    (here / "index.ipynb").write_text("mine")
    (here / "workbench.ipynb").unlink()
    assert [path.name for path in copy_notebooks(here)] == ["index.ipynb"]
    assert (here / "index.ipynb").read_text() == "mine"
    assert (here / "workbench.ipynb").exists()
