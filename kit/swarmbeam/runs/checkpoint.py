"""Checkpoints: a search's state as plain JSON, so that loading one never runs code."""

import base64
import hashlib
import json
from pathlib import Path
from typing import Any

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files import disk
from swarmbeam.results.json_file import FORMAT, load_json
from swarmbeam.schema import Table


class _Checkpoint(Table):
    format: int = FORMAT
    of: dict[str, Any]
    """What was being searched; a checkpoint resumes nothing else."""
    state: str
    sha256: str


def save(path: disk.PathLike, of: dict[str, Any], state: dict[str, Any]) -> None:
    text = json.dumps(state, default=_packed)
    content = {"format": FORMAT, "of": of, "state": text, "sha256": _digest(text)}
    disk.write(path, json.dumps(content) + "\n")


def load(path: disk.PathLike, of: dict[str, Any]) -> dict[str, Any] | None:
    """The saved state, or None if there is no file yet."""
    disk.check_writable(path)
    if not Path(path).exists():
        return None
    saved = load_json(path, _Checkpoint, "checkpoint")
    if saved.sha256 != _digest(saved.state):
        raise InputError(f"{path} is damaged; delete it to start again")
    if where := _difference(saved.of, json.loads(json.dumps(of))):
        raise InputError(
            f"{path} is the checkpoint of another search ({where[1:]} differs); "
            "repeat that search, or name another file"
        )
    return json.loads(saved.state, object_hook=_unpacked)


def _difference(old: Any, new: Any) -> str:
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return "" if old == new else " "
    for key in old | new:
        if inner := _difference(old.get(key), new.get(key)):
            return f".{key}{inner.strip()}"
    return ""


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
