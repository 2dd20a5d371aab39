"""Pictures of the studies that seek low side lobes by a taper, by thinning or by position."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from swarmbeam import Result
from swarmbeam.arrays.masks import CutMask
from swarmbeam.arrays.model import Array
from swarmbeam.problems.masks.layouts.problem import LayoutProblem
from swarmbeam.study.tables.pencil import AperiodicTable, LayoutTable
from swarmbeam_widgets.plots import linear as linear_plots
from swarmbeam_widgets.plots import planar
from swarmbeam_widgets.plots.elements import Face
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Mark, Plot

WIDTH_LABEL, LOBES_LABEL = "Null-to-null width (°)", "Side lobes (dB)"
EMPTY = "#E3E3E3"


def goal_marks(problem: LayoutProblem) -> list[Mark]:
    goal = problem.goals.sidelobe_db
    return [marks.line([-90, 90], goal, palette.MASK, "goal", dashed=True)] if goal else []


def design_plot(problem: LayoutProblem, x: np.ndarray) -> Plot:
    array, amplitudes = problem.layout(x)
    if not isinstance(problem.mask, CutMask):
        return planar.Sky(problem.far_field(array, amplitudes)).map_plot()
    weights = problem.weights_of(array, amplitudes)
    return linear_plots.pattern_plot(array, problem.mask, weights, goal_marks(problem))


def layout_plot(
    table: LayoutTable, array: Array, on: np.ndarray, tip: str = "", over: Sequence[Mark] = ()
) -> Plot:
    """Where the elements are. `on` is true at each place of `array` that has one."""
    moves = isinstance(table, AperiodicTable)
    title = f"{array.count} elements" if moves else f"{on.sum()} of {array.count} places on"
    size = table.places().size[:2] if not isinstance(table, AperiodicTable) else table.size
    if not table.on_a_panel:
        return _line_plot(title, array.x, on, max(size[0], array.size[0]), tip)
    face = Face.flat(array)
    if face.gridded:
        cells = marks.image(face.cells(on), 0, 1, shades=(EMPTY, palette.PATTERN), smooth=False)
        drawn, spans = [cells], (face.span(face.across), face.span(face.up))
    else:
        up, across = size / 2
        edge = marks.line(across * np.r_[-1, 1, 1, -1, -1], up * np.r_[-1, -1, 1, 1, -1], EMPTY)
        drawn = [edge, marks.dots(face.across, face.up, size=np.clip(70 / len(on) ** 0.5, 4, 10))]
        half = 1.08 * max(up, across, np.abs(array.positions).max())
        spans = (-half, half), (-half, half)
    axes = marks.axis(face.label, *spans[0]), marks.axis("Up (λ)", *spans[1])
    square = bool(np.isclose(*np.ptp(spans, axis=1)))
    return marks.plot(title, *axes, [*drawn, *over], square=square, tip=tip)


def _line_plot(title: str, x: np.ndarray, on: np.ndarray, length: float, tip: str) -> Plot:
    """A bar for each element, and how densely they stand: the taper that the layout imitates."""
    along = np.linspace(x[0], x[-1], 101)
    near = np.exp(-0.5 * ((along[:, None] - x) / (length / 16)) ** 2)
    # Each place stands for the stretch of line that is nearest to it.
    density = near @ on / (near @ np.gradient(x))
    width = float(np.clip(400 / len(x), 0.3, 8))
    drawn = [
        marks.line(np.c_[x[~on], x[~on]], [0, 0.15], palette.MASK, width=width, opacity=0.4),
        marks.line(np.c_[x[on], x[on]], [0, 0.5], width=width),
        marks.line(along, density / density.max(), palette.BEST, "density"),
    ]
    across = marks.axis("Position (λ)", -0.52 * length, 0.52 * length)
    return marks.plot(title, across, marks.axis("", 0, 1.1), drawn, tip=tip)


def front_of(result: Result) -> np.ndarray:
    """The widths and the side-lobe levels of a result's front, as two rows."""
    keys = ("null_width_deg", "sidelobe_db")
    return np.array([[point.metrics[key] for point in result.front or []] for key in keys])


def result_figure(results: Mapping[str, Result]) -> Any:
    from swarmbeam_widgets.plots import pattern_figure
    from swarmbeam_widgets.ui.figure import blank_figure

    first = next(iter(results.values()))
    if first.study.layout and first.study.layout.on_a_panel:
        return planar.result_figure(results)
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
