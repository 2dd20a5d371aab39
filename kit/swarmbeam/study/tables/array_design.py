"""The [design] of an array: given weights, listed or from a classical taper."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from swarmbeam.arrays import tapers
from swarmbeam.arrays.flat import Lattice
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.masks import CutMask, Mask
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.surface_masks import SectorMask
from swarmbeam.errors import InputError
from swarmbeam.schema import Table
from swarmbeam.study.tables.problem import check_count


class GivenWeights(Table):
    """With several beams, the lists run through one beam after another, or serve them all."""

    amplitudes: list[Annotated[float, Field(ge=-1e100, le=1e100)]] | None = None
    phases_deg: list[float] | None = None
    taper: tapers.Taper | None = None
    sidelobe_db: float | None = Field(default=None, ge=-150, lt=0)
    nbar: int | None = Field(default=None, ge=1, le=50)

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

    def _check_lists(self, count: int, beams: int) -> None:
        for key, values in (("amplitudes", self.amplitudes), ("phases_deg", self.phases_deg)):
            if len(values or ()) != beams * count:
                check_count(key, values, count, "elements")

    def _listed(self, count: int) -> np.ndarray:
        """[beam, element], with a single row if all beams have the same."""
        amplitudes = np.reshape(self.amplitudes or np.ones(count), (-1, count))
        phases = np.reshape(self.phases_deg or np.zeros(count), (-1, count))
        return amplitudes * np.exp(1j * np.radians(phases))

    def _taper(self, array: Line, mask: CutMask) -> np.ndarray:
        if self.taper == "woodward-lawson":
            return tapers.woodward_lawson(array, mask)
        if self.sidelobe_db is None:
            return np.ones(array.count)
        if self.taper == "chebyshev":
            return tapers.chebyshev(array.count, self.sidelobe_db)
        return tapers.taylor(array.count, self.sidelobe_db, self.nbar or 4)


class ArrayDesign(GivenWeights):
    steer_deg: float | None = None

    def check(self, array: Array, mask: Mask, beams: int) -> None:
        assert isinstance(mask, CutMask)
        self._check_lists(array.count, beams)
        if self.taper == "woodward-lawson" and mask.angle == "phi":
            raise InputError('design: woodward-lawson does not go with angle = "phi"')
        if self.steer_deg is not None and not mask.span[0] <= self.steer_deg <= mask.span[1]:
            raise InputError(f"design.steer_deg: outside {mask.span[0]:g}…{mask.span[1]:g}°")

    def build(self, array: Array, mask: Mask) -> np.ndarray:
        array = array.layout
        assert isinstance(array, Line) and isinstance(mask, CutMask)
        weights = self._listed(array.count) * self._taper(array, mask)
        if self.steer_deg is None:
            return weights
        return weights * tapers.steer(array, mask.at(self.steer_deg))


class PlanarDesign(GivenWeights):
    """A taper applies along both sides. `x` and `y` are designs of one side each, multiplied."""

    steer_deg: float | list[float] | None = None
    """Elevation and azimuth; or φ, for a mask by φ."""
    x: ArrayDesign | None = None
    y: ArrayDesign | None = None

    @staticmethod
    def _check_steering(angles: np.ndarray, on_a_cut: bool) -> None:
        if angles.shape != (() if on_a_cut else (2,)):
            wanted = "one angle, φ," if on_a_cut else "[elevation, azimuth]"
            raise InputError(f"design.steer_deg: should be {wanted} for a planar array")
        if (np.abs(angles) > (180 if on_a_cut else [90, 180])).any():
            raise InputError("design.steer_deg: an elevation is within ±90°, and any other ±180°")

    def check(self, array: Array, mask: Mask, beams: int) -> None:
        self._check_lists(array.count, beams)
        if self.steer_deg is not None:
            self._check_steering(np.array(self.steer_deg), isinstance(mask, CutMask))
        if isinstance(array, Lattice):
            for side, places in ((self.x, array.xs), (self.y, array.ys)):
                if side:
                    side.check(Line(places), CutMask(), 1)
        elif self.x or self.y or self.taper not in (None, "uniform"):
            raise InputError("design: a taper needs a lattice; list the amplitudes instead")
        if self.taper == "woodward-lawson" and not isinstance(mask, SectorMask):
            raise InputError("design: woodward-lawson needs an elevation and an azimuth mask")

    def build(self, array: Array, mask: Mask) -> np.ndarray:
        weights, array = self._listed(array.count), array.layout
        if isinstance(array, Lattice):
            elevation = azimuth = CutMask()
            if isinstance(mask, SectorMask):
                elevation, azimuth = mask.elevation, mask.azimuth
            along_x = self._side(self.x, array.xs, elevation)
            along_y = self._side(self.y, array.ys, azimuth)
            weights = weights * np.outer(along_x, along_y).ravel()
        if self.steer_deg is None:
            return weights
        return weights * tapers.steer(array, mask.at(*np.ravel(self.steer_deg)))

    def _side(self, own: ArrayDesign | None, places: np.ndarray, cut: CutMask) -> np.ndarray:
        line = Line(places)
        return (own or ArrayDesign()).build(line, cut)[0] * self._taper(line, cut)
