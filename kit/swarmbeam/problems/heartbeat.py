"""How slow work stays in touch with whoever is waiting for it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Heartbeat:
    """The work calls this often. A listener may show progress, or raise to end the work."""

    def __init__(self) -> None:
        self._listeners: list[Callable[[], object]] = []

    def __call__(self) -> None:
        for listener in list(self._listeners):  # another thread may add one
            listener()

    def listen(self, listener: Callable[[], object]) -> None:
        self._listeners.append(listener)

    @contextmanager
    def heard_by(self, listener: Callable[[], object]) -> Iterator[None]:
        self.listen(listener)
        try:
            yield
        finally:
            self._listeners.remove(listener)
