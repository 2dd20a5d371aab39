"""Driving widgets without a browser."""

import ast
import json
from functools import cache

import ipywidgets as ui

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
    exec(compile(ast.Module(statements, []), "cell", "exec"), names)
    return eval(compile(ast.Expression(last.value), "cell", "eval"), names)


def notes(app):
    return " ".join(note.text for note in parts(app, Note))


def upload(app, label, name, content):
    data = content.encode()
    button = next(part for part in parts(app, Upload) if part.label == label)
    button.receive({"name": name, "size": len(data)}, [data])


def download(app, label):
    """The name and the text of the file."""
    return next(part for part in parts(app, Download) if part.label == f"↓ {label}").make()
