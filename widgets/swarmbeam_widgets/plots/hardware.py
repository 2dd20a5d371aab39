"""Pictures of a design as built: the spread of many builds, and its band."""

from html import escape
from typing import Any

import numpy as np

from swarmbeam import Result
from swarmbeam.arrays.masks import CutMask
from swarmbeam.results.hardware import Spread
from swarmbeam_widgets.plots.linear import LEVEL_LABEL, level_plot, limit_marks
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Plot
from swarmbeam_widgets.ui.page import table_html

SPREAD = "5% to 95% of builds"


def _title(spread: Spread) -> str:
    title = f"{spread.cut.title()} as built"
    return title if spread.beam == "main" else f"{title}: {spread.beam}"


def spread_plot(result: Result, spread: Spread) -> Plot:
    angles, median = np.array(spread.angle_deg), np.array(spread.median_db)
    band = marks.band(angles, spread.low_db, spread.high_db, palette.SWARM, SPREAD)
    mask = next(beam.mask for beam in result.study.beams() if beam.name == spread.beam).build()
    if isinstance(mask, CutMask):
        plot = level_plot(_title(spread), angles, median, mask, [band])
    else:
        cut = next(cut for cut in mask.principal_cuts(mask.aim()) if cut.name == spread.cut)
        limits = mask.limits_at(cut.directions(angles))[:2]
        behind, label = [*limit_marks(angles, *limits), band], f"{spread.cut.title()} (°)"
        plot = level_plot(
            _title(spread), angles, median, CutMask(span=cut.span), behind, label=label
        )
    plot["marks"][-1]["name"] = "median"
    return plot


def spread_figure(spread: Spread) -> Any:
    from swarmbeam_widgets.ui.figure import blank_figure

    floor = max(min(spread.high_db) - 15, -90)
    figure = blank_figure(
        escape(f"{_title(spread)}, angle (°)"), LEVEL_LABEL, yaxis_range=[floor, 3]
    )
    edge = {"x": spread.angle_deg, "line": {"width": 0, "color": palette.SWARM}}
    figure.add_scatter(y=spread.low_db, showlegend=False, name="5%", **edge)
    figure.add_scatter(y=spread.high_db, fill="tonexty", name=SPREAD, **edge)
    return figure.add_scatter(
        x=spread.angle_deg, y=spread.median_db, name="median", line_color=palette.PATTERN
    )


def band_table(result: Result) -> str:
    if not (result.hardware and result.hardware.band):
        return ""
    rows = [
        [
            f"{at.frequency_ghz:g}",
            "met" if at.met else "not met",
            f"{at.worst_violation_db:.2f}",
            f"{at.squint_deg:z.2f}",
        ]
        for at in result.hardware.band
    ]
    header = ["Frequency (GHz)", "Verdict", "Worst violation (dB)", "Squint (°)"]
    first, *others = zip(header, *rows, strict=True)
    return table_html(first, others)
