"""A plot of wires that a hand can move. Its script is built on static/hand.js."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from swarmbeam_widgets.ui.live_view import LiveView


class DraggedWires(anywidget.AnyWidget):
    """`moved` takes the new sizes by name, and the browser's time `at`. `view` follows the drag."""

    wires: Any = traitlets.Dict().tag(sync=True)
    """The `plot`, the sizes, and as `answers` the time of the last move that they have followed."""

    def __init__(self, moved: Callable[..., None], view: LiveView) -> None:
        super().__init__(layout={"width": "100%"})
        self.moved, self._view = moved, view
        self.on_msg(lambda _, message, buffers: self.receive(message))

    def receive(self, message: dict[str, Any]) -> None:
        if "holding" in message:  # so that a drag is one step of undo, however long it takes
            self._view.receive(message)
        else:
            self.moved(**message)
