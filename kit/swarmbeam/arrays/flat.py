"""Arrays in the xy plane. On a grid of u and v, their sums split into one along each axis."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.arrays.directions import Directions, Grid, stacked
from swarmbeam.arrays.elements import ISOTROPIC, Element
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.model import Array, Phasors


class FlatArray(Array):
    """Any layout in which z does not vary."""

    def __init__(self, positions: ArrayLike, element: Element = ISOTROPIC) -> None:
        super().__init__(positions, element)
        self.xs, self.ys = self.centred[:, 0], self.centred[:, 1]
        """The places that the two sums run over."""

    def at_frequency(self, ratio: float) -> "FlatArray":
        return FlatArray(self.positions * ratio, self.element)

    def moved(self, dx: np.ndarray, dy: np.ndarray) -> "FlatArray":
        return FlatArray(super().moved(dx, dy).positions, self.element)

    def along(self, places: np.ndarray, cosines: np.ndarray) -> np.ndarray:
        """exp(+j2π·place·cosine), with a row for each cosine. `places` is `xs` or `ys`."""
        return np.exp(2j * np.pi * np.outer(cosines, places))

    def sum_along_x(self, weights: np.ndarray, along_x: np.ndarray) -> np.ndarray:
        """For each row of phasors, the weights of the line along y that the array amounts to."""
        return along_x * weights

    def spread_along_x(self, lines: np.ndarray, along_x: np.ndarray) -> np.ndarray:
        """The transpose of `sum_along_x`."""
        return (along_x * lines).sum(axis=0)

    def point_phasors(self, vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """[direction, row] and [direction, column]. Any layout counts as a single column."""
        return self.steering(vectors), np.ones((vectors.shape[1], 1))

    def factor_at(self, weights: np.ndarray, directions: Directions) -> np.ndarray:
        grid, points = directions.grid, self.factor(weights, directions.points)
        if grid is None:
            return points
        lines = self.sum_along_x(weights, self.along(self.xs, grid.u))
        return np.concatenate([(lines @ self.along(self.ys, grid.v).T)[grid.visible], points])

    def phasors(self, directions: Directions) -> Phasors:
        if directions.grid is None:
            return super().phasors(directions)
        return GridPhasors(self, directions.grid, directions.points)


class Lattice(FlatArray):
    """`shape` elements along x and y, `spacing` wavelengths apart. The x index runs slowest."""

    def __init__(
        self, shape: tuple[int, int], spacing: tuple[float, float], element: Element = ISOTROPIC
    ) -> None:
        xs, ys = (Line.evenly_spaced(*side).x for side in zip(shape, spacing, strict=True))
        super().__init__(stacked(xs[:, None], ys, 0).reshape(3, -1).T, element)
        self.shape, self.spacing, self.xs, self.ys = shape, spacing, xs, ys

    def at_frequency(self, ratio: float) -> "Lattice":
        spacing = self.spacing[0] * ratio, self.spacing[1] * ratio
        return Lattice((len(self.xs), len(self.ys)), spacing, self.element)

    def along(self, places: np.ndarray, cosines: np.ndarray) -> np.ndarray:
        outer = _beyond_the_centre(places, cosines)
        return np.vstack([outer[len(places) % 2 :][::-1].conj(), outer]).T

    def sum_along_x(self, weights: np.ndarray, along_x: np.ndarray) -> np.ndarray:
        return along_x @ weights.reshape(self.shape)

    def spread_along_x(self, lines: np.ndarray, along_x: np.ndarray) -> np.ndarray:
        return (along_x.T @ lines).ravel()

    def point_phasors(self, vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.along(self.xs, vectors[0]), self.along(self.ys, vectors[1])

    def _sum(self, weights: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        """Places at ±x share a cosine and a sine, so the long sums need only real numbers."""
        rows, columns = self.shape
        shares = _mirror(rows).T @ weights.reshape(rows, columns) @ _mirror(columns)
        outer_x = _beyond_the_centre(self.xs, vectors[0])
        outer_y = _beyond_the_centre(self.ys, vectors[1])
        lines = [shares.real.T, shares.imag.T] @ np.vstack([outer_x.real, outer_x.imag])
        real, imag = np.einsum("cnp,np->cp", lines, np.vstack([outer_y.real, outer_y.imag]))
        return real + 1j * imag


class GridPhasors:
    """A flat array's factor on a grid, and then at single points."""

    def __init__(self, array: FlatArray, grid: Grid, points: np.ndarray) -> None:
        self.array, self.grid = array, grid
        self.grid_x, self.grid_y = array.along(array.xs, grid.u), array.along(array.ys, grid.v)
        self.point_x, self.point_y = array.point_phasors(points)

    def forward(self, weights: np.ndarray) -> np.ndarray:
        fields = []
        for beam in weights:
            on_grid = self.array.sum_along_x(beam, self.grid_x) @ self.grid_y.T
            columns = self.point_x @ beam.reshape(-1, self.point_y.shape[1])
            at_points = np.einsum("pn,pn->p", columns, self.point_y)
            fields.append(np.concatenate([on_grid[self.grid.visible], at_points]))
        return np.array(fields)

    def adjoint(self, field: np.ndarray) -> np.ndarray:
        weights, image = [], np.zeros(self.grid.visible.shape, complex)
        on_grid = field.shape[1] - len(self.point_x)
        for beam in field.conj():
            image[self.grid.visible] = beam[:on_grid]
            from_grid = self.array.spread_along_x(image @ self.grid_y, self.grid_x)
            from_points = self.point_x.T @ (beam[on_grid:, None] * self.point_y)
            weights.append(from_grid + from_points.ravel())
        return np.conj(weights)


def _beyond_the_centre(places: np.ndarray, cosines: np.ndarray) -> np.ndarray:
    """The phasors of a lattice's places from zero on, as [place, direction].

    Each is the last one turned by a fixed step, which is far quicker than an exponential.
    """
    table = np.empty(((len(places) + 1) // 2, len(cosines)), complex)
    half = np.exp(1j * np.pi * (places[-1] - places[0]) / max(len(places) - 1, 1) * cosines)
    table[0], step = 1 if len(places) % 2 else half, half * half
    for k in range(1, len(table)):
        np.multiply(table[k - 1], step, out=table[k])
    return table


@lru_cache(maxsize=8)
def _mirror(count: int) -> np.ndarray:
    """Times the cosines and then the sines of those places, it gives the phasors of all."""
    outer = np.kron([1, 1j], np.eye((count + 1) // 2))
    return np.vstack([outer[count % 2 :][::-1].conj(), outer])
