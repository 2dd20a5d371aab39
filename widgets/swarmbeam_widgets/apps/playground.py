"""A search to play with: a few controls that make a study, and a player that runs it."""

from collections.abc import Callable
from typing import Any

from swarmbeam import Study
from swarmbeam.runs.run import Run
from swarmbeam_widgets.apps.search_scene import SearchScene
from swarmbeam_widgets.ui.live_view import LiveView
from swarmbeam_widgets.ui.marks import Plot
from swarmbeam_widgets.ui.page import App, folded, row
from swarmbeam_widgets.ui.player import Player


class Playground(App):
    """`study` takes the values of the controls by name. Moving a control starts the run again."""

    def __init__(
        self,
        study: Callable[..., Study],
        draw: Callable[[Run], dict[str, Plot]],
        rows: dict[str, int],
        controls: dict[str, Any],
        advanced: dict[str, Any] | None = None,
    ) -> None:
        self.controls, self._study = controls | (advanced or {}), study
        self.view, self.scene = LiveView(rows), SearchScene(self.study(), draw)
        self.player = Player(self.scene, self.view)
        more = [folded({"Advanced": [row(*advanced.values())]})] if advanced else []
        super().__init__(row(*controls.values()), self.player, self.view, *more)
        for control in self.controls.values():
            control.observe(lambda _: self._restart(), "value")

    def study(self) -> Study:
        return self._study(**{name: control.value for name, control in self.controls.items()})

    def _restart(self) -> None:
        self.scene.abandon()
        self.player.change(lambda: self.scene.reset(self.study()))
