"""The tables of a study file that hold masks."""

from typing import Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from swarmbeam.arrays.masks import DEEPEST_DB, CutMask
from swarmbeam.arrays.surface_masks import RoundMask, SectorMask, SurfaceMask
from swarmbeam.arrays.units import Angle
from swarmbeam.errors import InputError
from swarmbeam.files.corners import checked, pieces
from swarmbeam.schema import Table

Corners = list[list[float]] | list[list[list[float]]]


class Limits(Table):
    upper: Corners = Field(default_factory=list)
    lower: Corners = Field(default_factory=list)

    @field_validator("upper", "lower", "cross", mode="before", check_fields=False)
    @classmethod
    def _pairs(cls, corners: Any, info: ValidationInfo) -> Any:
        if info.field_name == "cross" and type(corners) in (int, float):
            corners = [[0, corners], [90, corners]]
        return checked(corners)


class MaskTable(Limits):
    angle: Angle = "broadside"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.build()
        return self

    def build(self) -> CutMask:
        return CutMask(pieces(self.upper), pieces(self.lower), self.angle)


class CutTable(Limits):
    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.build()
        return self

    def build(self) -> CutMask:
        return CutMask(pieces(self.upper), pieces(self.lower))


class PlanarMaskTable(Limits):
    """Either limits by θ, or an elevation and an azimuth cut."""

    angle: Literal["theta"] | None = None
    elevation: CutTable | None = None
    azimuth: CutTable | None = None
    floor_db: float | None = Field(default=None, ge=DEEPEST_DB, le=0)
    cross: Corners = Field(default_factory=list)

    @field_validator("angle", mode="before")
    @classmethod
    def _not_a_lines(cls, angle: Any) -> Any:
        if angle in ("broadside", "axis"):
            raise InputError(
                f"should be 'theta', not '{angle}', as the array is not a line along x; "
                "or give [mask.elevation] and [mask.azimuth]"
            )
        return angle

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.elevation or self.azimuth) and (self.upper or self.lower or self.angle):
            raise InputError("give limits by theta, or elevation and azimuth, not both")
        if self.floor_db is not None and not (self.elevation or self.azimuth):
            raise InputError("floor_db goes with [mask.elevation] and [mask.azimuth]")
        self.build()
        return self

    def build(self) -> SurfaceMask:
        cross = CutMask(pieces(self.cross), angle="theta")
        if not (self.elevation or self.azimuth):
            return RoundMask(CutMask(pieces(self.upper), pieces(self.lower), "theta"), cross)
        cuts = [(cut or CutTable()).build() for cut in (self.elevation, self.azimuth)]
        return SectorMask(
            cuts[0], cuts[1], DEEPEST_DB if self.floor_db is None else self.floor_db, cross
        )


class NamedBeam(Table):
    """One of several beams that share their amplitudes."""

    name: str = Field(min_length=1, max_length=200)
    phases: Literal["free", "zero"] = "free"


class BeamTable(NamedBeam):
    mask: MaskTable


class PlanarBeamTable(NamedBeam):
    mask: PlanarMaskTable
