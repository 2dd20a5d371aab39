"""What fills the mesh: dielectrics, and metal as blocks, sheets and wires."""

from collections.abc import Sequence

import numpy as np

from swarmbeam.solvers.fdtd.mesh import LIGHT, Mesh, along

Point = Sequence[float]


class Structure:
    """Air, to begin with. A shape is a box between two corners, moved to the nearest lines."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.permittivity = np.ones([count - 1 for count in mesh.shape], np.float32)
        """Of each cell."""
        self.is_metal = np.zeros((3, *mesh.shape), bool)
        """Of the edge that leaves each node along x, y and z."""
        for axis, ends in enumerate(mesh.walls):
            for wall, line in zip(ends, mesh.lines[axis][[0, -1]], strict=True):
                if wall != "magnetic":  # an absorber, too, has metal behind it
                    low, high = np.full(3, -np.inf), np.full(3, np.inf)
                    low[axis] = high[axis] = line
                    self.metal(low.tolist(), high.tolist())

    def dielectric(self, low: Point, high: Point, permittivity: float) -> None:
        cells = map(slice, self.mesh.node(low), self.mesh.node(high))
        self.permittivity[tuple(cells)] = permittivity

    def metal(self, low: Point, high: Point) -> None:
        """A perfect conductor. A box with no thickness is a sheet; with no width either, a wire."""
        first, last = self.mesh.node(low), self.mesh.node(high)
        for axis in range(3):
            edges = (slice(first[d], last[d] + (d != axis)) for d in range(3))
            self.is_metal[axis][tuple(edges)] = True

    def gains(self) -> np.ndarray:
        """[component, x, y, z]: how far one time step moves each voltage, then each current.

        These are Δt/C of each edge and Δt/L of each face, in units where free space has 1 Ω.
        They are 0 on metal and beyond the last line, which is all that a magnetic wall needs.
        """
        mesh, stride = self.mesh, LIGHT * self.mesh.time_step
        lengths = [along(d, np.append(mesh.widths[d], 0).astype(np.float32)) for d in range(3)]
        per_mm = [along(d, np.append(1 / mesh.widths[d], 0).astype(np.float32)) for d in range(3)]
        cells = np.pad(self.permittivity, [(0, 1)] * 3, constant_values=1)
        gains = np.empty((6, *mesh.shape), np.float32)
        for a in range(3):
            b, c = (a + 1) % 3, (a + 2) % 3
            # Four cells meet at an edge, and a quarter of each adds to its capacitance.
            area = cells * (lengths[b] * lengths[c] / 4)
            area += np.roll(area, 1, b)
            area += np.roll(area, 1, c)
            gains[a] = stride * lengths[a] / area * ~self.is_metal[a]
            gains[3 + a] = stride * along(a, mesh.spans[a]) * (per_mm[b] * per_mm[c])
        return gains
