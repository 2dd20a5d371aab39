"""Where release 1's manual imports from. The code is in `ui.page`."""

from swarmbeam_widgets.ui.page import (
    App,
    Note,
    button,
    columns,
    field,
    folded,
    help_text,
    menu,
    row,
    slider,
    styled,
    table,
    table_html,
    text_box,
    tick_box,
)

__all__ = [
    "App",
    "Note",
    "button",
    "columns",
    "field",
    "folded",
    "help_text",
    "menu",
    "row",
    "slider",
    "styled",
    "table",
    "table_html",
    "text_box",
    "tick_box",
]
