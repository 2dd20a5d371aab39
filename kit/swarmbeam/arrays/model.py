"""The array model: a linear map from the weights to the far field, on the whole sphere.

`Array` takes any positions, and sums a table of phasors. Its subclasses in line.py and flat.py
give the same numbers sooner. Fields count their phase from the array's centre.
"""

from functools import cached_property, lru_cache
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.arrays.directions import Directions, Grid, stacked
from swarmbeam.arrays.elements import CO, ISOTROPIC, TOTAL, Element

CHUNK = 100_000
"""Phasors that are held at once: few enough for the processor's cache. With a power of two, the
rows of a table would compete for the same few places in it."""
MOST_PAIRED = 1024
"""Up to this many elements, a sum over their pairs is quicker than an integral."""


class Phasors(Protocol):
    """The array factor in fixed directions, made ready for many sets of weights."""

    def forward(self, weights: np.ndarray) -> np.ndarray:
        """From [beam, element] to [beam, direction]."""

    def adjoint(self, field: np.ndarray) -> np.ndarray:
        """The conjugate transpose of `forward`."""


class PhasorTable:
    def __init__(self, table: np.ndarray) -> None:
        self.table = table
        """[direction, element]"""

    def forward(self, weights: np.ndarray) -> np.ndarray:
        return weights @ self.table.T

    def adjoint(self, field: np.ndarray) -> np.ndarray:
        return (field.conj() @ self.table).conj()


class Array:
    """Like radiators at `positions` [element, xyz], in wavelengths, which all face +z."""

    def __init__(self, positions: ArrayLike, element: Element = ISOTROPIC) -> None:
        self.positions, self.element = np.array(positions, float), element
        self.x, self.y, self.z = self.positions.T
        self.count = len(self.positions)
        self.shape: tuple[int, ...] = (self.count,)
        """How the weights are laid out: a lattice has rows and columns."""
        low, high = self.positions.min(axis=0), self.positions.max(axis=0)
        self.size, self.centred = high - low, self.positions - (low + high) / 2

    @property
    def layout(self) -> "Array":
        """The same places with like elements, for what needs a line or a lattice."""
        return self

    @property
    def flat(self) -> bool:
        """Whether the array factor behind is the mirror image of that in front."""
        return not self.size[2]

    @property
    def axisymmetric(self) -> bool:
        """Whether the pattern is the same all round the x axis."""
        return self.element == ISOTROPIC and not self.size[1:].any()

    @property
    def may_peak_behind(self) -> bool:
        """Whether a direction behind can get more than its mirror image in front."""
        return self.element.behind == "any" or (self.element.behind == "mirror" and not self.flat)

    def at_frequency(self, ratio: float) -> "Array":
        """The same hardware at `ratio` times the frequency. The element keeps its pattern."""
        return Array(self.positions * ratio, self.element)

    def moved(self, dx: np.ndarray, dy: np.ndarray) -> "Array":
        """With each element out of place by so many wavelengths."""
        return Array(self.positions + stacked(dx, dy, 0).T, self.element)

    def steering(self, vectors: np.ndarray) -> np.ndarray:
        """exp(+j2π(xu + yv + zw)), with a row for each direction and a column for each element."""
        phases = 2j * np.pi * (self.centred @ vectors).T
        return np.exp(phases, out=phases)

    def factor(self, weights: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        """The array factor in directions [3, ...]."""
        listed = vectors.reshape(3, -1)
        factor, step = np.empty(listed.shape[1], complex), CHUNK // sum(self.shape)
        for first in range(0, len(factor), step):
            factor[first : first + step] = self._sum(weights, listed[:, first : first + step])
        return factor.reshape(vectors.shape[1:])

    def _sum(self, weights: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        return self.steering(vectors) @ weights

    def factor_at(self, weights: np.ndarray, directions: Directions) -> np.ndarray:
        """`factor`, using any order in the directions."""
        return self.factor(weights, directions.vectors)

    def phasors(self, directions: Directions) -> Phasors:
        return PhasorTable(self.steering(directions.vectors))

    def response(self, directions: Directions) -> "Response":
        return Response(self, directions)

    def powers(self, weights: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        """Co-polar, cross-polar and total power in directions [3, ...], stacked."""
        return np.abs(self.factor(weights, vectors)) ** 2 * self.element.powers(vectors)

    def mean_power(self, weights: np.ndarray) -> float:
        """Total power averaged over the sphere."""
        if self.element == ISOTROPIC and self.count <= MOST_PAIRED:
            # Two elements a distance r apart overlap by sinc(2r).
            squares = sum(np.subtract.outer(axis, axis) ** 2 for axis in self.centred.T)
            return float((weights.conj() @ np.sinc(2 * np.sqrt(squares)) @ weights).real)
        # Integrated in u and in the angle round x, with four points to a lobe of each.
        u, share = _gauss(panels=int(4 * np.linalg.norm(self.size) + 90) // 32 + 1)
        turns = int(4 * np.hypot(*self.size[1:])) + 90
        turn, across = np.pi * (np.arange(turns) + 0.5) / turns, np.sqrt(1 - u**2)[:, None]
        front = stacked(u[:, None], across * np.cos(turn), across * np.sin(turn))
        factor = np.abs(self._factor_on_cones(weights, front)) ** 2
        power = factor * self.element.powers(front)[TOTAL]
        if self.element.behind != "nothing":
            back = stacked(front[0], front[1], -front[2])
            factor = factor if self.flat else np.abs(self.factor(weights, back)) ** 2
            power += factor * self.element.powers(back)[TOTAL]
        return float(share @ power.mean(axis=1)) / 4

    def _factor_on_cones(self, weights: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        """`factor`, where the directions of each row share their u."""
        return self.factor(weights, vectors)

    def grid(self, per_lobe: float) -> Grid:
        """Even values of u and of v, with `per_lobe` of them on each side lobe."""
        sizes = np.maximum(self.size[:2] + 0.5 + 2 * self.size[2], 4)
        return Grid(*(np.linspace(-1, 1, 2 * int(per_lobe * size) + 1) for size in sizes))

    def low_thetas(self, per_lobe: float) -> np.ndarray:
        """Values of θ beyond 60°, where w changes too quickly for that grid to follow a height."""
        w = np.linspace(0, 0.5, int(np.ceil(per_lobe * self.size[2] / 2)) + 1)[1:]
        return np.degrees(np.arccos(w))


class Response:
    """An array's map in fixed directions: for each polarisation, a matrix [direction, element]."""

    def __init__(self, array: Array, directions: Directions) -> None:
        self.array, self.directions = array, directions

    def of(self, array: Array) -> "Response":
        """The response of another array. The same element is not worked out again."""
        response = array.response(self.directions)
        if array.element == self.array.element:
            response.element_powers = self.element_powers
        return response

    @cached_property
    def element(self) -> np.ndarray:
        """One element's field, [polarisation, direction]."""
        return self.array.element.components(self.directions.vectors)

    @cached_property
    def phasors(self) -> Phasors:
        return self.array.phasors(self.directions)

    def field(self, weights: np.ndarray, polarisation: int = CO) -> np.ndarray:
        """The matrix times each row of `weights`: from [beam, element] to [beam, direction]."""
        return self.phasors.forward(weights) * self.element[polarisation]

    def adjoint(self, field: np.ndarray, polarisation: int = CO) -> np.ndarray:
        """The conjugate transpose of `field`."""
        return self.phasors.adjoint(field * self.element[polarisation].conj())

    def components(self, chosen: np.ndarray | slice) -> np.ndarray:
        """[component, direction, element], whose powers add up to the co-polar power."""
        return self.rows(chosen)[None]

    def rows(self, chosen: np.ndarray | slice) -> np.ndarray:
        """Those rows of the co-polar matrix."""
        if isinstance(self.phasors, PhasorTable):
            steering = self.phasors.table[chosen]
        else:
            steering = self.array.steering(self.directions.vectors[:, chosen])
        return steering * self.element[CO, chosen, None]

    @cached_property
    def element_powers(self) -> np.ndarray:
        return self.array.element.powers(self.directions.vectors)

    def powers(self, weights: np.ndarray) -> np.ndarray:
        """As `Array.powers`. It keeps no phasors, so it suits a million directions too."""
        factor = self.array.factor_at(weights, self.directions)
        return (factor.real**2 + factor.imag**2) * self.element_powers


@lru_cache(maxsize=4)
def _gauss(panels: int) -> tuple[np.ndarray, np.ndarray]:
    """Points from −1 to 1, and their weights: a Gauss rule of 32 points on each panel."""
    points, shares = np.polynomial.legendre.leggauss(32)
    centres = (2 * np.arange(panels) + 1) / panels - 1
    return np.add.outer(centres, points / panels).ravel(), np.tile(shares / panels, panels)
