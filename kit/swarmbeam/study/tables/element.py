"""The table of a study that says what one radiator does alone."""

from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from swarmbeam.arrays import elements
from swarmbeam.errors import InputError
from swarmbeam.files.reading import Angles, AngleUnit, LevelUnit, Reading
from swarmbeam.schema import Table
from swarmbeam.study import linked
from swarmbeam.study.coupled_dipoles import Dipole

if TYPE_CHECKING:
    from swarmbeam.files.patterns import Pattern

_OWN_KEYS = {
    "patch": ("a", "b"),
    "dipole": ("length", "axis", "height", "coupled", "radius", "feed_ohms"),
    "cosine": ("exponent",),
    "file": ("path",),
    "ports": ("paths", "phase_origin"),
}


class ElementTable(Table):
    kind: Literal["isotropic", "patch", "dipole", "cosine", "file", "ports"] = "isotropic"
    path: linked.KeptPath | None = None
    paths: list[linked.KeptPath] | None = None
    phase_origin: Literal["element", "array"] | None = None
    column: str | int | None = None
    unit: LevelUnit | None = None
    angles: Angles | None = None
    angle_unit: AngleUnit | None = None
    missing: str | None = None
    """Loading sets this to the first file of an element list that came without its files."""
    a: float | None = Field(default=None, gt=0, le=2)
    b: float | None = Field(default=None, gt=0, le=2)
    length: float | None = Field(default=None, gt=0, le=1.5)
    axis: Literal["x", "y", "z"] | None = None
    height: float | None = Field(default=None, gt=0, le=10)
    coupled: bool | None = None
    radius: float | None = Field(default=None, gt=0)
    feed_ohms: float | None = Field(default=None, ge=1, le=2000)
    exponent: float | None = Field(default=None, ge=0, le=100)
    polarisation: elements.Polarisation | None = None
    ludwig: Literal[1, 3] | None = None

    @field_validator("column", mode="before")
    @classmethod
    def _heading_or_number(cls, column: Any) -> Any:
        if isinstance(column, bool) or not isinstance(column, str | int | None):
            raise InputError(f"should be a heading or a column's number, not {column!r:.60}")
        return column

    @field_validator("unit", mode="before")
    @classmethod
    def _in_any_case(cls, unit: Any) -> Any:
        return unit.lower() if isinstance(unit, str) else unit  # people write "dBi"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for kind, keys in _OWN_KEYS.items():
            for key in keys:
                if kind != self.kind and getattr(self, key) is not None:
                    raise InputError(f'{key} goes with kind = "{kind}"')
        if self.kind not in ("file", "ports") and (keys_given := list(self.reading.given())):
            raise InputError(f'{keys_given[0]} goes with kind = "file" or "ports"')
        if self.kind == "patch" and not (self.a and self.b):
            raise InputError("a patch needs its sides, a and b, in wavelengths")
        if self.kind == "file" and not self.path:
            raise InputError('kind = "file" needs the path of a pattern file')
        if self.kind == "ports" and not self.paths:
            raise InputError('kind = "ports" needs paths: a pattern file for each element')
        if self.kind == "isotropic" and (self.polarisation or self.ludwig):
            raise InputError("an isotropic element has no polarisation; give a kind")
        return self

    @property
    def files(self) -> list[str]:
        return [self.path] if self.path else list(self.paths or ())

    @property
    def reading(self) -> Reading:
        return Reading(self.column, self.unit, self.angles, self.angle_unit)

    def pattern(self, frequency_ghz: float | None) -> "Pattern":
        """That of `path`, at the nearest of its frequencies."""
        assert self.path
        return linked.pattern_at(self.path, frequency_ghz, self.reading)

    @property
    def co_polar(self) -> elements.Polarisation:
        return self.polarisation or ("y" if self.kind == "patch" else "total")

    @property
    def parallel(self) -> bool:
        """Whether these are wires that keep their axis, wherever a shape puts them."""
        return self.coupled is not None or self.height is not None or self.axis == "z"

    def dipole(self) -> Dipole:
        sizes = self.length or 0.5, self.radius or 0.001
        return Dipole(*sizes, self.axis or "y", self.height, self.feed_ohms or 50.0)

    def is_polarised(self, frequency_ghz: float | None) -> bool:
        """Otherwise elements that face different ways add as plain numbers."""
        if self.path:
            return self.pattern(frequency_ghz).polarised
        return self.kind != "cosine" or self.co_polar != "total"

    def build(self, frequency_ghz: float | None = None) -> elements.Element:
        """The frequency picks among those of a file. Ports need an array: see `Study.radiator`."""
        if self.paths or self.coupled:
            raise InputError("ports have no one pattern; each belongs to its place in an array")
        ludwig = self.ludwig or (1 if self.kind == "patch" else 3)
        wanted: dict[str, Any] = {"polarisation": self.co_polar, "ludwig": ludwig}
        if self.path:
            pattern = self.pattern(frequency_ghz)
            if self.co_polar != "total" and not pattern.polarised:
                raise InputError("element.polarisation: the file gives only the total magnitude")
            return elements.Measured(pattern.lookup, **wanted)
        if self.a and self.b:
            return elements.Patch(self.a, self.b, **wanted)
        if self.height:
            return elements.DipoleOverGround(
                self.length or 0.5, self.axis or "y", self.height, **wanted
            )
        if self.kind == "dipole":
            return elements.Dipole(self.length or 0.5, self.axis or "y", **wanted)
        if self.kind == "cosine":
            return elements.Cosine(1.0 if self.exponent is None else self.exponent, **wanted)
        return elements.ISOTROPIC
