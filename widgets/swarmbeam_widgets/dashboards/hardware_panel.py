"""The controls of a study's [hardware], and a button that tries the design's builds."""

from collections.abc import Callable
from typing import Any

import ipywidgets as ui

from swarmbeam import InputError, Result
from swarmbeam.files.text import table
from swarmbeam.runs.tolerance import BUILDS, stressed
from swarmbeam_widgets.dashboards.draft import Draft
from swarmbeam_widgets.plots.hardware import band_table, spread_plot
from swarmbeam_widgets.ui.background import Latest
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.page import Note, field, help_text, text_box, tick_box

NUMBERS = {
    "phase_bits": ("Phase bits", "Of each phase shifter", 1),
    "attenuator_step_db": ("Step (dB)", "Of each attenuator", 0.25),
    "amplitude_range_db": ("Range (dB)", "From the strongest feed to the weakest", 1.0),
    "amplitude_error_db": ("Gain error (dB)", "The standard deviation of each feed's", 0.1),
    "phase_error_deg": ("Phase error (°)", "The standard deviation of each feed's", 0.5),
    "position_error": ("Place error (λ)", "The standard deviation along each axis", 0.005),
    "failure_rate": ("Failure rate", "The chance that an element is dead, from 0 to 1", 0.005),
}
LISTS = {
    "failed": ("Failed", "Elements known to be dead, counted from 1, such as: 7 12"),
    "band_ghz": ("Band (GHz)", "Its two edges, such as: 3.4 3.6"),
}


def hardware_controls(draft: Draft) -> list[ui.Widget]:
    def number(key: str, label: str, tip: str, step: float) -> Any:
        path = f"hardware.{key}"
        box = field(label, f"{tip}; 0 for ideal", step=step)
        return draft.link(box, lambda: draft.get(path, 0), lambda n: draft.set(path, n or None))

    def numbers(key: str, label: str, tip: str) -> Any:
        def write(text: str) -> None:
            words = table.clean(text).replace(";", " ").replace(", ", " ")
            words = words.replace(",", " " if key == "failed" or "." in words else ".")
            found = [table.number(word, "", label) for word in words.split()]
            draft.set(f"hardware.{key}", [int(n) if n % 1 == 0 else n for n in found] or None)

        def read() -> str:
            return " ".join(f"{n:g}" for n in draft.get(f"hardware.{key}", []))

        return draft.link(text_box(label, tip), read, write)

    def switch(path: str, label: str, tip: str) -> Any:
        box = tick_box(label, tip)
        return draft.link(
            box, lambda: draft.get(path, False), lambda on: draft.set(path, on or None)
        )

    hold = switch(
        "search.band", "Hold over the band", "Meet the mask at every frequency of the band"
    )

    def offer_hold() -> None:
        hold.disabled = not (hold.value or draft.get("hardware.band_ghz"))

    draft.watch(offer_hold)
    delay = "Steer with delay lines, which do not squint as phase shifters do"
    margin = tick_box("Most margin", "Go on after the mask is met, so that more builds meet it")
    return [
        help_text("The search honours the steps, the range and the failed elements."),
        *(number(key, *spec) for key, spec in NUMBERS.items()),
        draft.bind(field("Builds", "How many are tried", step=50), "hardware.builds", BUILDS),
        *(numbers(key, *spec) for key, spec in LISTS.items()),
        hold,
        switch("hardware.true_time_delay", "True time delay", delay),
        draft.link(
            margin,
            lambda: draft.study.search.goal_name == "margin",
            lambda on: draft.change({"search": {"goal": "margin" if on else None, "margin": None}}),
        ),
    ]


class BuildTrials(ui.VBox):
    """Hidden until `run`, which works in the background. Its `note` is shown elsewhere."""

    def __init__(self) -> None:
        self.note, self.table, self.view = Note(), ui.HTML(), LiveView({"first second": 250})
        self.result: Result | None = None
        """The design with its trials, once they are done."""
        self._job, self._status = Latest(lambda why: self.note.say(why, "bad")), ""
        self._job.on_wait = lambda: self.note.say(self._status)
        super().__init__([self.view, self.table])
        self.clear()

    def clear(self) -> None:
        self._job.cancel()
        self.note.say("")
        self.view.layout.display, self.table.value, self.result = "none", "", None

    def run(self, result: Result) -> None:
        def work(tick: Callable[[], None]) -> Result:
            def progress(status: str) -> None:
                self._status = status
                tick()

            hardware = result.study.hardware
            if not (hardware and hardware.has_trials):
                raise InputError("Give an error or a band below first.")
            return stressed(result, progress)

        self.clear()
        self._job.request(work, self._show)

    def _show(self, result: Result) -> None:
        self.result, self.table.value, report = result, band_table(result), result.hardware
        assert report
        self.note.say("\n".join(f"{name}: {text}" for name, text in report.facts().items()))
        if report.builds and (spreads := report.builds.spreads[:2]):
            names = ["first", "second"][: len(spreads)]
            self.view.close()
            self.view = LiveView({" ".join(names): 250})
            plots = (spread_plot(result, spread) for spread in spreads)
            self.view.show(Frame(dict(zip(names, plots, strict=True))))
            self.children = [self.view, self.table]
