"""A pattern on one cut as a plotly figure, to zoom into."""

from collections.abc import Mapping
from html import escape
from itertools import cycle
from typing import Any

import numpy as np
import plotly.graph_objects as go

from swarmbeam import Result
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.masks import CutMask
from swarmbeam.arrays.model import Array
from swarmbeam.problems.masks.what_if import held_band
from swarmbeam_widgets.plots.linear import (
    ANGLE_LABELS,
    BAND_COLORS,
    LEVEL_LABEL,
    band_levels,
    cut_mask,
    display_angles,
    floor_db,
    pattern_db,
)
from swarmbeam_widgets.ui import palette
from swarmbeam_widgets.ui.figure import GRID, blank_figure


def pattern_figure(
    masks: list[CutMask],
    designs: Mapping[str, tuple[Array, np.ndarray]],
    band: Mapping[float, FarField] | None = None,
) -> go.Figure:
    """The patterns of arrays with their weights, on Cartesian and on polar axes.

    `band` has the first of them at other frequencies.
    """
    mask, floor = masks[0], min(map(floor_db, masks))
    half_turns = int(np.ptp(mask.span) // 180)
    figure = blank_figure(ANGLE_LABELS[mask.angle], LEVEL_LABEL, 360, showlegend=True)
    angles = np.arange(mask.span[1], mask.span[0] - 1, -30)[:12]
    ticks, labels = angles % 360, [f"{angle:g}°".replace("-", "−") for angle in angles]
    figure.update_layout(
        xaxis={"domain": [0, 0.56], "range": mask.span, "dtick": 30 * half_turns},
        yaxis_range=[floor, 3],
        polar={
            "domain": {"x": [0.63, 1]},
            "sector": [0, 180 * half_turns],
            "bgcolor": "rgba(0,0,0,0)",
            "radialaxis": {
                "range": [floor, 0],
                "ticksuffix": " dB",
                "gridcolor": GRID,
                "nticks": 5,
            },
            "angularaxis": {"gridcolor": GRID, "tickvals": ticks, "ticktext": labels}
            | ({"rotation": 90, "direction": "clockwise"} if mask.angle == "broadside" else {}),
        },
    )

    def add(angles: np.ndarray, level: np.ndarray, name: str, listed: bool, **line: Any) -> None:
        style = {"name": escape(name), "legendgroup": name, "mode": "lines", "line": line}
        figure.add_scatter(x=angles, y=level, showlegend=listed, **style)
        figure.add_scatterpolar(theta=angles, r=level.clip(floor), showlegend=False, **style)

    for index, piece in enumerate(piece for each in masks for piece in each.upper + each.lower):
        # A straight line in angle is an arc on polar axes, so it needs points along it.
        along = np.linspace(0, len(piece) - 1, max(300 // len(piece), 1) * (len(piece) - 1) + 1)
        angles, level = (np.interp(along, np.arange(len(piece)), column) for column in piece.T)
        add(angles, level, "mask", index == 0, color=palette.MASK)
    angles = display_angles(next(iter(designs.values()))[0], mask)
    in_band = band_levels(band or {}, mask.at(angles))
    for (name, level), color in zip(in_band.items(), BAND_COLORS, strict=False):
        add(angles, level, name, True, color=color, width=1.2, dash="dot")
    for (name, (array, weights)), color in zip(designs.items(), cycle(palette.SERIES)):
        angles = display_angles(array, mask)
        add(angles, pattern_db(array, mask, weights, angles), name, True, color=color)
    return figure


def result_figure(results: Mapping[str, Result]) -> go.Figure:
    first = next(iter(results.values()))
    masks = [cut_mask(first.study, beam) for beam in range(len(first.beams))]
    designs = {}
    for name, result in results.items():
        for beam in result.beams:
            label = f"{name}: {beam.name}" if len(result.beams) > 1 else name
            designs[label] = result.array(), beam.weights
    missed = [number for number, beam in enumerate(first.beams) if beam.misses]
    return pattern_figure(masks, designs, held_band(first, min(missed, default=0)))
