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
        return self.array.steering(self.u)

    def field(self, weights: np.ndarray) -> np.ndarray:
        return weights @ self._steering.T

    def adjoint(self, by_field: np.ndarray) -> np.ndarray:
        return (by_field.conj() @ self._steering).conj()

    def kernel(self, wiring: Any, cost: int) -> tuple[Any, Any]:
        """The compiled cost and its tables."""
        from swarmbeam.problems.array_kernels import LinearTables, linear_cost

        x = self.array.x - (self.array.x[0] + self.array.x[-1]) / 2
        index = np.arange(len(x))
        pairs = np.column_stack([index, np.full(len(x), -1)])
        if np.abs(x + x[::-1]).max() < 1e-9:
            pairs[:, 1] = np.where(index == index[::-1], -1, index[::-1])
            pairs = pairs[len(x) // 2 :]
        half = len(self.u) // 2
        phase = 2 * np.pi * np.outer(x[pairs[:, 0]], self.u[:half])

        def padded(table: np.ndarray) -> np.ndarray:
            rows = np.pad(table.reshape(-1, half), [(0, 0), (0, -half % VECTOR)])
            return rows.reshape(len(table), -1).astype(np.float32)

        return linear_cost, LinearTables(
            wiring=wiring,
            pairs=pairs,
            cos=padded(np.cos(phase)),
            sin=padded(np.sin(phase)),
            over_upper=padded(from_db(-self.upper_db)),
            lower=padded(from_db(self.lower_db)),
            cost=cost,
        )
