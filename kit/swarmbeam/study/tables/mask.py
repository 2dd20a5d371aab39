"""The tables of a study file that hold masks."""

from typing import Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from swarmbeam.arrays.circle_mask import CircleMask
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

    def reaches_behind(self) -> bool:
        corners = (corner for piece in pieces(self.upper) + pieces(self.lower) for corner in piece)
        return any(abs(angle) > 90 for angle, _ in corners)


class MaskTable(Limits):
    angle: Angle = "broadside"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.build()
        return self

    def build(self) -> CutMask:
        if self.angle == "phi":
            return CircleMask(pieces(self.upper), pieces(self.lower))
        return CutMask(pieces(self.upper), pieces(self.lower), self.angle)


class CutTable(Limits):
    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.build()
        return self

    def build(self) -> CutMask:
        return CutMask(pieces(self.upper), pieces(self.lower))


class AzimuthTable(CutTable):
    """With a corner beyond ±90°, it runs all round, and its mask covers the whole sphere."""

    def build(self) -> CutMask:
        if self.reaches_behind():
            return CircleMask(pieces(self.upper), pieces(self.lower))
        return super().build()


class PlanarMaskTable(Limits):
    """Limits by θ, or by φ round the xy plane, or an elevation and an azimuth cut."""

    angle: Literal["theta", "phi"] | None = None
    elevation: CutTable | None = None
    azimuth: AzimuthTable | None = None
    floor_db: float | None = Field(default=None, ge=DEEPEST_DB, le=0)
    cross: Corners = Field(default_factory=list)

    @field_validator("angle", mode="before")
    @classmethod
    def _not_a_lines(cls, angle: Any) -> Any:
        if angle in ("broadside", "axis"):
            raise InputError(
                f"should be 'theta' or 'phi', not '{angle}', as the array is not a line along x; "
                "or give [mask.elevation] and [mask.azimuth]"
            )
        return angle

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.elevation or self.azimuth) and (self.upper or self.lower or self.angle):
            raise InputError("give limits by one angle, or elevation and azimuth, not both")
        if self.floor_db is not None and not (self.elevation or self.azimuth):
            raise InputError("floor_db goes with [mask.elevation] and [mask.azimuth]")
        if self.cross and self.angle == "phi":
            raise InputError('cross is by theta, and does not go with angle = "phi"')
        self.build()
        return self

    def build(self) -> SurfaceMask | CircleMask:
        upper, lower = pieces(self.upper), pieces(self.lower)
        if self.angle == "phi":
            return CircleMask(upper, lower)
        cross = CutMask(pieces(self.cross), angle="theta")
        if not (self.elevation or self.azimuth):
            span = (0.0, 180.0) if self.reaches_behind() else None
            return RoundMask(CutMask(upper, lower, "theta", span), cross)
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
