"""Angles and decibels: each convention is named here, once."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

Angle = Literal["broadside", "axis", "phi"]
"""How a direction is named: from broadside (u = sin), from the array's axis (u = cos), or by φ
round the xy plane."""

SPANS: dict[str, tuple[float, float]] = {
    "broadside": (-90.0, 90.0),
    "axis": (0.0, 180.0),
    "theta": (0.0, 90.0),
    "phi": (-180.0, 180.0),
}

WAVELENGTH_MM_AT_1_GHZ = 299.792458

HALF_POWER_DB = float(10 * np.log10(0.5)) + 1e-11
"""A hair high, so that a pattern that just reaches half power has a beamwidth."""

FLOOR_DB = -300.0
"""What a perfect null is called, so that every level is a finite number."""


def to_u(degrees: ArrayLike, angle: str = "broadside") -> np.ndarray:
    """Direction cosine along the array of each angle."""
    radians = np.radians(degrees)
    return np.cos(radians) if angle in ("axis", "phi") else np.sin(radians)


def from_u(u: ArrayLike, angle: str = "broadside") -> np.ndarray:
    """Angle in degrees of each direction cosine."""
    visible = np.clip(u, -1, 1)
    return np.degrees(np.arccos(visible) if angle == "axis" else np.arcsin(visible))


def to_db(power: ArrayLike) -> np.ndarray:
    """A power ratio in decibels."""
    return 10 * np.log10(np.maximum(power, 10 ** (FLOOR_DB / 10)))


def from_db(level_db: ArrayLike) -> np.ndarray:
    """Decibels as a power ratio."""
    return 10 ** (np.asarray(level_db) / 10)
