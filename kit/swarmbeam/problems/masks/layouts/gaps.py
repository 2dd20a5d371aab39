"""How a point of the search space stands for the positions along a line."""

import numpy as np

from swarmbeam.arrays.line import Line
from swarmbeam.study.tables.pencil import AperiodicTable


def owners(count: int, symmetric: bool) -> np.ndarray:
    """Which variable sets each of `count` things in a row. Mirrored ones may share one."""
    place = np.arange(count)
    return np.minimum(place, place[::-1]) if symmetric else place


class Gaps:
    """The square of each variable widens a gap, so that compact arrays are not a mere
    corner of the box. Gaps that overrun the aperture are scaled back to fit: the narrowest
    beams use all of it, and would otherwise hide behind a wall.
    """

    def __init__(self, table: AperiodicTable) -> None:
        closest = Line.evenly_spaced(table.elements, table.min_spacing)
        self.closest, self.symmetric = closest.x, table.symmetric
        self.spare = max(float(table.size[0]) - closest.length, 0.0)
        """Wavelengths of the aperture that the least gaps leave."""
        self.owners = owners(table.elements - 1, table.symmetric)
        sets = np.arange(self.owners.max() + 1)[:, None] == self.owners
        self.shares = np.full(len(sets), min(1, 4 / len(sets)), float)
        """Of the spare aperture, what each variable takes at 1."""
        self.widest = self.spare * self.shares / sets.sum(axis=1)
        """What each variable adds to a gap at 1."""
        shifts = np.pad((sets * self.widest[:, None]).cumsum(axis=1), [(0, 0), (1, 0)])
        self.shifts = shifts - shifts[:, -1:] / 2
        """[variable, element]"""

    def widenings(self, x: np.ndarray) -> np.ndarray:
        """Each as a share of `widest`. The positions are linear in these."""
        return x**2 / max(x**2 @ self.shares, 1)

    def positions(self, x: np.ndarray) -> np.ndarray:
        return self.closest + self.widenings(x) @ self.shifts

    def nearest(self, positions: np.ndarray) -> np.ndarray:
        """A point whose gaps resemble those of rising `positions`."""
        extra = np.diff(positions) - np.diff(self.closest)
        mean = np.bincount(self.owners, extra) / np.bincount(self.owners)
        return np.sqrt(np.clip(mean / np.maximum(self.widest, 1e-12), 0, 1 / self.shares))
