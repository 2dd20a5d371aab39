"""A line of radiators along x. Its array factor depends on u alone."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.arrays.directions import Directions, in_front, stacked
from swarmbeam.arrays.elements import ISOTROPIC, Element
from swarmbeam.arrays.model import Array

MOST_FOR_HORNER = 512
"""Beyond this many elements, interpolating an FFT is quicker than summing a polynomial."""
PADDING, TERMS = 8, 10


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
        turn = 2j * np.pi * vectors[0]
        if self.count > MOST_FOR_HORNER:
            return _by_fft(weights, vectors[0] * self.spacing)
        # A polynomial in the phase step from one element to the next.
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


def _by_fft(weights: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """Σ wₙ·exp(j2πn·turns), with n counted from the centre: Taylor's series about the nearest bin.

    A bin is at most π/16 of phase away for any element, so ten terms leave an error of 1e-14.
    """
    size = PADDING * 2 ** int(np.ceil(np.log2(len(weights))))
    centre = (len(weights) - 1) / 2
    bins = np.rint(turns * size).astype(int)
    slopes = 2j * np.pi * (np.arange(len(weights)) - centre) / size
    beside, wrapped, total = turns * size - bins, bins % size, np.zeros(turns.shape, complex)
    for order in reversed(range(TERMS)):
        derivative = np.fft.ifft(weights * slopes**order, size, norm="forward")
        total = derivative[wrapped] + total * beside / (order + 1)
    return total * np.exp(-2j * np.pi * centre * bins / size)
