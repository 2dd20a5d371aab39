"""What a dashboard adds for coupled ports: their match, and the design that ignores them."""

from collections.abc import Callable, Mapping

import ipywidgets as ui

from swarmbeam import Result, Study
from swarmbeam.problems.choose import problem_for
from swarmbeam.runs.run import Run
from swarmbeam.study.ideal import ideal
from swarmbeam_widgets.apps.kept_design import design_table, judged
from swarmbeam_widgets.dashboards.draft import same_problem
from swarmbeam_widgets.reports.card import PortFigures
from swarmbeam_widgets.ui.background import Latest
from swarmbeam_widgets.ui.page import Note, button, row, styled

LABEL = "ideal array's design"


class PortsPanel(ui.VBox):
    """Hidden on an array with no ports. `study` gives the page's, and `pin` keeps a design."""

    def __init__(self, study: Callable[[], Study], pin: Callable[[Result, str], None]) -> None:
        self._study, self._pin = study, pin
        self.note, self.figures = Note(), styled(PortFigures(), "sb-figures")
        self._job = Latest(lambda why: self.note.say(why, "bad"))
        self._asked: Study | None = None
        tip = "Search as if all elements were alike and uncoupled, and pin that on the real array"
        solve = button(LABEL.capitalize(), tip, self._solve)
        super().__init__([row(solve), self.note, self.figures])

    def fit(self) -> None:
        """Follow an edit of the study."""
        study = self._study()
        self.layout.display = None if study.has_match or study.has_port_files else "none"
        if self._asked and not same_problem(self._asked, study):
            self._job.cancel()
            self._asked = None
            self.note.say("")

    def wait(self) -> None:
        self.figures.add_class("sb-waiting")

    def show(self, results: Mapping[str, Result], beam: int) -> None:
        self.figures.show(results, beam)
        self.figures.remove_class("sb-waiting")

    def _solve(self) -> None:
        study = self._asked = self._study()

        def work(tick: Callable[[], None]) -> tuple[Result, Result]:
            run = Run(problem_for(ideal(study)))
            run.problem.tick.listen(tick)
            while not run.done:
                run.step(1)
                tick()
            assumed = run.result()
            return assumed, judged(study, design_table(assumed))

        self.note.say("Searching on the ideal array…")
        self._job.request(work, lambda found: self._found(*found))

    def _found(self, assumed: Result, real: Result) -> None:
        self._pin(real, LABEL)
        words = f"Pinned. On the ideal array: {_verdict(assumed)}. On this one: {_verdict(real)}."
        self.note.say(words, "good" if real.met else "bad")


def _verdict(result: Result) -> str:
    misses = [str(miss) for beam in result.beams for miss in beam.misses[:1]] + result.misses
    return "met" if result.met else "; ".join(["not met", *misses])
