"""The controls of a search's goal, and the curve of that goal against margin."""

from collections.abc import Callable

import ipywidgets as ui
import numpy as np

from swarmbeam import Study
from swarmbeam.results.curve import Curve
from swarmbeam.results.facts import GOAL_LABELS
from swarmbeam.runs.curve import trace
from swarmbeam_widgets.dashboards.draft import Draft
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.background import Latest
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.page import field, menu

GOALS = {"most gain": "gain", "most EIRP": "eirp", "most margin": "margin", "first met": "met"}


def goal_controls(draft: Draft) -> list[ui.Widget]:
    goal = menu("Goal", "Which design to take, of all those that meet the mask", GOALS)
    spare = field("Margin (dB)", "Margin to keep below the upper limits, for a yield", step=0.5)
    return [
        draft.link(
            goal,
            lambda: draft.study.search.goal_name,
            lambda name: draft.change({"search": {"goal": name, "margin": None}}),
        ),
        draft.link(
            spare,
            lambda: draft.get("search.margin_db", 0),
            lambda db: draft.set("search.margin_db", db or None),
        ),
    ]


def curve_plot(found: Curve) -> marks.Plot:
    rows = [(point.margin_db, point.value_db, point.ceiling_db) for point in found.points]
    margins, values, ceilings = np.array(rows, float).T  # None becomes NaN, a gap in the line
    levels = np.append(values, ceilings)
    low, high = np.nanmin(levels), np.nanmax(levels)
    drawn = [
        marks.line(margins, ceilings, palette.MASK, "ceiling", dashed=True),
        marks.line(margins, values, name="found"),
        marks.dots(margins, values),
    ]
    x = marks.axis("Margin below the upper limits (dB)", 0, margins.max())
    y = marks.axis(f"{GOAL_LABELS[found.goal]} (dB)", low - 0.1, high + 0.1)
    return marks.plot("What margin costs", x, y, drawn)


class MarginCurve(ui.VBox):
    """Hidden until `run`, which works in the background."""

    def __init__(self) -> None:
        self.view, self._status = LiveView({"curve": 240}), ""
        self._job = Latest(lambda why: self.view.say(why, "bad"))
        self._job.on_wait = lambda: self.view.say(self._status)
        super().__init__([self.view])
        self.clear()

    def clear(self) -> None:
        self._job.cancel()
        self.layout.display = "none"

    def run(self, study: Study) -> None:
        def work(tick: Callable[[], None]) -> Curve:
            def progress(done: int, total: int) -> None:
                self._status = f"Searching under each margin: {done} of {total} done"
                tick()

            return trace(study.replace(search={"method": "auto"}), None, progress)

        self.layout.display = None
        self.view.say("Searching under each margin…")
        self._job.request(work, self._show)

    def _show(self, found: Curve) -> None:
        last = found.points[-1]
        if found.points[0].value_db is None:
            self.view.say("No design was found that meets the mask, even with no margin.", "bad")
        else:
            missed = last.value_db is None
            status = (
                f"No design was found with a margin of {last.margin_db:g} dB." if missed else ""
            )
            self.view.show(Frame({"curve": curve_plot(found)}, status))
