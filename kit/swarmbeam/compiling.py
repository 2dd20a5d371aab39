"""Compiling kernels with numba, and keeping them on disk where that is possible.

numba is slow to import, so only the files of kernels import this one.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba import njit
from numba.core.caching import FunctionCache


class ForgivingCache(FunctionCache):
    """numba's disk cache, except that a full disk only costs the next process some time."""

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError:
            # The index is written first, and may now point to the code of an older kernel.
            with suppress(OSError):
                self.flush()


def cached_njit(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`njit(cache=True, ...)`, but with no folder to write to, each process compiles afresh."""

    def decorate(function: Callable[..., Any]) -> Any:
        kernel = njit(**options)(function)
        with suppress(RuntimeError):  # numba's way to say that it can write to none of its folders
            kernel._cache = ForgivingCache(function)
        return kernel

    return decorate
