"""Compiling kernels with numba, and keeping them on disk where that is possible.

numba is slow to import, so only the files of kernels import this one.
"""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba import njit
from numba.core import event
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.dispatcher import Dispatcher

from swarmbeam import compile_log


class SharedFiles(IndexDataCacheFile):
    """A kernel's files on disk, which several processes may write at once, or be killed writing.

    numba numbers the files and lists them in an index, which it writes first and with no lock. Two
    processes can give one number to two signatures, and whoever loads the wrong one crashes. Here
    a file is named by all that decides its content, and appears whole, so no index is needed.
    """

    def save(self, key: Any, data: Any) -> None:
        name = self._name_for(key)
        self._save_data(name, data)
        compile_log.files.add(self._data_path(name))

    def load(self, key: Any) -> Any:
        name = self._name_for(key)
        if not os.path.exists(self._data_path(name)):
            name = self._load_index().get(key, name)  # what release 1 compiled is still good
        try:
            data = self._load_data(name)
        except OSError:
            return None
        compile_log.files.add(self._data_path(name))
        return data

    def _name_for(self, key: Any) -> str:
        content = repr((key, self._source_stamp, self._version))
        digest = hashlib.sha256(content.encode()).hexdigest()[:16]
        return f"{self._index_name.removesuffix('.nbi')}.{digest}.nbc"


class ForgivingCache(FunctionCache):
    """numba's disk cache, except that a full disk only costs the next process some time."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = SharedFiles(self.cache_path, self._impl.filename_base, stamp)

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError:
            compile_log.failed_to_save = True


def cached_njit(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`njit(cache=True, ...)`, but with no folder to write to, each process compiles afresh."""

    def decorate(function: Callable[..., Any]) -> Any:
        kernel = njit(**options)(function)
        with suppress(RuntimeError):  # numba's way to say that it can write to none of its folders
            kernel._cache = ForgivingCache(function)
        return kernel

    return decorate


def parts_of(kernel: Any) -> set[Any]:
    """A kernel, and those that it calls by name, however indirectly."""
    found, waiting = set(), [kernel]
    while waiting:
        part = waiting.pop()
        if isinstance(part, Dispatcher) and part not in found:
            found.add(part)
            function = part.py_func
            waiting += [function.__globals__.get(name) for name in function.__code__.co_names]
    return found


class ProgressListener(event.Listener):
    """numba compiles one kernel at a time, and in the middle of it those that it calls."""

    def __init__(self) -> None:
        self._open: list[Any] = []

    def on_start(self, happening: Any) -> None:
        self._open.append(happening.data["dispatcher"])
        self._report()

    def on_end(self, happening: Any) -> None:
        self._open.pop()
        self._report()

    def _report(self) -> None:
        progress = self._progress(self._open[0]) if self._open else None
        if progress != compile_log.progress:
            compile_log.progress = progress
            for listener in compile_log.listeners:
                listener()

    @staticmethod
    def _progress(kernel: Any) -> compile_log.Progress:
        parts, done = parts_of(kernel), set()
        for part in parts - {kernel}:
            if part.overloads:
                done |= parts_of(part)
        return compile_log.Progress(kernel.py_func.__name__, len(done - {kernel}), len(parts))


event.register("numba:compile", ProgressListener())
