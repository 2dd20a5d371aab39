"""The tables of a study file that describe an array, its mask and its weights."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from swarmbeam.arrays import tapers
from swarmbeam.arrays.elements import Element
from swarmbeam.arrays.linear import LinearArray
from swarmbeam.arrays.masks import Mask
from swarmbeam.arrays.units import Angle, to_u
from swarmbeam.errors import InputError
from swarmbeam.files.problem_table import ProblemTable, check_count
from swarmbeam.schema import Table

MAX_ELEMENTS = 1024
MAX_LENGTH = 1024
"""Wavelengths. The directions that a search must sample grow with the array's length."""
CLOSEST = 0.01
MAX_CORNERS = 4000

Corners = list[list[float]] | list[list[list[float]]]


def pieces(corners: Any) -> list[list[list[float]]]:
    """A limit as a list of pieces, whether it was written as one piece or as several."""
    several = (
        corners and isinstance(corners[0], list) and corners[0] and isinstance(corners[0][0], list)
    )
    return corners if several else [corners] * bool(corners)


class Limits(Table):
    upper: Corners = Field(default_factory=list)
    lower: Corners = Field(default_factory=list)

    @field_validator("upper", "lower", mode="before")
    @classmethod
    def _pairs(cls, corners: Any) -> Any:
        if not isinstance(corners, list):
            raise InputError(f"should be a list of [angle, dB] corners, not {corners!r:.60}")
        unchecked: list[Any] = pieces(corners)
        for piece in unchecked:
            for corner in piece if isinstance(piece, list) and piece else [piece]:
                pair = isinstance(corner, list) and len(corner) == 2
                if not (pair and all(type(n) in (int, float) and abs(n) < 1e9 for n in corner)):
                    raise InputError(
                        f"a corner should be two finite numbers, [angle, dB], not {corner!r:.60}"
                    )
        if sum(map(len, pieces(corners))) > MAX_CORNERS:
            raise InputError(f"has more than the limit of {MAX_CORNERS} corners")
        return corners


class MaskTable(Limits):
    angle: Angle = "broadside"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.build()
        return self

    def build(self) -> Mask:
        return Mask(pieces(self.upper), pieces(self.lower), self.angle)


class WeightsTable(Table):
    """Which weights a search may change."""

    vary: Literal["complex", "amplitude", "phase"] = "complex"
    symmetry: Literal["none", "mirror", "conjugate"] = "none"


class ArrayDesign(Table):
    """Given weights: listed, or a classical taper; either may be steered."""

    amplitudes: list[Annotated[float, Field(ge=-1e100, le=1e100)]] | None = None
    phases_deg: list[float] | None = None
    taper: tapers.Taper | None = None
    sidelobe_db: float | None = Field(default=None, ge=-150, lt=0)
    nbar: int | None = Field(default=None, ge=1, le=50)
    steer_deg: float | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.taper and self.amplitudes is not None:
            raise InputError("give a taper or amplitudes, not both")
        if (self.taper in ("chebyshev", "taylor")) != (self.sidelobe_db is not None):
            raise InputError('sidelobe_db goes with taper = "chebyshev" or "taylor"; give both')
        if self.nbar and self.taper != "taylor":
            raise InputError('nbar goes with taper = "taylor"')
        if self.amplitudes is not None and not any(self.amplitudes):
            raise InputError("every amplitude is zero, so the array has no pattern")
        return self

    def check(self, array: LinearArray, mask: Mask) -> None:
        for key, values in (("amplitudes", self.amplitudes), ("phases_deg", self.phases_deg)):
            check_count(key, values, array.count, "elements")
        if self.steer_deg is not None and not mask.span[0] <= self.steer_deg <= mask.span[1]:
            raise InputError(f"design.steer_deg: outside {mask.span[0]:g}…{mask.span[1]:g}°")

    def build(self, array: LinearArray, mask: Mask) -> np.ndarray:
        weights = np.array(self.amplitudes or np.ones(array.count))
        if self.taper == "woodward-lawson":
            weights = tapers.woodward_lawson(array, mask)
        elif self.sidelobe_db is not None and self.taper == "chebyshev":
            weights = tapers.chebyshev(array.count, self.sidelobe_db)
        elif self.sidelobe_db is not None:
            weights = tapers.taylor(array.count, self.sidelobe_db, self.nbar or 4)
        if self.steer_deg is not None:
            weights = weights * tapers.steer(array, float(to_u(self.steer_deg, mask.angle)))
        return weights * np.exp(1j * np.radians(self.phases_deg or 0))


class ArrayTable(ProblemTable):
    design_table = ArrayDesign
    companions = ("element", "weights", "mask")

    elements: int | None = Field(default=None, ge=1, le=MAX_ELEMENTS)
    spacing: float | None = Field(default=None, ge=CLOSEST)
    positions: list[float] | None = Field(default=None, min_length=1, max_length=MAX_ELEMENTS)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.positions is None:
            if self.elements is None:
                raise InputError("give elements (with spacing), or positions")
        elif self.spacing is not None:
            raise InputError("give spacing or positions, not both")
        elif self.elements not in (None, len(self.positions)):
            raise InputError(f"{self.elements} elements, but {len(self.positions)} positions")
        elif any(b - a < CLOSEST for a, b in pairwise(self.positions)):
            raise InputError(f"positions must increase by at least {CLOSEST} wavelengths")
        x = self.positions or [0, ((self.elements or 1) - 1) * (self.spacing or 0.5)]
        if max(x[-1] - x[0], abs(x[0]), self.spacing or 0) > MAX_LENGTH:
            raise InputError(
                f"the array reaches beyond the limit of {MAX_LENGTH} wavelengths; "
                "lengths are in wavelengths, not millimetres"
            )
        return self

    def build(self, element: Element | None = None) -> LinearArray:
        if self.positions is not None:
            return LinearArray(self.positions, element)
        return LinearArray.evenly_spaced(self.elements or 1, self.spacing or 0.5, element)

    def check(self, study: Any) -> None:
        array = self.build()
        if study.design:
            study.design.check(array, study.mask.build())
        if study.weights.symmetry != "none" and np.ptp(array.x + array.x[::-1]) > 1e-6:
            raise InputError("weights.symmetry needs positions that are symmetric too")
