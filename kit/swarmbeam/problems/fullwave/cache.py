"""Answers of slow simulations, kept on disk. Losing them costs time, and nothing else."""

import hashlib
import io
import json
import os
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

CHECKSUM_BYTES = 32
MOST_BYTES = 256 * 2**20
SHELVES = 256
"""Subfolders, named by the first two hexadecimal digits of a name. Names are digests, so the
shelves fill evenly. Each keeps to its share of MOST_BYTES, and a save looks at no other."""


def folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("SWARMBEAM_CACHE") or user_cache_path("swarmbeam", appauthor=False))


def name_for(question: Any) -> str:
    """A file name for anything that JSON can express. 50 and 50.0 get the same one."""
    alike = json.loads(json.dumps(question), parse_int=float)
    return hashlib.sha256(json.dumps(alike, sort_keys=True).encode()).hexdigest()


def load(name: str) -> np.ndarray | None:
    """None if the entry is missing, unreadable or damaged."""
    with suppress(OSError, ValueError, EOFError):
        data = _path(name).read_bytes()
        checksum, content = data[:CHECKSUM_BYTES], data[CHECKSUM_BYTES:]
        if checksum == _checksum(name, content):
            with suppress(OSError):  # a folder that is only readable still has answers to give
                os.utime(_path(name))  # the file's time says when it was last used
            return np.load(io.BytesIO(content), allow_pickle=False)
    return None


def save(name: str, answer: np.ndarray) -> None:
    """Written aside and then renamed, so that runs may share the folder, and may be killed."""
    content, target = io.BytesIO(), _path(name)
    np.save(content, answer, allow_pickle=False)
    draft = target.with_suffix(f".{secrets.token_hex(6)}.tmp")
    with suppress(OSError):
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(_checksum(name, content.getvalue()) + content.getvalue())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
        _trim(target.parent)


def _trim(shelf: Path) -> None:
    """Keep the most recently used files that fit. What a killed run left ages like any other.

    There is no lock: another process may delete the same files, or one that is being looked for.
    """
    files = []
    for path in shelf.iterdir():
        with suppress(OSError):
            status = path.stat()
            files.append((status.st_mtime_ns, status.st_size, path))
    total = 0
    for _, size, path in sorted(files, reverse=True):
        total += size
        if total > MOST_BYTES // SHELVES:
            with suppress(OSError):
                path.unlink()


def _path(name: str) -> Path:
    return folder() / "fdtd" / name[:2] / name[2:]


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()
