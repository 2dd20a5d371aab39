"""A lesson's live cells after the edit that its text asks for, and what its figures then show."""

import ast

import numpy as np

from driving import cells_of, parts, rerun, run_notebook
from swarmbeam_widgets.ui.live_view import LiveView


def edited(name, old, new, cells=1):
    """Changes the live cell that has `old`, and runs so many live cells from that one on.

    Returns the names that are then defined. "figures" is what each cell shows, and "shown" the
    last of those. With `cells=None` every live cell runs, and none draws.
    """
    live = [text for _, tags, text in cells_of(name) if "live" in tags]
    (first,) = (at for at, text in enumerate(live) if old in text)
    names, figures = dict(run_notebook(name)[0]), []
    for text in live[first : first + cells] if cells else live:
        *working, figure = ast.parse(text.replace(old, new)).body
        exec(compile(ast.Module(working, []), "cell", "exec"), names)
        if cells:
            figures.append(eval(compile(ast.Expression(figure.value), "cell", "eval"), names))
    names.update(figures=figures, shown=figures[-1] if figures else None)
    return names


def worked_answer(name, function):
    """The function that the lesson prints as its code exercise's answer."""
    (question,) = (text for _, _, text in cells_of(name) if "<summary>Worked answer" in text)
    indented = question.partition("</summary>")[2].partition("</details>")[0]
    return rerun(name, f"if True:{indented}\n{function}")


def status(figure):
    return figure.view.frame["status"]


def frame_of(app):
    return parts(app, LiveView)[0].frame


def points_of(mark):
    """The x and the y of a line or of dots, without the gaps."""
    x, y = (np.frombuffer(mark[key], "<f4") for key in "xy")
    return x[~np.isnan(x + y)], y[~np.isnan(x + y)]


def _named(plot, name):
    (mark,) = (mark for mark in plot["marks"] if mark["name"] == name)
    return points_of(mark)


def drawn(figure, plot, name):
    """The x and the y of the mark with this name in the legend."""
    return _named(figure.view.frame["plots"][plot], name)


def points(plot, name):
    """The same of one plot, as x + jy."""
    x, y = _named(plot, name)
    return x + 1j * y


def brightest(plot):
    """The x and the y of the highest pixel of a plot's map."""
    image, x, y = plot["marks"][0], plot["x"], plot["y"]
    row, column = divmod(np.frombuffer(image["levels"], "<u2").argmax(), image["columns"])
    return (
        x["low"] + (x["high"] - x["low"]) * (column + 0.5) / image["columns"],
        y["high"] - (y["high"] - y["low"]) * (row + 0.5) / image["rows"],
    )
