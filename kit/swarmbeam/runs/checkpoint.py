"""Checkpoints: a search's state as plain JSON, so that loading one never runs code."""

import base64
import hashlib
import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files import disk
from swarmbeam.own_code import OwnFunction
from swarmbeam.results.json_file import FORMAT, load_json
from swarmbeam.schema import Table


class _Saved(Table):
    format: int = FORMAT
    of: dict[str, Any]
    fingerprint: str | None = None
    state: str
    sha256: str


class Checkpoint(NamedTuple):
    path: disk.PathLike
    of: dict[str, Any]
    """What is being searched; a checkpoint resumes nothing else."""
    fingerprint: str
    """A checksum of the element's pattern file, if there is one."""

    def save(self, state: dict[str, Any]) -> None:
        text = json.dumps(state, default=_packed)
        content = {"format": FORMAT, "of": self.of, "fingerprint": self.fingerprint}
        disk.write(self.path, json.dumps(content | {"state": text, "sha256": _digest(text)}) + "\n")

    def load(self) -> dict[str, Any] | None:
        """The saved state, or None if there is no file yet."""
        disk.check_writable(self.path)
        if not Path(self.path).exists():
            return None
        saved = load_json(self.path, _Saved, "checkpoint")
        if saved.sha256 != _digest(saved.state):
            raise InputError(f"{self.path} is damaged; delete it to start again")
        if keys := _difference(saved.of, json.loads(json.dumps(self.of))):
            raise self.of_another_search(".".join(keys))
        if saved.fingerprint not in (None, self.fingerprint):
            raise self.of_another_search("a Touchstone or pattern file")
        return json.loads(saved.state, object_hook=_unpacked)

    def of_another_search(self, changed: str) -> InputError:
        return InputError(
            f"{self.path} is the checkpoint of another search ({changed} differs); "
            "repeat that search, or name another file"
        )


def checksums(functions: dict[str, OwnFunction]) -> dict[str, str]:
    """To add to `of`: a study has only the names of a user's functions, which an edit keeps."""
    return {f"the code of your {key}": own.checksum() for key, own in functions.items()}


def _difference(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    """The keys that lead to the first value that differs."""
    for key in old | new:
        before, now = old.get(key), new.get(key)
        if before != now:
            tables = isinstance(before, dict) and isinstance(now, dict)
            return [key, *_difference(old[key], new[key])] if tables else [key]
    return []


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _packed(value: np.ndarray) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    return {
        "shape": value.shape,
        "float64": base64.b64encode(value.astype("<f8").tobytes()).decode(),
    }


def _unpacked(table: dict[str, Any]) -> Any:
    if "float64" not in table:
        return table
    return np.frombuffer(base64.b64decode(table["float64"]), "<f8").reshape(table["shape"]).copy()
