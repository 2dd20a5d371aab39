"""What the dashboards of arrays with masks add: the user's own files, and hardware."""

from collections.abc import Callable
from typing import cast

import ipywidgets as ui
import numpy as np

from swarmbeam import Result, Study
from swarmbeam.optimize.methods import AllParameters
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.runs.run import Run
from swarmbeam_widgets.apps.follow_scene import can_follow
from swarmbeam_widgets.dashboards.dashboard import Dashboard
from swarmbeam_widgets.dashboards.goal_panel import MarginCurve, goal_controls
from swarmbeam_widgets.dashboards.hardware_panel import BuildTrials, hardware_controls
from swarmbeam_widgets.dashboards.own_files import OwnFiles
from swarmbeam_widgets.ui.page import button, field, row, tick_box


class ArrayDashboard(Dashboard):
    exports = (
        ("Weights", ".csv", "a row for each element"),
        ("MSI", ".msi", "the pattern, for radio planning tools"),
    )

    def __init__(self, study: Study | str, rows: dict[str, int]) -> None:
        self._trials, self._curve = BuildTrials(), MarginCurve()
        self._follow = tick_box("Follow", "Keep the best design under the mask while you drag it")
        self._follow.indent, self._follow.layout.width = False, "auto"
        self._follow.observe(lambda _: self._follow_ticked(), "value")
        super().__init__(study, rows)

    def _goal_controls(self) -> list[ui.Widget]:
        tip = "Plot the most gain, or EIRP, that each margin leaves"
        trace = button("Cost of margin", tip, lambda: self._curve.run(self._draft.study))
        return [*goal_controls(self._draft), row(trace)]

    def _follow_ticked(self) -> None:
        if self._follow.value:  # it needs auto, and a goal to climb to
            goal = "eirp" if self._draft.study.search.goal == "eirp" else None
            search = dict.fromkeys([*AllParameters.model_fields, "margin"])
            keep = (
                {} if can_follow(self._draft.study) else search | {"method": "auto", "goal": goal}
            )
            self._draft.change({"search": keep})

    def _real_world(
        self, masks: dict[str, Callable[[], str]], frequency: bool = False
    ) -> dict[str, list[ui.Widget]]:
        """Two sections of controls. `masks` is as for `OwnFiles`; `frequency` adds a box for it."""
        self._files = OwnFiles(self._draft, masks, lambda study: self._restart(self._suited(study)))
        self._above, self._below = [self._files.preview], [self._curve, self._trials]
        trial = button(
            "Try builds", "Test the design on show with errors, and over its band", self._try
        )
        return {
            "Your files": [*self._files.controls, *([self._frequency()] if frequency else [])],
            "Hardware": [row(trial), self._trials.note, *hardware_controls(self._draft)],
        }

    def _frequency(self) -> ui.Widget:
        draft, tip = self._draft, "For positions in mm, a band and the MSI file; 0 for none"
        return draft.link(
            field("Frequency (GHz)", tip, step=0.1),
            lambda: draft.get("frequency_ghz", 0),
            lambda ghz: draft.set("frequency_ghz", ghz or None),
        )

    def _weights(self, run: Run) -> np.ndarray:
        """The design on show, as [beam, element]."""
        problem = cast(MaskProblem, run.problem)
        return problem.weights(run.position) if run.iteration else problem.as_built(problem.given())

    def _try(self) -> None:
        self._player.pause()
        self._player.change(lambda: self._trials.run(self._scene.result()))

    def _result(self) -> Result:
        result, tried = self._scene.result(), self._trials.result
        same = tried and (tried.study, tried.beams) == (result.study, result.beams)
        return tried if tried and same else result

    def _edited(self) -> None:
        self._trials.clear()
        self._curve.clear()
        study = self._draft.study
        self._follow.value = self._follow.value and can_follow(study)
        if not (self._follow.value and self._draft.valid):
            super()._edited()
            return
        self._player.lock(False)
        self._errors.say("")
        self._scene.abandon()
        self._player.rush(lambda: self._scene.follow(study))

    def _rested(self) -> None:
        if self._trials.result and self._result() is not self._trials.result:
            self._trials.clear()
        super()._rested()
