"""A line of radiators along x. Its array factor depends on u alone."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.arrays.directions import Directions, in_front, stacked
from swarmbeam.arrays.elements import ISOTROPIC, Element
from swarmbeam.arrays.model import Array


class Line(Array):
    """Radiators at the increasing positions `x`, in wavelengths."""

    def __init__(self, x: ArrayLike, element: Element = ISOTROPIC) -> None:
        super().__init__(stacked(x, 0, 0).T, element)
        self.length = float(self.size[0])
        gaps = np.diff(self.x) if self.count > 1 else np.array([0.5])
        self.spacing = float(gaps.mean()) if np.ptp(gaps) < 1e-9 else None
        """The common gap, or None for an uneven array."""

    @classmethod
    def evenly_spaced(
        cls, elements: int, spacing: float = 0.5, element: Element = ISOTROPIC
    ) -> Self:
        """An array centred on the origin."""
        return cls((np.arange(elements) - (elements - 1) / 2) * spacing, element)

    def at_frequency(self, ratio: float) -> "Line":
        return Line(self.x * ratio, self.element)

    def moved(self, dx: np.ndarray, dy: np.ndarray) -> "Line":
        """A line is judged in the xz plane, where a shift along y changes no path."""
        return Line(self.x + dx, self.element)

    def factor(self, weights: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        if self.spacing is None or vectors[0].size < 100:  # a few exponentials beat a loop
            return super().factor(weights, vectors)
        # A polynomial in the phase step from one element to the next.
        turn = 2j * np.pi * vectors[0]
        polynomial = np.polyval(weights[::-1], np.exp(turn * self.spacing))
        return polynomial * np.exp(turn * self.centred[0, 0])

    def factor_at(self, weights: np.ndarray, directions: Directions) -> np.ndarray:
        grid, points = directions.grid, self.factor(weights, directions.points)
        if grid is None:
            return points
        rows = self.factor(weights, in_front(grid.u))
        return np.concatenate([rows.repeat(grid.visible.sum(axis=1)), points])

    def _factor_on_cones(self, weights: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        return self.factor(weights, vectors[:, :, :1])
