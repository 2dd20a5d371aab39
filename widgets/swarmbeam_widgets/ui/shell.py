"""What every app needs of the page around it: the stylesheet, and controls that all can use."""

from pathlib import Path

import anywidget

from swarmbeam_widgets.ui.live_view import static

TEMPLATE = Path(__file__).parents[1] / "serving" / "template"


def shared(*names: str) -> str:
    """Files that Voila's template includes too. It can reach no folder but its own."""
    return "\n".join((TEMPLATE / name).read_text(encoding="utf-8") for name in names)


class Shell(anywidget.AnyWidget):
    _esm = static("access.js", "shell.js")
    _css = shared("theme.css") + static("style.css", "controls.css", "plot.css", "dashboard.css")

    def __init__(self) -> None:
        super().__init__()
        self.add_class("sb-shell")


_shell: Shell | None = None


def shell() -> Shell:
    """The one that all apps share, so that a lesson does not get its stylesheet twenty times."""
    global _shell
    if _shell is None or _shell.comm is None:  # a closed widget has no comm
        _shell = Shell()
    return _shell
