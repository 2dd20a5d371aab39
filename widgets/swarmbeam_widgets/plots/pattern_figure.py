"""A linear array's pattern as a plotly figure, to zoom into."""

from collections.abc import Mapping
from html import escape
from itertools import cycle

import numpy as np
import plotly.graph_objects as go

from swarmbeam import Result
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.masks import CutMask
from swarmbeam_widgets.plots.linear import (
    ANGLE_LABELS,
    LEVEL_LABEL,
    cut_mask,
    display_angles,
    floor_db,
    pattern_db,
)
from swarmbeam_widgets.ui import palette
from swarmbeam_widgets.ui.figure import GRID, blank_figure


def pattern_figure(
    masks: list[CutMask], designs: Mapping[str, tuple[Line, np.ndarray]]
) -> go.Figure:
    """The patterns of arrays with their weights, on Cartesian and on polar axes."""
    mask, floor = masks[0], min(map(floor_db, masks))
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

    for index, piece in enumerate(piece for each in masks for piece in each.upper + each.lower):
        # A straight line in angle is an arc on polar axes, so it needs points along it.
        along = np.linspace(0, len(piece) - 1, max(300 // len(piece), 1) * (len(piece) - 1) + 1)
        angles, level = (np.interp(along, np.arange(len(piece)), column) for column in piece.T)
        add(angles, level, "mask", palette.MASK, index == 0)
    for (name, (array, weights)), color in zip(designs.items(), cycle(palette.SERIES)):
        angles = display_angles(array, mask)
        add(angles, pattern_db(array, mask, weights, angles), name, color, True)
    return figure


def result_figure(results: Mapping[str, Result]) -> go.Figure:
    first = next(iter(results.values()))
    masks = [cut_mask(first.study, beam) for beam in range(len(first.beams))]
    designs = {
        f"{name}: {beam.name}" if len(result.beams) > 1 else name: (result.line(), beam.weights)
        for name, result in results.items()
        for beam in result.beams
    }
    return pattern_figure(masks, designs)
