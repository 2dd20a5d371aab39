"""A search as something to play: the run, and the words that go with its picture."""

import threading
from collections.abc import Callable

from swarmbeam import Result, Study
from swarmbeam.problems.choose import problem_for
from swarmbeam.results.facts import GOAL_LABELS
from swarmbeam.runs.run import Run
from swarmbeam_widgets.apps.kept_design import KeptDesign, given_result
from swarmbeam_widgets.ui.background import cancelled
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.marks import Plot

KEPT = "This is the design from before the edit, judged again; Play searches for a new one"
SET_ASIDE = "The last design does not fit this array; Undo brings it back."


def _reached(result: Result) -> list[str]:
    goal = result.goal
    if not (result.met and goal and goal.value_db is not None):
        return []
    reached = f"{GOAL_LABELS[goal.name]} {goal.value_db:z.2f} dB"
    if goal.ceiling_db is None:
        return [reached]
    return [f"{reached}, within {max(goal.ceiling_db - goal.value_db, 0):.2f} dB of the ceiling"]


def verdict(result: Result, *more: str) -> str:
    first = result.notes()[: len(result.warnings) + 1]  # the warnings, and the worst miss
    notes = [note.rstrip(".") for note in first + result.advice]
    sentences = [f"Verdict: {result.headline()}", *_reached(result), *notes, *more]
    return ". ".join(dict.fromkeys(sentences)) + "."


class SearchScene:
    """`draw` makes the plots of a run. Before the first step they show the study's own design."""

    def __init__(self, study: Study, draw: Callable[[Run], dict[str, Plot]]) -> None:
        self._draw = draw
        self.run = Run(problem_for(study))
        self.kept: KeptDesign | None = None
        """On show in place of the run's own design, until the next step."""
        self._result: Result | None = None
        self._found: KeptDesign | None = None
        self._kept_fits = False
        self._lock = threading.RLock()  # a notebook may ask for the result during a step

    @property
    def iteration(self) -> int:
        return self.run.iteration

    @property
    def done(self) -> bool:
        return self.run.done

    def step(self, iterations: int) -> None:
        with self._lock:
            if iterations:
                self.kept = self._result = None
            self.run.step(iterations)

    def reset(self, study: Study | None = None, kept: KeptDesign | None = None) -> None:
        self.run = Run(problem_for(study or self.run.study))
        self.kept, self._result = kept, None

    def change(self, study: Study, keep: bool = True) -> None:
        """Carry the swarm over to an edited study, where that makes sense.

        `keep` holds the design on show too, which is not worth its time in mid-flight.
        """
        if study == self.run.study:
            return
        before, search = self.run.study, study.search
        kept = self.design() if keep and study.design == before.design else None
        # After a finished search, other swarm settings ask for a new search and not for more.
        same_goal = search.method != before.search.method or (
            (search.goal_name, search.margin_db)
            == (before.search.goal_name, before.search.margin_db)
        )
        if self.done and same_goal and study.replace(search=None) == before.replace(search=None):
            self.reset(study)
        else:
            self.run.change(study)
        self.kept, self._result = None if self.done else kept, None

    def abandon(self) -> None:
        """Cut short any slow step of a run that is about to be replaced."""
        self.run.problem.tick.listen(cancelled)

    def result(self) -> Result:
        """The design on show."""
        with self._lock:
            if self._result is None:
                kept = self.kept.under(self.run.study) if self.kept else None
                self._kept_fits = kept is not None
                found = kept or (self.run.result() if self.iteration else None)
                self._result = found or given_result(self.run.study)
            return self._result

    def design(self) -> KeptDesign | None:
        """The design to come back to, unless it is only the study's own."""
        if self.kept or not self.iteration:
            return self.kept
        if not (self._found and self._found.origin is self.result()):
            self._found = KeptDesign.of(self.result())
        return self._found

    @property
    def shows_kept(self) -> bool:
        return bool(self.kept and self.result() and self._kept_fits)

    def _in_status(self, warnings: list[str]) -> list[str]:
        return warnings

    def frame(self) -> Frame:
        plots = self._draw(self.run)
        if self.done or self.shows_kept:
            result = self.result()
            edited = self.kept and result is not self.kept.origin
            result = result.model_copy(update={"warnings": self._in_status(result.warnings)})
            status = verdict(result, KEPT) if edited else verdict(result)
            return Frame(plots, status, "good" if result.met else "bad")
        if self.iteration:
            return Frame(plots, f"Iteration {self.iteration:,}, {self.run.status()}")
        warnings = [f"Warning: {text}." for text in self._in_status(self.run.problem.warnings())]
        aside = [SET_ASIDE] if self.kept else []
        return Frame(plots, " ".join(["Press Play to search.", *aside, *warnings]))
