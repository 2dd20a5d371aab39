"""What every design dashboard has: a draft, a player, pins, downloads and a report."""

import re
from collections.abc import Sequence
from functools import partial

import ipywidgets as ui

from swarmbeam import InputError, Result, Study, cases, load_study
from swarmbeam.exports.formats import to_text
from swarmbeam.problems.choose import problem_for
from swarmbeam.runs.run import Run
from swarmbeam_widgets.apps.follow_scene import FollowScene
from swarmbeam_widgets.dashboards.draft import Draft
from swarmbeam_widgets.plots.run import convergence_plot
from swarmbeam_widgets.reports.card import Report
from swarmbeam_widgets.ui import palette
from swarmbeam_widgets.ui.live_view import LiveView
from swarmbeam_widgets.ui.marks import Plot
from swarmbeam_widgets.ui.page import App, Note, button, columns, menu, row
from swarmbeam_widgets.ui.player import Player
from swarmbeam_widgets.ui.transfer import Download, Upload

OWN = "your study"


class Dashboard(App):
    """A subclass says which studies it takes, draws a run, and lays out its own controls."""

    blank: Study | None = None
    takes = ""
    """The kind of study, for the message that refuses another."""
    exports: tuple[tuple[str, str, str], ...] = (("Weights", ".csv", "a row for each element"),)
    """The label, the extension and the purpose of each further download."""

    def __init__(self, study: Study | str, rows: dict[str, int]) -> None:
        name, study = study, self._suited(load_study(study))
        self._draft, self._errors = Draft(study), Note()
        self._pins: dict[str, Result] = {}
        self._pinned = 0
        self._above: list[ui.Widget] = []
        self._below: list[ui.Widget] = []
        """Shown before the live view, and between it and the report."""
        self._view, self._report = LiveView(rows), Report()
        self._scene = FollowScene(study, self._draw)
        self._player = Player(self._scene, self._view)
        self._player.on_rest = self._rested
        self._player.reset_button.on_click(lambda _: self._scene.abandon())
        self._draft.on_change = self._edited

        names = [case for case in cases() if self._suits(load_study(case))]
        names += ["blank", OWN] if self.blank else [OWN]
        self._case = menu("Case", "A study to start from", names, name if name in names else OWN)
        self._case.observe(self._case_picked, "value")
        self._own = study
        super().__init__()
        self._rested()

    def _suits(self, study: Study) -> bool:
        raise NotImplementedError

    def _draw(self, run: Run) -> dict[str, Plot]:
        raise NotImplementedError

    def _convergence(self, run: Run) -> Plot:
        pins = [
            ("", list(zip(pin.history.evaluations, pin.history.cost, strict=True)), pin.evaluations)
            for pin in self._pins.values()
        ]
        return convergence_plot([("", run.history, run.evaluations), *pins])

    def _lay_out(
        self, controls: Sequence[ui.Widget], beside_player: Sequence[ui.Widget] = ()
    ) -> None:
        errors = self._errors
        self._upload = Upload("Open study…", ".toml", self._open, errors)
        self._downloads = {
            "Study": (".toml", lambda: self._draft.checked().to_toml(), "to solve again, anywhere"),
            "Result": (".json", lambda: self._result().to_json(), "with its verdict and history"),
        }
        for label, suffix, purpose in (*self.exports, ("Report", ".html", "a page to send on")):
            self._downloads[label] = (suffix, partial(self._export, suffix), purpose)
        keep = row(
            button("Pin", "Keep this design on the plots, to compare with the next", self._pin),
            button("Clear pins", "Forget the pinned designs", self._unpin),
            self._upload,
            *map(self._download, self._downloads),
        )
        main = [
            row(self._player, *beside_player),
            self._draft.problem,
            *self._above,
            self._view,
            keep,
            errors,
        ]
        self.children += (columns([self._case, *controls], [*main, *self._below, self._report]),)

    def _result(self) -> Result:
        """What the downloads hold."""
        return self._scene.result()

    def _export(self, suffix: str) -> str:
        return to_text(self._result(), suffix)

    def _file_stem(self) -> str:
        title = self._draft.study.title.lower()
        return re.sub(r"[^a-z0-9]+", "-", title)[:40].strip("-") or "study"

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
        self._draft.load(self._suited(study))

    def _restart(self, study: Study) -> None:
        self._player.pause()
        self._scene.abandon()
        self._player.change(lambda: self._scene.reset(study))
        self._load(study)

    def _open(self, data: bytes, name: str) -> None:
        study = self._suited(self._draft.parse(data, name))
        self._case.value = OWN
        self._restart(study)

    def _case_picked(self, change: dict[str, str]) -> None:
        def named(name: str) -> Study:
            return self.blank if name == "blank" and self.blank else load_study(name)

        # Edits are not lost by looking at another case: they wait under "your study".
        if change["old"] == OWN or self._draft.study != named(change["old"]):
            self._own = self._draft.study
        self._restart(self._own if change["new"] == OWN else named(change["new"]))

    def _edited(self) -> None:
        self._player.lock(not self._draft.valid)
        self._errors.say("")
        self._player.change(lambda: self._scene.change(self._draft.study))

    def _pin(self, result: Result | None = None, label: str = "") -> None:
        def pin() -> None:
            kept = result or self._scene.result()
            self._pinned += 1
            made_by = "given" if kept.seed is None else f"{kept.method}, seed {kept.seed}"
            newest = list(self._pins.items())[1 - len(palette.OTHERS) :]
            self._pins = dict(newest) | {f"Pin {self._pinned}: {label or made_by}": kept}

        self._player.change(pin)

    def _unpin(self) -> None:
        self._player.change(self._pins.clear)

    def _rested(self) -> None:
        self._report.show({"This design": self._scene.result()} | self._pins)
