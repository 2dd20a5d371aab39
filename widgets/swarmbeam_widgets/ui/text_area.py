"""A box for several lines of text."""

import traitlets

from swarmbeam_widgets.ui.box import Box


class TextArea(Box):
    """`value` changes when the user leaves the box."""

    rows = traitlets.Int().tag(sync=True)

    def __init__(self, label: str, tooltip: str, rows: int) -> None:
        super().__init__(label, tooltip, rows=rows)
        self.add_class("sb-text")
