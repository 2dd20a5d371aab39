"""The files that a study names by `path`.

A mask, positions or weights are copied into the study as it loads. An element's pattern is too
large for that, so its path is kept: absolute in memory, and relative in a saved file.
"""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files import disk

if TYPE_CHECKING:
    from swarmbeam.files.patterns import Pattern

Tables = dict[str, Any]
Reader = Callable[[bytes, str], Tables]


class Upload(str):
    """The name of a pattern file that came from a browser, carrying its content.

    As an element's path it is read from that content, and never looked for on disk.
    """

    content: bytes

    @classmethod
    def of(cls, content: bytes, name: str) -> "Upload":
        upload = cls(file_name(name) or "pattern")
        upload.content = content
        return upload

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Upload) and (str(self), self.content) == (
            str(other),
            other.content,
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.content)


def file_name(path: str) -> str:
    """The last part of a path from any system."""
    return path.replace("\\", "/").rpartition("/")[2]


def resolve(tables: Tables, folder: Path) -> Tables:
    """A study's tables with their paths followed from `folder`."""

    def filled(table: Any, where: str, replaces: tuple[str, ...], read: Reader) -> Any:
        if not isinstance(table, dict) or "path" not in table:
            return table
        if clash := [key for key in replaces if key in table]:
            raise InputError(f"{where}: give path or {clash[0]}, not both")
        path = _located(table["path"], where, folder)
        own = {key: value for key, value in table.items() if key != "path"}
        return read(disk.read_bytes(path), str(table["path"])) | own

    def with_limits(mask: Any, where: str) -> Any:
        if not isinstance(mask, dict):
            return mask
        cuts = {
            cut: filled(mask[cut], f"{where}.{cut}", _LIMITS, cut_in)
            for cut in ("elevation", "azimuth")
            if cut in mask
        }
        return filled(mask | cuts, where, _LIMITS, cut_in if is_planar(array) else mask_in)

    def positions(data: bytes, name: str) -> Tables:
        ghz = tables.get("frequency_ghz")
        return positions_in(data, name, ghz if isinstance(ghz, int | float) else None)

    array = filled(tables.get("array"), "array", ("positions", "elements", "spacing"), positions)
    found = {
        "array": array,
        "mask": with_limits(tables.get("mask"), "mask"),
        "design": filled(
            tables.get("design"),
            "design",
            ("amplitudes", "phases_deg"),
            partial(weights_in, array=array),
        ),
    }
    if isinstance(beams := tables.get("beam"), list):
        found["beam"] = [
            beam | {"mask": with_limits(beam["mask"], "beam.mask")}
            if isinstance(beam, dict) and "mask" in beam
            else beam
            for beam in beams
        ]
    if isinstance(element := tables.get("element"), dict) and "path" in element:
        path = element["path"]
        if not isinstance(path, Upload):
            path = str(_located(path, "element", folder))
        found["element"] = {"kind": "file"} | element | {"path": path}
    return tables | {key: table for key, table in found.items() if key in tables}


def relative(tables: Tables, file: disk.PathLike) -> Tables:
    """A study's tables as they are saved in `file`, so that a folder can be moved whole."""
    path = tables.get("element", {}).get("path")
    if path and os.path.isabs(path):
        with suppress(ValueError):  # on another drive of Windows
            path = Path(os.path.relpath(path, Path(file).resolve().parent)).as_posix()
        return tables | {"element": tables["element"] | {"path": path}}
    return tables


def is_planar(array: Any) -> bool:
    """Whether an unchecked [array] table means a panel."""
    if not isinstance(array, dict):
        return False
    first = array["positions"][:1] if isinstance(array.get("positions"), list) else []
    return any(isinstance(value, list) for value in (array.get("elements"), *first))


_LIMITS = ("upper", "lower")


def mask_in(data: bytes, name: str) -> Tables:
    from swarmbeam.files.masks import parse_mask

    return parse_mask(data, name)


def cut_in(data: bytes, name: str) -> Tables:
    """Limits whose angle is fixed by where they are used."""
    mask = mask_in(data, name)
    if mask.pop("angle") == "axis":
        raise InputError(f"{name}: a planar array's angles are from broadside, up to 90°")
    return mask


def weights_in(data: bytes, name: str, array: Any) -> Tables:
    """`array` is the study's [array], which may be unchecked."""
    from swarmbeam.files.weights import parse_weights

    weights = parse_weights(data, name, array.get("positions") if isinstance(array, dict) else None)
    return {"amplitudes": abs(weights).tolist(), "phases_deg": np.angle(weights, deg=True).tolist()}


def positions_in(data: bytes, name: str, frequency_ghz: float | None) -> Tables:
    """A linear array if only x varies, and else a panel."""
    from swarmbeam.files.positions import parse_positions

    x, y, z = parse_positions(data, name, frequency_ghz).T
    if np.ptp(z) > 1e-9:
        return {"positions": np.c_[x, y, z].tolist()}
    return {"positions": (np.c_[x, y] if np.ptp(y) > 1e-9 else x).tolist()}


def pattern_at(path: str, frequency_ghz: float | None) -> "Pattern":
    """An element's pattern. It is read once, and again only if the file changes."""
    return _pattern(path, _version(path), frequency_ghz)


def digest(path: str) -> str:
    """A checksum of an element's pattern file."""
    return _digest(path, _version(path))


def _version(path: str) -> tuple[int, int] | None:
    if not isinstance(path, Upload):
        with suppress(OSError):  # reading will say what is wrong
            return os.stat(path).st_mtime_ns, os.stat(path).st_size
    return None


def _content(path: str) -> bytes:
    from swarmbeam.files.patterns import MAX_BYTES

    return path.content if isinstance(path, Upload) else disk.read_bytes(path, MAX_BYTES)


@lru_cache(maxsize=3)
def _pattern(path: str, version: object, frequency_ghz: float | None) -> "Pattern":
    from swarmbeam.files.patterns import read_pattern

    return read_pattern(_content(path), file_name(path), frequency_ghz)


@lru_cache(maxsize=3)
def _digest(path: str, version: object) -> str:
    return hashlib.sha256(_content(path)).hexdigest()


def _located(path: Any, where: str, folder: Path) -> Path:
    if not isinstance(path, str | os.PathLike) or not str(path).isprintable() or not str(path):
        raise InputError(f"{where}.path: should be the name of a file, not {path!r:.60}")
    # Windows' backslashes, so that a study made there opens anywhere.
    return Path(os.path.abspath(folder.resolve() / str(path).replace("\\", "/")))
