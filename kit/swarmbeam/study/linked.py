"""The files that a study names by `path`.

A mask, positions or weights are copied into the study as it loads. Patterns and Touchstone files
are too large for that, so their paths are kept: absolute in memory, and relative in a saved file.
"""

import hashlib
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import ValidatorFunctionWrapHandler, WrapValidator

from swarmbeam.errors import InputError
from swarmbeam.files import disk
from swarmbeam.files.positions import likelier_unit, names_a_unit, parse_positions
from swarmbeam.files.reading import AS_HEADED, Reading, checked_reading

if TYPE_CHECKING:
    from swarmbeam.files.element_list import ElementList
    from swarmbeam.files.patterns import Pattern, PatternFile
    from swarmbeam.files.touchstone import Sweep

Tables = dict[str, Any]
Reader = Callable[[bytes, str], Tables]
Version = tuple[int, int]
"""When a file last changed, and its size."""
MAX_PORTS = 512
_KEPT = (("element", "path"), ("element", "paths"), ("ports", "path"))


class Upload(str):
    """The name of a file that came from a browser, carrying its content.

    As a study's path it is read from that content, and never looked for on disk.
    """

    content: bytes

    @classmethod
    def of(cls, content: bytes, name: str) -> "Upload":
        upload = cls(file_name(name) or "pattern")
        upload.content = content
        return upload

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Upload) and (str(self), self.content) == (
            str(other),
            other.content,
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.content)


def _keep_upload(path: Any, check: ValidatorFunctionWrapHandler) -> Any:
    return path if isinstance(path, Upload) else check(path)


KeptPath = Annotated[str, WrapValidator(_keep_upload)]


def file_name(path: str) -> str:
    """The last part of a path from any system."""
    return path.replace("\\", "/").rpartition("/")[2]


def short_names(paths: Sequence[str]) -> list[str]:
    """File names, led by as many of their folders as it takes to tell different files apart."""
    parts = [str(path).replace("\\", "/").split("/") for path in paths]
    for depth in range(1, max(map(len, parts), default=1) + 1):
        names = ["-".join(each[-depth:]) for each in parts]
        if len(set(names)) == len(set(map(str, paths))):
            break
    return names


def with_paths(tables: Tables, change: Callable[[list[Any], str], Sequence[Any]]) -> Tables:
    """The tables with their kept paths changed. `change` gets those of one key, and its name."""
    for name, key in _KEPT:
        table = tables.get(name)
        if not isinstance(table, dict) or table.get(key) is None:
            continue
        where, given = f"{name}.{key}", table[key]
        if key == "paths" and not (isinstance(given, list) and 1 <= len(given) <= MAX_PORTS):
            raise InputError(f"{where}: should list from 1 to {MAX_PORTS} files, one for each port")
        changed = list(change(given, where)) if key == "paths" else change([given], where)[0]
        tables = tables | {name: table | {key: changed}}
    return tables


def by_name(paths: Sequence[str]) -> dict[str, str]:
    return dict(zip(short_names(paths), paths, strict=True))


def with_names_only(tables: Tables) -> Tables:
    """For whatever leaves this machine: where it keeps its files is nobody else's business."""
    return with_paths(tables, lambda paths, _: short_names(paths))


def resolve(tables: Tables, folder: Path) -> Tables:
    """A study's tables with their paths followed from `folder`."""
    folder = folder.resolve()

    def located(paths: list[Any], where: str) -> list[str]:
        return [
            path if isinstance(path, Upload) else str(_located(path, where, folder))
            for path in paths
        ]

    tables = with_paths(tables, located)

    def filled(table: Any, where: str, replaces: tuple[str, ...], read: Reader) -> Any:
        if not isinstance(table, dict) or "path" not in table:
            return table
        if clash := [key for key in replaces if key in table]:
            raise InputError(f"{where}: give path or {clash[0]}, not both")
        path = _located(table["path"], f"{where}.path", folder)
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
        read = cut_in if _has_a_panel(tables | {"array": array}) else mask_in
        if mask.get("angle") == "phi":
            read = partial(mask_in, all_round=True)
        return filled(mask | cuts, where, _LIMITS, read)

    def positions(data: bytes, name: str) -> Tables:
        from swarmbeam.files.element_list import parse_element_list

        nonlocal tables
        if listed := parse_element_list(data, name):
            if unit not in (None, "m"):
                raise InputError(f"array.unit: {name} is HFSS's element list, which is in metres")
            beside = _located(name, "array.path", folder).parent
            paths = [str(_located(file, name, beside)) for file in listed.files]
            tables = _with_element_list(tables, listed, paths, name)
            return tables["array"]
        ghz = _stated_ghz(tables)
        return positions_in(data, name, ghz if isinstance(ghz, int | float) else None, unit)

    array, unit = tables.get("array"), None
    if isinstance(array, dict) and "unit" in array and "path" in array:
        array, unit = {key: array[key] for key in array if key != "unit"}, array["unit"]
    elif isinstance(array, dict) and array.get("unit") not in (None, "wavelengths"):
        raise InputError("array.unit goes with array.path; other lengths are in wavelengths")
    array = filled(array, "array", ("positions", "elements", "spacing"), positions)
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
        found["element"] = {"kind": "file"} | element
    elif isinstance(element, dict) and "paths" in element:
        found["element"] = {"kind": "ports"} | element
    return tables | {key: table for key, table in found.items() if key in tables}


def _with_element_list(
    tables: Tables, listed: "ElementList", paths: list[str], name: str
) -> Tables:
    """The tables with HFSS's list as their [array]. Its `paths` serve if [element] has none."""
    element = tables.get("element") or {}
    if isinstance(element, dict) and not element.get("path"):
        paths = element.get("paths") or paths
        if not element and not any(map(os.path.exists, paths)):  # the list came alone
            tables = tables | {"element": {"missing": file_name(paths[0])}}
        elif element.get("kind", "ports") == "ports":
            tables = tables | {"element": element | {"paths": paths}}
    ghz = _stated_ghz(tables)
    if ghz is None and (isinstance(paths[0], Upload) or os.path.exists(paths[0])):
        keys = element if isinstance(element, dict) else {}
        reading = checked_reading(**{key: keys.get(key) for key in Reading._fields})
        ghz = min(pattern_file(paths[0], reading).frequencies_ghz, default=None)
    if not (isinstance(ghz, int | float) and 0 < ghz < 1e9):
        raise InputError(f"{name} is in metres; give frequency_ghz, above zero")
    return tables | {"frequency_ghz": ghz, "array": listed_array(listed, ghz)}


def _stated_ghz(tables: Tables) -> Any:
    """`Study.centre_ghz`, from unchecked tables."""
    ghz, hardware = tables.get("frequency_ghz"), tables.get("hardware")
    if ghz is None and isinstance(hardware, dict):
        with suppress(KeyError, TypeError):  # the table's own check will say what is wrong
            ghz = sum(hardware["band_ghz"]) / 2
    return ghz


def relative(tables: Tables, file: disk.PathLike) -> Tables:
    """A study's tables as they are saved in `file`, so that a folder can be moved whole."""
    folder = Path(file).resolve().parent

    def from_folder(path: str) -> str:
        if os.path.isabs(path):
            with suppress(ValueError):  # on another drive of Windows
                return Path(os.path.relpath(path, folder)).as_posix()
        return path

    return with_paths(tables, lambda paths, _: [from_folder(path) for path in paths])


def is_planar(array: Any) -> bool:
    """Whether an unchecked [array] table means a panel."""
    if not isinstance(array, dict):
        return False
    first = array["positions"][:1] if isinstance(array.get("positions"), list) else []
    return any(isinstance(value, list) for value in (array.get("elements"), *first))


def _has_a_panel(tables: Tables) -> bool:
    """Whether unchecked tables have elements in more than one direction."""
    for name, key in (("thinning", "elements"), ("aperiodic", "aperture")):
        if isinstance(layout := tables.get(name), dict) and isinstance(layout.get(key), list):
            return True
    array = tables.get("array")
    return is_planar(array) or (isinstance(array, dict) and "shape" in array)


_LIMITS = ("upper", "lower")


def mask_in(data: bytes, name: str, all_round: bool = False) -> Tables:
    from swarmbeam.files.masks import parse_mask

    return parse_mask(data, name, all_round)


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


def positions_in(data: bytes, name: str, frequency_ghz: float | None, unit: Any = None) -> Tables:
    """HFSS's element list, too, gives its positions alone here."""
    from swarmbeam.files.element_list import parse_element_list

    if listed := parse_element_list(data, name):
        if not frequency_ghz:
            raise InputError(f"{name} is in metres; give a frequency in GHz above zero")
        return listed_array(listed, frequency_ghz)
    array = array_of(parse_positions(data, name, frequency_ghz, unit))
    return _beyond_doubt(array, frequency_ghz) if unit or names_a_unit(data, name) else array


def listed_array(listed: "ElementList", frequency_ghz: float) -> Tables:
    return _beyond_doubt(array_of(listed.positions(frequency_ghz)), frequency_ghz)


def _beyond_doubt(array: Tables, frequency_ghz: float | None) -> Tables:
    """Positions whose unit was given must not get the warning that it may be another."""
    if likelier_unit(array["positions"], frequency_ghz):
        return array | {"unit": "wavelengths"}
    return array


def array_of(positions: np.ndarray) -> Tables:
    """A linear array if only x varies, and else a panel."""
    x, y, z = positions.T
    if np.ptp(z) > 1e-9:
        return {"positions": np.c_[x, y, z].tolist()}
    return {"positions": (np.c_[x, y] if np.ptp(y) > 1e-9 else x).tolist()}


def pattern_file(path: str, reading: Reading = AS_HEADED) -> "PatternFile":
    """A file is read once, and again only if it changes."""
    return _pattern_file(path, version(path), reading)


def pattern_at(path: str, frequency_ghz: float | None, reading: Reading = AS_HEADED) -> "Pattern":
    """An element's pattern. Frequencies that share their nearest in the file share this object.

    So its warnings do not say whether that is near enough: `doubts_at` does.
    """
    listed, nearest = pattern_file(path, reading).frequencies_ghz, None
    if frequency_ghz and len(listed) > 1:
        nearest = listed[int(np.abs(np.subtract(listed, frequency_ghz)).argmin())]
    return _pattern(path, version(path), reading, nearest)


def sweep(path: str) -> "Sweep":
    """The content of a Touchstone file."""
    return _sweep(path, version(path))


def digest(*paths: str) -> str:
    """A checksum of these files, in this order."""
    each = "".join(map(_digest, paths))
    return hashlib.sha256(each.encode()).hexdigest() if len(paths) > 1 else each


def version(path: str) -> Version:
    if isinstance(path, Upload):
        return 0, len(path.content)
    with suppress(OSError):  # reading will say what is wrong
        status = os.stat(path)
        return status.st_mtime_ns, status.st_size
    return 0, 0


def content(path: str) -> bytes:
    from swarmbeam.files.patterns import MAX_BYTES

    return path.content if isinstance(path, Upload) else disk.read_bytes(path, MAX_BYTES)


@lru_cache(maxsize=2)
def _pattern_file(path: str, version: Version, reading: Reading) -> "PatternFile":
    from swarmbeam.files.patterns import open_pattern

    return open_pattern(content(path), file_name(path), reading)


@lru_cache(maxsize=16)
def _pattern(path: str, version: Version, reading: Reading, ghz: float | None) -> "Pattern":
    return _pattern_file(path, version, reading).pattern(ghz)


@lru_cache(maxsize=2)
def _sweep(path: str, version: Version) -> "Sweep":
    from swarmbeam.files.touchstone import parse_touchstone

    return parse_touchstone(content(path), file_name(path))


def _digest(path: str) -> str:
    return path.digest if isinstance(path, Upload) else _digest_on_disk(path, version(path))


@lru_cache(maxsize=2 * MAX_PORTS)
def _digest_on_disk(path: str, version: Version) -> str:
    return hashlib.sha256(content(path)).hexdigest()


def _located(path: Any, where: str, folder: Path) -> Path:
    if not isinstance(path, str | os.PathLike) or not str(path).isprintable() or not str(path):
        raise InputError(f"{where}: should be the name of a file, not {path!r:.60}")
    # Windows' backslashes, so that a study made there opens anywhere.
    return Path(os.path.abspath(folder / str(path).replace("\\", "/")))
