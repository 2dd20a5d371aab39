"""A dashboard's Pareto front: the swarm's while it flies, and then one to pick designs from."""

from collections.abc import Callable

import numpy as np

from swarmbeam import Result
from swarmbeam.optimize.mopso import ParetoSwarm
from swarmbeam.runs.run import Run
from swarmbeam_widgets.apps.kept_design import OF_THE_SEARCH, KeptDesign, judged
from swarmbeam_widgets.plots.run import front_plot
from swarmbeam_widgets.ui.marks import Plot


class ParetoFront:
    """`points_of` gives a result's front as [design, 2], across and up.

    The swarm's two objectives are up and across, times `sign`: −1 where more is better.
    """

    def __init__(self, points_of: Callable[[Result], np.ndarray], sign: int = 1) -> None:
        self._points_of, self._sign = points_of, sign
        self.plot: Plot = {}

    def draw(self, run: Run, result: Result | None, labels: tuple[str, str]) -> Plot:
        """`result` is the design on show, or None in mid-flight."""
        points, chosen = np.zeros((0, 2)), []
        if result:
            points = self._points_of(result)
            designs = [each.design for each in result.front or []]
            chosen = [number for number, each in enumerate(designs) if each == result.design]
        elif isinstance(run.optimiser, ParetoSwarm) and len(run.optimiser.archive):
            points = self._sign * run.optimiser.front[:, ::-1]
        self.plot = front_plot(points, labels, chosen)
        return self.plot

    def nearest(self, found: Result, across: float, up: float) -> KeptDesign | None:
        """The design that is drawn nearest to a click."""
        if not found.front:
            return None
        spans = [self.plot[name]["high"] - self.plot[name]["low"] for name in "xy"]
        apart = (self._points_of(found) - [across, up]) / spans
        design = found.front[np.linalg.norm(apart, axis=1).argmin()].design
        told = {key: getattr(found, key) for key in (*OF_THE_SEARCH, "front")}
        told["design"] = design  # to the last bit, so that `draw` finds it on the front
        return KeptDesign(design, judged(found.study, design).model_copy(update=told))
