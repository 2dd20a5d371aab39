"""Pictures of a search that a lesson's own cell has run."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.marks import Plot
from swarmbeam_widgets.ui.page import App, slider


def still(frame: Frame, rows: dict[str, int]) -> App:
    view = LiveView(rows)
    view.show(frame)
    return App(view)


def replay(draw: Callable[[int], Frame], iterations: int, rows: dict[str, int]) -> Explorer:
    """A slider through a finished search. `draw` takes an index into its history."""
    iteration = slider("Iteration", "Go back through the search", iterations, 1, iterations)
    return Explorer(lambda iteration: draw(iteration - 1), rows, {"iteration": iteration})


def cost_plot(costs: Mapping[str, ArrayLike], label: str, now: int | None = None) -> Plot:
    """Named curves of the best cost at each iteration, with a dot at the index `now`."""
    curves = {name: np.asarray(curve, float) for name, curve in costs.items()}
    y = marks.cost_axis(label, np.concatenate([*curves.values()]))
    drawn = []
    for (name, curve), color in zip(curves.items(), palette.SERIES, strict=False):
        shown = np.maximum(curve, y["low"])  # a logarithmic axis has zero on its floor
        drawn.append(marks.line(1 + np.arange(len(curve)), shown, color, name))
        if now is not None:
            drawn.append(marks.dots(now + 1, shown[now], palette.BEST, size=9))
    x = marks.axis("Iteration", 0, max(map(len, curves.values())))
    return marks.plot("Convergence", x, y, drawn)
