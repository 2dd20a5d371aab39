"""What holds for every lesson."""

import json
import re
import textwrap

import ipywidgets as ui
import numpy as np
import pytest

from driving import (
    CONTROLS,
    cells_of,
    named,
    notes,
    other_values,
    parts,
    rerun,
    run_notebook,
    tried,
    try_links,
)
from swarmbeam_widgets.apps.exercise import Exercise
from swarmbeam_widgets.apps.experiment import Experiment
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.serving.hosting import notebooks
from swarmbeam_widgets.serving.lab import copy_notebooks
from swarmbeam_widgets.ui.answer import values_of
from swarmbeam_widgets.ui.shell import shared
from swarmbeam_widgets.ui.text_area import TextArea

PAGES = sorted(notebooks().glob("*.ipynb"))
LESSONS = [path.stem for path in PAGES if path.stem[0].isdigit()]
TAUGHT = [name for name in LESSONS if name not in ("15-capstone", "21-final-project")]
CONTENTS = json.loads(shared("contents.json"))


def in_lesson(name, kind):
    return [part for widget in run_notebook(name)[1] for part in parts(widget, kind)]


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_no_outputs_are_stored_and_links_lead_somewhere(path):
    cells = json.loads(path.read_text("utf-8"))["cells"]
    assert not any(cell.get("outputs") for cell in cells)
    prose = "".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
    links = re.findall(r"\]\(([^)#][^)]*)\)", prose)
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
        handed_in = json.loads(json.dumps(exercise.kept.record["answers"]))
        assert values_of(exercise.controls, handed_in).items() >= exercise.solution.items()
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


@pytest.mark.parametrize("name", LESSONS)
def test_every_button_in_the_text_sets_its_figure(name):
    for link in try_links(name):
        with tried(name, link) as figure:
            assert "unexpectedly" not in figure.view.frame["status"]


@pytest.mark.parametrize("name", TAUGHT)
def test_a_lesson_has_a_scene_to_drag_and_cells_to_change(name):
    assert sum("live" in tags for _, tags, _ in cells_of(name)) >= 3
    view = in_lesson(name, (Explorer, Playground))[0].view
    view.receive({"painted": view.frame["number"]})
    grips = [
        (plot, grip) for plot in view.frame["plots"].values() for grip in plot.get("grips", [])
    ]
    assert grips
    controls = in_lesson(name, (Explorer, Playground))[0].controls.values()
    first = [control.value for control in controls]
    for plot, grip in grips:
        seen = set()
        for across, up in ((0.3, 0.8), (0.85, 0.35)):
            x, y = (
                np.interp(at, [0, 1], [a["low"], a["high"]])
                for at, a in ((across, plot["x"]), (up, plot["y"]))
            )
            view.receive({"grip": [grip["name"], x, y]})
            seen.add(str([control.value for control in controls]))
        assert len(seen) == 2, grip["name"]
    for control, value in zip(controls, first, strict=True):
        control.value = value


@pytest.mark.parametrize("name", TAUGHT)
def test_the_code_exercise_fails_as_given_and_passes_with_its_worked_answer(name):
    cells = cells_of(name)
    (at,) = (n for n, (_, tags, _) in enumerate(cells) if "exercise" in tags)
    question, given = cells[at - 1][2], cells[at][2]
    worked = textwrap.dedent(re.search(r"</summary>(.*?)</details>", question, re.S)[1])
    assert notes(rerun(name, given)).startswith("Not yet")
    assert notes(rerun(name, f"{worked}\n{given.splitlines()[-1]}")).startswith("Right")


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
