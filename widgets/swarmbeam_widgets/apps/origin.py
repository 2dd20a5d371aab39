"""Where a lesson's recorded results come from."""

from html import escape

import ipywidgets as ui

from swarmbeam_widgets import recorded


class Origin(ui.HTML):
    """The commands that made these recordings, in a closed fold. With no names it is hidden."""

    def __init__(self, *names: str) -> None:
        super().__init__()
        self.show(*names)

    def show(self, *names: str) -> None:
        commands = escape("\n".join(recorded.commands()[name] for name in names))
        fold = f"<summary>How this was recorded</summary><pre>{commands}</pre>"
        self.value = f'<details class="sb-aside">{fold}</details>'
        self.layout.display = None if names else "none"
