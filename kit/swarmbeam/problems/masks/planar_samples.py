"""The directions at which a search looks at a planar array's pattern."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from swarmbeam.arrays.planar import PlanarArray
from swarmbeam.arrays.planar_masks import PlanarMask
from swarmbeam.arrays.units import from_db, to_db
from swarmbeam.problems.masks.linear_samples import line_tables, vectors

PER_LOBE = 5
ALONG_LINES = 1.5
"""Samples for each lobe: on the grid, which is cheap, and along a mask's corners."""


class PlanarSamples:
    """The visible part of an even grid in u and v, and then single points."""

    def __init__(
        self, array: PlanarArray, masks: Sequence[PlanarMask], across: int | None, learnt: list[Any]
    ) -> None:
        """`across` is the grid's side, if not the usual. `learnt` is rows of beam, a and b."""
        self.array = array
        self.grid_u, self.grid_v = array.cosines(PER_LOBE)
        if across:
            self.grid_u = self.grid_v = np.linspace(-1, 1, across | 1)
        self.visible = np.hypot.outer(self.grid_u, self.grid_v) <= 1
        points = [np.reshape(learnt, (-1, 3)), *map(self._on_lines, range(len(masks)), masks)]
        if array.height:
            points.append(self._dissolve_grid(masks[0]))
        self.on_grid = int(self.visible.sum())

        owner, a, b = np.concatenate(points).T
        u, v = np.zeros((2, len(a)))
        for index, mask in enumerate(masks):
            u[owner == index], v[owner == index] = mask.cosines(
                a[owner == index], b[owner == index]
            )
        rows, columns = np.nonzero(self.visible)
        self.u, self.v = np.r_[self.grid_u[rows], u], np.r_[self.grid_v[columns], v]
        co, cross, _ = array.element_powers(self.u, self.v)
        self.element = np.maximum(co, 1e-10 * co.max())

        self.upper_db, self.lower_db = np.empty((2, len(masks), len(self.u)))
        for index, mask in enumerate(masks):
            angles, own = np.array(mask.angles(self.u, self.v)), np.flatnonzero(owner == index)
            angles[:, self.on_grid + own] = a[own], b[own]  # exactly on their corners
            upper, self.lower_db[index] = mask.limits(*angles)
            # Both polarisations share the array factor, so a cross-polar limit is an upper one.
            by_cross = mask.cross_limit(self.u, self.v) + to_db(self.element) - to_db(cross)
            self.upper_db[index] = np.minimum(upper, np.maximum(by_cross, self.lower_db[index]))

        self._rows = array.phasors(array.xs, self.grid_u)
        self._grid_y = array.phasors(array.ys, self.grid_v)
        if array.shape:
            self._point_x, self._point_y = array.phasors(array.xs, u), array.phasors(array.ys, v)
        else:  # as if all the elements were one column of a lattice
            self._point_x, self._point_y = array.steering(u, v), np.ones((len(u), 1))
        self._gain = np.sqrt(self.element)

    def _dissolve_grid(self, mask: PlanarMask) -> np.ndarray:
        """With heights, a row of the grid shares no products, so its directions become points."""
        rows, columns = np.nonzero(self.visible)
        rings = mask.rings(self.array.low_thetas(PER_LOBE), self.grid_u[1] - self.grid_u[0])
        a, b = np.hstack([mask.angles(self.grid_u[rows], self.grid_v[columns]), *rings])
        self.grid_u, self.visible = self.grid_u[:0], self.visible[:0]
        return np.c_[np.zeros(len(a)), a, b]

    def _on_lines(self, index: int, mask: PlanarMask) -> np.ndarray:
        step = 1 / (ALONG_LINES * max(*self.array.size, 4))
        a, b = np.concatenate(
            [*mask.lines(step, fine=False), np.c_[mask.angles(*mask.aim())].T], axis=1
        )
        # Where the limits run straight through a line, the grid sees all that the line would.
        upper, lower = mask.limits(a, b)
        beside = [
            np.clip(
                mask.limits((a + da).clip(*mask.spans[0]), (b + db).clip(*mask.spans[1])), -300, 0
            )
            for da, db in ((0.5, 0), (-0.5, 0), (0, 0.5), (0, -0.5))
        ]
        dent = np.sum(beside, axis=0) - 4 * np.clip([upper, lower], -300, 0)
        rim = np.hypot(*mask.cosines(a, b)) > 1 - 1e-9
        keep = (dent[0] > 0.1) | (dent[1] < -0.1) | rim | bool(mask.cross.upper)
        keep[-1] = True
        return np.unique(np.c_[np.full(len(a), index), a, b][keep], axis=0)

    def field(self, weights: np.ndarray) -> np.ndarray:
        fields = []
        for beam in weights:
            grid = self.array.sum_along_x(beam, self._rows) @ self._grid_y.T
            lines = self._point_x @ beam.reshape(-1, self._point_y.shape[1])
            points = np.einsum("pn,pn->p", lines, self._point_y)
            fields.append(np.concatenate([grid[self.visible], points]))
        return np.array(fields) * self._gain

    def adjoint(self, by_field: np.ndarray) -> np.ndarray:
        by_weight, grid = [], np.zeros(self.visible.shape, complex)
        for beam in by_field.conj() * self._gain:
            grid[self.visible] = beam[: self.on_grid]
            lines = grid @ self._grid_y
            rows = self._rows.T @ lines if self.array.shape else (self._rows * lines).sum(axis=0)
            points = self._point_x.T @ (beam[self.on_grid :, None] * self._point_y)
            by_weight.append(rows.ravel() + points.ravel())
        return np.reshape(by_weight, (len(by_field), -1)).conj()

    def kernel(self, wiring: Any, cost: int) -> tuple[Any, Any]:
        """The compiled cost and its tables."""
        from swarmbeam.problems.masks.kernels import PlanarTables, planar_cost

        half = len(self.grid_v) // 2

        def laid_out(table: np.ndarray) -> np.ndarray:
            """[beam, sample] in the kernel's order: for each u, v ≥ 0 and then v < 0."""
            grid = np.zeros((len(table), *self.visible.shape))
            grid[:, self.visible] = table[:, : self.on_grid]
            sides = np.stack([grid[..., half:], grid[..., half::-1]], axis=2)
            sides[:, :, 1, 0] = 0  # v = 0 counts once
            return np.hstack(
                [vectors(sides).reshape(len(table), -1), vectors(table[:, self.on_grid :])]
            )

        def split(phasors: np.ndarray) -> np.ndarray:
            return np.stack([phasors.real, phasors.imag], axis=1, dtype=np.float32)

        return planar_cost, PlanarTables(
            wiring=wiring,
            rows=np.ascontiguousarray(split(self._rows)),
            line=line_tables(self.array.ys, self.grid_v[half:]),
            point_x=vectors(split(self._point_x.T)),
            point_y=vectors(split(self._point_y.T)),
            element=laid_out(self.element[None])[0],
            over_upper=laid_out(from_db(-self.upper_db)),
            lower=laid_out(from_db(self.lower_db)),
            cost=cost,
        )
