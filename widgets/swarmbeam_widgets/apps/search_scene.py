"""A search as something to play: the run, and the words that go with its picture."""

from collections.abc import Callable

from swarmbeam import Result, Study
from swarmbeam.problems.choose import problem_for
from swarmbeam.results.facts import GOAL_LABELS
from swarmbeam.runs.run import Run
from swarmbeam_widgets.ui.background import cancelled
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.marks import Plot


def given_result(study: Study) -> Result:
    """`analyze` without the trials of [hardware], which a page runs only when asked."""
    return Result(study=study, method="analyze", **problem_for(study).analyze())


def _reached(result: Result) -> list[str]:
    goal = result.goal
    if not (result.met and goal and goal.value_db is not None):
        return []
    reached = f"{GOAL_LABELS[goal.name]} {goal.value_db:z.2f} dB"
    if goal.ceiling_db is None:
        return [reached]
    return [f"{reached}, within {max(goal.ceiling_db - goal.value_db, 0):.2f} dB of the ceiling"]


class SearchScene:
    """`draw` makes the plots of a run. Before the first step they show the study's own design."""

    def __init__(self, study: Study, draw: Callable[[Run], dict[str, Plot]]) -> None:
        self._draw = draw
        self.run = Run(problem_for(study))
        self._result: Result | None = None

    @property
    def iteration(self) -> int:
        return self.run.iteration

    @property
    def done(self) -> bool:
        return self.run.done

    def step(self, iterations: int) -> None:
        self._result = None
        self.run.step(iterations)

    def reset(self, study: Study | None = None) -> None:
        self.run, self._result = Run(problem_for(study or self.run.study)), None

    def change(self, study: Study) -> None:
        """Carry the swarm over to an edited study, where that makes sense."""
        if study == self.run.study:
            return
        # After a finished search, other swarm settings ask for a new search and not for more.
        before, search = self.run.study, study.search
        same_goal = search.method != before.search.method or (
            (search.goal_name, search.margin_db)
            == (before.search.goal_name, before.search.margin_db)
        )
        if self.done and same_goal and study.replace(search=None) == before.replace(search=None):
            self.reset(study)
        else:
            self._result = None
            self.run.change(study)

    def abandon(self) -> None:
        """Cut short any slow step of a run that is about to be replaced."""
        self.run.problem.tick.listen(cancelled)

    def result(self) -> Result:
        """The design on show."""
        if self._result is None:
            self._result = self.run.result() if self.iteration else given_result(self.run.study)
        return self._result

    def frame(self) -> Frame:
        plots = self._draw(self.run)
        if self.done:
            result = self.result()
            first = result.notes()[: len(result.warnings) + 1]  # the warnings, and the worst miss
            notes = [note.rstrip(".") for note in first + result.advice]
            status = (
                ". ".join(
                    dict.fromkeys([f"Verdict: {result.headline()}", *_reached(result), *notes])
                )
                + "."
            )
            return Frame(plots, status, "good" if result.met else "bad")
        if self.iteration:
            return Frame(plots, f"Iteration {self.iteration:,}, {self.run.status()}")
        warnings = [f"Warning: {text}." for text in self.run.problem.warnings()]
        return Frame(plots, " ".join(["Press Play to search.", *warnings]))
