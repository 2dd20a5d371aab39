"""A horizontal dipole just above a finite ground: one of pixels, or one of plain metal.

The dipole lies along x over the centre, and is fed in its middle. The planes x = 0 and y = 0
are mirrors, so a quarter of the antenna is simulated; with a coax feed, a half.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.problems.fullwave.models.ground_plane import lay_pixels
from swarmbeam.solvers.fdtd.far_field import HuygensBox
from swarmbeam.solvers.fdtd.mesh import LIGHT, Mesh, check_memory, lines_through, with_air
from swarmbeam.solvers.fdtd.simulation import Simulation, Tick
from swarmbeam.solvers.fdtd.sources import Port, Pulse
from swarmbeam.solvers.fdtd.structure import Structure
from swarmbeam.study.tables.fullwave import GroundPlaneTable

POINTS = 301
ANGLES = np.arange(-180.0, 181.0, 2)
"""Degrees from straight up."""
DECAY_DB = 40
MIRRORS = {"probe": "magnetic", "gap": "electric", "coax": "absorbing"}
"""The plane x = 0: a probe sends opposite currents along the arms, and a gap equal ones. A coax
sends some of each, so there is no mirror."""


class DipoleModel(NamedTuple):
    """One simulation's worth of input. From `cells` to `feed_ohms` are keys of the antenna."""

    table: GroundPlaneTable
    bits: str | None
    """None for plain metal in place of the pixels."""
    ghz: float
    """The frequency at which `length` is in wavelengths."""
    cells: int
    length: float
    width_mm: float
    height_mm: float
    feed: str
    feed_ohms: float
    pattern_ghz: float

    def frequencies(self) -> np.ndarray:
        return self.ghz * np.linspace(0.7, 1.3, POINTS)

    def simulation(self) -> Simulation:
        table, wavelength = self.table, LIGHT / self.ghz
        period, surface = table.period_mm, table.height_mm
        cell, edge = period / table.pixels / table.cells_per_pixel, self.cells * period / 2
        tip, level = self.length * wavelength / 2, surface + self.height_mm
        if not 2 * cell <= tip <= edge:
            raise InputError(
                f"ground_plane.antenna.length: the dipole is {2 * tip:.3g} mm long, and should be "
                f"from {4 * cell:.3g} mm (four mesh cells) to {2 * edge:.3g} mm (the ground)"
            )
        if self.width_mm > tip:
            raise InputError(
                "ground_plane.antenna.width_mm: the dipole is wider than an arm is long"
            )
        check_memory([round(edge / cell), round(edge / cell), round(level / cell) + 1])
        across = lines_through([0, edge], cell)
        layer = min(cell, surface / 2, wavelength / np.sqrt(table.permittivity) / 20)
        upwards = lines_through([0, surface, level, level + layer], min(layer, self.height_mm))
        air, largest = wavelength / 4, max(wavelength / 20, cell)
        across, upwards = with_air(across, 0, air, largest), with_air(upwards, air, air, largest)
        whole = self.feed == "coax"
        xs, half = np.r_[-across[:0:-1], across] if whole else across, self.cells // 2
        walls = [(low, "absorbing") for low in (MIRRORS[self.feed], "magnetic", "absorbing")]
        structure = Structure(Mesh([xs, across, upwards], walls))  # type: ignore[arg-type]
        structure.dielectric((-edge, 0, 0), (edge, edge, surface), table.permittivity)
        structure.metal((-edge, 0, 0), (edge, edge, 0 if self.bits else surface))
        if self.bits:
            for i, j in product(range(-half if whole else 0, half), range(half)):
                lay_pixels(structure, table, self.bits, i * period, j * period)
        port = self._lay_dipole(structure, tip, cell)
        return Simulation(structure, port, Pulse(0.6 * self.ghz, 1.4 * self.ghz))

    def _lay_dipole(self, structure: Structure, tip: float, cell: float) -> Port:
        """Add the arms and what feeds them. A magnetic wall doubles the port's resistance, and an
        electric one halves it.
        """
        surface, heights = self.table.height_mm, structure.mesh.lines[2]
        foot, level, side = 0 if self.bits else surface, surface + self.height_mm, self.width_mm / 2
        if self.feed == "probe":
            structure.metal((0, 0, heights[heights > foot + 1e-9][0]), (0, 0, level))
            structure.metal((0, 0, level), (tip, side, level))
            return Port((0, 0, foot), 2, 4 * self.feed_ohms)
        structure.metal((cell, 0, level), (tip, side, level))
        if self.feed == "gap":
            return Port((0, 0, level), 0, self.feed_ohms)
        structure.metal((0, 0, foot), (0, 0, level))  # the cable's shield
        structure.metal((-tip, 0, level), (0, side, level))
        return Port((0, 0, level), 0, 2 * self.feed_ohms)


def radiate(dipole: DipoleModel, tick: Tick | None = None) -> np.ndarray:
    """The sweep and the patterns in one row, for the cache. `Radiation.of` parts them again."""
    simulation = dipole.simulation()
    far = HuygensBox(simulation.mesh, dipole.pattern_ghz)
    simulation.run(DECAY_DB, tick, far.watch)
    cuts = 10 * np.log10(np.maximum(far.directivity(ANGLES, [[0], [90]]), 1e-6))
    return np.append(simulation.reflection(dipole.frequencies()), cuts)


class Radiation(NamedTuple):
    s11: np.ndarray
    """Complex, at the dipole's `frequencies`."""
    along_dbi: np.ndarray
    across_dbi: np.ndarray
    """Directivity at ANGLES and `pattern_ghz`: in the plane along the dipole, and across it."""

    @classmethod
    def of(cls, answer: np.ndarray) -> "Radiation":
        return cls(answer[:POINTS], *answer[POINTS:].real.reshape(2, -1))

    def overhead_db(self) -> float:
        """Against the strongest direction in the plane along the dipole."""
        return float(self.along_dbi[ANGLES == 0][0] - self.along_dbi.max())

    def beams_deg(self) -> list[float]:
        """From overhead to the strongest direction above the horizon: towards +x, −x and ±y."""
        sky = (ANGLES >= 0) & (ANGLES <= 90)
        halves = self.along_dbi, self.along_dbi[::-1], self.across_dbi
        return [float(ANGLES[sky][half[sky].argmax()]) for half in halves]
