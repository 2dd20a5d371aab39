"""How a kernel's compiling reaches Voila's loading screen, which is not connected to it yet.

The kernel keeps a line of text beside its connection file, in a folder that goes with the server.
"""

from contextlib import suppress
from pathlib import Path

from ipykernel import get_connection_file

from swarmbeam import compile_log
from swarmbeam_widgets.ui.compiling import compiling_words


def _beside(connection_file: str) -> Path:
    return Path(connection_file).with_suffix(".compiling")


def report() -> None:
    """In the kernel: keep the line up to date from now on."""
    path = _beside(get_connection_file())

    def write() -> None:
        with suppress(OSError):
            path.write_text(compiling_words(), encoding="utf-8")

    compile_log.listeners.append(write)


def read_progress(connection_file: str) -> str:
    """In the server: the line, which is empty unless that kernel is compiling."""
    try:
        return _beside(connection_file).read_text(encoding="utf-8", errors="ignore")
    except OSError:
        return ""
