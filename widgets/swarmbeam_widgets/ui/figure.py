"""A plotly figure as a widget.

plotly's own FigureWidget sends five megabytes of script with every figure. This one sends the
script once for a page.
"""

import gzip
from functools import cache
from html import escape
from typing import Any

import anywidget
import numpy as np
import plotly.graph_objects as go
import traitlets
from numpy.typing import ArrayLike

from swarmbeam import InputError
from swarmbeam_widgets.ui import palette
from swarmbeam_widgets.ui.live_view import static

GRID = "rgba(136,136,136,0.25)"


class Figure(anywidget.AnyWidget):
    _esm = static("kernel.js", "figure_look.js", "figure.js")
    figure = traitlets.Unicode().tag(sync=True)

    def __init__(self, figure: go.Figure) -> None:
        super().__init__(figure=figure.to_json())
        self.on_msg(lambda _, asked, buffers: self.send("bundle", [_bundle(asked["zipped"])]))

    def show(self, figure: go.Figure) -> None:
        self.figure = figure.to_json()


@cache
def _bundle(zipped: bool) -> bytes:
    from plotly.offline import get_plotlyjs

    script = get_plotlyjs().encode()
    return gzip.compress(script, compresslevel=1) if zipped else script


def blank_figure(x_label: str, y_label: str, height: int = 340, **layout: Any) -> go.Figure:
    """Labelled axes in the course's style. Keywords are plotly's, such as `yaxis_type="log"`."""
    axis = {"gridcolor": GRID, "zeroline": False, "showline": True}
    figure = go.Figure(
        layout={
            "template": {},
            "height": height,
            "margin": {"l": 60, "r": 30, "t": 36, "b": 60},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "legend": {"orientation": "h", "y": 1.01, "yanchor": "bottom"},
            "xaxis": axis | {"title": {"text": x_label, "standoff": 6}},
            "yaxis": axis | {"title": {"text": y_label}},
        }
    )
    return figure.update_layout(**layout)


def curves(
    x: ArrayLike, ys: dict[str, ArrayLike], x_label: str, y_label: str, **layout: Any
) -> Figure:
    """Named curves on common axes. Later ones are dotted, so that equal curves both show."""
    figure = blank_figure(x_label, y_label, showlegend=True, **layout)
    if layout.get("yaxis_type") == "log":
        figure.update_yaxes(dtick=1, exponentformat="power")
    for index, (name, y) in enumerate(ys.items()):
        if np.iscomplexobj(y):
            raise InputError(f"{name} is complex; plot its abs(), .real or np.angle()")
        line = {
            "color": palette.SERIES[index % len(palette.SERIES)],
            "dash": "dot" if index else None,
        }
        figure.add_scatter(
            x=np.asarray(x), y=np.asarray(y), name=escape(str(name)), mode="lines", line=line
        )
    return Figure(figure)
