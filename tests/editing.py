"""Changing a lesson's live cells as its text says to, and reading the pictures."""

import numpy as np

from driving import cells_of, parts, run_notebook
from swarmbeam_widgets.ui.live_view import LiveView


def edited(name, old, new, cells=1):
    """Changes the live cell that has `old`, and runs so many live cells from that one on.

    Returns the names that are then defined, and what each of those cells shows.
    """
    live = [text for _, tags, text in cells_of(name) if "live" in tags]
    (first,) = (at for at, text in enumerate(live) if old in text)
    names, shown = dict(run_notebook(name)[0]), []
    for text in live[first : first + cells]:
        body, _, last = text.replace(old, new).rpartition("\n")
        exec(body, names)
        shown.append(eval(last, names))
    return names, shown


def frame_of(app):
    return parts(app, LiveView)[0].frame


def points(plot, name):
    """The points of the mark with this name in the legend, as x + jy."""
    (mark,) = (mark for mark in plot["marks"] if mark["name"] == name)
    found = np.frombuffer(mark["x"], "<f4") + 1j * np.frombuffer(mark["y"], "<f4")
    return found[np.isfinite(found)]
