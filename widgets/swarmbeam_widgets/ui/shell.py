"""What every app needs of the page around it: its look, and the bar in JupyterLab."""

import os
from pathlib import Path

import anywidget
import traitlets

from swarmbeam_widgets.ui.live_view import static

TEMPLATE = Path(__file__).parents[1] / "serving" / "template"


def shared(*names: str) -> str:
    """Files that Voila's template includes too. It can reach no folder but its own."""
    return "\n".join((TEMPLATE / name).read_text(encoding="utf-8") for name in names)


def notebook_path() -> str:
    """Of the notebook that this kernel runs, which JupyterLab's server tells it."""
    return os.environ.get("JPY_SESSION_NAME", "")


class Shell(anywidget.AnyWidget):
    _esm = (
        f"const COURSE = {shared('contents.json')};\n"
        + shared("storage.js", "bar.js")
        + static("access.js", "shell.js")
    )
    _css = shared("theme.css", "bar.css", "fold.css") + static(
        "style.css", "controls.css", "plot.css", "dashboard.css"
    )
    notebook = traitlets.Unicode().tag(sync=True)

    def __init__(self) -> None:
        super().__init__(notebook=notebook_path())
        self.add_class("sb-shell")


_shell: Shell | None = None


def shell() -> Shell:
    """The one that all apps share, so that a lesson does not get its stylesheet twenty times."""
    global _shell
    if _shell is None or _shell.comm is None:  # a closed widget has no comm
        _shell = Shell()
    return _shell
