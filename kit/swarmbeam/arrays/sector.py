"""The mask of a base station's sector, from what a planner knows."""

from typing import Any

import numpy as np

from swarmbeam.arrays.units import from_u, to_u
from swarmbeam.errors import InputError

SKIRT = 1.35
"""Lobe widths that a pattern is given to fall from its beam to its side lobes."""


def sector_mask(
    lengths: tuple[float, float],
    *,
    width: float,
    tilt: float,
    mast: float,
    nearest: float,
    farthest: float,
    sidelobes: float,
    shoulders: bool = False,
) -> dict[str, Any]:
    """A study's [mask] for a panel of these `lengths` (height and width, in wavelengths).

    Flat across `width` degrees of azimuth. In elevation, flat from the `farthest` user down to
    `tilt` degrees, then cosecant squared down to the `nearest`; distances in the unit of `mast`.
    `shoulders` leaves space beside the sector for the lobes of subarrays that are several wide.
    """
    if not (0 < nearest < farthest and mast > 0):
        raise InputError(
            "the mast needs a height, and the nearest user must be nearer than the farthest"
        )
    first, last = np.degrees(np.arctan2(mast, [farthest, nearest]))
    if not 0 < tilt < last:
        raise InputError(
            f"the tilt should be above 0° and below the nearest user, {last:.1f}° down"
        )
    if not 0 < width <= 150:
        raise InputError("the sector should be from 1° to 150° wide")
    if not -60 <= sidelobes <= -10:
        raise InputError("the side lobes should be from −60 to −10 dB")
    down, across = (1 / length for length in lengths)
    top, start = float(to_u(tilt)), float(to_u(min(first, tilt)))
    u = np.geomspace(top, to_u(last), 6)
    cosecant = np.maximum(20 * np.log10(top / u), sidelobes + 4)
    # No pattern turns a corner in less than a lobe's width, so the upper limit stands back.
    upper = [
        (-1, sidelobes),
        (start - SKIRT * down, sidelobes),
        (start - 0.3 * down, 0),
        *zip(u + 0.4 * down, np.minimum(cosecant + 1, 0), strict=True),
        (u[-1] + (0.4 + SKIRT) * down, sidelobes),
        (1, sidelobes),
    ]
    lower = list(zip(u, cosecant - 1.5, strict=True))
    if start < top:
        lower.insert(0, (start, -3))
    edge = float(to_u(width / 2))
    side = [(edge + 0.3 * across, 0), (edge + (0.8 + SKIRT) * across, sidelobes), (1, sidelobes)]
    if shoulders:
        side[1] = (max(side[1][0], 0.87), -10)
        side.insert(2, (side[1][0] + 0.1299, sidelobes))
    flat = [(0.6 * edge, 0), (edge, -2)]
    return {
        "floor_db": sidelobes - 3,
        "elevation": {"upper": _corners(upper), "lower": _corners(lower)},
        "azimuth": {"upper": _corners(_mirrored(side)), "lower": _corners(_mirrored(flat))},
    }


def _mirrored(corners: list[Any]) -> list[Any]:
    return [(-cosine, level) for cosine, level in reversed(corners)] + corners


def _corners(by_cosine: list[Any]) -> list[list[float]]:
    """Corners in degrees. A skirt that runs past the edge of visible space is cut off there."""
    cosines, levels = np.array([corner for corner in by_cosine if abs(corner[0]) != 1]).T
    ends = [corner[0] for corner in by_cosine if abs(corner[0]) == 1]
    visible = np.union1d(cosines[np.abs(cosines) < 1], ends)
    return np.c_[from_u(visible), np.interp(visible, cosines, levels)].round(1).tolist()


def ground_power_db(level_db: np.ndarray, elevation: np.ndarray) -> np.ndarray:
    """Power that reaches flat ground, relative to the peak's at one mast height's distance."""
    return level_db + 20 * np.log10(to_u(elevation))
