"""Live plots of any search: its convergence, its Pareto front and its swarm."""

from collections.abc import Sequence

import numpy as np

from swarmbeam.runs.run import Run
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Plot

MOST_PARTICLES, MOST_VARIABLES, MOST_STEPS = 30, 64, 400
"""More would slow the drawing and show nothing new."""

History = Sequence[tuple[int, float]]


def convergence_plot(runs: Sequence[tuple[str, History, int]], label: str = "Best cost") -> Plot:
    """Each run is its name, its history and its evaluations so far. Zero lies on the floor."""
    costs = np.array([cost for _, history, _ in runs for _, cost in history])
    y = marks.cost_axis(label, costs)
    curves = []
    for (name, history, now), color in zip(runs, palette.SERIES, strict=False):
        if history:
            picked = np.unique(np.geomspace(1, len(history), MOST_STEPS).round().astype(int)) - 1
            evaluations, cost = np.array(history)[picked].T
            stairs = np.append(evaluations.repeat(2)[1:], now)
            curves.append(marks.line(stairs, np.maximum(cost, y["low"]).repeat(2), color, name))
    x = marks.log_axis("Evaluations", [10, 100, *(now for _, _, now in runs if now > 10)])
    started = any(now for _, _, now in runs)
    waiting = "No valid design yet" if started else "Press Play to see the cost fall"
    if curves and not costs.any():  # a logarithmic axis would have no scale
        curves, waiting = [], "The cost was zero from the start"
    return marks.plot("Convergence", x, y, curves, empty="" if curves else waiting)


def progress_plot(run: Run) -> Plot:
    return convergence_plot([("", run.history, run.evaluations)])


def front_plot(points: np.ndarray, labels: tuple[str, str], chosen: Sequence[int] = ()) -> Plot:
    """`points` is [design, 2], across and up. `chosen` has the number of any design on show."""
    shown = points if len(points) else np.zeros((1, 2))
    low, high = np.floor(shown.min(axis=0) - 0.1), np.ceil(shown.max(axis=0) + 0.1)
    drawn = [
        marks.dots(points[:, 0], points[:, 1], size=7),
        marks.dots(points[list(chosen), 0], points[list(chosen), 1], palette.BEST, size=12),
    ]
    return marks.plot(
        "Pareto front",
        marks.axis(labels[0], low[0], high[0]),
        marks.axis(labels[1], low[1], high[1]),
        drawn,
        tip="Click a design to see it",
        empty="" if len(points) else "Press Play to trace the front",
    )


def swarm_plot(
    positions: np.ndarray, best: np.ndarray | None, lower: np.ndarray, upper: np.ndarray, label: str
) -> Plot:
    """Every particle's value of every variable. As the swarm agrees, the columns shrink."""
    shown = np.unique(np.linspace(0, len(lower) - 1, MOST_VARIABLES).round().astype(int))

    def share(points: np.ndarray) -> np.ndarray:
        return ((points - lower) / (upper - lower))[..., shown]

    drawn = [marks.dots(shown + 1, share(positions[:MOST_PARTICLES]), palette.SWARM, size=3)]
    if best is not None:
        drawn.append(marks.dots(shown + 1, share(best), palette.BEST, "best", size=5))
    x = marks.axis(label, 0, len(lower) + 1, step=1)
    return marks.plot("Swarm", x, marks.axis("Share of range", -0.05, 1.05), drawn)
