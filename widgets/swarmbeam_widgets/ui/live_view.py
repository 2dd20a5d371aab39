"""The live view: plots that are cheap enough to redraw thirty times a second."""

import time
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import anywidget
import traitlets

from swarmbeam_widgets.ui.marks import Plot

STATIC = Path(__file__).parent / "static"
FRAMES_IN_FLIGHT = 2
NEEDS = {
    "panel.js": (
        *("kernel.js", "drawing.js", "axes.js", "caption.js", "readings.js", "readout.js"),
        *("zoom.js", "plot_tools.js", "plot_saving.js", "ripples.js"),
    ),
    "mask_editor.js": ("mask_parts.js", "mask_seam.js"),
    "live_view.js": ("live_layout.js", "grips.js"),
}
"""A widget's script reaches the browser as one text, so it cannot import its parts."""


def static(*names: str) -> str:
    """The text of these files, each after those that it needs."""
    files = dict.fromkeys(file for name in names for file in (*NEEDS.get(name, ()), name))
    return "\n".join((STATIC / file).read_text(encoding="utf-8") for file in files)


class Frame(NamedTuple):
    """One picture: a plot for each panel, under a line of text."""

    plots: dict[str, Plot]
    status: str = ""
    tone: str = ""
    """Either "good" or "bad"; empty for neither."""


def _grid(rows: dict[str, int]) -> dict[str, str]:
    areas = " ".join(f'"{row}"' for row in rows)
    heights = " ".join(f"{height}px" for height in rows.values())
    return {"gridTemplateAreas": areas, "gridTemplateRows": heights}


class LiveView(anywidget.AnyWidget):
    """`rows` gives each row's height in pixels by its panels: {"pattern pattern cost": 300}."""

    _esm = static("panel.js", "mask_editor.js", "live_view.js")
    grid = traitlets.Dict().tag(sync=True)
    frame: Any = traitlets.Dict({"number": 0, "plots": {}, "status": "", "tone": ""}).tag(sync=True)
    masks = traitlets.Dict().tag(sync=True)
    """The pieces of the upper and lower limits, for each panel on which they can be dragged."""
    shapes: Any = traitlets.List().tag(sync=True)
    """The names of the shapes that can be added to those masks; set it before them."""
    on_click: Any = traitlets.Callable(lambda panel, x, y: None)
    """Called with a panel's name and a point on it. See `tip` in `marks.plot`."""
    _takes_clicks = traitlets.Bool(False).tag(sync=True)

    def __init__(self, rows: dict[str, int]) -> None:
        super().__init__(grid=_grid(rows))
        self.on_edit: Callable[[str, dict[str, Any]], None] = lambda panel, mask: None
        self.holding = False
        """True while a hand holds a grip of a mask, from before the drag's first edit."""
        self.on_release: Callable[[], None] = lambda: None
        """Called after a drag's last edit."""
        self.on_shape: Callable[[str, str, float, float], None] = lambda panel, name, x, y: None
        self.on_grip: Callable[[str, float, float], None] = lambda name, x, y: None
        self.observe(lambda _: self.set_trait("_takes_clicks", True), "on_click")
        self.on_first_paint: Callable[[], None] = lambda: None
        self.heard = time.monotonic()
        """When the browser last reported a painted frame."""
        self.lag = 0.0
        """Seconds from sending a frame to hearing that it is painted; a running average."""
        self._sent: deque[float] = deque(maxlen=FRAMES_IN_FLIGHT + 1)
        self._painted: int | None = None
        self.on_msg(lambda _, message, buffers: self.receive(message))

    @property
    def ready(self) -> bool:
        """False while the browser lags. More frames would only queue up, and delay Pause."""
        return self.frame["number"] - (self._painted or 0) < FRAMES_IN_FLIGHT

    def arrange(self, rows: dict[str, int]) -> None:
        """Lay the same panels out in other rows."""
        self.grid = _grid(rows)

    def show(self, frame: Frame) -> None:
        self._sent.append(time.monotonic())
        self.frame = frame._asdict() | {"number": self.frame["number"] + 1}

    def say(self, status: str, tone: str = "") -> None:
        self.show(Frame(self.frame["plots"], status, tone))

    def receive(self, message: dict[str, Any]) -> None:
        if message.keys() & {"edit", "shape", "grip"}:
            try:
                if "edit" in message:
                    self.on_edit(*message["edit"])
                elif "grip" in message:
                    self.on_grip(*message["grip"])
                else:
                    self.on_shape(*message["shape"])
            finally:
                self.send("edited")  # the page keeps its own mask until every edit is answered
        elif "holding" in message:
            self.holding = message["holding"]
            if not self.holding:
                self.on_release()
        elif "click" in message:
            self.on_click(*message["click"])
        else:
            before, self._painted, self.heard = self._painted, message["painted"], time.monotonic()
            since = self.frame["number"] - message["painted"]
            if before not in (None, self._painted) and 0 <= since < len(self._sent):
                self.lag += (min(self.heard - self._sent[-1 - since], 1) - self.lag) / 4
            if before is None:
                self.on_first_paint()
