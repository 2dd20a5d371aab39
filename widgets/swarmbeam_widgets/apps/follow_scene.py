"""A search that can also follow a mask as it is dragged, and say what the drag costs."""

import time
from collections.abc import Callable

from swarmbeam import Study
from swarmbeam.arrays.goals import POWER_GOALS
from swarmbeam.results.facts import GOAL_LABELS
from swarmbeam.runs.run import Run
from swarmbeam_widgets.apps.kept_design import KeptDesign
from swarmbeam_widgets.apps.search_scene import SearchScene
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.marks import Plot

FIRST_DESIGN_SECONDS = 0.15
"""How long a step may go on for a design that meets the new mask, before the next edit is heard."""
ONE_GESTURE_SECONDS = 1.0
LONG_SEARCH_SECONDS = 3.0
NO_MASK = "There is no mask yet. Add a beam with + shape, then press Play."


def can_follow(study: Study) -> bool:
    return study.search.method == "auto" and study.search.goal_name in POWER_GOALS


def _lacks_mask(study: Study) -> bool:
    if study.kind != "array":
        return False
    return not any(beam.mask.upper or beam.mask.lower for beam in study.beams())


class FollowScene(SearchScene):
    def __init__(self, study: Study, draw: Callable[[Run], dict[str, Plot]]) -> None:
        super().__init__(study, draw)
        self.following = False
        self._before_db: float | None = None
        self._edited_at = -ONE_GESTURE_SECONDS

    def follow(self, study: Study) -> None:
        if study.search.goal_name != self.run.study.search.goal_name:
            self._before_db = None
        elif self._before_db is None or time.monotonic() > self._edited_at + ONE_GESTURE_SECONDS:
            goal = self.result().goal if self.shows_kept else None
            self._before_db = goal.value_db if goal else self.run.value_db
        if self.run.iteration or self.following:  # edits can come faster than steps
            self.run.follow(study)
        else:
            self.reset(study)
        self.kept = self._result = None
        self.following, self._edited_at = True, time.monotonic()

    def reset(self, study: Study | None = None, kept: KeptDesign | None = None) -> None:
        super().reset(study, kept)
        self.following, self._before_db = False, None

    def change(self, study: Study, keep: bool = True) -> None:
        self.following = self.following and study == self.run.study
        super().change(study, keep)

    def step(self, iterations: int) -> None:
        if not self.following:
            super().step(iterations)
            return
        deadline = time.monotonic() + FIRST_DESIGN_SECONDS
        super().step(1)
        while not (self.run.met or self.done) and time.monotonic() < deadline:
            super().step(1)

    def _in_status(self, warnings: list[str]) -> list[str]:
        """A dashboard has a box for them, where the verdict's colour does not hide them."""
        return ["see below the plots"] if warnings else []

    def frame(self) -> Frame:
        frame, value = super().frame(), self.run.value_db
        if not self.following:
            return frame if frame.tone else frame._replace(status=self._advised(frame.status))
        if value is None:
            return frame if self.done else frame._replace(status="Following: not met yet.")
        cost = ""
        if self._before_db is not None:
            change = value - self._before_db
            cost = f"This edit {'costs' if change < 0 else 'gains'} {abs(change):.2f} dB."
        label = GOAL_LABELS[self.run.study.search.goal_name]
        status = frame.status if self.done else f"Following: met. {label} {value:z.2f} dB."
        return frame._replace(status=f"{status} {cost}".strip(), tone="good")

    def _advised(self, status: str) -> str:
        """What a newcomer needs to know while there is no verdict."""
        run = self.run
        if run.seconds > LONG_SEARCH_SECONDS:
            limit = f"It may take {run.budget:,} evaluations"
            return f"{status}. {limit}; Pause shows the best design so far."
        if not (run.iteration or self.kept) and _lacks_mask(run.study):
            return NO_MASK
        return status
