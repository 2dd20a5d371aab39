"""How each kind of study is drawn. Each module is imported only when it is needed."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from swarmbeam import Result, Study
from swarmbeam_widgets.ui.marks import Plot

if TYPE_CHECKING:
    import plotly.graph_objects as go


class Pictures(Protocol):
    """What a module of this folder offers."""

    def design_plot(self, problem: Any, x: np.ndarray) -> Plot:
        """A point of the module's own kind of problem, quickly enough for a live view."""

    def result_figure(self, results: Mapping[str, Result]) -> "go.Figure":
        """The figure of a card or a report, which sets the first result beside any others."""


def pictures_of(study: Study) -> Pictures:
    match study.kind:
        case "array":
            from swarmbeam_widgets.plots import linear

            return linear
        case "planar":
            from swarmbeam_widgets.plots import planar

            return planar
        case "tradeoff" | "thinning" | "aperiodic":
            from swarmbeam_widgets.plots import pencil

            return pencil
        case "dipoles":
            from swarmbeam_widgets.plots import dipoles

            return dipoles
        case "e_patch" | "ground_plane":
            from swarmbeam_widgets.plots import fullwave

            return fullwave
        case "function":
            from swarmbeam_widgets.plots import function

            return function
    raise NotImplementedError(f"no pictures are listed for [{study.kind}]")
