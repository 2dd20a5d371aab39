"""The result: a design, its verdict, and what is needed to make it again."""

import json
import platform
from collections.abc import Mapping
from functools import cache
from importlib.metadata import entry_points, version
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, field_validator

from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.flat import FlatArray
from swarmbeam.arrays.goals import Goal
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.scan import scan_for
from swarmbeam.errors import InputError, unknown
from swarmbeam.files import disk
from swarmbeam.results.beam import Beam, Excitation
from swarmbeam.results.facts import GOAL_LABELS, fact
from swarmbeam.results.hardware import HardwareReport
from swarmbeam.results.json_file import FORMAT, load_json, parse_json, save_json
from swarmbeam.schema import Table, one_line_errors
from swarmbeam.study.loading import untrusted_study
from swarmbeam.study.study import Study

_OF_SOME_KINDS = (
    "misses",
    "worst_violation_db",
    "goal",
    "beams",
    "design",
    "metrics",
    "curves",
    "front",
    "hardware",
)


class History(Table):
    """The best cost so far, at each evaluation count where it changed."""

    evaluations: list[int] = Field(default_factory=list)
    cost: list[float] = Field(default_factory=list)


class GoalReached(Table):
    name: Goal
    value_db: float | None = None
    ceiling_db: float | None = None
    """No design that is inside the mask has more. None where nothing is proved."""
    pinned_ceiling_db: float | None = None
    """The same, of those with their peak where this one has it; if that is lower."""

    def facts(self) -> dict[str, str]:
        if self.value_db is None or self.name == "met":
            return {}
        facts = {
            "Goal": f"{GOAL_LABELS[self.name]}, {self.value_db:z.2f} dB",
            "Ceiling": "not known",
        }
        if self.ceiling_db is not None:
            gap = max(self.ceiling_db - self.value_db, 0)
            facts["Ceiling"] = f"{self.ceiling_db:z.2f} dB, so at most {gap:.2f} dB more"
        if self.pinned_ceiling_db is not None:
            facts["Ceiling"] += f"; {self.pinned_ceiling_db:z.2f} dB with the peak here"
        return facts


class FrontPoint(Table):
    """A design that no other beats in every objective."""

    design: dict[str, Any]
    metrics: dict[str, float | None]


_version = cache(version)  # each look-up reads a package's files


def versions() -> dict[str, str]:
    packages = ("swarmbeam", "numpy", "scipy", "numba")
    return {"python": platform.python_version()} | {name: _version(name) for name in packages}


class Result(Table):
    """Its attributes are the keys of a result file."""

    format: int = FORMAT
    study: Study
    method: str
    seed: int | None = None
    evaluations: int = 0
    other_work: dict[str, int] = Field(default_factory=dict)
    seconds: float = 0.0
    met: bool
    stopped: str = "done"
    changed_mid_run: bool = False
    warnings: list[str] = Field(default_factory=list)
    advice: list[str] = Field(default_factory=list)
    misses: list[str] = Field(default_factory=list)
    worst_violation_db: float | None = None
    goal: GoalReached | None = None
    beams: list[Beam] = Field(default_factory=list)
    design: dict[str, Any] | None = None
    metrics: dict[str, float | list[float | None] | None] | None = None
    curves: dict[str, list[float]] | None = None
    front: list[FrontPoint] | None = None
    hardware: HardwareReport | None = None
    history: History = Field(default_factory=History)
    versions: dict[str, str] = Field(default_factory=versions)

    @field_validator("warnings")
    @classmethod
    def _each_once(cls, warnings: list[str]) -> list[str]:
        """Those about a study's files come both before a search and with its verdict."""
        return list(dict.fromkeys(warnings))

    @property
    def weights(self) -> np.ndarray:
        """Complex weights of the first beam, one for each element."""
        if not self.beams:
            raise InputError(f"a result of [{self.study.kind}] has a design, and no weights")
        return self.beams[0].weights

    def line(self) -> Line:
        """The linear array that this design is."""
        if self.study.array:
            return self.study.line()
        if self.study.layout and self.study.layout.on_a_panel:
            raise InputError("this design is a panel, and not a line")
        return Line([e.x for e in self.beams[0].elements], self.study.radiator())

    def array(self) -> Array:
        """The array that this design is: the study's own, or the layout that was found."""
        layout = self.study.layout
        if self.study.array:
            return self.study.radiators()
        if not (layout and layout.on_a_panel):
            return self.line()
        if self.study.thinning:
            return layout.places(self.study.radiator())
        return FlatArray([[e.x, e.y, 0] for e in self.beams[0].elements], self.study.radiator())

    def far_field(self, beam: int | str = 0) -> FarField:
        """The pattern of a beam, by its name or its number."""
        _ = self.weights  # refuses a result that has none
        names = [each.name for each in self.beams]
        if beam not in (*names, *range(len(names))):
            raise unknown("beam", str(beam), names)
        index = names.index(beam) if isinstance(beam, str) else beam
        array = self.array()
        weights, tables = self.beams[index].weights, self.study.beams()
        if len(weights) != array.count or len(names) != len(tables) or not weights.any():
            raise InputError("the result is damaged: its weights do not fit its study")
        return FarField(scan_for(array, tables[index].mask.build()), weights / abs(weights).max())

    def pattern(
        self, degrees: ArrayLike, azimuth: ArrayLike = 0.0, *, beam: int | str = 0
    ) -> np.ndarray:
        """Co-polar level in dB below the peak, at angles measured as the study's mask has them.

        For a planar array the angles are elevation and azimuth, whatever its mask.
        """
        far_field = self.far_field(beam)
        return far_field.level_db(far_field.scan.mask.at(degrees, azimuth))

    def to_json(self) -> str:
        return json.dumps(self._data(), indent=1, allow_nan=False) + "\n"

    def _data(self) -> dict[str, Any]:
        absent = {key for key in _OF_SOME_KINDS if getattr(self, key) in (None, [])}
        data = self.model_dump(exclude=absent) | {"study": self.study.to_dict()}
        if self.beams:  # a linear array has no use for the keys of a planar one
            data["beams"] = [beam.model_dump(exclude_unset=True) for beam in self.beams]
        return data

    def to_csv(self) -> str:
        """The weights, in the form that `analyze --weights` reads."""
        if not self.beams:
            raise InputError(f"a result of [{self.study.kind}] has no weights to write as .csv")
        header = ",".join(Excitation.model_fields)
        several, rows = len(self.beams) > 1, []
        for number, beam in enumerate(self.beams, 1):  # a name could pass for a formula
            for element in beam.elements:
                cells = ",".join(map(repr, element.model_dump().values()))
                rows.append(f"{number},{cells}" if several else cells)
        return "\n".join([f"beam,{header}" if several else header, *rows]) + "\n"

    def save(self, path: disk.PathLike) -> None:
        """Write the result as JSON."""
        save_json(path, self._data(), indent=1)

    def facts(self) -> dict[str, str]:
        """The figures that a person reads first, by name."""
        if self.metrics is not None:
            front = {"Designs on the front": str(len(self.front))} if self.front else {}
            return dict(fact(key, value) for key, value in self.metrics.items()) | front
        facts = dict([fact("worst_violation_db", self.worst_violation_db)])
        for beam in self.beams:
            for key, value in beam.metrics.model_dump(
                exclude={"null_width_deg", "active_ohms"}, exclude_unset=True
            ).items():
                if key == "active_swr":  # a port that is off has none
                    value = [swr for swr, on in zip(value, beam.weights, strict=False) if on]
                name, text = fact(key, value)
                facts[f"{name} ({beam.name})" if len(self.beams) > 1 else name] = text
        facts |= self.goal.facts() if self.goal else {}
        if self.other_work:
            kinds = (f"{n:,} {kind.replace('_', ' ')}" for kind, n in self.other_work.items())
            facts["Other work"] = ", ".join(kinds)
        return facts | (self.hardware.facts() if self.hardware else {})

    def headline(self) -> str:
        verdict = "met" if self.met else "not met"
        if self.seed is None:
            return verdict
        early = ", interrupted" if self.stopped == "interrupted" else ""
        return (
            f"{verdict} ({self.method}, seed {self.seed}, "
            f"{self.evaluations:,} evaluations, {self.seconds:.2f} s{early})"
        )

    def notes(self) -> list[str]:
        """What may not be as it seems, where the design misses, and what would help."""
        misses = self.misses + [
            f"{miss} ({beam.name})" if len(self.beams) > 1 else str(miss)
            for beam in self.beams
            for miss in beam.misses[:3]
        ]
        warnings = [f"Warning: {text}" for text in self.warnings]
        return warnings + [f"Misses: {miss}" for miss in misses] + self.advice

    def __str__(self) -> str:
        lines = [f"{name}: {value}" for name, value in self.facts().items()] + self.notes()
        return "\n  ".join([f"{self.study.title or 'Untitled study'}: {self.headline()}", *lines])

    __repr__ = __str__

    def _repr_mimebundle_(self, **options: Any) -> Any:
        for display in entry_points(group="swarmbeam.display", name="result"):
            return display.load()(self)._repr_mimebundle_(**options) | {"text/plain": str(self)}
        return None


def load_result(path: disk.PathLike) -> Result:
    """The result in a file that `Result.save` or the command line wrote."""
    return _up_to_date(load_json(path, Result, "result"))


def parse_result(content: bytes, name: str, patterns: Mapping[str, str] | None = None) -> Result:
    """The result in a file that came from a browser. `patterns` is as for `untrusted_study`."""
    data = parse_json(content, name, Result, "result")
    study = untrusted_study(data["study"], name, patterns)
    try:
        with one_line_errors():
            result = _up_to_date(Result.model_validate(data | {"study": study}))
            return result.model_copy(update={"study": _without_own_code(result.study)})
    except (InputError, RecursionError) as error:
        raise InputError(f"{name}: {error}") from None


def _without_own_code(study: Study) -> Study:
    """A page cannot run a function that a file only names, so it searches in the usual way."""
    usual: dict[str, Any] = dict.fromkeys(study.search.own_functions())
    if usual and study.has_mask:
        usual["goal"] = study.search.goal_name  # which would change with the method
    return study.replace(search=usual) if usual else study


def _up_to_date(result: Result) -> Result:
    if result.goal or not result.study.array:
        return result
    # Release 1 had no goals: its searches stopped at the first design, unless asked for margin.
    goal, study = GoalReached(name="margin" if result.study.search.margin else "met"), result.study
    if result.seed is not None and study.search.goal_name != goal.name:
        study = study.replace(search={"goal": goal.name})
    return result.model_copy(update={"goal": goal, "study": study})
