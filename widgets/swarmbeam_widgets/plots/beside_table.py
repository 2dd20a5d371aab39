"""What stands beside a dashboard's table: the figures that its live plots do not show."""

from collections.abc import Mapping
from typing import Any

from swarmbeam import Result
from swarmbeam_widgets.ui.figure import blank_figure

HEIGHT = 400


def surface_figure(results: Mapping[str, Result]) -> Any:
    from swarmbeam_widgets.plots import planar

    figure = blank_figure("", "", HEIGHT, margin={"l": 0, "r": 0, "t": 0, "b": 0})
    shown = results.get("What if") or next(iter(results.values()))
    planar.add_surface(figure, planar.Sky.of(shown))
    figure.update_traces(colorbar={"x": 0, "y": 0.5, "len": 0.7})
    figure.update_layout(xaxis_visible=False, yaxis_visible=False)
    return figure.update_scenes(domain={"x": [0.1, 1], "y": [0, 1]})


def band_figure(results: Mapping[str, Result]) -> Any:
    """The dipoles' worst SWR as the frequency moves."""
    from swarmbeam_widgets.plots import dipoles

    figure = blank_figure(dipoles.BAND_LABEL, dipoles.SWR_LABEL, 240, showlegend=True)
    return figure.update_yaxes(range=dipoles.add_swr_over_band(figure, results))
