"""Rows, each of one direction, laid out on their grid of θ and φ."""

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns.bases import from_ludwig_3
from swarmbeam.files.patterns.pattern import MAX_DIRECTIONS


def on_grid(
    theta: np.ndarray,
    phi: np.ndarray,
    field: np.ndarray,
    lines: np.ndarray,
    polarised: bool,
    name: str,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The axes in degrees and field[θ, φ, component], from rows in any order."""
    if len(wild := np.flatnonzero(np.maximum(abs(theta), abs(phi)) > 720)):
        raise InputError(f"{name}, line {lines[wild[0]]:.0f}: an angle is beyond 720°")
    (thetas, row), (phis, column) = (np.unique(a, return_inverse=True) for a in (theta, phi))
    count = len(thetas) * len(phis)
    if count > 4 * len(theta):
        raise InputError(
            f"{name}: the directions are not a grid, with the same thetas at every phi"
        )
    if count > MAX_DIRECTIONS:
        raise InputError(f"{name} has more than the limit of {MAX_DIRECTIONS} directions")
    grid = np.full((len(thetas), len(phis), 2), np.nan, complex)
    grid[row[::-1], column[::-1]] = field[::-1]
    differs = abs(grid[row, column] - field).max(axis=1) > 0.01 * abs(field).max()
    if differs.any():
        at = differs.argmax()
        raise InputError(
            f"{name}, line {lines[at]:.0f}: theta {theta[at]:g}°, phi {phi[at]:g}° is given twice "
            "with different values; keep one pattern in the file"
        )
    for pole in np.flatnonzero(thetas % 180 == 0):  # a range may measure a pole only once
        if len(given := np.flatnonzero(~np.isnan(grid[pole, :, 0]))) == 1:
            turn = (phis - phis[given]) * np.cos(np.radians(thetas[pole])) * polarised
            grid[pole] = from_ludwig_3(grid[pole, given[0]], turn)
    if len(missing := np.argwhere(np.isnan(grid[..., 0]))):
        raise InputError(
            f"{name}: there is no row for theta {thetas[missing[0, 0]]:g}°, phi "
            f"{phis[missing[0, 1]]:g}° ({len(missing)} missing in all, up to line "
            f"{lines.max():.0f}); the file is cut short or damaged"
        )
    return thetas, phis, grid
