"""Ctrl-C that waits for a safe moment, so that the best design survives it."""

import signal
import threading
from typing import Any, Self


class CtrlC:
    """Inside this block the first Ctrl-C takes effect at the next `check`; a second, at once."""

    def __enter__(self) -> Self:
        self.pressed = False
        self._before: Any = None
        if threading.current_thread() is threading.main_thread():
            self._before = signal.signal(signal.SIGINT, self._press)
        return self

    def __exit__(self, *error: object) -> None:
        if self._before is not None:
            signal.signal(signal.SIGINT, self._before)

    def _press(self, *details: object) -> None:
        self.check()
        self.pressed = True

    def check(self) -> None:
        if self.pressed:
            raise KeyboardInterrupt
