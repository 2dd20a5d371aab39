"""Pictures of the E-shaped patch, the pixel ground plane and the antenna over it."""

from collections.abc import Mapping, Sequence
from html import escape
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np

from swarmbeam import Result
from swarmbeam.problems.fullwave.e_patch import EPatchProblem
from swarmbeam.problems.fullwave.feed_search import FeedProblem
from swarmbeam.problems.fullwave.ground_plane import GroundPlaneProblem
from swarmbeam.problems.fullwave.models.e_patch import Shape
from swarmbeam.problems.fullwave.models.ground_plane import as_bits, corner_contacts, owners
from swarmbeam.problems.fullwave.patch_pattern import PLANES, cut_key
from swarmbeam.study.tables.fullwave import EPatchTable, GroundPlaneTable
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Mark, Plot

FREQUENCY, S11, PHASE = "Frequency (GHz)", "S11 (dB)", "Reflection phase (°)"
METAL, SUBSTRATE, INK = palette.BEST, "#DCE9F2", "#222222"
SKY, GAIN = "Angle from overhead (°)", "Gain (dBi)"
FLOOR_DB = -35
GAINS_DBI = -20, 12

Curves = Mapping[str, Sequence[float]]


class Cut(NamedTuple):
    dbi: Sequence[float]
    name: str
    color: str
    dashed: bool


def design_plot(problem: EPatchProblem | GroundPlaneProblem | FeedProblem, x: np.ndarray) -> Plot:
    if isinstance(problem, FeedProblem):
        return pixel_plot(problem.table, as_bits(problem.asked.bits))
    if isinstance(problem, GroundPlaneProblem):
        return pixel_plot(problem.table, x)
    return patch_plot(problem.table, problem.shape(x))


def outline(shape: Shape) -> np.ndarray:
    """x and y of the patch's corners, once round."""
    end, side, root, inner, outer, _ = shape.edges()
    half = [(-end, side), (end, side), (end, outer), (root, outer), (root, inner), (end, inner)]
    return np.array([*half, *((x, -y) for x, y in half[::-1]), half[0]]).T


def patch_plot(table: EPatchTable, shape: Shape | None, field: Mark | None = None) -> Plot:
    """The ground from above, and the patch: filled in, or drawn over a map of its field."""
    ground_x, ground_y = np.divide(table.ground_mm, 2)
    ground = marks.band([-ground_x, ground_x], -ground_y, ground_y, palette.MASK, opacity=0.15)
    drawn = [field or ground]
    if shape:
        x, y = outline(shape)
        metal = marks.line(x, y, INK) if field else marks.line(x, y, METAL) | {"kind": "fill"}
        drawn += [metal, marks.dots(shape.feed_mm, 0, palette.PATTERN, "probe")]
    reach = max(ground_x, ground_y)
    along, across = (marks.axis(f"{name} (mm)", -reach, reach) for name in "xy")
    return marks.plot("Patch", along, across, drawn, square=True)


def s11_plot(table: EPatchTable, sweeps: Mapping[str, Curves]) -> Plot:
    """Named sweeps of a patch. They must pass under the dots."""
    bands = table.bands_ghz
    drawn = [
        marks.line(curves["frequency_ghz"], curves["s11_db"], color, name)
        for (name, curves), color in zip(sweeps.items(), cycle(palette.SERIES))
    ]
    drawn.append(marks.dots(bands, table.s11_db, palette.MASK, "goal", size=9))
    x = marks.axis(FREQUENCY, 0.65 * min(bands), 1.3 * max(bands))
    return marks.plot("Match", x, marks.axis(S11, FLOOR_DB, 1), drawn)


def _cuts(table: EPatchTable | GroundPlaneTable, curves: Curves) -> list[Cut]:
    """The patterns that a result has: none, if it is old or has no antenna."""
    cuts = []
    if isinstance(table, EPatchTable):
        for number, (ghz, color) in enumerate(zip(table.bands_ghz, cycle(palette.SERIES)), 1):
            cuts += [(cut_key(plane, number), f"{ghz:g} GHz", plane, color) for plane in PLANES]
    else:
        cuts = [(f"{plane}_dbi", "pattern", plane, palette.PATTERN) for plane in PLANES]
    return [
        Cut(curves[key], f"{name}, {plane}", color, dashed=plane == "across")
        for key, name, plane, color in cuts
        if key in curves
    ]


def gain_plot(table: EPatchTable, curves: Curves) -> Plot:
    """A patch's pattern in each band, along its slots and across them."""
    drawn = [
        marks.line(curves["angle_deg"], cut.dbi, cut.color, cut.name, dashed=cut.dashed)
        for cut in _cuts(table, curves)
    ]
    axes = marks.angle_axis(SKY, -180, 180), marks.axis(GAIN, *GAINS_DBI)
    return marks.plot("Pattern", *axes, drawn)


def pixel_plot(table: GroundPlaneTable, bits: np.ndarray) -> Plot:
    pixels, period = table.pixels, table.period_mm
    lines = np.linspace(0, period, pixels + 1)
    across = np.c_[lines, lines], np.tile([0, period], (pixels + 1, 1))
    drawn = [
        marks.image(bits[owners(pixels)], 0, 1, shades=(SUBSTRATE, METAL), smooth=False),
        marks.line(np.vstack(across), np.vstack(across[::-1]), palette.MASK, width=1, opacity=0.3),
    ]
    if len(contacts := np.argwhere(corner_contacts(bits, pixels))):
        xs, ys = lines[contacts.T + 1]
        drawn.append(marks.dots(xs, ys, palette.VIOLATION, "contact", size=10))
    x, y = (marks.axis(f"{name} (mm)", 0, period, step=2 * period / pixels) for name in "xy")
    return marks.plot("Unit cell", x, y, drawn, square=True)


def phase_plot(sweeps: Mapping[str, Curves], top_ghz: float) -> Plot:
    drawn = [
        marks.band([0, top_ghz], 45, 135, palette.MASK, opacity=0.12),
        marks.line([0, top_ghz], 90, palette.MASK, dashed=True, width=1),
    ]
    for (name, curves), color in zip(sweeps.items(), cycle(palette.SERIES)):
        drawn.append(marks.line(curves["phase_ghz"], curves["phase_deg"], color, name))
    y = marks.axis(PHASE, -185, 185, step=45)
    return marks.plot("Reflection", marks.axis(FREQUENCY, 0, top_ghz), y, drawn)


def antenna_plots(curves: Curves) -> dict[str, Plot]:
    """The dipole's match and its pattern, over the pixels and over plain metal."""
    ghz, angles, other = curves["frequency_ghz"], curves["angle_deg"], palette.OTHERS[0]
    match = [
        marks.line(ghz, curves["s11_db"], name="over pixels"),
        marks.line(ghz, curves["metal_s11_db"], other, "over metal"),
    ]
    pattern = [
        marks.line(angles, curves["along_dbi"], name="along"),
        marks.line(angles, curves["across_dbi"], name="across", dashed=True),
        marks.line(angles, curves["metal_along_dbi"], other, "along, over metal"),
    ]
    sweep = marks.axis(FREQUENCY, ghz[0], ghz[-1]), marks.axis(S11, FLOOR_DB, 1)
    sky = marks.angle_axis(SKY, -180, 180), marks.axis("Directivity (dBi)", *GAINS_DBI)
    return {
        "match": marks.plot("Match", *sweep, match),
        "pattern": marks.plot("Pattern", *sky, pattern),
    }


def result_figure(results: Mapping[str, Result]) -> Any:
    """The first result's metal and patterns, beside the sweeps of them all."""
    from swarmbeam_widgets.ui.figure import blank_figure

    first = next(iter(results.values()))
    table, design = first.study.table, first.design or {}
    assert isinstance(table, EPatchTable | GroundPlaneTable)
    has_port = isinstance(table, EPatchTable) or table.antenna
    x, y = ("frequency_ghz", "s11_db") if has_port else ("phase_ghz", "phase_deg")
    figure = blank_figure(FREQUENCY, S11 if has_port else PHASE, showlegend=True)
    for (name, result), color in zip(results.items(), cycle(palette.SERIES)):
        curves = result.curves or {}
        for key, suffix, dash in [(y, "", None), ("metal_s11_db", " over metal", "dot")]:
            if key in curves:
                line = {"color": color, "dash": dash}
                figure.add_scatter(
                    x=curves[x], y=curves[key], name=escape(name) + suffix, line=line
                )
    inset: dict[str, Any] = {"xaxis": "x2", "yaxis": "y2"}
    if isinstance(table, EPatchTable):
        goal, shape = [table.s11_db] * len(table.bands_ghz), Shape(**design)
        dots = {"mode": "markers", "marker_color": palette.MASK}
        figure.add_scatter(x=table.bands_ghz, y=goal, name="goal", **dots)
        xs, ys = outline(shape)
        inset["showlegend"] = False
        filled = {"fill": "toself", "fillcolor": METAL, "mode": "none"}
        figure.add_scatter(x=xs, y=ys, name="patch", **filled, **inset)
        figure.add_scatter(x=[shape.feed_mm], y=[0], name="probe", **dots, **inset)
    else:
        figure.add_heatmap(
            z=np.array(list(design["bits"]), int)[owners(table.pixels)],
            x=(edges := np.linspace(0, table.period_mm, table.pixels + 1)),
            y=edges,
            colorscale=[SUBSTRATE, METAL],
            zmin=0,
            zmax=1,
            showscale=False,
            **inset,
        )
    plain = {"showgrid": False, "zeroline": False, "constrain": "domain"}
    figure.update_layout(
        xaxis_domain=[0, 0.6],
        xaxis2=plain | {"domain": [0.72, 1], "anchor": "y2", "title": {"text": "x (mm)"}},
        yaxis2=plain | {"anchor": "x2", "scaleanchor": "x2", "title": {"text": "y (mm)"}},
    )
    if cuts := _cuts(table, first.curves or {}):
        _add_patterns(figure, (first.curves or {})["angle_deg"], cuts)
    return figure


def _add_patterns(figure: Any, angles: Sequence[float], cuts: list[Cut]) -> None:
    """A second row, with a legend of its own."""
    for cut in cuts:
        line = {"color": cut.color, "dash": "dash" if cut.dashed else None}
        panel = {"xaxis": "x3", "yaxis": "y3", "legend": "legend2"}
        figure.add_scatter(x=angles, y=cut.dbi, name=cut.name, mode="lines", line=line, **panel)
    like, upper_row = figure.layout.yaxis.to_plotly_json(), [0.58, 1]
    sky = {"title": {"text": SKY}, "range": [-180, 180], "dtick": 45, "anchor": "y3"}
    gain = {"title": {"text": GAIN}, "range": GAINS_DBI, "anchor": "x3"}
    figure.update_layout(
        height=600,
        yaxis_domain=upper_row,
        yaxis2_domain=upper_row,
        xaxis3=like | sky | {"domain": [0, 0.6]},
        yaxis3=like | gain | {"domain": [0, 0.42]},
        legend2={"x": 0.66, "y": 0.42, "yanchor": "top"},
    )
