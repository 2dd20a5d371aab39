"""A box for several lines of text, which keeps what is being typed.

ipywidgets' own Textarea takes any value from the kernel at once. On a slow connection, the answer
to an earlier edit would wipe out the typing.
"""

import anywidget
import traitlets

from swarmbeam_widgets.ui.live_view import static


class TextArea(anywidget.AnyWidget):
    """`value` changes when the user leaves the box."""

    _esm = static("text_area.js")
    value = traitlets.Unicode().tag(sync=True)
    description = traitlets.Unicode().tag(sync=True)
    rows = traitlets.Int().tag(sync=True)

    def __init__(self, label: str, tooltip: str, rows: int) -> None:
        super().__init__(description=label, tooltip=tooltip, rows=rows)
