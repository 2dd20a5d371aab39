"""Driving widgets without a browser."""

import ast
import json
import re
from contextlib import contextmanager
from functools import cache

import ipywidgets as ui

from swarmbeam_widgets.apps.scene_controls import TryLinks
from swarmbeam_widgets.serving.hosting import notebooks
from swarmbeam_widgets.ui.box import NumberBox
from swarmbeam_widgets.ui.page import Note
from swarmbeam_widgets.ui.transfer import Download, Upload

CONTROLS = (ui.IntSlider, ui.FloatSlider, NumberBox, ui.Dropdown, ui.Checkbox, ui.RadioButtons)


def parts(widget, kind=ui.Widget):
    """Every widget of a kind inside another."""
    found = [widget] if isinstance(widget, kind) else []
    return found + [p for child in getattr(widget, "children", ()) for p in parts(child, kind)]


def named(app, label):
    return next(part for part in parts(app) if getattr(part, "description", None) == label)


def other_values(control):
    """Values that a control does not have now: its extremes, or each of its options."""
    if hasattr(control, "options"):
        values = control._options_values
    elif isinstance(control, ui.Checkbox):
        values = [False, True]
    elif hasattr(control, "min"):
        values = [control.min, control.max]
    else:
        values = [control.value + (control.step or 1)]
    return [value for value in values if value != control.value]


@cache
def run_notebook(name):
    """The names that a notebook defines, and the widgets that its cells show."""
    names, shown = {}, []
    for cell in json.loads((notebooks() / f"{name}.ipynb").read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            shown.append(_run_cell("".join(cell["source"]), names))
    return names, [widget for widget in shown if isinstance(widget, ui.Widget)]


def _run_cell(source, names):
    *statements, last = ast.parse(source).body
    if not isinstance(last, ast.Expr):
        return exec(compile(source, "cell", "exec"), names)
    exec(compile(ast.Module(statements, []), "cell", "exec"), names)
    return eval(compile(ast.Expression(last.value), "cell", "eval"), names)


def cells_of(name):
    """Each cell's kind, tags and text."""
    cells = json.loads((notebooks() / f"{name}.ipynb").read_text("utf-8"))["cells"]
    return [(c["cell_type"], c["metadata"].get("tags", []), "".join(c["source"])) for c in cells]


def rerun(name, source):
    """What a cell of this text shows, with all that the notebook defines at hand."""
    return _run_cell(source, dict(run_notebook(name)[0]))


def try_links(name):
    """The targets of a lesson's links that set a figure, such as "top:count=8"."""
    prose = "".join(text for kind, _, text in cells_of(name) if kind == "markdown")
    return re.findall(r"\]\(#try:([^)]+)\)", prose)


@contextmanager
def tried(name, link):
    """The figure as a click on that link of the lesson leaves it. It is put back afterwards."""
    assert link in try_links(name)
    figure, _, settings = link.partition(":")
    shown = run_notebook(name)[1]
    (target,) = (each for app in shown for each in parts(app, TryLinks) if each.name == figure)
    target.follow(settings)
    try:
        yield target.figure
    finally:
        target.follow("")


def notes(app):
    return " ".join(note.text for note in parts(app, Note))


def upload(app, label, name, content):
    data = content.encode()
    button = next(part for part in parts(app, Upload) if part.label == label)
    button.receive({"name": name, "size": len(data)}, [data])


def download(app, label):
    """The name and the text of the file."""
    return next(part for part in parts(app, Download) if part.label == f"↓ {label}").make()
