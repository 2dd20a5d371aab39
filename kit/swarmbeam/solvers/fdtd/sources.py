"""How a pulse gets in, and how its echo is read: a lumped port, or a plane wave."""

from typing import NamedTuple

import numpy as np

from swarmbeam.solvers.fdtd.mesh import FREE_SPACE_OHMS, LIGHT, Mesh
from swarmbeam.solvers.fdtd.structure import Point


class Pulse(NamedTuple):
    """A sine under a Gaussian, 20 dB down at the ends of its band. It leaves no charge behind."""

    low_ghz: float
    high_ghz: float

    @property
    def duration(self) -> float:
        return 7 * np.sqrt(np.log(10)) / (np.pi * (self.high_ghz - self.low_ghz) / 2)

    def samples(self, time_step: float) -> np.ndarray:
        half = int(self.duration / time_step / 2)
        times = time_step * np.arange(-half, half + 1)
        envelope = np.exp(-((7 * times / self.duration) ** 2))
        return envelope * np.sin(np.pi * (self.low_ghz + self.high_ghz) * times)


class Edges(NamedTuple):
    """Where a source acts. Each place is a row of x, y and z indices."""

    axis: int
    driven: np.ndarray
    currents: np.ndarray
    """The share of the pulse that each driven edge gets, which is also its weight in a probe."""
    conductance: float
    watched: np.ndarray
    """[probe, edge, index]"""


class Port(NamedTuple):
    """A generator with a resistance, in the edge that leaves `at` along `axis`.

    On a magnetic wall the mesh holds one of two ports in parallel, so double `ohms`. Against an
    electric wall that is a plane of symmetry it holds one of two in series, so halve it.
    """

    at: Point
    axis: int
    ohms: float

    def edges(self, mesh: Mesh) -> Edges:
        edge = np.array([mesh.node(self.at)])
        return Edges(self.axis, edge, np.ones(1), FREE_SPACE_OHMS / self.ohms, edge[None])

    def reflection(
        self, mesh: Mesh, ghz: np.ndarray, pulse: np.ndarray, probes: np.ndarray
    ) -> np.ndarray:
        """S11, from the spectra of the generator's short-circuit current and of the voltage."""
        # The pulse acts half a step before the voltage is read.
        midway = probes[0] * (1 + np.exp(-2j * np.pi * ghz * mesh.time_step)) / 2
        return 2 * midway * FREE_SPACE_OHMS / self.ohms / pulse - 1


class PlaneWave(NamedTuple):
    """A sheet of x-directed current at height `z`, which shines down on the plane `surface`.

    Between electric walls in x and magnetic walls in y, it lights an endless periodic surface.
    """

    z: float
    surface: float

    def edges(self, mesh: Mesh) -> Edges:
        i, j = np.indices((mesh.shape[0] - 1, mesh.shape[1])).reshape(2, -1)
        sheet, level = (mesh.node((0, 0, z))[2] for z in self)
        planes = [np.column_stack([i, j, np.full_like(i, k)]) for k in (sheet, level, level + 1)]
        shares = mesh.spans[1][j] / mesh.spans[1].max()
        return Edges(0, planes[0], shares, 0.0, np.array(planes[1:]))

    def reflection(
        self, mesh: Mesh, ghz: np.ndarray, pulse: np.ndarray, probes: np.ndarray
    ) -> np.ndarray:
        """Γ at the surface. The mean field there and a cell higher part the two plane waves."""
        cell, step = mesh.widths[2][mesh.node((0, 0, self.surface))[2]], mesh.time_step
        # The phase that a wave gains across that cell: on a mesh, not quite 2πΔ/λ.
        turn = np.exp(2j * np.arcsin(cell / (LIGHT * step) * np.sin(np.pi * ghz * step)))
        return (probes[0] * turn - probes[1]) / (probes[1] - probes[0] / turn)
