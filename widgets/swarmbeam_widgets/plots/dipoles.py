"""Pictures of collinear dipoles: their currents, their SWR and their pattern."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from html import escape
from itertools import cycle
from typing import Any

import numpy as np

from swarmbeam import InputError, Result
from swarmbeam.problems.wires.dipoles import DipoleProblem
from swarmbeam.problems.wires.layout import driven_by
from swarmbeam.solvers.mom import SEARCH_MODES, Dipoles, Driven
from swarmbeam.study.tables.dipoles import DipolesTable
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Mark, Plot

THETA_LABEL, GAIN_LABEL, Z_LABEL = "Angle from the axis (°)", "Gain (dBi)", "Along the axis (λ)"
BAND_LABEL, SWR_LABEL = "Frequency ÷ design frequency", "Worst SWR"
BAND = np.linspace(0.94, 1.06, 13)
"""The frequencies of a sweep, as multiples of the design's."""


def signed(value: float | None, digits: int = 2) -> str:
    return "none" if value is None else f"{value:.{digits}f}".replace("-", "−")


def gain_range(table: DipolesTable) -> tuple[float, float]:
    """Set by the study and not by the design, so that the axis holds still."""
    top = 10 * np.log10(table.count) + 5
    return top + min(table.sidelobe_db, -20) - 20, top


def swr_top(table: DipolesTable) -> float:
    return 2 * table.max_swr


def pattern_plot(
    driven: Driven, table: DipolesTable, behind: Sequence[Mark] = (), name: str = "pattern"
) -> Plot:
    """The gain, with whatever a side lobe has above its limit shaded."""
    (theta, gain), beam = driven.pattern(), driven.beam(table.direction_deg)
    limit, (low, high) = beam.gain_dbi + table.sidelobe_db, gain_range(table)
    lobe = np.cumsum(np.r_[0, (gain[1:-1] < gain[:-2]) & (gain[1:-1] <= gain[2:]), 0])
    in_beam = lobe == lobe[np.abs(theta - beam.peak_deg).argmin()]
    allowed = np.where(in_beam, gain, np.minimum(gain, limit))
    drawn = [
        marks.line(table.direction_deg, [low, high], palette.MASK, width=1),
        marks.line([0, 180], limit, palette.MASK, "limit", width=1.5, dashed=True),
        *behind,
        marks.band(theta, gain, allowed, palette.VIOLATION, "violation", 0.7),
        marks.line(theta, gain, name=name if behind else ""),
    ]
    title = f"Gain {signed(beam.gain_dbi)} dBi, side lobes {signed(beam.sidelobe_db)}"
    axes = marks.angle_axis(THETA_LABEL, 0, 180, "axis"), marks.axis(GAIN_LABEL, low, high)
    return marks.plot(title + " dB" * (beam.sidelobe_db is not None), *axes, drawn)


def swr_plot(driven: Driven, table: DipolesTable) -> Plot:
    swr, number = driven.swr(table.feed_ohms), np.arange(driven.dipoles.count) + 1
    edges = np.add.outer(number, [-0.3, -0.3, 0.3, 0.3]).ravel()
    bars = np.outer(np.minimum(swr, swr_top(table)), [0, 1, 1, 0]).ravel()
    over = (np.round(swr, 2) > table.max_swr).repeat(4)
    drawn = [
        marks.band(edges, 0, bars * ~over, palette.PATTERN, opacity=1),
        marks.band(edges, 0, bars * over, palette.VIOLATION, opacity=1),
        marks.line([0, len(swr) + 1], table.max_swr, palette.MASK, width=1.5, dashed=True),
    ]
    x = marks.axis("Dipole", 0, len(swr) + 1, step=1)
    y = marks.axis(f"SWR on {table.feed_ohms:g} Ω", 1, swr_top(table))
    title = f"Worst SWR {swr.max():.2f}".replace("inf", "∞")
    return marks.plot(title, x, y, drawn, readings=[marks.dots(number, swr)])


def currents_plot(driven: Driven, origin: float = 0.0, span: Sequence[float] = ()) -> Plot:
    """The wires lie along the axis, the first centred at `origin`, each under its current."""
    (z, current), wires = driven.along(21), driven.dipoles
    z, size = z + origin, np.abs(current) / np.abs(driven.feed_currents).mean()
    drawn = [
        marks.band(z.ravel(), 0, size.ravel(), palette.PATTERN, opacity=0.2),
        marks.line(z, size),
        marks.line(z[:, [0, -1]], 0, palette.MASK, width=3),
        marks.dots(wires.centres + origin, 0, palette.BEST, "feed", size=6),
    ]
    x = marks.axis(
        Z_LABEL, *(span or (np.floor(2 * z.min() - 1) / 2, np.ceil(2 * z.max() + 1) / 2))
    )
    return marks.plot("Currents", x, marks.axis("Relative size", -0.25, 1.5), drawn)


def design_plot(problem: DipoleProblem, x: np.ndarray) -> Plot:
    return pattern_plot(problem.layout.drive(problem.layout.design(x)), problem.table)


def _worst_swr_over_band(driven: Driven, table: DipolesTable) -> np.ndarray:
    wires, worst = driven.dipoles, np.full(len(BAND), np.nan)
    if wires.count > 40:  # or the sweep would hold up the page
        wires = Dipoles(wires.length, wires.spacings, wires.radius, SEARCH_MODES)
    feeds = driven.feed_currents if table.drive == "current" else driven.voltages
    for n, frequency in enumerate(BAND):
        with suppress(InputError):  # beyond the thin-wire range, the curve has a gap
            worst[n] = wires.sweep([frequency], feeds, table.drive)[0].swr(table.feed_ohms).max()
    return np.minimum(worst, 1e3)


def _style(name: str, color: str) -> dict[str, str]:
    return {"name": escape(name), "legendgroup": name, "mode": "lines", "line_color": color}


def add_swr_over_band(figure: Any, results: Mapping[str, Result], **where: Any) -> list[float]:
    """Draw the limit and each design's worst SWR, and return the range of SWR to show."""
    table = next(iter(results.values())).study.table_as(DipolesTable)
    limit = {"mode": "lines", "name": "limit", "line": {"color": palette.MASK, "dash": "dash"}}
    figure.add_scatter(x=BAND[[0, -1]], y=[table.max_swr] * 2, **limit, **where)
    for (name, result), color in zip(results.items(), cycle(palette.SERIES)):
        swr = _worst_swr_over_band(driven_by(result), result.study.table_as(DipolesTable))
        figure.add_scatter(x=BAND, y=swr, **_style(name, color), **where)
    return [1, swr_top(table)]


def result_figure(results: Mapping[str, Result]) -> Any:
    """The patterns, and the worst SWR as the frequency moves."""
    from swarmbeam_widgets.ui.figure import blank_figure

    table = next(iter(results.values())).study.table_as(DipolesTable)
    figure = blank_figure(THETA_LABEL, GAIN_LABEL, showlegend=True)
    swr_range = add_swr_over_band(figure, results, xaxis="x2", yaxis="y2", showlegend=False)
    across = {"title": {"text": BAND_LABEL}, "domain": [0.72, 1]}
    up = {"title": {"text": SWR_LABEL}, "range": swr_range}
    figure.update_layout(
        xaxis2=figure.layout.xaxis.to_plotly_json() | across | {"anchor": "y2"},
        yaxis2=figure.layout.yaxis.to_plotly_json() | up | {"anchor": "x2"},
        xaxis={"domain": [0, 0.62], "range": [0, 180], "dtick": 30},
        yaxis_range=gain_range(table),
    )
    for (name, result), color in zip(results.items(), cycle(palette.SERIES)):
        theta, gain = driven_by(result).pattern()
        figure.add_scatter(x=theta, y=gain, **_style(name, color))
    return figure
