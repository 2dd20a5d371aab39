"""Two more ways to set a lesson's figure: a button in the text, and a point to drag."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeVar
from urllib.parse import unquote

import anywidget
import traitlets

from swarmbeam import InputError
from swarmbeam_widgets.ui.live_view import LiveView, static


class Controlled(Protocol):
    """An app with named controls and a view, such as an Explorer or a Playground."""

    controls: dict[str, Any]
    view: LiveView
    children: Any


Figure = TypeVar("Figure", bound=Controlled)


class TryLinks(anywidget.AnyWidget):
    """Sets `controls` when the reader clicks a link such as `[Set it](#try:top:count=8,rule=off)`.

    Controls that the link leaves out go back to their first values. A menu is set by its label.
    """

    _esm = static("kernel.js", "try_links.js")
    name = traitlets.Unicode().tag(sync=True)

    def __init__(self, name: str, figure: Controlled) -> None:
        super().__init__(name=name)
        self.add_class("sb-try")
        self.figure, self._first = figure, {key: c.value for key, c in figure.controls.items()}
        self.on_msg(lambda _, message, buffers: self._clicked(str(message.get("settings"))))

    def follow(self, settings: str) -> None:
        controls, values = self.figure.controls, dict(self._first)
        for setting in filter(None, settings.split(",")):
            key, _, text = setting.partition("=")
            if key not in controls:
                raise InputError(f"this figure has no control '{key:.40}'")
            values[key] = _read(controls[key], unquote(text))
        with self.figure.view.hold_sync():
            for key, value in values.items():
                controls[key].value = value

    def _clicked(self, settings: str) -> None:
        try:
            self.follow(settings)
        except InputError as error:
            self.figure.view.say(str(error), "bad")


def _read(control: Any, text: str) -> Any:
    if hasattr(control, "options"):
        choices = dict(zip(control._options_labels, control._options_values, strict=True))
        choices |= {value: value for value in choices.values() if isinstance(value, str)}
    elif isinstance(control.value, bool):
        choices = {"true": True, "false": False}
    else:
        try:
            number = type(control.value)(text)
        except ValueError:
            number = None
        fits = number is not None and control.min <= number <= control.max
        choices = {text: number} if fits else {}
    if text not in choices:
        raise InputError(f"{control.description} cannot be '{text:.40}'")
    return choices[text]


def linked(name: str, figure: Figure) -> Figure:
    """The figure, which now answers the lesson's links to `#try:name`."""
    figure.children += (TryLinks(name, figure),)
    return figure


def draggable(figure: Figure, **drags: Callable[[float, float], Mapping[str, float]]) -> Figure:
    """For each `marks.grip`, by its name: from the point that it is dragged to, sliders' values."""

    def moved(name: str, x: float, y: float) -> None:
        with figure.view.hold_sync():  # a picture with only some sliders moved would flicker
            for key, value in drags[name](x, y).items():
                slider = figure.controls[key]
                steps = round((value - slider.min) / slider.step)
                slider.value = round(slider.min + steps * slider.step, 9)  # it keeps to its range

    figure.view.on_grip = moved
    return figure
