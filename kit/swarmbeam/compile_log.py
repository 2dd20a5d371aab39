"""What the compiler is doing in this process. Unlike compiling.py, this does not import numba."""

from collections.abc import Callable
from typing import NamedTuple


class Progress(NamedTuple):
    """How far a kernel has got, counting itself and every kernel that it calls as its parts."""

    kernel: str
    done: int
    parts: int


progress: Progress | None = None
"""None while nothing is being compiled."""
listeners: list[Callable[[], None]] = []
"""Called on the compiling thread, whenever `progress` has changed."""
files: set[str] = set()
"""The files of the disk cache that this process has read or written."""
failed_to_save = False
"""Whether a kernel could not be written there."""
