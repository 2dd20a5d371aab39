"""The part of a result that describes one beam of an array."""

from typing import Literal

import numpy as np

from swarmbeam.schema import Table


class Excitation(Table):
    """One radiator: where it is, and how it is fed."""

    x: float
    y: float
    z: float
    amplitude: float
    phase_deg: float

    @property
    def weight(self) -> complex:
        return self.amplitude * np.exp(1j * np.radians(self.phase_deg))


class BeamMetrics(Table):
    directivity_dbi: float | None
    sidelobe_db: float | None
    beamwidth_deg: float | None
    azimuth_beamwidth_deg: float | None = None
    null_width_deg: float | None = None
    peak_deg: float | None
    peak_azimuth_deg: float | None = None
    efficiency_db: float | None = None
    eirp_db: float | None = None
    amplitude_range_db: float | None = None
    realised_gain_dbi: float | None = None
    active_swr: list[float | None] | None = None
    """For each port; None for one that is off, or that takes in power."""
    active_ohms: list[list[float] | None] | None = None
    """Each port's resistance and reactance."""


IN_A_NULL_DB = 100
"""Further below a limit than this, the figure tells only of rounding."""


class Miss(Table):
    angle_deg: float
    phi_deg: float | None = None
    azimuth_deg: float | None = None
    limit: Literal["upper", "lower", "cross"]
    excess_db: float
    frequency_ghz: float | None = None

    def __str__(self) -> str:
        side = {"upper": "above the upper", "lower": "below the lower"}.get(self.limit)
        place = f"{self.angle_deg:.1f}°"
        if self.phi_deg is not None:
            place = f"θ = {place}, φ = {self.phi_deg:.1f}°"
        elif self.azimuth_deg is not None:
            place = f"elevation {place}, azimuth {self.azimuth_deg:.1f}°"
        if self.frequency_ghz:
            place += f" and {self.frequency_ghz:.5g} GHz"
        if self.limit == "lower" and self.excess_db > IN_A_NULL_DB:
            return f"in a null, far below the lower limit, at {place}"
        return f"{self.excess_db:.2f} dB {side or 'above the cross-polar'} limit at {place}"


class Beam(Table):
    name: str
    elements: list[Excitation]
    metrics: BeamMetrics
    misses: list[Miss]
    delays_ps: list[float] | None = None
    """With true time delay, each element's. Its `phase_deg` includes what the delay gives."""

    @property
    def weights(self) -> np.ndarray:
        return np.array([element.weight for element in self.elements])
