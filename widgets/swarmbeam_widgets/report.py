"""A result as a card: its verdict, its figures, and plots to zoom into."""

from collections.abc import Mapping
from html import escape

import ipywidgets as ui
import numpy as np
import plotly.graph_objects as go

from swarmbeam import Result
from swarmbeam_widgets import palette
from swarmbeam_widgets.figure import GRID, Figure, blank_figure
from swarmbeam_widgets.linear_plots import ANGLE_LABELS, LEVEL_LABEL, display_angles, floor_db
from swarmbeam_widgets.page import App, Note, table_html


def result_card(result: Result) -> ui.Widget:
    """What a notebook shows for a result."""
    card = Report()
    card.show({"This design": result})
    title = f"{result.study.title}: " if result.study.title else ""
    verdict = "\n".join([title + result.headline(), *result.notes()])
    return App(Note(verdict, "good" if result.met else "bad"), card)


class Report(ui.VBox):
    """Results side by side, drawn against the mask of the first."""

    def __init__(self) -> None:
        self._table = ui.HTML()
        self._figure: Figure | None = None
        super().__init__([self._table])

    def show(self, results: Mapping[str, Result]) -> None:
        facts = {name: result.facts() for name, result in results.items()}
        keys = list(next(iter(facts.values())))
        rows = [
            [name, "met" if result.met else "not met", *(facts[name].get(key, "") for key in keys)]
            for name, result in results.items()
        ]
        self._table.value = table_html(["Design", "Verdict", *keys], rows)
        figure = pattern_figure(results)
        if self._figure:
            self._figure.show(figure)
        else:
            self._figure = Figure(figure)
            self.children = [self._table, self._figure]


def pattern_figure(results: Mapping[str, Result]) -> go.Figure:
    """The patterns on Cartesian and on polar axes."""
    first = next(iter(results.values())).study
    mask = first.mask.build()
    floor = floor_db(mask)
    figure = blank_figure(ANGLE_LABELS[mask.angle], LEVEL_LABEL, 360, showlegend=True)
    figure.update_layout(
        xaxis={"domain": [0, 0.56], "range": mask.span, "dtick": 30},
        yaxis_range=[floor, 3],
        polar={
            "domain": {"x": [0.63, 1]},
            "sector": [0, 180],
            "bgcolor": "rgba(0,0,0,0)",
            "radialaxis": {
                "range": [floor, 0],
                "ticksuffix": " dB",
                "gridcolor": GRID,
                "nticks": 5,
            },
            "angularaxis": {"gridcolor": GRID, "dtick": 30}
            | ({"rotation": 90, "direction": "clockwise"} if mask.angle == "broadside" else {}),
        },
    )

    def add(angles: np.ndarray, level: np.ndarray, name: str, color: str, listed: bool) -> None:
        style = {"name": escape(name), "legendgroup": name, "mode": "lines", "line_color": color}
        figure.add_scatter(x=angles, y=level, showlegend=listed, **style)
        figure.add_scatterpolar(theta=angles, r=level.clip(floor), showlegend=False, **style)

    for index, piece in enumerate(mask.upper + mask.lower):
        # A straight line in angle is an arc on polar axes, so it needs points along it.
        along = np.linspace(0, len(piece) - 1, max(300 // len(piece), 1) * (len(piece) - 1) + 1)
        angles, level = (np.interp(along, np.arange(len(piece)), column) for column in piece.T)
        add(angles, level, "mask", palette.MASK, index == 0)
    for (name, result), color in zip(results.items(), palette.SERIES, strict=False):
        array = result.study.line()
        angles = display_angles(array, mask)
        add(angles, array.pattern(result.weights, angles, mask.angle), name, color, True)
    return figure
