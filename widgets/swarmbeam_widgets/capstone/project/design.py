"""What a student hands in: a row of dipoles over a ground, its parts, and their settings."""

import json
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from swarmbeam import InputError
from swarmbeam.errors import unknown
from swarmbeam.schema import Table, one_line_errors
from swarmbeam_widgets.capstone.handed_in import part_of

FEWEST, MOST = 6, 24
CLOSEST, FURTHEST = 0.4, 1.5
"""Wavelengths between neighbours."""
SHORTEST, LONGEST = 0.4, 0.52
LOWEST, HIGHEST = 0.1, 0.35
ATTENUATOR_STEP_DB, ATTENUATOR_RANGE_DB = 0.5, 25


class Calibration(NamedTuple):
    """The standard deviations that are left in each channel, and the price of that."""

    phase_deg: float
    amplitude_db: float
    price: int


# Prices are for one channel.
DIPOLE_PRICE = 50
DELAY_LINE_PRICE = 8
SHIFTER_PRICES = {4: 8, 5: 16, 6: 28, 7: 44}
"""By bits."""
CALIBRATIONS = {
    "none": Calibration(4, 0.4, 0),
    "basic": Calibration(2, 0.2, 14),
    "fine": Calibration(1, 0.1, 32),
    "laboratory": Calibration(0.5, 0.05, 56),
}


def price(count: int, phase_bits: int, calibration: str, delay_lines: bool) -> int:
    channel = DIPOLE_PRICE + SHIFTER_PRICES[phase_bits] + CALIBRATIONS[calibration].price
    return count * (channel + (DELAY_LINE_PRICE if delay_lines else 0))


class Design(Table):
    """Lengths are in wavelengths at the middle of the band. The weights are the waves that go in.

    With delay lines, each channel is also delayed so that the beam stays still across the band.
    """

    positions: list[Annotated[float, Field(ge=-100, le=100)]]
    length: float = Field(ge=SHORTEST, le=LONGEST)
    height: float = Field(ge=LOWEST, le=HIGHEST)
    phase_bits: int = Field(ge=min(SHIFTER_PRICES), le=max(SHIFTER_PRICES))
    calibration: str
    delay_lines: bool
    amplitudes: list[Annotated[float, Field(ge=0, le=1e6)]]
    phases_deg: list[Annotated[float, Field(ge=-1e6, le=1e6)]]

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        count, gaps = len(self.positions), np.diff(self.positions).round(9)
        if not FEWEST <= count <= MOST:
            raise InputError(f"there should be {FEWEST} to {MOST} dipoles, not {count}")
        if gaps.min() < CLOSEST or gaps.max() > FURTHEST:
            raise InputError(f"positions should rise in steps of {CLOSEST} to {FURTHEST}")
        if not len(self.amplitudes) == len(self.phases_deg) == count:
            raise InputError(f"{count} dipoles need {count} amplitudes and {count} phases")
        if max(self.amplitudes) < 1e-6:
            raise InputError("no dipole is fed")
        if self.calibration not in CALIBRATIONS:
            raise unknown("calibration", self.calibration, CALIBRATIONS)
        return self

    @property
    def weights(self) -> np.ndarray:
        return np.array(self.amplitudes) * np.exp(1j * np.radians(self.phases_deg))

    @property
    def price(self) -> int:
        return price(len(self.positions), self.phase_bits, self.calibration, self.delay_lines)

    def to_json(self) -> str:
        return json.dumps({"design": self.model_dump()}, indent=1) + "\n"


def read_design(text: str) -> Design:
    """Whatever else the file holds is ignored."""
    return checked(part_of(text, "design", "a project file"))


def checked(given: object) -> Design:
    try:
        with one_line_errors():
            return Design.model_validate(given)
    except RecursionError:
        raise InputError("its design is nested too deeply") from None
