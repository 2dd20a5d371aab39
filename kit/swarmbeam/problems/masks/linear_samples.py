"""The directions at which a search looks at a linear array's pattern."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from swarmbeam.arrays.linear import LinearArray
from swarmbeam.arrays.masks import Mask
from swarmbeam.arrays.units import from_db, from_u, to_u

PER_LOBE = 12
VECTOR = 16
"""The kernel's rows are padded to a multiple of this many float32 values."""


class LinearSamples:
    """Directions in mirrored pairs: all the +u, then all the −u."""

    def __init__(
        self, array: LinearArray, masks: Sequence[Mask], directions: int | None, learnt: np.ndarray
    ) -> None:
        """`directions` evenly spaced in u, each mask's corners, and the `learnt` values of u."""
        self.array = array
        even = np.linspace(-1, 1, directions or 2 * int(PER_LOBE * max(array.length, 4)) + 1)
        wanted = [even, learnt]
        for mask in masks:
            wanted.append(to_u(mask.sample(from_u(even, mask.angle), 6, beside=False), mask.angle))
        u = np.abs(np.concatenate(wanted))
        u = u[np.unique(u.round(13), return_index=True)[1]]
        self.u = np.concatenate([u, -u])
        limits = np.array([mask.limits(from_u(self.u, mask.angle)) for mask in masks])
        self.upper_db, self.lower_db = limits[:, 0], limits[:, 1]

    @cached_property
    def _steering(self) -> np.ndarray:
        return self.array.steering(self.u) * np.sqrt(self.array.element_power(self.u))[:, None]

    def field(self, weights: np.ndarray) -> np.ndarray:
        return weights @ self._steering.T

    def adjoint(self, by_field: np.ndarray) -> np.ndarray:
        return (by_field.conj() @ self._steering).conj()

    def kernel(self, wiring: Any, cost: int) -> tuple[Any, Any]:
        """The compiled cost and its tables."""
        from swarmbeam.problems.masks.kernels import LinearTables, linear_cost

        half = len(self.u) // 2
        x = self.array.x - (self.array.x[0] + self.array.x[-1]) / 2

        def padded(table: np.ndarray) -> np.ndarray:
            return vectors(table.reshape(-1, half)).reshape(len(table), -1)

        return linear_cost, LinearTables(
            wiring=wiring,
            line=line_tables(x, self.u[:half]),
            element=padded(self.array.element_power(self.u)[None])[0],
            over_upper=padded(from_db(-self.upper_db)),
            lower=padded(from_db(self.lower_db)),
            cost=cost,
            weights=np.zeros((2, len(wiring.steering)), np.float32),
            sums=vectors(np.zeros((4, half))),
            power=padded(np.zeros((1, 2 * half)))[0],
        )


def vectors(table: np.ndarray) -> np.ndarray:
    """The table in float32, with zeros after each row up to a whole number of vectors."""
    padding = [(0, 0)] * (table.ndim - 1) + [(0, -table.shape[-1] % VECTOR)]
    table = np.pad(table, padding)
    # A vector that straddles two cache lines takes twice as long to fetch.
    room = np.empty(table.size + VECTOR, np.float32)
    aligned = room[-room.ctypes.data // 4 % VECTOR :][: table.size].reshape(table.shape)
    aligned[...] = table
    return aligned


def line_tables(places: np.ndarray, cosines: np.ndarray) -> Any:
    """A kernel's `Line`, for elements at `places` about the origin."""
    from swarmbeam.problems.masks.kernels import Line

    index = np.arange(len(places))
    pairs = np.column_stack([index, np.full(len(places), -1)])
    if np.abs(places + places[::-1]).max() < 1e-9:
        pairs[:, 1] = np.where(index == index[::-1], -1, index[::-1])
        pairs = pairs[len(places) // 2 :]
    phase = 2 * np.pi * np.outer(places[pairs[:, 0]], cosines)
    padding = [(0, -len(pairs) % 4), (0, 0)]
    cos, sin = (vectors(np.pad(table, padding)) for table in (np.cos(phase), np.sin(phase)))
    return Line(np.pad(pairs, padding), cos, sin)
