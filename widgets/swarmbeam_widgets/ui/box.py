"""Boxes to type in, which keep what is being typed.

ipywidgets' own boxes take any value from the kernel at once. On a slow connection, the answer to
an earlier edit would wipe out the typing.
"""

import re
from typing import Any

import anywidget
import traitlets

from swarmbeam import InputError
from swarmbeam_widgets.ui.live_view import static
from swarmbeam_widgets.ui.typed import read_number, read_whole_number


class Box(anywidget.AnyWidget):
    """A line of text. `value` changes on Enter, or when the user leaves the box."""

    _esm = static("kernel.js", "box.js")
    value: Any = traitlets.Unicode().tag(sync=True)
    description = traitlets.Unicode().tag(sync=True)
    disabled = traitlets.Bool().tag(sync=True)

    def __init__(self, label: str, tooltip: str, **traits: Any) -> None:
        super().__init__(description=label, tooltip=tooltip, **traits)
        self.add_class("sb-box")
        self.on_msg(lambda _, message, buffers: self.receive(message["typed"]))

    def read(self, text: str) -> Any:
        return text

    def receive(self, text: str) -> None:
        refusal = ""
        try:
            self.value = self.read(text)
        except InputError as error:
            refusal = str(error)
        finally:
            self.send({"refusal": refusal})  # the page keeps its own text until it hears this


class NumberBox(Box):
    """The number may be followed by the unit that the label names, as in "Spacing (λ)"."""

    value: Any = traitlets.CFloat().tag(sync=True)
    step: Any = traitlets.CFloat(1).tag(sync=True)

    def __init__(self, label: str, tooltip: str, value: float, step: float) -> None:
        super().__init__(label, tooltip, value=value, step=step)
        self.add_class("sb-number")

    def read(self, text: str) -> float:
        unit = re.search(r"\((.+)\)$", self.description)
        return read_number(text, unit[1] if unit else "", self.description)


class WholeNumberBox(NumberBox):
    value: Any = traitlets.CInt().tag(sync=True)
    step: Any = traitlets.CInt(1).tag(sync=True)

    def read(self, text: str) -> int:
        return read_whole_number(text, self.description)
