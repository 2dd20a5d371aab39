"""Telling someone who waits for the compiler how far it has got."""

from typing import TYPE_CHECKING

from swarmbeam import compile_log

if TYPE_CHECKING:  # the server imports this file, and needs no widgets
    from swarmbeam_widgets.ui.live_view import LiveView

COMPILING = "Compiling the engine for this machine"


def compiling_words() -> str:
    """Empty unless this process is compiling right now."""
    progress = compile_log.progress
    if progress is None:
        return ""
    part = f", part {progress.done + 1} of {progress.parts}" if progress.parts > 1 else ""
    return f"{COMPILING}: {progress.kernel}{part}…"


def show_wait(view: "LiveView", otherwise: str = "") -> None:
    """Call this now and then during slow work. With no words to say, the status line stays."""
    shown, words = view.frame["status"], compiling_words() or otherwise
    if not words and shown.startswith(COMPILING):
        words = "Computing…"
    if words and words != shown:
        view.say(words)
