"""What the dashboards of arrays with masks add: the user's own files, and hardware."""

from collections.abc import Callable
from typing import cast

import ipywidgets as ui
import numpy as np

from swarmbeam import Result, Study
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.runs.run import Run
from swarmbeam_widgets.dashboards.dashboard import Dashboard
from swarmbeam_widgets.dashboards.hardware_panel import BuildTrials, hardware_controls
from swarmbeam_widgets.dashboards.own_files import OwnFiles
from swarmbeam_widgets.ui.page import button, field, row


class ArrayDashboard(Dashboard):
    exports = (
        ("Weights", ".csv", "a row for each element"),
        ("MSI", ".msi", "the pattern, for radio planning tools"),
    )

    def __init__(self, study: Study | str, rows: dict[str, int]) -> None:
        self._trials = BuildTrials()
        super().__init__(study, rows)

    def _real_world(
        self, masks: dict[str, Callable[[], str]], frequency: bool = False
    ) -> dict[str, list[ui.Widget]]:
        """Two sections of controls. `masks` is as for `OwnFiles`; `frequency` adds a box for it."""
        self._files = OwnFiles(self._draft, masks, lambda study: self._restart(self._suited(study)))
        self._above, self._below = [self._files.preview], [self._trials]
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
        super()._edited()

    def _rested(self) -> None:
        if self._trials.result and self._result() is not self._trials.result:
            self._trials.clear()
        super()._rested()
