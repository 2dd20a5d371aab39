"""Short forms of an [array]: a ring, an arc, a cylinder and a triangular lattice."""

from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from swarmbeam.arrays.directions import from_elevation_azimuth, from_theta_phi, stacked
from swarmbeam.arrays.elements import ISOTROPIC, Element
from swarmbeam.arrays.flat import FlatArray
from swarmbeam.arrays.model import Array
from swarmbeam.errors import InputError
from swarmbeam.study.tables.array import CLOSEST, MAX_SCATTERED, MAX_WIDTH, ArrayTable, check_size
from swarmbeam.study.tables.array_design import PlanarDesign
from swarmbeam.study.tables.mask import PlanarBeamTable, PlanarMaskTable

Length = Annotated[float, Field(ge=CLOSEST, le=MAX_WIDTH)]
Count = Annotated[int, Field(ge=1, le=MAX_SCATTERED)]


class ShapeTable(ArrayTable):
    """A ring or an arc lies in the xy plane, about φ = 0. A cylinder stands along x like a panel,
    about +z. Their elements face outwards, and `spacing` runs along the curve.
    """

    design_table, mask_table, beam_table = PlanarDesign, PlanarMaskTable, PlanarBeamTable
    positions: ClassVar[None] = None
    subarray: ClassVar[None] = None

    shape: Literal["ring", "arc", "cylinder", "triangular"]
    elements: Count | list[Count]
    spacing: Length | list[Length] | None = None
    radius: Length | None = None
    arc_deg: float | None = Field(default=None, gt=0, lt=360)
    """From the first element to the last."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        two_ways = self.shape in ("cylinder", "triangular")
        if np.shape(self.elements) != ((2,) if two_ways else ()):
            wanted = "[rows, columns]" if two_ways else "one number"
            raise InputError(f"elements should be {wanted} for a {self.shape}")
        if np.shape(self.spacing or 0.5) not in ([(), (2,)] if two_ways else [()]):
            wanted = "one number or two" if two_ways else "one number"
            raise InputError(f"spacing should be {wanted} for a {self.shape}")
        if self.shape == "triangular" and (self.radius or self.arc_deg):
            raise InputError("a triangular lattice is flat, and has no radius or arc_deg")
        if self.shape == "ring" and self.arc_deg:
            raise InputError('a ring is whole; use shape = "arc"')
        if self.shape == "arc" and not self.arc_deg:
            raise InputError("an arc needs arc_deg, from its first element to its last")
        if self.radius and self.spacing and (not two_ways or isinstance(self.spacing, list)):
            raise InputError("give the radius or the spacing round the curve, not both")
        if (count := int(np.prod(self.elements))) > MAX_SCATTERED:
            raise InputError(f"{count} elements; the limit is {MAX_SCATTERED}")
        if self.shape != "triangular" and len(self._degrees()) < 2:
            raise InputError(f"a {self.shape} needs two or more elements round its curve")
        check_size(self.layout())
        return self

    def _degrees(self) -> np.ndarray:
        """Where the elements are, round the curve."""
        count = int(np.ravel(self.elements)[-1])
        if self.arc_deg:
            return np.linspace(-self.arc_deg / 2, self.arc_deg / 2, count)
        return np.arange(count) * 360 / count

    def _gaps(self) -> np.ndarray:
        """From row to row, and along a row."""
        return np.broadcast_to(self.spacing or 0.5, 2)

    def curve_radius(self) -> float:
        step = np.radians(np.diff(self._degrees())[0])
        return self.radius or float(self._gaps()[1] / step)

    def layout(self, element: Element = ISOTROPIC) -> Array:
        if self.shape in ("ring", "arc"):
            x, y, _ = self.curve_radius() * from_theta_phi(90, self._degrees())
            return FlatArray(stacked(x, y, 0).T, element)
        (rows, columns), (down, across) = np.ravel(self.elements), self._gaps()
        row = (np.arange(rows) - (rows - 1) / 2)[:, None]
        if self.shape == "cylinder":
            _, y, z = self.curve_radius() * from_elevation_azimuth(0, self._degrees())
            return Array(stacked(down * row, y, z).reshape(3, -1).T, element)
        if not isinstance(self.spacing, list):  # the triangles are equilateral
            down = across * np.sqrt(3) / 2
        shifts = (np.arange(rows)[:, None] % 2 - 0.5) / 2 if rows > 1 else 0
        y = across * (np.arange(columns) - (columns - 1) / 2 + shifts)
        return FlatArray(stacked(down * row, y, 0).reshape(3, -1).T, element)

    def facings(self) -> list[list[float]] | None:
        if self.shape == "triangular":
            return None
        if self.shape == "cylinder":  # each is turned about x
            return [[turn, 90, -90] for turn in self._degrees()] * int(np.ravel(self.elements)[0])
        return [[90, turn, 0] for turn in self._degrees()]
