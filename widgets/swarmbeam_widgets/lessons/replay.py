"""A swarm that a learner's own code has flown, played back over its landscape."""

from collections.abc import Callable

import numpy as np

from swarmbeam import InputError
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame

Cost = Callable[[np.ndarray], np.ndarray]
"""From points, one in each row, their costs."""

WALL, PIXELS = 5, 120


def relief(cost: Cost, low: float, high: float) -> marks.Mark:
    """A map of a cost of two variables, each from `low` to `high`."""
    side = np.linspace(low, high, PIXELS)
    points = np.stack(np.meshgrid(side, side, indexing="ij"), -1).reshape(-1, 2)
    costs = np.reshape(cost(points), (PIXELS, PIXELS))
    share = (costs - costs.min()) / (np.ptp(costs) or 1)
    return marks.image(share**0.4, 0, 1, "low to high")  # the power brings out the low ground


class Replay:
    """`places` is [iteration, particle, variable], and `best` the lowest cost by each iteration."""

    def __init__(self, cost: Cost, places: np.ndarray, best: np.ndarray) -> None:
        if places.ndim != 3 or places.shape[2] != 2 or best.shape != places.shape[:1]:
            raise InputError("a replay needs a flight in two dimensions, and each step's best cost")
        self._land, self.places, self.best = relief(cost, -WALL, WALL), places, best
        self.iteration = 0

    @property
    def done(self) -> bool:
        return self.iteration == len(self.places) - 1

    def step(self, iterations: int) -> None:
        self.iteration = min(self.iteration + iterations, len(self.places) - 1)

    def reset(self) -> None:
        self.iteration = 0

    def frame(self) -> Frame:
        now, best = self.iteration, self.best
        across, up = self.places[max(now - 1, 0) : now + 1].T  # each particle's last step
        swarm = [
            self._land,
            marks.line(across, up, palette.SWARM, width=1, opacity=0.6),
            marks.dots(across[:, -1], up[:, -1], palette.SWARM, "particle", size=8),
        ]
        plane = [marks.axis(f"{name} variable", -WALL, WALL) for name in ("First", "Second")]
        axes = marks.axis("Iteration", 0, len(best) - 1), marks.cost_axis("Best cost", best)
        shown = np.maximum(best, axes[1]["low"])
        progress = [
            marks.line(np.arange(len(best)), shown),
            marks.dots(now, shown[now], palette.BEST, "now", size=10),
        ]
        plots = {
            "land": marks.plot("Your swarm", plane[0], plane[1], swarm, square=True),
            "cost": marks.plot("Its whole flight", *axes, progress),
        }
        status = f"Iteration {now}: the best cost is {best[now]:.3g}. It ends at {best[-1]:.3g}."
        return Frame(plots, status)
