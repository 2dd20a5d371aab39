"""A lesson's live cells after the edit that its text asks for, and what its figures then show."""

import numpy as np

from driving import cells_of, parts, rerun
from swarmbeam_widgets.ui.live_view import LiveView


def edited(name, old, new, cells=1):
    """The names left by so many live cells, from the one with `old`. "shown" is the last figure."""
    live = [text for _, tags, text in cells_of(name) if "live" in tags]
    (first,) = (number for number, text in enumerate(live) if old in text)
    *lines, last = "\n".join(live[first : first + cells]).replace(old, new).splitlines()
    return rerun(name, "\n".join([*lines, f"shown = {last}", "globals()"]))


def frame_of(app):
    return parts(app, LiveView)[0].frame


def points_of(mark):
    """The x and the y of a line or of dots, without the gaps."""
    x, y = (np.frombuffer(mark[key], "<f4") for key in "xy")
    return x[~np.isnan(x + y)], y[~np.isnan(x + y)]


def brightest(plot):
    """The x and the y of the highest pixel of a plot's map."""
    image, x, y = plot["marks"][0], plot["x"], plot["y"]
    row, column = divmod(np.frombuffer(image["levels"], "<u2").argmax(), image["columns"])
    return (
        x["low"] + (x["high"] - x["low"]) * (column + 0.5) / image["columns"],
        y["high"] - (y["high"] - y["low"]) * (row + 0.5) / image["rows"],
    )
