"""Figures of an array's coupled ports: each one's active SWR, and the worst as the beam scans."""

from collections.abc import Mapping
from html import escape
from itertools import cycle

import numpy as np
import plotly.graph_objects as go

from swarmbeam import Result
from swarmbeam.problems.masks.what_if import swr_against_scan
from swarmbeam_widgets.ui import palette
from swarmbeam_widgets.ui.figure import blank_figure

HEIGHT = 270
OFF_THE_SCALE = 1e3
"""Stands for the infinite SWR of a port that takes in power."""


def port_figures(results: Mapping[str, Result], beam: int = 0) -> list[go.Figure]:
    """There are none unless the first result has an S-matrix. Only that one is scanned."""
    first = next(iter(results.values()))
    if not first.study.has_match:
        return []
    limit = first.study.ports.max_active_swr if first.study.ports else None
    over_band = ", over the band" if first.study.search.band else ""
    by_port = blank_figure("Port", f"Active SWR{over_band}", HEIGHT, showlegend=True)
    highest = limit or 1.0
    for (name, result), color in zip(results.items(), cycle(palette.SERIES)):
        if (swr := _port_swr(result, min(beam, len(result.beams) - 1))) is not None:
            ports = np.arange(len(swr)) + 1
            by_port.add_bar(x=ports, y=swr, name=escape(name.split(":")[0]), marker_color=color)
            highest = max(highest, np.nanmax(swr))
    by_port.update_xaxes(tick0=1, dtick=1 + len(first.weights) // 17)

    by_scan = blank_figure("Beam steered to (°)", "Worst active SWR", HEIGHT, showlegend=True)
    curves = swr_against_scan(first, beam)
    for (cut, (angles, swr)), dash in zip(curves.items(), ("solid", "dot"), strict=False):
        name, line = f"in {cut}" if len(curves) > 1 else "worst port", {"dash": dash}
        shown = np.minimum(swr, OFF_THE_SCALE)
        by_scan.add_scatter(x=angles, y=shown, name=name, line=line, line_color=palette.PATTERN)
    by_scan.update_xaxes(dtick=max(np.ptp(angles) for angles, _ in curves.values()) / 6)
    scanned = max(swr.max() for _, swr in curves.values())
    return [_with_limit(by_port, limit, highest), _with_limit(by_scan, limit, scanned)]


def _port_swr(result: Result, beam: int) -> np.ndarray | None:
    """NaN for a port that is off."""
    shown = result.beams[beam]
    if shown.metrics.active_swr is None:
        return None
    swr = np.nan_to_num(np.array(shown.metrics.active_swr, float), nan=OFF_THE_SCALE)
    return np.where(shown.weights != 0, swr, np.nan)


def _with_limit(figure: go.Figure, limit: float | None, highest: float) -> go.Figure:
    """The scale stops at 10, or at twice the limit, so that the good ports can be told apart."""
    if limit:
        line = {"color": palette.MASK, "dash": "dash", "width": 1.5}
        figure.add_hline(limit, line=line, name="limit", showlegend=True)
    top = min(1.1 * max(highest, limit or 1), max(10, 2 * (limit or 0)))
    return figure.update_yaxes(range=[1, top])
