"""The result: a design, its verdict, and what is needed to make it again."""

import json
import platform
from importlib.metadata import entry_points, version
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from swarmbeam.errors import InputError
from swarmbeam.files import disk
from swarmbeam.files.study import Study
from swarmbeam.schema import Table, one_line_errors

FORMAT = 1


class Element(Table):
    x: float
    y: float
    z: float
    amplitude: float
    phase_deg: float


class BeamMetrics(Table):
    directivity_dbi: float | None
    sidelobe_db: float | None
    beamwidth_deg: float | None
    peak_deg: float | None


class Miss(Table):
    angle_deg: float
    limit: Literal["upper", "lower"]
    excess_db: float

    def __str__(self) -> str:
        side = "above the upper" if self.limit == "upper" else "below the lower"
        return f"{self.excess_db:.2f} dB {side} limit at {self.angle_deg:.1f}°"


class Beam(Table):
    name: str
    elements: list[Element]
    metrics: BeamMetrics
    misses: list[Miss]

    @property
    def weights(self) -> np.ndarray:
        return np.array([e.amplitude * np.exp(1j * np.radians(e.phase_deg)) for e in self.elements])


class History(Table):
    """The best cost so far, at each evaluation count where it changed."""

    evaluations: list[int] = Field(default_factory=list)
    cost: list[float] = Field(default_factory=list)


def versions() -> dict[str, str]:
    packages = ("swarmbeam", "numpy", "scipy", "numba")
    return {"python": platform.python_version()} | {name: version(name) for name in packages}


class Result(Table):
    """Its attributes are the keys of a result file."""

    format: int = FORMAT
    study: Study
    method: str
    seed: int | None = None
    evaluations: int = 0
    seconds: float = 0.0
    met: bool
    stopped: str = "done"
    changed_mid_run: bool = False
    advice: list[str] = Field(default_factory=list)
    worst_violation_db: float
    beams: list[Beam]
    history: History = Field(default_factory=History)
    versions: dict[str, str] = Field(default_factory=versions)

    @property
    def weights(self) -> np.ndarray:
        """Complex weights of the first beam, one for each element."""
        return self.beams[0].weights

    def pattern(self, degrees: ArrayLike) -> np.ndarray:
        """Level in dB below the peak, at angles measured as the study's mask measures them."""
        return self.study.array.build().pattern(self.weights, degrees, self.study.mask.angle)

    def to_json(self) -> str:
        data = self.model_dump() | {"study": self.study.to_dict()}
        return json.dumps(data, indent=1, allow_nan=False) + "\n"

    def to_csv(self) -> str:
        """The weights, in the form that `analyze --weights` reads."""
        rows = [",".join(map(repr, e.model_dump().values())) for e in self.beams[0].elements]
        return "\n".join([",".join(Element.model_fields), *rows]) + "\n"

    def save(self, path: disk.PathLike) -> None:
        """Write the result as JSON."""
        disk.write(path, self.to_json())

    def facts(self) -> dict[str, str]:
        """The figures that a person reads first, by name."""
        metrics = self.beams[0].metrics
        return {
            "Worst violation": f"{self.worst_violation_db:.2f} dB",
            "Directivity": _figure(metrics.directivity_dbi, " dBi"),
            "Side lobes": _figure(metrics.sidelobe_db, " dB"),
            "Beamwidth": _figure(metrics.beamwidth_deg, "°"),
            "Peak at": _figure(metrics.peak_deg, "°"),
        }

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
        """Where the design misses, and what would help."""
        return [f"Misses: {miss}" for beam in self.beams for miss in beam.misses[:3]] + self.advice

    def __str__(self) -> str:
        lines = [f"{name}: {value}" for name, value in self.facts().items()] + self.notes()
        return "\n  ".join([f"{self.study.title or 'Untitled study'}: {self.headline()}", *lines])

    __repr__ = __str__

    def _repr_mimebundle_(self, **options: Any) -> Any:
        for display in entry_points(group="swarmbeam.display", name="result"):
            return display.load()(self)._repr_mimebundle_(**options) | {"text/plain": str(self)}
        return None


def _figure(value: float | None, unit: str) -> str:
    return "none" if value is None else f"{round(value, 2) + 0:.2f}{unit}"


def load_result(path: disk.PathLike) -> Result:
    """The result in a file that `Result.save` or the command line wrote."""
    text = disk.decode(disk.read_bytes(path), str(path))
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}") from None
    if not isinstance(data, dict) or "format" not in data:
        raise InputError(f"{path} is not a swarmbeam result: it has no 'format'")
    if data["format"] != FORMAT:
        raise InputError(f"{path} has format {data['format']!r:.20}; this version reads {FORMAT}")
    try:
        with one_line_errors():
            return Result.model_validate(data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


class Bound(Table):
    """Whether any weights can meet a mask. Its attributes are the keys of a bound file."""

    possible: bool
    margin_db: float | None
    at_least: bool = False

    def __str__(self) -> str:
        if self.margin_db is None:
            return "possible: no upper limit is below 0 dB"
        if not self.possible:
            return f"impossible: the upper limits must rise by {-self.margin_db:.2f} dB"
        if self.margin_db < 0:
            return "possible, but only within the verdict's tolerance"
        return f"possible, with {'at least ' * self.at_least}{self.margin_db:.2f} dB to spare"

    __repr__ = __str__

    def save(self, path: disk.PathLike) -> None:
        disk.write(path, json.dumps({"format": FORMAT} | self.model_dump(), indent=1) + "\n")
