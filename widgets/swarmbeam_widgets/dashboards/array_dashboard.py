"""What the dashboards of arrays with masks add: goals, what-ifs, own files and hardware."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

import ipywidgets as ui
import numpy as np

from swarmbeam import InputError, Result, Study
from swarmbeam.arrays.far_field import FarField
from swarmbeam.optimize.methods import AllParameters
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.problems.masks.what_if import band_edges, held_band
from swarmbeam.runs.run import Run
from swarmbeam_widgets.apps.follow_scene import can_follow
from swarmbeam_widgets.apps.kept_design import KeptDesign
from swarmbeam_widgets.dashboards.coupling_forms import coupling_controls
from swarmbeam_widgets.dashboards.dashboard import Dashboard
from swarmbeam_widgets.dashboards.goal_panel import MarginCurve, goal_controls
from swarmbeam_widgets.dashboards.hardware_panel import BuildTrials, hardware_controls
from swarmbeam_widgets.dashboards.own_files import OwnFiles
from swarmbeam_widgets.dashboards.ports_panel import PortsPanel
from swarmbeam_widgets.dashboards.snapshot import Snapshot
from swarmbeam_widgets.dashboards.what_if import Outcome, WhatIf
from swarmbeam_widgets.ui.page import button, field, menu, row, tick_box
from swarmbeam_widgets.ui.transfer import Download

ELEMENTS: dict[str, dict[str, float]] = {
    "isotropic": {},
    "cosine": {},
    "patch": {"a": 0.4, "b": 0.3},
    "dipole": {},
}


class ArrayDashboard(Dashboard):
    exports = (
        ("Weights", ".csv", "a row for each element"),
        ("MSI", ".msi", "the pattern, for radio planning tools"),
    )

    steering: tuple[str, ...] = ("Steer by (°)",)

    def __init__(self, study: Study | str, rows: dict[str, int]) -> None:
        self._what_if = WhatIf(self.steering, self._apply_what_if, self._clear_what_if)
        self._trials, self._curve = BuildTrials(), MarginCurve()
        self._follow = tick_box("Follow", "Keep the best design under the mask while you drag it")
        self._follow.indent, self._follow.layout.width = False, "auto"
        self._follow.observe(lambda _: self._follow_ticked(), "value")
        self._held: tuple[Result | None, int, dict[float, FarField]] = (None, 0, {})
        super().__init__(study, rows)
        self._draft.watch(lambda: self._what_if.fit(self.study))
        self._ports = PortsPanel(lambda: self.study, self._pin)
        self._draft.watch(self._ports.fit)
        self._remembered |= self._what_if.sliders
        for control in self._what_if.sliders.values():
            control.observe(self._slid, "value")
        self._view.on_click = self._clicked

    def _shown_beam(self, study: Study) -> int:
        return 0

    def _element_at(self, panel: str, x: float, y: float) -> int | None:
        """The index of the element that a click is nearest to, on a picture of the array."""
        raise NotImplementedError

    def _clicked(self, panel: str, x: float, y: float) -> None:
        if self._draft.valid and (index := self._element_at(panel, x, y)) is not None:
            failed = set(self._draft.get("hardware.failed", [])) ^ {index + 1}
            others = self._draft.get("hardware", {}).keys() - {"failed"}
            self._draft.set(
                "hardware", {"failed": sorted(failed) or None} if failed or others else None
            )

    def _slid(self, change: dict[str, Any]) -> None:
        if not self._restoring:
            new_step = self._is_new_gesture(change["owner"])
            self._player.pause()
            self._player.change(lambda: self._record(new_step))

    def _outcome(self, run: Run) -> Outcome | None:
        if self._in_flight(run):
            return None
        return self._what_if.outcome(self._scene.result(), self._shown_beam(run.study))

    def _apply_what_if(self) -> None:
        def apply() -> None:
            if outcome := self._outcome(self._scene.run):
                self._start_from(Snapshot(outcome.result.study, KeptDesign.of(outcome.result)))

        self._player.pause()
        self._player.change(apply)

    def _clear_what_if(self) -> None:
        self._player.pause()
        self._player.change(lambda: self._start_from(replace(self._snapshot(), controls={})))

    def _start_from(self, snapshot: Snapshot) -> None:
        super()._start_from(replace(snapshot, controls=snapshot.controls | self._what_if.at_rest))

    def _restore(self, snapshot: Snapshot, new_step: bool = True) -> None:
        self._restoring = True
        self._what_if.fit(snapshot.study)  # first, or a slider would not reach its value
        super()._restore(snapshot, new_step)

    def _element_controls(self) -> list[ui.Widget]:
        return [self._element_menu(), *coupling_controls(self._draft, self._wire_download)]

    def _wire_download(self, label: str, suffix: str) -> Download:
        def make() -> tuple[str, str]:
            extension = suffix.replace("N", str(len(self.result.weights)))
            return self._file_stem() + extension, self._export(extension)

        download = Download(f"↓ {label}", f"Save these wires as {suffix}", make, self._errors)
        download.when = self._player.change
        return download

    def _element_menu(self) -> ui.Widget:
        draft = self._draft
        control = menu("Element", "What one radiator does alone", [*ELEMENTS, "file"])

        def pick(kind: str) -> None:
            if kind == "ports":  # back from a choice that was refused
                draft.change({})
                return
            paths = list(draft.patterns.values())
            if kind == "file" and not paths:
                raise InputError("upload an element's pattern first, under Your files")
            if kind == "file":
                table: dict[str, Any] = {"path": paths[-1], **draft.readings.get(paths[-1], {})}
            else:
                table = ELEMENTS[kind]
            element = dict.fromkeys(draft.get("element", {})) | table | {"kind": kind}
            unused = {} if draft.get("ports.path") else {"ports": None}
            draft.change({"element": element} | unused)

        def read() -> str:
            kind = draft.get("element.kind", "isotropic")
            kinds = (*ELEMENTS, "file", *(["ports"] if kind == "ports" else []))
            if control.options != kinds:  # ports come from an upload, and not from this menu
                control.options = kinds
            return kind

        return draft.link(control, read, pick)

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
        self._files = OwnFiles(self._draft, masks, self._load, self._errors)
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
        if self._in_flight(run):
            return cast(MaskProblem, run.problem).weights(run.position)
        return np.array([beam.weights for beam in self._scene.result().beams])

    def _band_patterns(self, run: Run, beam: int = 0) -> dict[float, FarField]:
        """The design on show at the other frequencies that matter, if a band is held."""
        if self._in_flight(run):
            return band_edges(cast(MaskProblem, run.problem).band, self._weights(run), beam)
        result = self._scene.result()
        if self._held[0] is not result or self._held[1] != beam:
            self._held = result, beam, held_band(result, beam)
        return self._held[2]

    def _failed(self, run: Run) -> np.ndarray:
        return cast(MaskProblem, run.problem).encoding.alive == 0

    def _try(self) -> None:
        self._player.pause()
        self._player.change(lambda: self._trials.run(self._scene.result()))

    @property
    def result(self) -> Result:
        result, tried = self._scene.result(), self._trials.result
        same = tried and (tried.study, tried.beams) == (result.study, result.beams)
        return tried if tried and same else result

    def _edited(self, grip: object = None) -> None:
        self._trials.clear()
        self._curve.clear()
        self._follow.value = self._follow.value and can_follow(self.study)
        super()._edited(grip)

    def _apply_edit(self, record: Callable[[], None]) -> None:
        def follow() -> None:
            self._scene.follow(self.study)
            record()

        if self._follow.value and self._draft.valid:
            self._scene.abandon()
            self._player.rush(follow)
        else:
            super()._apply_edit(record)

    def _started(self) -> None:
        super()._started()
        self._trials.clear()
        self._what_if.note.say("")
        self._ports.wait()

    def _compared(self) -> dict[str, Result]:
        first, *pins = super()._compared().items()
        outcome = self._outcome(self._scene.run)
        return dict([first, *([("What if", outcome.result)] if outcome else []), *pins])

    def _rested(self) -> None:
        if self._trials.result and self.result is not self._trials.result:
            self._trials.clear()
        super()._rested()
        beam = self._shown_beam(self._scene.run.study)
        self._what_if.show(self._scene.result(), beam)
        self._ports.show(self._compared(), beam)
