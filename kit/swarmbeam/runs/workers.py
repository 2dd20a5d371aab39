"""Where work runs: here, on this machine's cores, or on a Dask cluster. All are Executors."""

import signal
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from swarmbeam.errors import InputError

CONNECT_SECONDS = 10
MOST_WORKERS = 256


@contextmanager
def executor_for(workers: int | None, scheduler: str | None = None) -> Iterator[Executor | None]:
    """`workers` processes, by default one for each core, or a cluster. None for just this one."""
    if scheduler is not None:
        if workers is not None:
            raise InputError("give workers or a scheduler, not both")
        with _cluster(scheduler) as executor:
            yield executor
        return
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= MOST_WORKERS):
        raise InputError(f"workers should be from 1 to {MOST_WORKERS}, not {workers}")
    # Unlike the standard pool, loky needs no `if __name__ == "__main__"` in the user's script.
    import loky

    count = workers or loky.cpu_count()
    if count == 1:
        yield None
        return
    one_each = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    pool = loky.ProcessPoolExecutor(count, timeout=60, initializer=_ignore_ctrl_c, env=one_each)
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


def _ignore_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what to keep


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'dask[distributed]'") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(f"no Dask scheduler answers at {address}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=6 * CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f"the Dask scheduler at {address} has no workers") from None
        yield client.get_executor(pure=False)
