"""Lesson 11's picture of one dipole, under its current."""

from collections.abc import Sequence

import numpy as np

from swarmbeam_widgets.plots.dipoles import Z_LABEL
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Mark, Plot

GAP = 0.012
"""Wavelengths from the feed to each arm, in the picture only."""


def wire_plot(length: float, currents: Sequence[Mark], top_ma: float) -> Plot:
    """Two arms and their feeder, with `currents` drawn above them up to `top_ma`."""
    sides, reach = np.array([[-1], [1]]), max(0.4, 0.55 * length)
    drawn = [
        *currents,
        marks.line(sides * [GAP, length / 2], 0, palette.MASK, width=6),
        marks.line(sides * [GAP, GAP], [0, -0.15 * top_ma], palette.MASK),
        marks.dots(0, -0.15 * top_ma, palette.MASK, size=22),
        marks.texts(0, -0.15 * top_ma, ["~"], "#FFFFFF"),
    ]
    axes = marks.axis(Z_LABEL, -reach, reach), marks.axis("Current (mA)", -0.25 * top_ma, top_ma)
    return marks.plot("One volt at the feed", *axes, drawn)
