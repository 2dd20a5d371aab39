"""The tables of the studies that need the FDTD solver."""

from typing import Annotated, Any, Literal

from pydantic import Field

from swarmbeam.errors import InputError
from swarmbeam.schema import Table
from swarmbeam.solvers.fdtd.mesh import LIGHT
from swarmbeam.study.tables.pencil import BitsDesign
from swarmbeam.study.tables.problem import ProblemTable

Millimetres = Annotated[float, Field(ge=0.001, le=10_000)]
Gigahertz = Annotated[float, Field(ge=0.01, le=1000)]
Range = Annotated[list[float] | None, Field(min_length=2, max_length=2)]
Ohms = Annotated[float, Field(ge=1, le=1000)]
Decibels = Annotated[float, Field(ge=-50, lt=0)]
DipoleLength = Annotated[float, Field(ge=0.05, le=2)]
StripWidth = Annotated[float, Field(ge=0, le=10_000)]
Feed = Literal["gap", "coax", "probe"]


class EPatchDesign(Table):
    length_mm: Millimetres
    width_mm: Millimetres
    slot_length_mm: float = Field(ge=0, le=10_000)
    slot_width_mm: float = Field(ge=0, le=10_000)
    slot_position_mm: Millimetres
    feed_mm: float = Field(ge=-10_000, le=10_000)


class EPatchRanges(Table):
    """The least and the most that a search may give each size, in place of equation (7)'s."""

    length_mm: Range = None
    width_mm: Range = None
    slot_length_mm: Range = None
    slot_width_mm: Range = None
    slot_position_mm: Range = None
    feed_mm: Range = None


class EPatchTable(ProblemTable):
    design_table = EPatchDesign

    height_mm: Millimetres
    ground_mm: list[Millimetres] = Field(min_length=2, max_length=2)
    permittivity: float = Field(default=1, ge=1, le=30)
    feed_ohms: Ohms = 50
    bands_ghz: list[Gigahertz] = Field(min_length=1, max_length=8)
    s11_db: Decibels = -15
    cell_mm: Millimetres = 1
    ranges: EPatchRanges | None = None

    @property
    def longest_mm(self) -> float:
        """The wavelength of the lowest band, in the substrate."""
        return LIGHT / min(self.bands_ghz) / self.permittivity**0.5

    @property
    def shortest_mm(self) -> float:
        return LIGHT / max(self.bands_ghz) / self.permittivity**0.5

    def check(self) -> None:
        longest, shortest = self.longest_mm, self.shortest_mm
        if longest > 4 * shortest:
            raise InputError("e_patch.bands_ghz: the highest should be within 4 times the lowest")
        if not longest / 10_000 <= self.cell_mm <= shortest / 10:
            raise InputError(
                f"e_patch.cell_mm: for these bands it should be from {longest / 10_000:.2g} to "
                f"{shortest / 10:.3g} mm (a tenth of a wavelength), not {self.cell_mm:g}"
            )
        if not longest / 1000 <= self.height_mm <= shortest / 2:
            raise InputError(
                f"e_patch.height_mm: for these bands it should be from {longest / 1000:.2g} to "
                f"{shortest / 2:.3g} mm (half a wavelength), not {self.height_mm:g}"
            )
        least = max(longest / 5, 10 * self.cell_mm)
        if not least <= min(self.ground_mm) <= max(self.ground_mm) <= 20 * longest:
            raise InputError(
                f"e_patch.ground_mm: for these bands and cells, each side should be from "
                f"{least:.3g} to {20 * longest:.0f} mm"
            )
        for key, ends in self.ranges or ():
            most = max(self.ground_mm)
            lowest = -most if key == "feed_mm" else 0
            if ends and not lowest <= ends[0] < ends[1] <= most:
                raise InputError(
                    f"e_patch.ranges.{key}: should be two rising sizes from {lowest:g} to "
                    f"{most:g} mm"
                )


class AntennaGoal(Table):
    """What makes a surface-wave antenna: a match near the cell's +90°, and a monopole's pattern."""

    s11_db: Decibels = -15
    within_percent: float = Field(default=2, ge=0.4, le=20)
    """How far the best match may be from the +90° frequency."""
    overhead_db: Decibels = -15
    """The null, against the strongest direction."""
    beam_deg: float = Field(default=55, ge=0, le=90)
    """The least angle from overhead to each beam."""


class AntennaSearch(Table):
    """Asks `solve` for the dipole over the cell `bits`, and not for a cell."""

    bits: str = Field(pattern="^[01]+$")
    feeds: list[Feed] = Field(default=["coax", "probe", "gap"], min_length=1, max_length=3)
    length: Annotated[list[DipoleLength] | None, Field(min_length=2, max_length=2)] = None
    width_mm: Annotated[list[StripWidth] | None, Field(min_length=2, max_length=2)] = None
    height_mm: Annotated[list[Millimetres] | None, Field(min_length=2, max_length=2)] = None


class GroundPlaneDesign(BitsDesign):
    """A cell, and any keys of the dipole that take the place of the antenna's own."""

    length: DipoleLength | None = None
    width_mm: StripWidth | None = None
    height_mm: Millimetres | None = None
    feed: Feed | None = None

    def dipole(self) -> dict[str, Any]:
        return self.model_dump(exclude={"bits"}, exclude_none=True)


class AntennaTable(Table):
    """A horizontal dipole over a square of unit cells."""

    cells: int = Field(default=18, ge=2, le=100, multiple_of=2)
    length: DipoleLength = 0.28
    """Wavelengths at the cell's +90° frequency."""
    width_mm: StripWidth = 1.5
    """Of its strip; 0 for a wire."""
    height_mm: Millimetres = 1.5
    """Above the pixels."""
    feed: Feed = "gap"
    """A gap parts the two arms. A coax does too, but its shield ties one arm to the ground.
    A probe rises from the ground, and joins the arms."""
    feed_ohms: Ohms = 50
    goal: AntennaGoal | None = None
    search: AntennaSearch | None = None


class GroundPlaneTable(ProblemTable):
    """With no `phase90_ghz` to reach, lower is always better."""

    design_table = GroundPlaneDesign

    period_mm: Millimetres
    height_mm: Millimetres
    permittivity: float = Field(ge=1, le=100)
    pixels: int = Field(default=10, ge=3, le=32)
    cells_per_pixel: int = Field(default=1, ge=1, le=1000)
    phase90_ghz: Gigahertz | None = None
    antenna: AntennaTable | None = None

    def check(self) -> None:
        self._check_height("ground_plane.height_mm", self.height_mm)
        if not self.antenna:
            return
        self._check_height("ground_plane.antenna.height_mm", self.antenna.height_mm)
        if search := self.antenna.search:
            where = "ground_plane.antenna.search"
            for key in ("length", "width_mm", "height_mm"):
                ends = getattr(search, key)
                if ends and ends[0] >= ends[1]:
                    raise InputError(f"{where}.{key}: should be two rising sizes")
            for height in search.height_mm or ():
                self._check_height(f"{where}.height_mm", height)

    def check_design(self, design: GroundPlaneDesign) -> None:
        if (keys := list(design.dipole())) and not self.antenna:
            raise InputError(f"design.{keys[0]} is for a dipole; add [ground_plane.antenna]")
        if design.height_mm:
            self._check_height("design.height_mm", design.height_mm)

    def _check_height(self, key: str, height: float) -> None:
        if not self.period_mm / 50 <= height <= 10 * self.period_mm:
            raise InputError(
                f"{key}: for this period it should be from "
                f"{self.period_mm / 50:.3g} to {10 * self.period_mm:.3g} mm, not {height:g}"
            )
