"""The tables of studies that seek low side lobes by a taper, by thinning or by position."""

from abc import abstractmethod
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field, field_validator, model_validator

from swarmbeam.arrays.elements import ISOTROPIC, Element
from swarmbeam.arrays.flat import FlatArray, Lattice
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.model import Array
from swarmbeam.errors import InputError
from swarmbeam.schema import Table
from swarmbeam.study.tables.array import CLOSEST, MAX_SIDE, MAX_WIDTH
from swarmbeam.study.tables.mask import MaskTable, PlanarMaskTable
from swarmbeam.study.tables.problem import ProblemTable, check_count

MAX_ELEMENTS, MAX_PLACES = 256, 4096
MAX_APERTURE, MAX_THINNED_LENGTH, MAX_SCATTERED_WIDTH = 256, 4096, 32
"""Wavelengths."""
Bits = Annotated[str, Field(pattern="^[01]+$")]
Point = Annotated[list[Annotated[float, Field(ge=-1e6, le=1e6)]], Field(min_length=2, max_length=2)]


class TaperDesign(Table):
    amplitudes: list[Annotated[float, Field(ge=0, le=1e100)]]


class BitsDesign(Table):
    bits: Bits


class SpacingsDesign(Table):
    """The gaps along a line, or [x, y] of each element on a panel."""

    spacings: list[Annotated[float, Field(ge=CLOSEST, le=MAX_APERTURE)]] | None = None
    positions: list[Point] | None = None


class PencilTable(ProblemTable):
    """A design is met when it reaches both goals. With no `sidelobe_db`, lower is always better."""

    companions: ClassVar[tuple[str, ...]] = ("element",)

    sidelobe_db: float | None = Field(default=None, ge=-150, lt=0)
    null_width_deg: float | None = Field(default=None, gt=0, le=180)

    @abstractmethod
    def places(self, element: Element = ISOTROPIC) -> Array:
        """Where the elements may be; if they move freely, an even layout over all the aperture."""


class TradeoffTable(PencilTable):
    """The amplitudes vary."""

    design_table = TaperDesign

    elements: int = Field(ge=3, le=MAX_ELEMENTS)
    spacing: float = Field(default=0.5, ge=CLOSEST, le=4)

    def places(self, element: Element = ISOTROPIC) -> Line:
        return Line.evenly_spaced(self.elements, self.spacing, element)

    def check_design(self, design: TaperDesign) -> None:
        check_count("amplitudes", design.amplitudes, self.elements, "elements")
        if not any(design.amplitudes):
            raise InputError("every amplitude is zero, so the array has no pattern")


def _one_or_a_pair(value: Any, least: float, most: float, kinds: tuple[type, ...]) -> Any:
    if isinstance(value, list) and len(value) != 2:
        raise InputError(f"should be one number, or [along x, along y], not {value!r:.60}")
    for number in value if isinstance(value, list) else [value]:
        if type(number) not in kinds or not least <= number <= most:
            whole = "" if float in kinds else "whole "
            raise InputError(
                f"should be a {whole}number from {least:g} to {most:g}, not {number!r:.60}"
            )
    return value


class LayoutTable(PencilTable):
    """Equal elements, whose places vary. A [mask] may stand in for the two goals."""

    companions = ("element", "mask")

    symmetric: bool = True
    steer_deg: float | None = Field(default=None, ge=0, le=80)
    """The goal must hold with the beam anywhere up to this far from broadside."""

    @property
    @abstractmethod
    def on_a_panel(self) -> bool: ...

    @property
    def size(self) -> np.ndarray:
        """The aperture along x and y."""
        return self.places().size[:2]

    @property
    def reach(self) -> float:
        """The furthest that a direction can be from the beam, in direction cosine."""
        return 1 + float(np.sin(np.radians(self.steer_deg or 0)))

    def check_mask(self, mask: MaskTable | PlanarMaskTable) -> None:
        if self.sidelobe_db or self.null_width_deg:
            raise InputError("give a [mask], or sidelobe_db and null_width_deg, not both")
        if not self.steer_deg:
            return
        built = mask.build()
        by_cuts = isinstance(mask, PlanarMaskTable) and (
            mask.elevation or mask.azimuth or mask.cross
        )
        if by_cuts or built.region not in ("xz cut", "front"):
            raise InputError(
                "steer_deg needs a mask by one angle, in front of the array: "
                "a line's, or a panel's by theta, with no cross-polar limit"
            )
        if built.limits_at(np.array([[0.0], [0.0], [1.0]]))[0, 0] < 0:
            raise InputError("with steer_deg, draw the mask for a beam at broadside")


class ThinningTable(LayoutTable):
    """Each place is on or off. The two at the ends of a line are always on."""

    design_table = BitsDesign

    elements: int | list[int]
    spacing: float | list[float] = 0.5
    fill: float | None = Field(default=None, gt=0, le=1)

    @field_validator("elements", mode="before")
    @classmethod
    def _places(cls, value: Any) -> Any:
        value = int(value) if isinstance(value, float) and value.is_integer() else value
        least, most = (2, MAX_SIDE) if isinstance(value, list) else (3, MAX_PLACES)
        return _one_or_a_pair(value, least, most, (int,))

    @field_validator("spacing", mode="before")
    @classmethod
    def _spacing(cls, value: Any) -> Any:
        _one_or_a_pair(value, CLOSEST, 4, (int, float))
        return np.array(value, float).tolist()

    @model_validator(mode="after")
    def _symmetric_where_usual(self) -> "ThinningTable":
        if "symmetric" not in self.model_fields_set and (self.on_a_panel or self._lacks_a_partner):
            return self.model_copy(update={"symmetric": False})
        return self

    @property
    def on_a_panel(self) -> bool:
        return isinstance(self.elements, list)

    @property
    def count(self) -> int:
        """Of places."""
        return int(np.prod(self.elements))

    @property
    def count_on(self) -> int | None:
        return None if self.fill is None else round(self.fill * self.count)

    @property
    def _lacks_a_partner(self) -> bool:
        return bool((self.count_on or 0) % 2) and not self.count % 2

    def places(self, element: Element = ISOTROPIC) -> Array:
        dx, dy = np.broadcast_to(self.spacing, 2).tolist()
        if isinstance(self.elements, list):
            return Lattice((self.elements[0], self.elements[1]), (dx, dy), element)
        return Line.evenly_spaced(self.elements, dx, element)

    def check(self) -> None:
        if isinstance(self.spacing, list) and not self.on_a_panel:
            raise InputError("thinning.spacing: a pair needs a panel, elements = [M, N]")
        if self.count > MAX_PLACES:
            raise InputError(f"thinning.elements: {self.count} places; the limit is {MAX_PLACES}")
        most = MAX_WIDTH if self.on_a_panel else MAX_THINNED_LENGTH
        if (length := self.size.max()) > most / self.reach:
            raise InputError(
                f"thinning: {length:g} wavelengths across; the limit is {most / self.reach:.4g}"
            )
        least = 1 if self.on_a_panel else 2
        if self.count_on is not None and self.count_on < least:
            raise InputError(
                f"thinning.fill: {self.count_on} of {self.count} places would be on; "
                f"at least {least} must be"
            )
        if self.symmetric and self._lacks_a_partner:
            raise InputError(
                f"thinning.fill: {self.count_on} of {self.count} places cannot be on in pairs; "
                "change the fill, or set symmetric = false"
            )

    def check_design(self, design: BitsDesign) -> None:
        check_count("bits", design.bits, self.count, "elements")
        if "1" not in design.bits:
            raise InputError("every element is off, so the array has no pattern")


class AperiodicTable(LayoutTable):
    """The positions vary."""

    design_table = SpacingsDesign

    elements: int = Field(ge=3, le=MAX_ELEMENTS)
    min_spacing: float = Field(default=0.5, ge=CLOSEST)
    aperture: float | list[float]

    @field_validator("aperture", mode="before")
    @classmethod
    def _aperture(cls, value: Any) -> Any:
        most = MAX_SCATTERED_WIDTH if isinstance(value, list) else MAX_APERTURE
        _one_or_a_pair(value, CLOSEST, most, (int, float))
        return np.array(value, float).tolist()

    @model_validator(mode="after")
    def _symmetric_where_usual(self) -> "AperiodicTable":
        if "symmetric" not in self.model_fields_set and self.on_a_panel:
            return self.model_copy(update={"symmetric": False})
        return self

    @property
    def on_a_panel(self) -> bool:
        return isinstance(self.aperture, list)

    @property
    def size(self) -> np.ndarray:
        return np.array(self.aperture if isinstance(self.aperture, list) else [self.aperture, 0.0])

    def sites(self) -> np.ndarray:
        """The densest square lattice over a panel that keeps the gap, as [site, xy].

        A side needs no more sites than there are elements, however small the gap.
        """
        counts = np.minimum(self.size / self.min_spacing + 1 + 1e-9, self.elements).astype(int)
        xs, ys = (
            np.linspace(-side / 2, side / 2, n) for side, n in zip(self.size, counts, strict=True)
        )
        return np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1).reshape(-1, 2)

    def places(self, element: Element = ISOTROPIC) -> Array:
        if not self.on_a_panel:
            return Line.evenly_spaced(self.elements, self.size[0] / (self.elements - 1), element)
        sites = self.sites()
        picked = sites[np.linspace(0, len(sites) - 1, self.elements).round().astype(int)]
        return FlatArray(np.pad(picked, [(0, 0), (0, 1)]), element)

    def check(self) -> None:
        if not self.on_a_panel:
            if (least := (self.elements - 1) * self.min_spacing) > self.size[0] + 1e-9:
                raise InputError(
                    f"aperiodic.aperture: {self.elements} elements need at least {least:g} "
                    "wavelengths"
                )
        elif (most := len(self.sites())) < self.elements:
            raise InputError(
                f"aperiodic.aperture: rows and columns {self.min_spacing:g} wavelengths apart "
                f"hold {most} elements there, and not {self.elements}"
            )
        elif self.symmetric:
            raise InputError("aperiodic.symmetric is for a line; on a panel, set it to false")

    def check_design(self, design: SpacingsDesign) -> None:
        wanted, other = ("positions", "spacings") if self.on_a_panel else ("spacings", "positions")
        if getattr(design, wanted) is None or getattr(design, other) is not None:
            raise InputError(
                f"the design of a {'panel' if self.on_a_panel else 'line'} has {wanted} alone"
            )
        check_count("spacings", design.spacings, self.elements - 1, "gaps")
        check_count("positions", design.positions, self.elements, "elements")
        if sum(design.spacings or ()) > 4 * MAX_APERTURE:
            raise InputError("design.spacings: too long; lengths are in wavelengths")
        if design.positions and np.ptp(design.positions, axis=0).max() > MAX_WIDTH:
            raise InputError("design.positions: too wide; lengths are in wavelengths")
