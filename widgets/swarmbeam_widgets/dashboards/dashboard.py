"""What every design dashboard has: a draft, a player, undo, an address, pins and downloads."""

import re
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as ui

from swarmbeam import InputError, Result, Study, load_study
from swarmbeam.exports.formats import to_text
from swarmbeam.problems.choose import problem_for
from swarmbeam.runs.run import Run
from swarmbeam_widgets.apps.follow_scene import FollowScene
from swarmbeam_widgets.dashboards import files
from swarmbeam_widgets.dashboards.draft import Draft, built_in_cases, same_problem
from swarmbeam_widgets.dashboards.figures import Figures
from swarmbeam_widgets.dashboards.pareto_front import ParetoFront
from swarmbeam_widgets.dashboards.snapshot import Reader, Snapshot, describe, to_parts
from swarmbeam_widgets.plots.run import convergence_plot
from swarmbeam_widgets.ui import palette
from swarmbeam_widgets.ui.live_view import LiveView
from swarmbeam_widgets.ui.marks import Plot
from swarmbeam_widgets.ui.memory import Memory, Parts
from swarmbeam_widgets.ui.page import App, Note, button, columns, menu, row, styled, warning_lines
from swarmbeam_widgets.ui.player import Player
from swarmbeam_widgets.ui.transfer import Download, Upload
from swarmbeam_widgets.ui.undo import Undo

OWN = "your study"
ONE_GESTURE_SECONDS = 0.8
"""Moves of one slider or one grip that follow each other this closely are one step of undo."""


class Dashboard(App):
    """A subclass says which studies it takes, draws a run, and lays out its own controls."""

    page = ""
    """Its name in an address."""
    blank: Study | None = None
    takes = ""
    """The kind of study, for the message that refuses another."""
    exports: tuple[tuple[str, str, str], ...] = (("Weights", ".csv", "a row for each element"),)
    """The label, the extension and the purpose of each further download."""

    def __init__(self, study: Study | str, rows: dict[str, int]) -> None:
        self._draft, self._errors = Draft(self._suited(load_study(study))), Note()
        self._pins: dict[str, Result] = {}
        self._remembered: dict[str, Any] = {}
        """Controls that are no part of the study, but that undo and the address bring back."""
        self._restoring = False
        self._step_is_open = False  # whether what the run ends on belongs to the latest edit
        self._gesture: tuple[object, float] = (None, 0.0)
        self._view, self._figures = LiveView(rows), Figures()
        self._warnings = Note()
        self._scene = FollowScene(self._draft.study, self._draw)
        self._player = Player(self._scene, self._view)
        self._player.on_start, self._player.on_rest = self._started, self._rested
        self._player.reset_button.on_click(lambda _: self._scene.abandon())
        self._draft.on_change = self._edited
        self._view.on_release = lambda: self._player.change(self._record)
        self._memory = Memory(self.page, self._open_address, self._go, self._errors)
        self._case = self._case_menu()
        super().__init__()

    @property
    def study(self) -> Study:
        """The study as it stands on the page; its last valid form, while an entry is wrong."""
        return self._draft.study

    @property
    def result(self) -> Result:
        """The design on show, with its verdict. During a search, the best so far."""
        return self._scene.result()

    def _suits(self, study: Study) -> bool:
        raise NotImplementedError

    def _draw(self, run: Run) -> dict[str, Plot]:
        raise NotImplementedError

    def _in_flight(self, run: Run) -> bool:
        """Otherwise the plots are drawn from `result`, so that they and the table agree."""
        return bool(run.iteration) and self._player.playing and not self._scene.kept

    def _convergence(self, run: Run) -> Plot:
        results = [*self._pins.values()]
        curves = [("", run.history, run.evaluations)]
        if self._scene.shows_kept and not run.iteration:
            results, curves = [self._scene.result(), *results], []
        for each in results:
            history = list(zip(each.history.evaluations, each.history.cost, strict=False))
            curves.append(("", history, each.evaluations))
        # "Best cost" would be a lie for auto, whose cost jumps when it starts afresh.
        afresh = run.study.search.method == "auto"
        return convergence_plot(curves, "Cost of attempt" if afresh else "Best cost")

    def _pick_from(self, front: ParetoFront, across: float, up: float) -> None:
        def show_nearest() -> None:
            if kept := front.nearest(self.result, across, up):
                self._scene.reset(kept=kept)
                self._record()

        self._player.pause()
        self._player.change(show_nearest)

    def _lay_out(
        self,
        controls: Sequence[ui.Widget],
        beside_player: Sequence[ui.Widget] = (),
        above: Sequence[ui.Widget] = (),
        under: Sequence[ui.Widget] = (),
        below: Sequence[ui.Widget] = (),
    ) -> None:
        """`above` and `under` are next to the plots; `below` follows the downloads."""
        self._undo = Undo(self._snapshot(), self._go)
        self._own = self._undo.state
        self._downloads = {
            "Study": (".toml", lambda: self._draft.checked().to_toml(), "to solve again, anywhere"),
            "Result": (".json", lambda: self.result.to_json(), "with its verdict and history"),
        }
        for label, suffix, purpose in (*self.exports, ("Report", ".html", "a page to send on")):
            self._downloads[label] = (suffix, partial(self._export, suffix), purpose)
        keep = row(
            button("Pin", "Keep this design on the plots, to compare with the next", self._pin),
            button("Clear pins", "Forget the pinned designs", self._unpin),
            Upload("Open…", files.OPENS, self._open, self._errors),
            *map(self._download, self._downloads),
            self._memory,
        )
        # Messages lie over the page, since one that took room would move the plot in mid-drag.
        problem = styled(self._draft.problem, "sb-over-status")
        stage = styled(ui.VBox([self._view, problem]), "sb-stage")
        main = [
            row(self._player, *self._undo.buttons, *beside_player),
            *(*above, stage, self._warnings, *under, keep, *below),
            self._figures,
            styled(self._errors, "sb-toast"),
        ]
        self.children += (columns([self._case, *controls], main),)
        self._rested()

    # Files.

    def _export(self, suffix: str) -> str:
        return to_text(self.result, suffix)

    def _file_stem(self) -> str:
        return files.file_stem(self.study)

    def _download(self, label: str) -> Download:
        suffix, text, purpose = self._downloads[label]

        def make() -> tuple[str, str]:
            return self._file_stem() + suffix, text()

        download = Download(f"↓ {label}", f"Save as {suffix}, {purpose}", make, self._errors)
        download.when = self._player.change
        return download

    def _suited(self, study: Study) -> Study:
        if not self._suits(study):
            raise InputError(f"this dashboard takes {self.takes}")
        problem_for(study).check_method(study.search.method)
        return study

    def _load(self, study: Study) -> None:
        """Take a whole study as an edit, so that the design stays on show if it fits."""
        self._draft.load(self._suited(study))

    def _open(self, data: bytes, name: str) -> None:
        study = self._suited(files.study_in(data, name, self._draft.patterns))
        self._start_from(Snapshot(study, files.design_in(data, name, self._draft.patterns)))

    # Cases.

    def _case_menu(self) -> ui.Dropdown:
        named = {name: case for name, case in built_in_cases().items() if self._suits(case)}
        if self.blank:
            named["blank"] = self.blank

        def name_on_show() -> str:
            return next((name for name in named if same_problem(named[name], self.study)), OWN)

        def picked(name: str) -> None:
            # Edits are not lost by looking at another case: they wait under "your study".
            if name_on_show() == OWN:
                self._own = self._undo.state
            self._start_from(self._own if name == OWN else Snapshot(named[name]))

        control = menu("Case", "A study to start from", [*named, OWN])
        return self._draft.link(control, name_on_show, picked)

    def _start_from(self, snapshot: Snapshot) -> None:
        """Another study and design, as a step that can be undone. The pins stay."""
        self._scene.abandon()
        self._restore(replace(snapshot, pins=self._pins))

    # Undo, and the address.

    def _snapshot(self) -> Snapshot:
        # In mid-flight the design changes too fast to keep, so the one before it is.
        design = self._undo.state.design if self._player.playing else self._scene.design()
        controls = {name: control.value for name, control in self._remembered.items()}
        return Snapshot(self.study, design, dict(self._pins), controls, self._draft.entries())

    def _record(self, new_step: bool = True) -> None:
        if not self._view.holding and self._undo.record(self._snapshot(), new_step):
            self._step_is_open = True
            self._write_address()

    def _write_address(self) -> None:
        state = self._undo.state
        if state.design and state.design is self._scene.kept:
            shown = self._scene.result() if self._scene.shows_kept else None
        else:
            shown = state.design.under(state.study) if state.design else None
        self._memory.keep(to_parts(state, shown), describe)

    def _is_new_gesture(self, grip: object) -> bool:
        (before, then), self._gesture = self._gesture, (grip, time.monotonic())
        return grip is None or grip is not before or time.monotonic() > then + ONE_GESTURE_SECONDS

    def _go(self, way: int) -> None:
        """Undo, or redo."""

        def go() -> None:
            self._record(not self._step_is_open)  # what a search has just found can be redone
            if state := self._undo.go(way):
                self._restore(state, new_step=False)
                self._player.change(self._write_address)

        if not self._view.holding:
            self._player.pause()
            self._player.change(go)

    def _restore(self, snapshot: Snapshot, new_step: bool = True) -> None:
        self._player.pause()
        self._restoring, self._pins, self._gesture = True, dict(snapshot.pins), (None, 0.0)
        try:
            with self._draft.showing():
                snapshot.set_controls(self._remembered)
            self._draft.load(snapshot.study, snapshot.entries)
        finally:
            self._restoring = False

        def restore() -> None:
            self._scene.reset(self.study, snapshot.design)
            self._record(new_step)
            self._step_is_open = True

        self._player.change(restore)

    def _open_address(self, parts: Parts) -> None:
        reader = Reader(parts, self._draft.patterns)
        snapshot = reader.snapshot()
        for study in (snapshot.study, *(pin.study for pin in snapshot.pins.values())):
            self._suited(study)
        self._scene.abandon()
        self._restore(snapshot)
        self._errors.say(reader.complaint(), "bad")
        self._player.change(self._memory.opened)

    # Edits and runs.

    def _edited(self, grip: object = None) -> None:
        """`grip` is whatever is being slid, if the edit is one of a stream."""
        self._player.lock(not self._draft.valid)
        self._errors.say("")
        if not self._restoring:
            # A drag's last edit may wait until the hand has let go, and is then its first record.
            new_step = self._is_new_gesture(grip) or self._view.holding
            self._apply_edit(partial(self._record, new_step))

    def _apply_edit(self, record: Callable[[], None]) -> None:
        def edit() -> None:
            self._scene.change(self.study, keep=not self._player.playing)
            record()

        self._player.change(edit)

    def _pin(self, result: Result | None = None, label: str = "") -> None:
        def pin() -> None:
            kept = result or self._scene.result()
            taken = [int(found[0]) for name in self._pins if (found := re.search(r"\d{1,6}", name))]
            made_by = "given" if kept.seed is None else f"{kept.method}, seed {kept.seed}"
            name = f"Pin {max(taken, default=0) + 1}: {label or made_by}"
            self._pins = dict(list(self._pins.items())[1 - len(palette.OTHERS) :]) | {name: kept}

        self._player.change(pin)

    def _unpin(self) -> None:
        self._player.change(lambda: setattr(self, "_pins", {}))

    def _started(self) -> None:
        self._figures.wait()

    def _compared(self) -> dict[str, Result]:
        return {"This design": self._scene.result()} | self._pins

    def _rested(self) -> None:
        self._record(not self._step_is_open)
        self._step_is_open = False
        self._figures.show(self._compared())
        # A design that no search made lacks the warnings about [search].
        warnings = self._scene.run.problem.warnings() + self._scene.result().warnings
        self._warnings.say(warning_lines(dict.fromkeys(warnings)), "warning")
