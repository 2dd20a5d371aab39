"""All the work on a dashboard at one moment: a step of undo, and the content of an address."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from swarmbeam import InputError, Result, Study
from swarmbeam.files import bundle
from swarmbeam.schema import one_line_errors
from swarmbeam.study import linked
from swarmbeam.study.loading import untrusted_study
from swarmbeam_widgets.apps.kept_design import OF_THE_SEARCH, KeptDesign
from swarmbeam_widgets.dashboards.draft import Entries
from swarmbeam_widgets.ui import palette
from swarmbeam_widgets.ui.memory import Parts

MOST_JSON_BYTES = 8 * 2**20
DIGITS = 9
"""Of a weight in an address. Its rounding is far below the deepest limit that a mask can have."""
PART_NAMES = {
    "study": "the study",
    "design": "the design",
    "pins": "the pins",
    "element": "the element's pattern",
    "patterns": "the ports' patterns",
    "touchstone": "the Touchstone file",
}
_ZIPPED = "port-{}"


@dataclass(frozen=True)
class Snapshot:
    study: Study
    design: KeptDesign | None = None
    pins: dict[str, Result] = field(default_factory=dict)
    controls: dict[str, Any] = field(default_factory=dict)
    """The values of those that are no part of the study."""
    entries: Entries | None = None
    """What was entered, where that is not simply the study. An address leaves it out."""

    def set_controls(self, controls: Mapping[str, Any]) -> None:
        """A value that the control could not have had, as an address may hold, is passed over."""
        for name, control in controls.items():
            value = self.controls.get(name)
            if isinstance(control.value, str):
                options = getattr(control, "options", [value])
                allowed = options.values() if isinstance(options, dict) else options
                fits = isinstance(value, str) and value in allowed
            else:
                fits = isinstance(value, int | float) and abs(value) < 1e18
            if fits:
                control.value = type(control.value)(value)


def describe(part: str) -> str:
    return PART_NAMES.get(part.partition("-")[0], "")


def to_parts(snapshot: Snapshot, shown: Result | None = None) -> dict[str, bytes]:
    """The most needed comes first. `shown` is the result of the snapshot's design, if it fits."""
    files: dict[str, bytes] = {}

    def study_entry(study: Study) -> dict[str, Any]:
        entry: dict[str, Any] = {"tables": linked.with_names_only(study.to_dict())}

        def store(key: str, kind: str, content: bytes, *paths: str) -> None:
            entry[key] = f"{kind}-{linked.digest(*paths)[:8]}"
            files[entry[key]] = content

        if isinstance(path := study.element.path, linked.Upload):
            store("file", "element", path.content, path)
        if study.ports and isinstance(path := study.ports.path, linked.Upload):
            store("touchstone", "touchstone", path.content, path)
        paths = study.element.paths
        if paths and all(isinstance(path, linked.Upload) for path in paths):
            store("patterns", "patterns", _zipped(tuple(paths)), *paths)
        return entry

    first: dict[str, Any] = {"study": study_entry(snapshot.study), "controls": snapshot.controls}
    last: dict[str, Any] = {}
    if snapshot.design and shown:
        first["design"] = _design_entry(snapshot.design.design, shown)
    if snapshot.pins:
        last["pins"] = [
            {"name": name, "study": study_entry(pin.study)}
            | _design_entry(KeptDesign.of(pin).design, pin)
            for name, pin in snapshot.pins.items()
        ]
    if snapshot.design and shown and shown.history.cost:
        last["history"] = shown.history.model_dump()
    return _as_json(first) | files | _as_json(last)


@lru_cache(maxsize=2)
def _zipped(uploads: tuple[linked.Upload, ...]) -> bytes:
    return bundle.packed({_ZIPPED.format(at): each.content for at, each in enumerate(uploads)})


def _as_json(parts: dict[str, Any]) -> dict[str, bytes]:
    return {
        name: json.dumps(part, separators=(",", ":")).encode()
        for name, part in parts.items()
        if part
    }


def _design_entry(design: dict[str, Any], result: Result) -> dict[str, Any]:
    if result.study.array:
        design = {key: [float(f"{n:.{DIGITS}g}") for n in design[key]] for key in design}
    told = {*OF_THE_SEARCH, "goal"} - {"history"}
    return {"design": design, "search": result.model_dump(include=told, exclude_none=True)}


class Reader:
    """Reads the parts of an address. `patterns` are the files that the page holds."""

    def __init__(self, parts: Parts, patterns: Mapping[str, str]) -> None:
        self._parts, self._patterns = parts, patterns
        self.missing = [describe(name) for name, part in parts.items() if part is None]
        """In words, what only the browser that made the address has."""

    def snapshot(self) -> Snapshot:
        if self._parts.get("study", b"") is None:
            raise InputError("its study is too large for a link; ask for the file instead")
        try:
            study, design = self._study(self._json("study")), None
            if entry := self._json("design"):
                design = self._design(study, entry, self._json("history"))
            pins = {
                str(pin["name"])[:80]: self._design(self._study(pin["study"]), pin).origin
                for pin in (self._json("pins") or [])[: len(palette.OTHERS)]
            }
            return Snapshot(study, design, pins, dict(self._json("controls") or {}))
        except InputError:
            raise
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
            raise InputError("it is not one that swarmbeam has made") from None

    def complaint(self) -> str:
        if not (missing := " and ".join(filter(None, dict.fromkeys(self.missing)))):
            return ""
        instead = " Isotropic elements stand in." if self._lacks_patterns() else ""
        return f"This link lacks {missing}, which stayed in the browser that made it.{instead}"

    def _lacks_patterns(self) -> bool:
        return describe("element") in self.missing or describe("patterns") in self.missing

    def _json(self, name: str) -> Any:
        content = self._parts.get(name) or b"null"
        if len(content) > MOST_JSON_BYTES:
            raise InputError(f"its {name} is larger than {MOST_JSON_BYTES >> 20} MB")
        return json.loads(content)

    def _study(self, entry: dict[str, Any]) -> Study:
        tables, patterns = entry["tables"], dict(self._patterns)
        for key, table in (("file", "element"), ("patterns", "element"), ("touchstone", "ports")):
            if key not in entry:
                continue
            if (content := self._parts[entry[key]]) is None:
                del tables[table]
            elif key == "patterns":
                held = bundle.unpacked([(content, "its patterns.zip")])
                for at, name in enumerate(tables[table]["paths"]):
                    patterns[name] = linked.Upload.of(held[_ZIPPED.format(at)], name)
            else:
                upload = linked.Upload.of(content, tables[table]["path"])
                patterns[str(upload)] = upload
        return untrusted_study(tables, "its study", patterns)

    def _design(self, study: Study, entry: dict[str, Any], history: Any = None) -> KeptDesign:
        design = entry["design"]
        search = entry["search"] | {"study": study, "met": False, "history": history or {}}
        if self._lacks_patterns() or describe("touchstone") in self.missing:  # another array's
            search = {"study": study, "met": False, "method": "analyze"}
        with one_line_errors():
            return KeptDesign.checked(Result.model_validate(search), design)
