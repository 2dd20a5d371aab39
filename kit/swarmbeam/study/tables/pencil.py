"""The tables of studies that trade a broadside beam's side lobes against its width."""

from typing import Annotated

from pydantic import Field

from swarmbeam.errors import InputError
from swarmbeam.schema import Table
from swarmbeam.study.tables.array import CLOSEST
from swarmbeam.study.tables.problem import ProblemTable, check_count

MAX_ELEMENTS = 256
MAX_APERTURE = 256
Bits = Annotated[str, Field(pattern="^[01]+$")]


class TaperDesign(Table):
    amplitudes: list[Annotated[float, Field(ge=0, le=1e100)]]


class BitsDesign(Table):
    bits: Bits


class SpacingsDesign(Table):
    spacings: list[Annotated[float, Field(ge=CLOSEST, le=MAX_APERTURE)]]


class PencilTable(ProblemTable):
    """A design is met when it reaches both goals. With no `sidelobe_db`, lower is always better."""

    companions = ("element",)

    elements: int = Field(ge=3, le=MAX_ELEMENTS)
    sidelobe_db: float | None = Field(default=None, ge=-150, lt=0)
    null_width_deg: float | None = Field(default=None, gt=0, le=180)


class TradeoffTable(PencilTable):
    """The amplitudes vary."""

    design_table = TaperDesign

    spacing: float = Field(default=0.5, ge=CLOSEST, le=4)

    def check_design(self, design: TaperDesign) -> None:
        check_count("amplitudes", design.amplitudes, self.elements, "elements")
        if not any(design.amplitudes):
            raise InputError("every amplitude is zero, so the array has no pattern")


class ThinningTable(PencilTable):
    """Each element is on or off. The two at the ends are always on."""

    design_table = BitsDesign

    spacing: float = Field(default=0.5, ge=CLOSEST, le=4)
    symmetric: bool = True

    def check_design(self, design: BitsDesign) -> None:
        check_count("bits", design.bits, self.elements, "elements")
        if "1" not in design.bits:
            raise InputError("every element is off, so the array has no pattern")


class AperiodicTable(PencilTable):
    """The positions vary."""

    design_table = SpacingsDesign

    min_spacing: float = Field(default=0.5, ge=CLOSEST)
    aperture: float = Field(gt=0, le=MAX_APERTURE)
    symmetric: bool = True

    def check(self) -> None:
        least = (self.elements - 1) * self.min_spacing
        if least > self.aperture:
            raise InputError(
                f"aperiodic.aperture: {self.elements} elements need at least {least:g} wavelengths"
            )

    def check_design(self, design: SpacingsDesign) -> None:
        check_count("spacings", design.spacings, self.elements - 1, "gaps")
        if sum(design.spacings) > 4 * MAX_APERTURE:
            raise InputError("design.spacings: too long; lengths are in wavelengths")
