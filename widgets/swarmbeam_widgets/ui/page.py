"""The small parts that every page is made of."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any, TypeVar

import ipywidgets as ui

from swarmbeam import InputError
from swarmbeam_widgets.ui.box import Box, NumberBox, WholeNumberBox
from swarmbeam_widgets.ui.connection import Connection
from swarmbeam_widgets.ui.shell import shell

AnyWidget = TypeVar("AnyWidget", bound=ui.DOMWidget)


class App(ui.VBox):
    """A column of widgets that brings its own stylesheet."""

    def __init__(self, *children: ui.Widget) -> None:
        super().__init__([shell(), *children, Connection()])
        self.add_class("sb-app")


class Note(ui.HTML):
    """A line of plain text, hidden while it is empty."""

    def __init__(self, text: str = "", tone: str = "") -> None:
        super().__init__()
        self.say(text, tone)

    def say(self, text: str, tone: str = "") -> None:
        """`tone` is "good", "bad", "warning", or "" for none."""
        self.text = text
        self.value = f'<div class="sb-note" role="status" data-tone="{tone}">{escape(text)}</div>'
        self.layout.display = None if text else "none"

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Show bad input here, in place of a traceback that nobody would see."""
        try:
            yield
        except InputError as error:
            self.say(str(error), "bad")
        else:
            self.say("")


def warning_lines(warnings: Iterable[str]) -> str:
    """For a note of its own, with the tone "warning", so that no verdict hides them."""
    return "\n".join(f"Warning: {text.removesuffix('.')}." for text in warnings)


def styled(widget: AnyWidget, name: str) -> AnyWidget:
    widget.add_class(name)
    return widget


def row(*children: ui.Widget) -> ui.HBox:
    """Side by side, wrapping on a narrow screen. A control's `help_line` goes under the row."""
    lines = [child.help_line for child in children if hasattr(child, "help_line")]
    return styled(ui.HBox([*children, *lines]), "sb-row")


def columns(side: Sequence[ui.Widget], main: Sequence[ui.Widget]) -> ui.HBox:
    """A dashboard: its settings beside its pictures. On a phone they fold away behind a button."""
    unfold = ui.ToggleButton(description="Settings", tooltip="Show or hide the settings")
    halves = [styled(ui.VBox(side), "sb-side"), styled(ui.VBox(main), "sb-main")]
    return styled(ui.HBox([styled(unfold, "sb-unfold"), *halves]), "sb-columns")


def folded(sections: Mapping[str, Sequence[ui.Widget]]) -> ui.Accordion:
    return ui.Accordion([ui.VBox(part) for part in sections.values()], titles=list(sections))


def help_html(text: str) -> str:
    return f'<div class="sb-help">{escape(text)}</div>'


def help_text(text: str) -> ui.HTML:
    return ui.HTML(help_html(text))


def table_html(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    head = "".join(f"<th>{escape(cell)}</th>" for cell in header)
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(str(cell))}</td>" for cell in cells) + "</tr>"
        for cells in rows
    )
    grid = f'<table class="sb-table"><tr>{head}</tr>{body}</table>'
    return f'<div class="sb-scroll" tabindex="0">{grid}</div>'  # so that the arrow keys scroll it


def table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> App:
    return App(ui.HTML(table_html(header, rows)))


def button(label: str, tooltip: str, action: Callable[[], object], **options: Any) -> ui.Button:
    widget = ui.Button(description=label, tooltip=tooltip, **options)
    widget.on_click(lambda _: action())
    return widget


def _labelled(label: str, tooltip: str) -> dict[str, Any]:
    return {"description": label, "tooltip": tooltip}


def slider(label: str, tooltip: str, value: float, low: float, high: float, step: float = 1) -> Any:
    """A slider of whole numbers if `step` is an int."""
    options = {"value": value, "min": low, "max": high, "step": step, **_labelled(label, tooltip)}
    if isinstance(step, int):
        return ui.IntSlider(**options)
    decimals = len(f"{step:.9f}".rstrip("0").partition(".")[2])
    return ui.FloatSlider(readout_format=f".{decimals}f", **options)


def field(label: str, tooltip: str, value: float = 0, step: float = 1) -> Any:
    """A box to type a number in; a whole number if `step` is an int."""
    kind = WholeNumberBox if isinstance(step, int) else NumberBox
    return kind(label, tooltip, value, step)


def text_box(label: str, tooltip: str) -> Box:
    """Its value changes on Enter, or on leaving the box."""
    return Box(label, tooltip)


def menu(label: str, tooltip: str, options: Any, value: Any = None) -> ui.Dropdown:
    chosen = {} if value is None else {"value": value}
    return ui.Dropdown(options=options, **chosen, **_labelled(label, tooltip))


def tick_box(label: str, tooltip: str, value: bool = False) -> ui.Checkbox:
    return ui.Checkbox(value, indent=False, **_labelled(label, tooltip))
