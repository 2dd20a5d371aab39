"""How each kind of study is drawn. Each module is imported only when it is needed."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from swarmbeam import Result, Study
from swarmbeam_widgets.ui.marks import Plot

if TYPE_CHECKING:
    import plotly.graph_objects as go


class Pictures(NamedTuple):
    design_plot: Callable[[Any, np.ndarray], Plot]
    """A point of that kind of problem, quickly enough for a live view."""
    result_figure: Callable[[Mapping[str, Result]], "go.Figure"]
    """The figure of a card or a report, which sets the first result beside any others."""


def pictures_of(study: Study) -> Pictures:
    match "array" if study.on_a_cut else study.kind:
        case "array":
            from swarmbeam_widgets.plots import linear, pattern_figure

            return Pictures(linear.design_plot, pattern_figure.result_figure)
        case "planar":
            from swarmbeam_widgets.plots import planar

            return Pictures(planar.design_plot, planar.result_figure)
        case "tradeoff" | "thinning" | "aperiodic":
            from swarmbeam_widgets.plots import layouts

            return Pictures(layouts.design_plot, layouts.result_figure)
        case "dipoles":
            from swarmbeam_widgets.plots import dipoles

            return Pictures(dipoles.design_plot, dipoles.result_figure)
        case "yagi":
            from swarmbeam_widgets.plots import yagi

            return Pictures(yagi.design_plot, yagi.result_figure)
        case "e_patch" | "ground_plane":
            from swarmbeam_widgets.plots import fullwave

            return Pictures(fullwave.design_plot, fullwave.result_figure)
        case "function":
            from swarmbeam_widgets.plots import function

            return Pictures(function.design_plot, function.result_figure)
    raise NotImplementedError(f"no pictures are listed for [{study.kind}]")
