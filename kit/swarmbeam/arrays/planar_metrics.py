"""Directivity, side-lobe level and beamwidths of a planar array."""

import numpy as np

from swarmbeam.arrays.metrics import half_power_width
from swarmbeam.arrays.planar_masks import from_elevation_azimuth, to_elevation_azimuth
from swarmbeam.arrays.planar_verdict import Scan
from swarmbeam.arrays.units import from_db, to_db


def measure(scan: Scan, weights: np.ndarray) -> dict[str, float | None]:
    """The widths are those of the elevation and the azimuth cut through the co-polar peak."""
    array, powers = scan.array, scan.powers(weights)
    *angles, peak_db = scan.peak(weights, powers)
    u, v = scan.mask.cosines(*angles)
    elevation, azimuth = map(float, to_elevation_azimuth(u, v))

    def power(elevation: np.ndarray | float, azimuth: np.ndarray | float) -> np.ndarray:
        return array.powers(weights, *from_elevation_azimuth(elevation, azimuth))[0] / from_db(
            peak_db
        )

    grid = np.linspace(-90, 90, int(30 * max(*array.size, 8)))
    lobe = _highest_side_lobe(scan, weights, to_db(powers[0]), np.array([u, v]), peak_db)
    return {
        "directivity_dbi": float(to_db(array.powers(weights, u, v)[2] / array.mean_power(weights))),
        "sidelobe_db": lobe,
        "beamwidth_deg": half_power_width(lambda a: power(a, azimuth), grid, elevation),
        "azimuth_beamwidth_deg": half_power_width(lambda a: power(elevation, a), grid, azimuth),
        "peak_deg": elevation,
        "peak_azimuth_deg": azimuth,
    }


def _highest_side_lobe(
    scan: Scan, weights: np.ndarray, level: np.ndarray, peak: np.ndarray, peak_db: float
) -> float | None:
    """The highest maximum that is cut off from the beam by a dip below half power."""
    from scipy.ndimage import label

    islands = label(scan.as_map(level, -np.inf) > peak_db - 3.02, np.ones((3, 3)))[0][scan.visible]
    grid = slice(scan.on_grid)
    beam = islands[np.hypot(scan.u[grid] - peak[0], scan.v[grid] - peak[1]).argmin()]
    tops = scan.tops(level, lines=False)
    tops = tops[(islands[tops] != beam) & (level[tops] > peak_db - 200)]
    if not len(tops):
        return None
    return min(float(scan.climb(scan.level(weights), level, tops)[2, 0] - peak_db), 0.0)
