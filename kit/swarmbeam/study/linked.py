"""The files that a study names by `path`.

A mask, positions or weights are copied into the study as it loads. An element's pattern is too
large for that, so its path is kept: absolute in memory, and relative in a saved file.
"""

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

UPLOADED: dict[str, bytes] = {}
"""Pattern files that came from a browser, by name. They are never written to disk."""
_in_use: set[str] = set()


def resolve(tables: Tables, folder: Path | None) -> Tables:
    """A study's tables with their paths followed from `folder`.

    With no folder the study came from a browser, and may not make the server open a file.
    """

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
        path = _pattern_path(element["path"], folder)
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
    return {"amplitudes": abs(weights).tolist(), "phases_deg": np.angle(weights, True).tolist()}


def positions_in(data: bytes, name: str, frequency_ghz: float | None) -> Tables:
    """A linear array if only x varies, and else a panel."""
    from swarmbeam.files.positions import parse_positions

    x, y, z = parse_positions(data, name, frequency_ghz).T
    if np.ptp(z) > 1e-9:
        return {"positions": np.c_[x, y, z].tolist()}
    return {"positions": (np.c_[x, y] if np.ptp(y) > 1e-9 else x).tolist()}


def pattern_at(path: str, frequency_ghz: float | None) -> "Pattern":
    """An element's pattern. It is read once, and again only if the file changes."""
    version: Any = UPLOADED.get(path)
    with suppress(OSError):  # reading will say what is wrong
        version = (
            version if path in UPLOADED else (os.stat(path).st_mtime_ns, os.stat(path).st_size)
        )
    return _pattern(path, version, frequency_ghz)


@lru_cache(maxsize=3)
def _pattern(path: str, version: Any, frequency_ghz: float | None) -> "Pattern":
    from swarmbeam.files.patterns import MAX_BYTES, read_pattern

    data = version if isinstance(version, bytes) else disk.read_bytes(path, MAX_BYTES)
    pattern = read_pattern(data, Path(path).name, frequency_ghz)
    _in_use.add(path)
    return pattern


def _pattern_path(path: Any, folder: Path | None) -> str:
    if isinstance(path, str) and (path in UPLOADED or path in _in_use):
        return path
    if folder is None and isinstance(path, str):
        if (name := path.replace("\\", "/").rpartition("/")[2]) in UPLOADED:
            return name
        raise InputError(f"element.path: upload {name} as the element pattern first")
    return str(_located(path, "element", folder))


def _located(path: Any, where: str, folder: Path | None) -> Path:
    if not isinstance(path, str | os.PathLike) or not str(path).isprintable() or not str(path):
        raise InputError(f"{where}.path: should be the name of a file, not {path!r:.60}")
    if folder is None:
        raise InputError(f"{where}.path: a page cannot follow a path; upload that file itself")
    # Windows' backslashes, so that a study made there opens anywhere.
    return Path(os.path.abspath(folder.resolve() / str(path).replace("\\", "/")))
