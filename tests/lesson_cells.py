"""A lesson's cells, changed as its text tells a learner to change them."""

import numpy as np

from driving import cells_of, rerun, run_notebook


def changed(name, old, new):
    """The notebook's names, after the one live cell that holds `old` has run with `new` there."""
    (source,) = (text for _, tags, text in cells_of(name) if "live" in tags and old in text)
    assert source.count(old) == 1
    names = dict(run_notebook(name)[0])
    exec(source.replace(old, new), names)
    return names


def worked_answer(name, function):
    """The function that the lesson prints as its code exercise's answer."""
    (question,) = (text for _, _, text in cells_of(name) if "<summary>Worked answer" in text)
    indented = question.partition("</summary>")[2].partition("</details>")[0]
    return rerun(name, f"if True:{indented}\n{function}")


def status(figure):
    return figure.view.frame["status"]


def drawn(figure, plot, name):
    """The x and the y of a named mark."""
    (mark,) = (each for each in figure.view.frame["plots"][plot]["marks"] if each["name"] == name)
    x, y = (np.frombuffer(mark[key], "<f4") for key in "xy")
    return x[~np.isnan(x)], y[~np.isnan(y)]
