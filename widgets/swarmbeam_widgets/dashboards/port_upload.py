"""The files of an array's ports that were uploaded together, and the study that they make."""

import re
from collections.abc import Sequence
from typing import Any

from swarmbeam import InputError, Study
from swarmbeam.files import bundle, touchstone
from swarmbeam.files.element_list import ElementList, parse_element_list
from swarmbeam.files.patterns import FORMATS, suffixes, titles
from swarmbeam.study import linked
from swarmbeam.study.port_patterns import frequencies_ghz

_PROSE = re.compile(r"(read.?me|licen[cs]e|notes)\b", re.IGNORECASE)
_LARGEST_LIST = 2**20
ORIGINS = {"element": "each element's own position", "array": "one point for the whole array"}


class PortUpload:
    """Sorts the files into patterns, HFSS's element list, a Touchstone file, and the rest."""

    def __init__(self, files: Sequence[tuple[bytes, str]]) -> None:
        self._contents = bundle.unpacked(files)
        paths = bundle.natural_order(self._contents)
        networks = _at_most_one([p for p in paths if touchstone.SUFFIX.search(p)], "Touchstone")
        tables = [p for p in _ending(paths, suffixes()) if not _PROSE.match(linked.file_name(p))]
        self._lists = {path: found for path in tables if (found := self._as_list(path))}
        if lists := _at_most_one(list(self._lists), "element list"):
            patterns = [self._named(file, lists[0]) for file in self._lists[lists[0]].files]
        else:
            # Beside a solver's own files, a table is likelier to be something else.
            by_format = (_ending(tables, each.SUFFIXES) for each in FORMATS)
            patterns = next(filter(None, by_format), tables)
        if not (patterns or networks):
            raise InputError(
                f"found no pattern ({titles()}, a table) or Touchstone file (like .s4p)"
            )
        self.patterns, self.networks = self._uploads(patterns), self._uploads(networks)
        used = {*patterns, *networks, *lists}
        self._unused = [linked.file_name(path) for path in paths if path not in used]

    def _as_list(self, path: str) -> ElementList | None:
        content = self._contents[path]
        return parse_element_list(content, path) if len(content) < _LARGEST_LIST else None

    def _named(self, file: str, list_path: str) -> str:
        """The path of a file that the list names: beside the list, or else the only such file."""
        name = linked.file_name(file)
        beside = list_path.removesuffix(linked.file_name(list_path)) + file.replace("\\", "/")
        alike = [path for path in self._contents if linked.file_name(path).lower() == name.lower()]
        if beside not in self._contents and len(alike) != 1:
            raise InputError(f"{list_path} names {name}; pick it and the others with the list")
        return beside if beside in self._contents else alike[0]

    def _uploads(self, paths: list[str]) -> list[str]:
        named = zip(paths, linked.short_names(paths), strict=True)
        return [linked.Upload.of(self._contents[path], name) for path, name in named]

    def tables(self, study: Study) -> dict[str, Any]:
        """The tables of `study` that these files replace. None removes one."""
        old = study.to_dict()
        new: dict[str, Any] = {}
        if self.networks:
            new["ports"] = old.get("ports", {}) | {"path": self.networks[0]}
        if not self.patterns:
            return new
        new["element"] = {"kind": "ports", "paths": self.patterns}
        if study.element.kind in ("file", "ports") or _limits_cross(study):
            kept = study.element.model_dump(include={"ludwig"}, exclude_none=True)
            new["element"] |= kept | {"polarisation": study.element.co_polar}
        new["array"] = {key: value for key, value in old["array"].items() if key != "facing"}
        listed, ghz = frequencies_ghz(self.patterns), study.centre_ghz
        if listed and not (ghz and 0.99 * listed[0] <= ghz <= 1.01 * listed[-1]):
            new["frequency_ghz"] = ghz = listed[len(listed) // 2]
        for name, found in self._lists.items():
            if not ghz:
                raise InputError(f"{name} is in metres; set the frequency first")
            new |= {"array": linked.listed_array(found, ghz), "design": None, "weights": None}
        return new

    def describe(self, study: Study) -> str:
        """What was read, for the study that these files have become part of."""
        said = []
        if self.patterns:
            patterns = study.port_patterns()
            order = "the order of their names"
            if self._lists:
                order = f"the order and at the positions of {linked.file_name(*self._lists)}"
            said.append(f"{len(self.patterns)} ports, in {order}: {_some(self.patterns)}.")
            if patterns.centre_ghz:
                said.append(f"Lengths are in wavelengths at {patterns.centre_ghz:g} GHz.")
            why = "the data show" if patterns.told_origin() == patterns.origin else "you chose"
            said.append(f"Phases count from {ORIGINS[patterns.origin]}, as {why}.")
            said += patterns.fields().notes.routine
        said += [f"{path}: {linked.sweep(path)}." for path in self.networks]
        if self._unused:
            said.append(f"Not used: {_some(self._unused)}.")
        return " ".join(said)


def _limits_cross(study: Study) -> bool:
    return any(getattr(beam.mask, "cross", None) for beam in study.beams())


def _ending(paths: list[str], endings: Sequence[str]) -> list[str]:
    return [path for path in paths if path.lower().endswith(tuple(endings))]


def _at_most_one(paths: list[str], kind: str) -> list[str]:
    if len(paths) > 1:
        raise InputError(f"{paths[0]} and {paths[1]} are both {kind} files; keep one")
    return paths


def _some(names: list[str]) -> str:
    return ", ".join(names if len(names) <= 6 else [*names[:3], "…", *names[-2:]])
