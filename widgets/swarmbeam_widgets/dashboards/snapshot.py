"""All the work on a dashboard at one moment: a step of undo, and the content of an address."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from swarmbeam import InputError, Result, Study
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
PART_NAMES = {"study": "the study", "design": "the design", "pins": "the pins"}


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
    return "the element's pattern" if part.startswith("element") else PART_NAMES.get(part, "")


def to_parts(snapshot: Snapshot, shown: Result | None = None) -> dict[str, bytes]:
    """The most needed comes first. `shown` is the result of the snapshot's design, if it fits."""
    files: dict[str, bytes] = {}

    def study_entry(study: Study) -> dict[str, Any]:
        tables, path = study.to_dict(), study.element.path
        if path:  # a path on the notebook's machine is nobody else's business
            tables["element"]["path"] = linked.file_name(path)
        if not isinstance(path, linked.Upload):
            return {"tables": tables}
        part = f"element-{linked.digest(path)[:8]}"
        files[part] = path.content
        return {"tables": tables, "file": part}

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


def _as_json(parts: dict[str, Any]) -> dict[str, bytes]:
    return {
        name: json.dumps(part, separators=(",", ":")).encode()
        for name, part in parts.items()
        if part
    }


def _design_entry(design: dict[str, Any], result: Result) -> dict[str, Any]:
    if result.beams:
        design = {key: [float(f"{n:.{DIGITS}g}") for n in design[key]] for key in design}
    told = {*OF_THE_SEARCH, "goal"} - {"history"}
    return {"design": design, "search": result.model_dump(include=told, exclude_none=True)}


class Reader:
    """Reads the parts of an address. `patterns` are the element files that the page holds."""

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
        instead = " Isotropic elements stand in." if describe("element") in missing else ""
        return f"This link lacks {missing}, which stayed in the browser that made it.{instead}"

    def _json(self, name: str) -> Any:
        content = self._parts.get(name) or b"null"
        if len(content) > MOST_JSON_BYTES:
            raise InputError(f"its {name} is larger than {MOST_JSON_BYTES >> 20} MB")
        return json.loads(content)

    def _study(self, entry: dict[str, Any]) -> Study:
        tables, patterns = entry["tables"], dict(self._patterns)
        if "file" in entry and (content := self._parts[entry["file"]]) is not None:
            upload = linked.Upload.of(content, tables["element"]["path"])
            patterns[str(upload)] = upload
        elif "file" in entry:
            del tables["element"]
        return untrusted_study(tables, "its study", patterns)

    def _design(self, study: Study, entry: dict[str, Any], history: Any = None) -> KeptDesign:
        design = entry["design"]
        search = entry["search"] | {"study": study, "met": False, "history": history or {}}
        if describe("element") in self.missing:  # that search was of another array
            search = {"study": study, "met": False, "method": "analyze"}
        with one_line_errors():
            return KeptDesign.checked(Result.model_validate(search), design)
