"""What stands beside a dashboard's table: the figures that its live plots do not show."""

from collections.abc import Mapping
from typing import Any

from swarmbeam import Result
from swarmbeam_widgets.ui.figure import blank_figure

HEIGHT = 400


def surface_figure(results: Mapping[str, Result]) -> Any:
    from swarmbeam_widgets.plots import planar

    figure = blank_figure("", "", HEIGHT, margin={"l": 0, "r": 0, "t": 0, "b": 0})
    planar._add_surface(
        figure, planar.Sky.of(results.get("What if") or next(iter(results.values())))
    )
    figure.update_traces(colorbar={"x": 0, "y": 0.5, "len": 0.7})
    figure.update_layout(xaxis_visible=False, yaxis_visible=False)
    return figure.update_scenes(domain={"x": [0.1, 1], "y": [0, 1]})


def band_figure(results: Mapping[str, Result]) -> Any:
    """The second half of the dipoles' figure: the worst SWR as the frequency moves."""
    from swarmbeam_widgets.plots import dipoles

    whole = dipoles.result_figure(results)
    figure = blank_figure("Frequency ÷ design frequency", "Worst SWR", 240, showlegend=True)
    for trace in whole.select_traces({"xaxis": "x2"}):
        figure.add_trace(trace.update(xaxis="x", yaxis="y", showlegend=True))
    return figure.update_yaxes(range=whole.layout.yaxis2.range)
