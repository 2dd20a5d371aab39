"""A picture to play with: a few controls, and a live view that follows them."""

from collections.abc import Callable
from typing import Any

from swarmbeam import InputError
from swarmbeam_widgets.ui.background import Latest
from swarmbeam_widgets.ui.compiling import show_wait
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.page import App, folded, row


class Explorer(App):
    """`draw` takes the values of the controls by name. `rows` lays out its plots.

    A `slow` picture is drawn in the background, and not before the page is on the screen.
    """

    def __init__(
        self,
        draw: Callable[..., Frame],
        rows: dict[str, int],
        controls: dict[str, Any],
        advanced: dict[str, Any] | None = None,
        *,
        slow: bool = False,
    ) -> None:
        self.controls = controls | (advanced or {})
        self.view, self._draw = LiveView(rows), draw
        more = [folded({"Advanced": [row(*advanced.values())]})] if advanced else []
        super().__init__(row(*controls.values()), self.view, *more)
        for control in self.controls.values():
            control.observe(lambda _: self.redraw(), "value")
        self._drawing = Latest(lambda why: self.view.say(why, "bad"), delay=0.05) if slow else None
        if self._drawing:
            self._drawing.on_wait = lambda: show_wait(self.view, "Computing…")
            self.view.on_first_paint = self.redraw
        else:
            self.redraw()

    def values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def redraw(self) -> None:
        if self._drawing:
            values = self.values()
            self.view.say("Computing…")
            self._drawing.request(lambda tick: self._draw(**values), self.view.show)
            return
        try:
            self.view.show(self._draw(**self.values()))
        except InputError as error:
            self.view.say(str(error), "bad")
