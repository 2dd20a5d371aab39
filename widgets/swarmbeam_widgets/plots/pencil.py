"""Pictures of the studies that trade side lobes against beamwidth."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from swarmbeam import Result
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.masks import CutMask
from swarmbeam.problems.masks.pencil import PencilProblem
from swarmbeam_widgets.plots import linear as linear_plots
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Plot

WIDTH_LABEL, LOBES_LABEL = "Null-to-null width (°)", "Side lobes (dB)"


def design_plot(problem: PencilProblem, x: np.ndarray) -> Plot:
    positions, amplitudes = problem.design(x)
    goal = problem.goals.sidelobe_db
    behind = [marks.line([-90, 90], goal, palette.MASK, "goal", dashed=True)] if goal else []
    array = Line(positions, problem.element)
    return linear_plots.pattern_plot(array, CutMask(), amplitudes, behind)


def front_of(result: Result) -> np.ndarray:
    """The widths and the side-lobe levels of a result's front, as two rows."""
    keys = ("null_width_deg", "sidelobe_db")
    return np.array([[point.metrics[key] for point in result.front or []] for key in keys])


def result_figure(results: Mapping[str, Result]) -> Any:
    from swarmbeam_widgets.plots import pattern_figure
    from swarmbeam_widgets.ui.figure import blank_figure

    first = next(iter(results.values()))
    if not first.front or not first.metrics:
        return pattern_figure.result_figure(results)
    figure = blank_figure(WIDTH_LABEL, LOBES_LABEL, showlegend=True)
    widths, levels = front_of(first)
    figure.add_scatter(
        x=widths, y=levels, mode="markers", name="front", marker_color=palette.PATTERN
    )
    x, y = [first.metrics["null_width_deg"]], [first.metrics["sidelobe_db"]]
    marker = {"color": palette.BEST, "size": 12}
    return figure.add_scatter(x=x, y=y, mode="markers", name="nearest the goals", marker=marker)
