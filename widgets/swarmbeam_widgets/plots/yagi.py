"""Pictures of a Yagi-Uda: its wires, its pattern, its figures against frequency, and a front."""

from collections.abc import Mapping, Sequence
from html import escape
from itertools import cycle
from typing import Any

import numpy as np

from swarmbeam import Result, Study
from swarmbeam.exports.cutting_list import yagi_of
from swarmbeam.problems.wires.yagi import YagiProblem
from swarmbeam.solvers.mom.wires import Wires, mode_shapes
from swarmbeam.study.tables.yagi import YagiTable
from swarmbeam_widgets.plots.dipoles import BAND_LABEL, GAIN_LABEL, signed
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Mark, Plot

DEGREES = np.linspace(-180, 180, 361)
ANGLE_LABEL, RATIO_LABEL = "Angle (°)", "Front to back (dB)"
TRADED_LABELS = {"front-to-back": RATIO_LABEL, "bandwidth": "Bandwidth (%)"}
ACROSS, ALONG = "H plane", "E plane"
"""The plane that is square to the wires, and the one that they lie in."""
MOST_LABELS = 12
LABEL_SHARE = 0.08
"""How much of the boom's axis a wire's label needs to itself."""
PLAIN_GAP = 0.25
"""With no limit on the boom, the picture has room for spacings of this much."""

Curves = Mapping[str, Sequence[float]]


def feed_volts(wires: Wires) -> np.ndarray:
    """The second wire is driven, and the others are parasites."""
    return np.eye(wires.count)[1]


def gain_round(wires: Wires, plane: str = ACROSS) -> np.ndarray:
    """In dBi at each of `DEGREES` from the boom's forward end."""
    forwards, sideways = np.cos(np.radians(DEGREES)), np.sin(np.radians(DEGREES))
    zero = np.zeros(len(DEGREES))
    vectors = [forwards, sideways, zero] if plane == ACROSS else [forwards, zero, sideways]
    return wires.gain_dbi(feed_volts(wires), vectors)


def wires_of(result: Result) -> Wires:
    design, radius = yagi_of(result)
    return design.wires(radius)


def top_dbi(count: int) -> float:
    """Set by the study and not by the design, so that an axis holds still."""
    return float(np.ceil(10 * np.log10(count) + 6.5))


def pattern_plot(wires: Wires, behind: Sequence[Mark] = ()) -> Plot:
    across, top = gain_round(wires), top_dbi(wires.count)
    front, back = across[len(DEGREES) // 2], across[0]
    drawn = [
        *behind,
        marks.line(DEGREES, gain_round(wires, ALONG), name=ALONG, width=1.5, dashed=True),
        marks.line(DEGREES, across, name=ACROSS),
    ]
    title = f"Gain {signed(front)} dBi, front to back {signed(front - back, 1)} dB"
    x = marks.angle_axis(ANGLE_LABEL, -180, 180, "phi") | {"polar": True}
    return marks.plot(title, x, marks.axis(GAIN_LABEL, top - 35, top), drawn)


def _spread(places: np.ndarray, gap: float) -> np.ndarray:
    """Rising places, with those that are closer than `gap` pushed apart to both sides."""
    steps = gap * np.arange(len(places))
    rightwards = np.maximum.accumulate(places - steps)
    leftwards = np.minimum.accumulate((places - steps)[::-1])[::-1]
    return steps + (rightwards + leftwards) / 2


def antenna_plot(wires: Wires, max_boom: float | None, origin: float = 0.0) -> Plot:
    """From above, with the reflector at `origin`. Each wire's current swells out in front of it.

    A dashed line marks the longest boom, if there is one.
    """
    places, tips = wires.centres[:, 0] + origin, np.outer(wires.lengths, [-0.5, 0.5])
    along = np.outer(wires.lengths, np.linspace(-0.5, 0.5, 25))
    modes = zip(wires.currents(feed_volts(wires)), wires.nodes, along, strict=True)
    sizes = np.abs([amperes @ mode_shapes(nodes, z) for amperes, nodes, z in modes])
    boom = max_boom or PLAIN_GAP * (wires.count - 1)
    room = 0.5 * min(boom / (wires.count - 1), PLAIN_GAP)
    swell = places[:, None] + room * sizes / sizes.max()
    limit = origin + boom
    drawn = [
        marks.line(places[[0, -1]], 0, palette.MASK, width=1.5),
        marks.line(swell, along, name="current", opacity=0.25) | {"kind": "fill"},
        marks.line(swell, along, width=1.5),
        marks.line(places[:, None], tips, palette.MASK, width=3),
        marks.dots(places[1], 0, palette.BEST, "feed", size=9),
    ]
    ends = min(origin, 0) - 1.2 * room, max(places[-1], limit) + 1.2 * room
    if max_boom:  # it stops short of the labels
        drawn.insert(0, marks.line(limit, [-0.28, 0.28], palette.MASK, width=1, dashed=True))
    if wires.count <= MOST_LABELS:  # above and below by turns, so that neighbours have room
        heights, middles = np.resize([0.325, -0.325], wires.count), places.copy()
        for side in (heights > 0, heights < 0):
            middles[side] = _spread(places[side], LABEL_SHARE * (ends[1] - ends[0]))
        drawn.append(marks.texts(middles, heights, [f"{each:.3f}" for each in wires.lengths]))
    axes = marks.axis("Along the boom (λ)", *ends), marks.axis("Across (λ)", -0.37, 0.37)
    return marks.plot("From above", *axes, drawn)


def frequency_scale(study: Study) -> tuple[str, float]:
    """The label of a sweep's axis, and the design's frequency on it."""
    if study.frequency_ghz:
        return "Frequency (MHz)", 1000 * study.frequency_ghz
    return BAND_LABEL, 1.0


def swr_top(table: YagiTable) -> float:
    return max(2 * (table.max_swr or 2.5), 3)


def sweep_plots(
    curves: Curves,
    study: Study,
    others: Sequence[tuple[Curves, str]] = (),
    most_swr: float | None = None,
) -> dict[str, Plot]:
    """Three figures against frequency, with the band and its limits. `others` have colours.

    With `most_swr`, the match has a logarithmic axis that reaches so far.
    """
    table, (label, centre) = study.table_as(YagiTable), frequency_scale(study)
    ratios, top = np.array(curves["frequency_ratio"]), top_dbi(table.count)
    x = marks.axis(label, centre * ratios[0], centre * ratios[-1])
    band = 1 + np.linspace(-0.5, 0.5, 21) * (table.bandwidth or 0)

    def against_frequency(key: str, title: str, y: Mark, limit: float | None) -> Plot:
        in_band = np.interp(band, ratios, curves[key])
        worst = in_band.max() if key == "swr" else in_band.min()
        edges = centre * band[[0, -1]]
        drawn = [
            marks.band(edges, y["low"], y["high"], palette.MASK, opacity=0.15),
            marks.line(centre, [y["low"], y["high"]], palette.MASK, width=0.5),
        ]
        if limit is not None:
            drawn.append(marks.line(centre * ratios, limit, palette.MASK, width=1.5, dashed=True))
        for other, color in others:
            frequencies = centre * np.array(other["frequency_ratio"])
            drawn.append(marks.line(frequencies, other[key], color, width=1.2))
        drawn.append(marks.line(centre * ratios, curves[key]))
        if limit is not None and (worst > limit + 0.01 if key == "swr" else worst < limit - 0.01):
            missed = np.maximum(in_band, limit) if key == "swr" else np.minimum(in_band, limit)
            gaps = np.column_stack([missed, np.full(len(band), limit)])[missed != limit]
            places = centre * band[missed != limit, None]
            drawn.append(marks.line(places, gaps, palette.VIOLATION, width=3))
        return marks.plot(title, x, y, drawn)

    gain, ratio = marks.axis(GAIN_LABEL, top - 10, top), marks.axis("Ratio (dB)", 0, 40)
    swr_label = f"SWR on {table.feed_ohms:g} Ω"
    swr = marks.axis(swr_label, 1, most_swr or swr_top(table), log=bool(most_swr))
    return {
        "gain": against_frequency("gain_dbi", "Gain", gain, None),
        "ratio": against_frequency(
            "front_to_back_db", "Front to back", ratio, table.front_to_back_db
        ),
        "swr": against_frequency("swr", "Match", swr, table.max_swr),
    }


def front_points(result: Result) -> np.ndarray:
    """[design, 2]: what is traded, in the unit of its label, and the gain."""
    trade = result.study.table_as(YagiTable).trade
    key, scale = ("bandwidth", 100) if trade == "bandwidth" else ("front_to_back_db", 1)
    points = [(each.metrics[key], each.metrics["gain_dbi"]) for each in result.front or []]
    return np.array(points, float).reshape(-1, 2) * [scale, 1]


def design_plot(problem: YagiProblem, x: np.ndarray) -> Plot:
    return pattern_plot(problem.design(x).wires(problem.radius))


def result_figure(results: Mapping[str, Result]) -> Any:
    """The patterns, beside the SWR as the frequency moves; or beside the fronts, if any."""
    from swarmbeam_widgets.ui.figure import blank_figure

    first = next(iter(results.values()))
    table, (label, centre) = first.study.table_as(YagiTable), frequency_scale(first.study)
    figure, top = blank_figure(ANGLE_LABEL, GAIN_LABEL, showlegend=True), top_dbi(table.count)
    beside = {"xaxis": "x2", "yaxis": "y2", "showlegend": False}
    up: dict[str, Any] = {"title": {"text": "SWR"}, "range": [1, swr_top(table)]}
    if first.front:
        label, up = TRADED_LABELS[table.trade], {"title": {"text": GAIN_LABEL}}
    across = {"title": {"text": label}, "domain": [0.68, 1], "anchor": "y2"}
    figure.update_layout(
        xaxis2=figure.layout.xaxis.to_plotly_json() | across,
        yaxis2=figure.layout.yaxis.to_plotly_json() | up | {"anchor": "x2"},
        xaxis={"domain": [0, 0.58], "range": [-180, 180], "dtick": 60},
        yaxis_range=[top - 35, top],
    )
    for (name, result), color in zip(results.items(), cycle(palette.SERIES)):
        wires, style = wires_of(result), {"legendgroup": name, "mode": "lines"}
        for plane, dash in ((ACROSS, "solid"), (ALONG, "dot")):
            named = {"name": f"{escape(name)}, {plane}", "line": {"color": color, "dash": dash}}
            figure.add_scatter(x=DEGREES, y=gain_round(wires, plane), **named, **style)
        style |= {"name": escape(name), "line_color": color, "marker_color": color}
        if first.front and result.study.table_as(YagiTable).trade == table.trade:
            traded, gain = front_points(result).T
            figure.add_scatter(x=traded, y=gain, **style | {"mode": "markers"}, **beside)
        elif not first.front and result.curves:
            frequencies = centre * np.array(result.curves["frequency_ratio"])
            figure.add_scatter(x=frequencies, y=result.curves["swr"], **style, **beside)
    if table.max_swr and not first.front:
        limit = {"color": palette.MASK, "dash": "dash", "width": 1.5}
        ends = {"xref": "x2 domain", "x0": 0, "x1": 1, "y0": table.max_swr, "y1": table.max_swr}
        figure.add_shape(type="line", yref="y2", line=limit, **ends)
    return figure
