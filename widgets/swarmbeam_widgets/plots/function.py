"""Pictures of a search of a test function."""

from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np

from swarmbeam import Result
from swarmbeam.problems.function import FunctionProblem
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Plot


def design_plot(problem: FunctionProblem, x: np.ndarray) -> Plot:
    number = np.arange(len(x)) + 1
    axes = (
        marks.axis("Variable", 0, len(x) + 1, step=1),
        marks.axis("Value", *problem.table.bounds),
    )
    return marks.plot("Best point", *axes, [marks.stems(number, x), marks.dots(number, x)])


def result_figure(results: Mapping[str, Result]) -> Any:
    from swarmbeam_widgets.ui.figure import blank_figure

    figure = blank_figure("Evaluations", "Best cost", yaxis_type="log", showlegend=True)
    for (name, result), color in zip(results.items(), palette.SERIES, strict=False):
        history, line = result.history, {"color": color, "shape": "hv"}
        figure.add_scatter(x=history.evaluations, y=history.cost, name=escape(name), line=line)
    return figure
