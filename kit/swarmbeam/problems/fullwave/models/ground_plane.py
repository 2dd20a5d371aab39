"""A pixelated unit cell on a grounded slab, and the phase with which it reflects a plane wave.

The cell has eightfold symmetry, so a wave from straight above sees electric walls on two sides of
a quarter of it, and magnetic walls on the other two.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from swarmbeam.solvers.fdtd.mesh import LIGHT, Mesh, lines_through, with_air
from swarmbeam.solvers.fdtd.simulation import Simulation, Tick
from swarmbeam.solvers.fdtd.sources import PlaneWave, Pulse
from swarmbeam.solvers.fdtd.structure import Structure
from swarmbeam.study.tables.fullwave import GroundPlaneTable

POINTS = 301


@cache
def owners(pixels: int) -> np.ndarray:
    """The bit that sets each pixel. Bits go ring by ring from the outside in, and along each ring
    from its corner to the middle of its side.
    """
    rings, inwards = (pixels + 1) // 2, np.minimum(np.arange(pixels), np.arange(pixels)[::-1])
    number = np.zeros((rings, rings), int)
    number[np.triu_indices(rings)] = np.arange(rings * (rings + 1) // 2)
    return number[np.minimum.outer(inwards, inwards), np.maximum.outer(inwards, inwards)]


def bit_count(pixels: int) -> int:
    return int(owners(pixels).max()) + 1


def as_bits(text: str) -> np.ndarray:
    return np.array([bit == "1" for bit in text])


def as_text(bits: np.ndarray) -> str:
    return "".join("01"[int(bit)] for bit in bits)


def shifted(bits: np.ndarray, pixels: int) -> np.ndarray:
    """The same surface, with the cell's corner moved to its centre, if that parts no pixel."""
    moved, owner = bits.copy(), owners(pixels)
    if pixels % 2 == 0:
        moved[owner] = np.roll(bits[owner], pixels // 2, axis=(0, 1))
    return moved


def corner_contacts(bits: np.ndarray, pixels: int) -> np.ndarray:
    """[..., x, y]: True where two metal pixels touch only at a corner, which cannot be etched."""
    metal = bits[..., owners(pixels)] > 0
    a, b = metal[..., :-1, :-1], metal[..., 1:, 1:]
    c, d = metal[..., 1:, :-1], metal[..., :-1, 1:]
    return (a == b) & (c == d) & (a != c)


def slab_reflection(table: GroundPlaneTable, ghz: np.ndarray) -> np.ndarray:
    """Γ of the bare slab, in closed form: it is a shorted transmission line."""
    index = np.sqrt(table.permittivity)
    impedance = 1j * np.tan(2 * np.pi * ghz / LIGHT * index * table.height_mm) / index
    return (impedance - 1) / (impedance + 1)


def slab_phase90(table: GroundPlaneTable) -> float:
    index = np.sqrt(table.permittivity)
    return float(np.arctan(index) * LIGHT / (2 * np.pi * index * table.height_mm))


def lay_pixels(
    structure: Structure, table: GroundPlaneTable, bits: str, x: float, y: float
) -> None:
    """One unit cell's metal, from the corner (x, y) on. What is beyond the mesh is left out."""
    pitch, z = table.period_mm / table.pixels, table.height_mm
    for i, row in enumerate(as_bits(bits)[owners(table.pixels)]):
        ends = np.flatnonzero(np.diff(row, prepend=False, append=False)).reshape(-1, 2)
        for low, high in y + pitch * ends:
            if (
                max(x + i * pitch - structure.mesh.lines[0][-1], low - structure.mesh.lines[1][-1])
                < -pitch / 4
            ):
                structure.metal((x + i * pitch, low, z), (x + (i + 1) * pitch, high, z))


class Cell(NamedTuple):
    """One simulation's worth of input."""

    table: GroundPlaneTable
    bits: str
    wide: bool = False
    """Sweep further up, for a cell whose phase has not fallen by then."""

    def frequencies(self) -> np.ndarray:
        table, index = self.table, np.sqrt(self.table.permittivity)
        # Beyond c/period the surface is a grating, and reflects in several directions.
        grating = 0.95 * LIGHT / table.period_mm
        if self.wide:
            top = min(grating, LIGHT / (2 * table.height_mm * index))
        else:  # the slab traps waves from c/(period·index) up, and they ring for a long time
            top = min(grating / index, 1.15 * slab_phase90(table))
        return np.linspace(top / 20, top, POINTS)

    def simulation(self) -> Simulation:
        table, top = self.table, self.frequencies()[-1]
        period, height, pitch = table.period_mm, table.height_mm, table.period_mm / table.pixels
        cell = pitch / table.cells_per_pixel
        across = lines_through([*pitch * np.arange(table.pixels // 2 + 1), period / 2], cell)
        # Cubes where the wave allows, and two layers at least.
        layer = min(cell, height / 2, LIGHT / top / np.sqrt(table.permittivity) / 20)
        near = lines_through([0, height, height + max(pitch, 2 * layer)], layer)
        zs = with_air(near, 0, period / 2, max(min(period / 5, LIGHT / top / 15), layer))
        walls = [("electric", "electric"), ("magnetic", "magnetic"), ("electric", "absorbing")]
        structure = Structure(Mesh([across, across, zs], walls))  # type: ignore[arg-type]
        structure.dielectric((0, 0, 0), (period, period, height), table.permittivity)
        lay_pixels(structure, table, self.bits, 0, 0)
        return Simulation(structure, PlaneWave(zs[-10], height), Pulse(0, 1.1 * top))


def sweep(cell: Cell, tick: Tick | None = None) -> np.ndarray:
    """The phase of Γ at the pixels, in degrees, at the cell's `frequencies`; and after them the
    lowest frequency at which it is +90°, or 0 if there is none.
    """
    simulation, ghz = cell.simulation(), cell.frequencies()
    simulation.run(50, tick)
    phase = falling_phase(simulation.reflection(ghz))
    if phase.min() > 90:
        return np.append(phase, 0)
    # A thin slab resonates so sharply that the step before the crossing needs a closer look.
    after = max(int((phase <= 90).argmax()), 1)
    close = np.linspace(ghz[after - 1], ghz[after], 20)
    return np.append(phase, np.interp(-90, -falling_phase(simulation.reflection(close)), close))


def falling_phase(reflection: np.ndarray) -> np.ndarray:
    """Degrees, from near 180. Without loss the phase only falls (Foster's theorem), so a sharp
    resonance between two samples is a long fall, and not a rise.
    """
    phase = np.angle(-reflection, deg=True) + 180
    steps = (np.diff(phase) - 45) % -360 + 45
    return (phase[0] - 225) % -360 + 225 + np.append(0, steps.cumsum())
