"""Slow evaluations, one after another or shared among an executor's workers."""

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from typing import Any

from swarmbeam.errors import InputError


def each(
    executor: Executor | None,
    work: Callable[[Any], Any],
    jobs: Iterable[Any],
    tick: Callable[[], None] = lambda: None,
) -> Generator[Any, None, None]:
    """`work(job)` for each job, in order. `tick` is called while waiting, and may raise to stop."""
    if executor is None:
        yield from map(work, jobs)
        return
    futures: list[Future[Any]] = []
    try:
        futures += (executor.submit(work, job) for job in jobs)
        for future in futures:
            while not (future.done() or wait([future], timeout=0.2).done):
                tick()
            yield future.result()
    except (BrokenExecutor, CancelledError):
        raise InputError("the workers were lost; a checkpoint keeps what was finished") from None
    finally:
        for future in futures:
            future.cancel()
