"""The final project's pictures: the pattern across the band, and the array from two sides."""

import numpy as np

from swarmbeam_widgets.capstone.project.acceptance import Report
from swarmbeam_widgets.capstone.project.antenna import DEGREES, limits_db
from swarmbeam_widgets.capstone.project.design import Design
from swarmbeam_widgets.plots.linear import BAND_COLORS, LEVEL_LABEL
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Plot

FLOOR_DB, TOP_DB = -55, 5
ALONG = "Along the row (λ)"


def pattern(report: Report) -> Plot:
    limits = np.minimum(limits_db(report.brief), TOP_DB)
    low, middle, high = np.maximum(report.levels_db, FLOOR_DB)
    worst = report.levels_db.max(axis=0)
    over = worst > limits_db(report.brief)
    drawn = [
        marks.band(DEGREES, limits, TOP_DB, palette.MASK, "Mask", opacity=0.2),
        marks.line(DEGREES, low, BAND_COLORS[0], "Lower edge", width=1),
        marks.line(DEGREES, high, BAND_COLORS[1], "Upper edge", width=1),
        marks.line(DEGREES, middle, palette.PATTERN, "Mid-band"),
        marks.dots(DEGREES[over], worst[over], palette.VIOLATION, "Over the mask", size=4),
    ]
    angles = marks.angle_axis(marks.ANGLE_LABELS["broadside"], -90, 90, "broadside")
    return marks.plot("Pattern", angles, marks.axis(LEVEL_LABEL, FLOOR_DB, TOP_DB), drawn)


def from_above(design: Design, reach: float) -> Plot:
    """`reach` is how far the axis goes to each side, in wavelengths."""
    x, tip = np.array(design.positions), design.length / 2
    wires = marks.line(np.c_[x, x], [-tip, tip], palette.PATTERN, width=3)
    return marks.plot(
        "The dipoles from above",
        marks.axis(ALONG, -reach, reach),
        marks.axis("Along a wire (λ)", -0.35, 0.35),
        [wires, marks.dots(x, 0, palette.MASK)],
        grips=[marks.grip("tip", x[-1], tip)],
    )


def end_on(design: Design, reach: float) -> Plot:
    x = np.array(design.positions)
    radii_px = 2 + 5 * np.abs(design.weights) / np.abs(design.weights).max()
    drawn = [
        marks.band([-reach, reach], -0.04, 0, palette.MASK, "Ground"),
        marks.line(np.c_[x, x], [0, design.height], palette.MASK, width=1),
        marks.discs(x, design.height, radii_px, palette.PATTERN),
    ]
    return marks.plot(
        "End on, sized by amplitude",
        marks.axis(ALONG, -reach, reach),
        marks.axis("Height (λ)", -0.04, 0.4),
        drawn,
        grips=[marks.grip("mast", x[-1], design.height)],
    )
