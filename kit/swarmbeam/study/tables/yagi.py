"""The tables of a study of a Yagi-Uda antenna. Lengths are in wavelengths."""

from typing import Literal

import numpy as np
from pydantic import Field

from swarmbeam.arrays.units import WAVELENGTH_MM_AT_1_GHZ
from swarmbeam.errors import InputError
from swarmbeam.schema import Table
from swarmbeam.solvers.mom import Wires, check_wire
from swarmbeam.study.tables.problem import ProblemTable, check_count

SHORTEST, LONGEST, LEAST_GAP, WIDEST_GAP = 0.33, 0.56, 0.05, 0.55
"""The bounds of a search."""
WIDEST_BAND = 0.2


class YagiDesign(Table):
    lengths: list[float]
    spacings: list[float]

    def wires(self, radius: float, ratio: float = 1.0, modes: int | None = None) -> Wires:
        """Along z, on a boom along +x; at `ratio` times the frequency."""
        centres = np.outer(np.cumsum([0, *self.spacings]), [ratio, 0, 0])
        return Wires(centres, np.multiply(self.lengths, ratio), radius * ratio, modes=modes)


class YagiTable(ProblemTable):
    """The first wire is the reflector, and the second is driven."""

    design_table = YagiDesign

    count: int = Field(ge=2, le=24)
    radius: float = 0.002
    diameter_mm: float | None = Field(default=None, gt=0)
    """Of the tube. It takes the place of `radius`."""
    max_boom: float = Field(gt=0, le=100)
    front_to_back_db: float | None = Field(default=None, ge=0, le=60)
    max_swr: float | None = Field(default=None, gt=1, le=100)
    feed_ohms: float = Field(default=50, ge=1, le=2000)
    bandwidth: float | None = Field(default=None, ge=0, le=WIDEST_BAND)
    """From edge to edge, as a share of the frequency."""
    cutting_error: float = Field(default=0.0005, ge=0, le=0.01)
    """The standard deviation of each length and each place."""
    trade: Literal["front-to-back", "bandwidth"] = "front-to-back"
    """What `mopso` traces the gain against."""
    from_design: bool = False
    """Whether `auto` makes its first attempt from the study's [design]."""

    def check(self) -> None:
        if self.max_boom < (least := LEAST_GAP * (self.count - 1)):
            raise InputError(
                f"yagi.max_boom: {self.count} wires need {least:g} wavelengths, with "
                f"{LEAST_GAP:g} between each two"
            )
        if self.trade == "bandwidth" and not self.max_swr:
            raise InputError('yagi.trade = "bandwidth" needs max_swr, which says where a band ends')

    def check_design(self, design: YagiDesign) -> None:
        check_count("lengths", design.lengths, self.count, "wires")
        check_count("spacings", design.spacings, self.count - 1, "gaps between the wires")
        if min(design.spacings) <= 0:
            raise InputError("design.spacings: each should be above zero")

    def wire_radius(self, frequency_ghz: float | None) -> float:
        if not self.diameter_mm:
            return self.radius
        if not frequency_ghz:
            raise InputError("yagi.diameter_mm needs frequency_ghz")
        return self.diameter_mm / 2 * frequency_ghz / WAVELENGTH_MM_AT_1_GHZ

    def check_at(self, frequency_ghz: float | None, design: Table | None) -> None:
        radius = self.wire_radius(frequency_ghz)
        check_wire(SHORTEST, radius)
        if isinstance(design, YagiDesign):
            design.wires(radius)
