"""The table of a study that says what will really be built."""

from typing import Annotated

import numpy as np
from pydantic import Field, field_validator

from swarmbeam.arrays.hardware import Steps
from swarmbeam.errors import InputError
from swarmbeam.schema import Table

ERRORS = ("amplitude_error_db", "phase_error_deg", "position_error", "failure_rate")
TRIALS = (*ERRORS, "builds")
BAND = ("band_ghz", "true_time_delay")


class HardwareTable(Table):
    """The errors are standard deviations, and independent from element to element."""

    phase_bits: int | None = Field(default=None, ge=1, le=16)
    attenuator_step_db: float | None = Field(default=None, ge=0.001, le=20)
    amplitude_range_db: float | None = Field(default=None, ge=0.1, le=150)
    failed: list[Annotated[int, Field(ge=1)]] | None = None
    amplitude_error_db: float | None = Field(default=None, ge=0, le=10)
    phase_error_deg: float | None = Field(default=None, ge=0, le=180)
    position_error: float | None = Field(default=None, ge=0, le=0.25)
    failure_rate: float | None = Field(default=None, ge=0, le=0.9)
    builds: int | None = Field(default=None, ge=1, le=10_000)
    band_ghz: list[Annotated[float, Field(ge=1e-6, le=1e6)]] | None = None
    true_time_delay: bool | None = None

    @field_validator("band_ghz")
    @classmethod
    def _edges(cls, band: list[float] | None) -> list[float] | None:
        if band is not None and not (len(band) == 2 and band[0] < band[1]):
            raise InputError(f"should be [lowest, highest], not {band!r:.60}")
        return band

    def check(self, count: int, frequency_ghz: float | None) -> None:
        failed = set(self.failed or ())
        if max(failed, default=1) > count:
            raise InputError(f"hardware.failed: there is no element {max(failed)} among {count}")
        if len(failed) == count:
            raise InputError("hardware.failed: no element is left")
        ratios = np.divide(self.band_ghz or 1, frequency_ghz or 1)
        if self.band_ghz and frequency_ghz and not 1 / 4 <= ratios[0] < ratios[1] <= 4:
            raise InputError(
                f"hardware.band_ghz: should be within a factor of 4 of {frequency_ghz:g} GHz"
            )

    def check_band_is_searchable(self, frequency_ghz: float | None) -> None:
        if not self.band_ghz:
            raise InputError("search.band needs hardware.band_ghz, its two edges")
        if frequency_ghz and not self.band_ghz[0] <= frequency_ghz <= self.band_ghz[1]:
            raise InputError(f"search.band: hardware.band_ghz should include {frequency_ghz:g} GHz")

    @property
    def random(self) -> bool:
        """Whether one build differs from the next."""
        return any(getattr(self, key) for key in ERRORS)

    @property
    def has_trials(self) -> bool:
        """Whether there is anything to try on a finished design."""
        return self.random or bool(self.band_ghz)

    def steps(self) -> Steps:
        phase = 2 * np.pi / 2**self.phase_bits if self.phase_bits else 0.0
        return Steps(phase, self.attenuator_step_db or 0.0, self.amplitude_range_db or 0.0)

    def alive(self, count: int) -> np.ndarray:
        """One for each element that works, and zero for each that has failed."""
        return np.where(np.isin(np.arange(count) + 1, self.failed or []), 0.0, 1.0)
