"""The tables of a study file that describe an array, and which of its weights may change."""

from abc import abstractmethod
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from swarmbeam.arrays.elements import ISOTROPIC, Element
from swarmbeam.arrays.flat import FlatArray, Lattice
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.own_patterns import OwnPatterns, turned
from swarmbeam.arrays.real import RealArray
from swarmbeam.errors import InputError
from swarmbeam.files.positions import check_apart
from swarmbeam.schema import Table
from swarmbeam.study.tables.array_design import ArrayDesign, PlanarDesign
from swarmbeam.study.tables.mask import BeamTable, MaskTable, PlanarBeamTable, PlanarMaskTable
from swarmbeam.study.tables.problem import ProblemTable

MAX_ELEMENTS = 1024
MAX_LENGTH = 1024
"""Wavelengths. The directions that a search must sample grow with the array's length."""
MAX_SIDE = 128
MAX_SCATTERED = 4096
MAX_WIDTH = 80
"""For a planar array: elements along a lattice's side, elements of any layout, wavelengths."""
MAX_RAISED, MAX_RAISED_WIDTH, MAX_HEIGHT = 512, 16, 16
"""For a layout that is not flat, whose search must hold a phasor for each element and direction."""
CLOSEST = 0.01
GIVE_A_UNIT = "give array.unit beside array.path, with frequency_ghz"


class WeightsTable(Table):
    """Which weights a search may change."""

    vary: Literal["complex", "amplitude", "phase"] = "complex"
    symmetry: Literal["none", "mirror", "conjugate"] = "none"
    separable: bool | None = None

    def check(self, array: Array) -> None:
        lopsided = np.abs(array.centred + array.centred[::-1])[:, :2].max()
        if self.symmetry != "none" and lopsided > 1e-6:
            raise InputError("weights.symmetry needs positions that are symmetric too")
        if self.symmetry != "none" and not array.flat:
            raise InputError("weights.symmetry needs a flat array, and z varies")
        if self.separable and len(array.shape) < 2:
            raise InputError("weights.separable needs a lattice: elements = [M, N]")


class ArrayTable(ProblemTable):
    companions = ("element", "weights", "mask", "beam", "hardware", "ports")
    mask_table: ClassVar[type[MaskTable | PlanarMaskTable]]
    beam_table: ClassVar[type[BeamTable | PlanarBeamTable]]

    @abstractmethod
    def layout(self, element: Element = ISOTROPIC) -> Array:
        """The places, with like elements that all face +z."""

    def facings(self) -> list[list[float]] | None:
        """θ, φ and perhaps a roll, for each element or for all."""
        return None

    def build(
        self,
        element: Element = ISOTROPIC,
        ratio: float = 1,
        polarised: bool = True,
        turn: bool = True,
    ) -> Array:
        """At `ratio` times the frequency at which the lengths are given.

        Without `turn`, the elements stay parallel, wherever a shape puts them.
        """
        facing = self.facings() if turn and element != ISOTROPIC else None
        differ = bool(facing) or isinstance(element, OwnPatterns)
        layout = self.layout(ISOTROPIC if differ else element)
        layout = layout if ratio == 1 else layout.at_frequency(ratio)
        if not differ:
            return layout
        if layout.count > MAX_RAISED:
            raise InputError(
                f"{layout.count} elements have patterns of their own; the limit is {MAX_RAISED}"
            )
        if isinstance(element, OwnPatterns):  # its files say how each port faces
            return RealArray(layout, element)
        angles = np.array(facing)
        angles = np.broadcast_to(angles, (layout.count, angles.shape[1]))
        return RealArray(layout, turned(element, angles, polarised))


class Facing(Table):
    """The key by which the elements of a line or a panel face their own ways."""

    facing: list[list[Annotated[float, Field(ge=-360, le=360)]]] | None = None

    @field_validator("facing", mode="before")
    @classmethod
    def _pairs(cls, facing: Any) -> Any:
        if facing is None:
            return None
        if not isinstance(facing, list):
            raise InputError(f"should be [θ, φ] for each element, not {facing!r:.60}")
        rows = facing if all(isinstance(row, list) for row in facing) else [facing]
        if set(map(len, rows)) not in ({2}, {3}):
            raise InputError("each should be [θ, φ], or each [θ, φ, roll], in degrees")
        return rows

    def facings(self) -> list[list[float]] | None:
        return self.facing

    def _check_facing(self, count: int) -> None:
        if self.facing and len(self.facing) not in (1, count):
            raise InputError(f"facing has {len(self.facing)} directions for {count} elements")


def _check_steps(positions: list[float]) -> None:
    for entry, (before, x) in enumerate(pairwise(positions), 1):
        if x - before < CLOSEST:
            mend = "sort them by x" if x <= before else f"if they are in metres, {GIVE_A_UNIT}"
            raise InputError(
                f"positions must increase by at least {CLOSEST} wavelengths from each element to "
                f"the next, but entries {entry} and {entry + 1} are {before:g} and {x:g}; {mend}"
            )


class LineTable(Facing, ArrayTable):
    design_table, mask_table, beam_table = ArrayDesign, MaskTable, BeamTable

    elements: int | None = Field(default=None, ge=1, le=MAX_ELEMENTS)
    spacing: float | None = Field(default=None, ge=CLOSEST)
    positions: list[float] | None = Field(default=None, min_length=1, max_length=MAX_ELEMENTS)
    unit: Literal["wavelengths"] | None = None
    """Says that odd positions are meant. Any other unit goes with a path, and is used up there."""
    subarray: int | None = Field(default=None, ge=1)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.positions is None:
            if self.elements is None:
                raise InputError("give elements (with spacing), or positions")
        elif self.spacing is not None:
            raise InputError("give spacing or positions, not both")
        elif self.elements not in (None, len(self.positions)):
            raise InputError(f"{self.elements} elements, but {len(self.positions)} positions")
        else:
            _check_steps(self.positions)
        x = self.positions or [0, ((self.elements or 1) - 1) * (self.spacing or 0.5)]
        if max(x[-1] - x[0], abs(x[0]), self.spacing or 0) > MAX_LENGTH:
            raise InputError(
                f"the array reaches beyond the limit of {MAX_LENGTH} wavelengths; "
                f"lengths are in wavelengths, not millimetres. For a file's, {GIVE_A_UNIT}"
            )
        if self.subarray and (self.positions or (self.elements or 1) % self.subarray):
            raise InputError(f"subarrays of {self.subarray} need a multiple of that many elements")
        self._check_facing(len(self.positions or ()) or self.elements or 1)
        return self

    def layout(self, element: Element = ISOTROPIC) -> Line:
        if self.positions is not None:
            return Line(self.positions, element)
        return Line.evenly_spaced(self.elements or 1, self.spacing or 0.5, element)


class PanelTable(Facing, ArrayTable):
    """A planar array: a lattice, with [x, y] for each key, or any layout of positions."""

    design_table, mask_table, beam_table = PlanarDesign, PlanarMaskTable, PlanarBeamTable

    elements: list[Annotated[int, Field(ge=1)]] | None = None
    spacing: list[Annotated[float, Field(ge=CLOSEST, le=MAX_WIDTH)]] | None = None
    subarray: list[Annotated[int, Field(ge=1)]] | None = None
    positions: list[list[Annotated[float, Field(ge=-1e6, le=1e6)]]] | None = None
    unit: Literal["wavelengths"] | None = None

    @field_validator("elements", "spacing", "subarray", mode="before")
    @classmethod
    def _pair(cls, value: Any) -> Any:
        if isinstance(value, list) and len(value) != 2:
            raise InputError(f"should be [along x, along y], not {value!r:.60}")
        return value if isinstance(value, list) else [value, value]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.positions is not None:
            self._check_positions(self.positions)
        elif max(self.elements or [0]) > MAX_SIDE:
            raise InputError(f"{self.elements} is beyond the limit of {MAX_SIDE} elements a side")
        elif np.mod(self.elements or 1, self.subarray or 1).any():
            raise InputError(f"subarrays of {self.subarray} do not divide {self.elements} elements")
        check_size(array := self.layout())
        self._check_facing(array.count)
        return self

    def _check_positions(self, positions: list[list[float]]) -> None:
        if self.elements or self.spacing or self.subarray:
            raise InputError("give positions, or elements with spacing and subarray, not both")
        if not 1 <= len(positions) <= MAX_SCATTERED:
            raise InputError(f"{len(positions)} positions; the limit is {MAX_SCATTERED}")
        if set(map(len, positions)) not in ({2}, {3}):
            raise InputError("each position should be [x, y], or each [x, y, z]")
        check_apart(np.array(positions), lambda row: f"entry {row + 1}", "positions")

    def layout(self, element: Element = ISOTROPIC) -> Array:
        if self.positions:
            positions = np.zeros((len(self.positions), 3))
            positions[:, : len(self.positions[0])] = self.positions
            layout = Array if np.ptp(positions[:, 2]) else FlatArray
            return layout(positions, element)
        (rows, columns), (dx, dy) = self.elements or (1, 1), self.spacing or (0.5, 0.5)
        return Lattice((rows, columns), (dx, dy), element)


def check_size(array: Array) -> None:
    width, height = array.size[:2].max(), array.size[2]
    if height and (array.count > MAX_RAISED or width > MAX_RAISED_WIDTH or height > MAX_HEIGHT):
        raise InputError(
            f"where z varies, the limits are {MAX_RAISED} elements, {MAX_RAISED_WIDTH} "
            f"wavelengths across and {MAX_HEIGHT} high; this layout has {array.count}, "
            f"{width:.4g} and {height:.4g}"
        )
    if width > MAX_WIDTH:
        raise InputError(
            f"the panel is wider than the limit of {MAX_WIDTH} wavelengths; "
            f"lengths are in wavelengths, not millimetres. For a file's, {GIVE_A_UNIT}"
        )
