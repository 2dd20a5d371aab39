"""Slow work on another thread, so that the page stays alive. Widgets stay on the kernel's."""

import asyncio
import logging
import threading
from collections.abc import Callable, Coroutine
from typing import Any, TypeVar

from swarmbeam import InputError

Outcome = TypeVar("Outcome")
_running: set[asyncio.Task[None]] = set()  # the loop itself keeps only weak references


def launch(work: Coroutine[Any, Any, None]) -> None:
    """Start `work` on the kernel's event loop. A script has none, so there it runs to the end."""
    try:
        task = asyncio.get_running_loop().create_task(work)
    except RuntimeError:
        asyncio.run(_with_followers(work))
    else:
        _running.add(task)
        task.add_done_callback(_running.discard)


async def _with_followers(work: Coroutine[Any, Any, None]) -> None:
    await work
    while _running:
        await asyncio.wait(_running)


async def in_thread(work: Callable[[], Outcome], on_wait: Callable[[], None]) -> Outcome:
    """Do `work` on another thread, and call `on_wait` on this one a few times a second."""
    working = asyncio.ensure_future(asyncio.to_thread(work))
    while not (await asyncio.wait([working], timeout=0.3))[0]:
        on_wait()
    return working.result()


def explain(error: Exception) -> str:
    """What to show of an error in the background, where nobody would see a traceback."""
    if isinstance(error, InputError):
        return str(error)
    logging.getLogger("swarmbeam").error("background work failed", exc_info=error)
    return f"This failed unexpectedly ({type(error).__name__}: {error})"


class Cancelled(Exception):
    """Raised inside work that nobody is waiting for any more."""


def cancelled() -> None:
    """A `tick` that ends the work that calls it."""
    raise Cancelled


class Latest:
    """A job of which only the newest request matters."""

    def __init__(self, failed: Callable[[str], None], delay: float = 0.0) -> None:
        """A request waits `delay` seconds, in case another follows at once."""
        self._failed, self._delay = failed, delay
        self._cancelled = threading.Event()
        self.on_wait: Callable[[], None] = lambda: None
        """Called a few times a second while the work goes on, to show its progress."""

    def cancel(self) -> None:
        self._cancelled.set()

    def request(
        self, work: Callable[[Callable[[], None]], Outcome], done: Callable[[Outcome], None]
    ) -> None:
        """`work(tick)` should call `tick` often: it raises when the work has been overtaken."""
        self.cancel()
        overtaken = self._cancelled = threading.Event()

        def tick() -> None:
            if overtaken.is_set():
                raise Cancelled

        def waiting() -> None:
            if not overtaken.is_set():
                self.on_wait()

        async def job() -> None:
            try:
                await asyncio.sleep(self._delay)
                tick()
                outcome = await in_thread(lambda: work(tick), waiting)
                tick()
                done(outcome)
            except Exception as error:
                if not overtaken.is_set():
                    self._failed(explain(error))

        launch(job())
