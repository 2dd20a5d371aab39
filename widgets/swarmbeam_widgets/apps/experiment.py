"""Methods compared over many seeds: convergence bands, success rates and a table."""

from collections.abc import Callable, Mapping, Sequence
from itertools import cycle

import ipywidgets as ui
import numpy as np

from swarmbeam import Comparison, Study, compare
from swarmbeam.results.comparison import Summary
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.origin import Origin
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.background import Latest
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.marks import Plot
from swarmbeam_widgets.ui.method_menu import methods_html
from swarmbeam_widgets.ui.methods import method_name
from swarmbeam_widgets.ui.page import App, Note, button, menu, row, slider, table_html

Plan = Mapping[str, tuple[Study, Sequence[str]]]
"""Studies with the methods to run on each, by a label, which may be empty."""


def rows_of(comparisons: Mapping[str, Comparison]) -> dict[str, Summary]:
    return {
        label
        if label and len(each.methods) == 1
        else f"{method_name(method)} {label}".strip(): summary
        for label, each in comparisons.items()
        for method, summary in each.methods.items()
    }


def band_plot(rows: Mapping[str, Summary]) -> Plot:
    bands = [summary.band for summary in rows.values()]
    costs = np.array([cost for band in bands for cost in band.low + band.high])
    y = marks.cost_axis("Best cost", costs)
    drawn = []
    for name, band, color in zip(rows, bands, cycle(palette.SERIES)):
        low, median, high = np.maximum([band.low, band.median, band.high], y["low"])
        drawn.append(marks.band(band.evaluations, low, high, color, opacity=0.2))
        drawn.append(marks.line(band.evaluations, median, color, name))
    x = marks.span_axis("Evaluations", [n for band in bands for n in band.evaluations])
    return marks.plot("Median, and the middle half", x, y, drawn)


def success_plot(rows: Mapping[str, Summary], x: marks.Mark) -> Plot:
    drawn = []
    for summary, color in zip(rows.values(), cycle(palette.SERIES)):
        needed = np.sort([run.evaluations for run in summary.runs if run.met])
        share = 100 * np.arange(len(needed) + 1) / len(summary.runs)
        drawn.append(
            marks.line(np.r_[x["low"], needed.repeat(2), x["high"]], share.repeat(2), color)
        )
    return marks.plot(
        "Runs that have met the goal", x, marks.axis("Share of runs (%)", -3, 103), drawn
    )


class Trials(App):
    """Runs whatever `plan` returns, in the background, and shows the outcome."""

    def __init__(self, plan: Callable[[], Plan], label: str, *controls: ui.Widget) -> None:
        self._plan, self.note, self.table = plan, Note(), ui.HTML()
        self.origin = Origin()
        self.view = LiveView({"bands success": 260})
        self.runs = slider("Seeds", "Runs of each method, when you press the button", 10, 2, 100)
        self._job = Latest(lambda why: self.note.say(why, "bad"))
        self._status = ""
        self._job.on_wait = lambda: self.note.say(self._status)
        go = button(label, "Run every method on this many seeds", self.run)
        stop = button("Stop", "Give up these runs", self.stop)
        super().__init__(
            row(*controls, self.runs, go, stop), self.view, self.table, self.note, self.origin
        )
        self.view.layout.display = "none"

    def stop(self) -> None:
        self._job.cancel()
        self.note.say("")

    def clear(self) -> None:
        self.stop()
        self.view.layout.display, self.table.value = "none", ""

    def run(self) -> None:
        runs, self._status = self.runs.value, "Starting…"
        with self.note.catching():
            plan = self._plan()
        if self.note.text:
            return

        def work(tick: Callable[[], None]) -> dict[str, Comparison]:
            def progress(done: int, total: int) -> None:
                self._status = f"Running {label}".strip() + f": {done} of {total} runs done"
                tick()

            outcome = {}
            for label, (study, methods) in plan.items():
                outcome[label] = compare(study, methods, runs, workers=1, progress=progress)
            return outcome

        self._job.request(work, lambda outcome: self.show(outcome, "Run just now, on this page."))

    def show(self, comparisons: Mapping[str, Comparison], origin: str) -> None:
        rows = rows_of(comparisons)
        bands = band_plot(rows)
        self.view.layout.display = None
        self.view.show(Frame({"bands": bands, "success": success_plot(rows, bands["x"])}))
        values = any(each.has_values for each in comparisons.values())
        facts = {name: summary.facts(values) for name, summary in rows.items()}
        header = ["", *next(iter(facts.values()))]
        self.table.value = table_html(header, ([name, *facts[name].values()] for name in facts))
        self.table.value += methods_html(
            method for each in comparisons.values() for method in each.methods
        )
        self.origin.show()
        lines = [f"The means are over the runs that met the goal. {origin}"]
        lines += [f"Warning: {text}." for each in comparisons.values() for text in each.warnings]
        self.note.say("\n".join(lines))


class Experiment(Trials):
    """Recorded comparisons, which the reader can run again on fresh seeds.

    Each title has the name of one recording, or several by their labels.
    """

    def __init__(self, experiments: Mapping[str, str | Mapping[str, str]]) -> None:
        self._names = {
            title: {"": names} if isinstance(names, str) else names
            for title, names in experiments.items()
        }
        self.choice = menu("Experiment", "Which comparison is shown", list(experiments))
        self.choice.observe(lambda _: self._show_recorded(), "value")
        self._fresh_seed = 1000
        super().__init__(
            self._again, "Run it here", *([self.choice] if len(experiments) > 1 else [])
        )
        self._show_recorded()

    def _recorded(self) -> dict[str, Comparison]:
        return {
            label: recorded.comparison(name)
            for label, name in self._names[self.choice.value].items()
        }

    def _again(self) -> Plan:
        search, self._fresh_seed = {"seed": self._fresh_seed}, self._fresh_seed + 1000
        return {
            label: (each.study.replace(search=search), list(each.methods))
            for label, each in self._recorded().items()
        }

    def _show_recorded(self) -> None:
        self.stop()
        self.show(self._recorded(), "These are recorded runs.")
        self.origin.show(*self._names[self.choice.value].values())
