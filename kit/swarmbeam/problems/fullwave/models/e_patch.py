"""The E-shaped patch on a mesh.

The patch is centred over the ground, with its length along x. Two slots open on its +x edge, at
y = ±slot_position. A thin probe rises from a port in the ground at x = feed. The plane y = 0 is a
magnetic wall, so only half of the antenna is simulated.
"""

from typing import NamedTuple

import numpy as np

from swarmbeam.solvers.fdtd.far_field import HuygensBox
from swarmbeam.solvers.fdtd.mesh import FREE_SPACE_OHMS, LIGHT, Mesh, lines_through, with_air
from swarmbeam.solvers.fdtd.simulation import Simulation, Tick
from swarmbeam.solvers.fdtd.sources import Port, Pulse
from swarmbeam.solvers.fdtd.structure import Structure
from swarmbeam.study.tables.fullwave import EPatchTable

POINTS = 401
STEP_DEG = 5
THETA, PHI = np.arange(0, 181, STEP_DEG), np.arange(0, 361, STEP_DEG)
"""The directions of the far field, in degrees. θ = 0 is straight up, and φ = 0 is +x."""
FRINGE = 0.35
"""On Yee's grid a sheet of metal acts as if it reached this part of a cell beyond its edge."""


class Shape(NamedTuple):
    """The paper's L, W, Ls, Ws, Ps and x, in mm."""

    length_mm: float
    width_mm: float
    slot_length_mm: float
    slot_width_mm: float
    slot_position_mm: float
    feed_mm: float

    @classmethod
    def from_edges(cls, edges: np.ndarray) -> "Shape":
        end, side, root, inner, outer, feed = edges
        sizes = 2 * end, 2 * side, end - root, outer - inner, (inner + outer) / 2, feed
        return cls(*(round(float(size), 9) + 0.0 for size in sizes))  # no −0.0

    def edges(self) -> np.ndarray:
        """x of the open end, y of the side, x of the slots' roots, y of their two sides; feed."""
        length, width, slot_length, slot_width, position, feed = self
        sides = position - slot_width / 2, position + slot_width / 2
        return np.array([length / 2, width / 2, length / 2 - slot_length, *sides, feed])

    def fault(self, ground_mm: list[float]) -> str | None:
        """Which part of equation (8) is broken, if any."""
        end, side, root, inner, outer, feed = self.edges()
        rules = {
            "a slot's length and width cannot be negative": root <= end and inner <= outer,
            "the slots cut the patch in three: slot_length_mm must be below length_mm": root > -end,
            "the slots meet: slot_position_mm must exceed half of slot_width_mm": inner > 0,
            "the slots cut away the sides: slot_position_mm + slot_width_mm / 2 must be below "
            "half of width_mm": outer < side,
            "the probe misses the patch: feed_mm must be within half of length_mm": abs(feed) < end,
            "the patch is larger than the ground": 2 * end <= ground_mm[0]
            and 2 * side <= ground_mm[1],
        }
        return next((fault for fault, holds in rules.items() if not holds), None)


class PatchModel(NamedTuple):
    """One simulation's worth of input.

    With cells larger than the table's, the model imitates the table's own mesh: the metal is
    trimmed by the extra fringe, and the fatter probe gets back the inductance that it lacks.
    """

    table: EPatchTable
    shape: Shape
    cell_mm: float

    def frequencies(self) -> np.ndarray:
        """The sweep, and then the bands themselves."""
        bands = self.table.bands_ghz
        return np.append(np.linspace(0.65 * min(bands), 1.3 * max(bands), POINTS), bands)

    def decay_db(self) -> float:
        """How long the ringing is followed. A coarser mesh has larger errors of its own."""
        if self.cell_mm == self.table.cell_mm:
            return 45
        return 35 if self.cell_mm < self.table.shortest_mm / 25 else 25

    def simulation(self, pulse: Pulse | None = None) -> Simulation:
        """Unless another is given, the pulse covers the sweep."""
        table, cell, (low, high) = self.table, self.cell_mm, self.frequencies()[[0, POINTS - 1]]
        height, (ground_x, ground_y) = table.height_mm, np.divide(table.ground_mm, 2)
        end, side, root, inner, outer, feed = self._trimmed()
        air, largest = LIGHT / low / 10, max(LIGHT / high / 18, cell)
        xs = lines_through([-end, end, feed, root, -ground_x, ground_x], cell)
        ys = lines_through([0, side, outer, inner, ground_y], cell)
        zs = lines_through([0, height], min(cell, height / 2))
        lines = [with_air(a, below, air, largest) for a, below in [(xs, air), (ys, 0), (zs, air)]]
        open_space = "absorbing", "absorbing"
        structure = Structure(Mesh(lines, [open_space, ("magnetic", "absorbing"), open_space]))  # type: ignore[list-item]
        structure.dielectric((-ground_x, 0, 0), (ground_x, ground_y, height), table.permittivity)
        structure.metal((-ground_x, 0, 0), (ground_x, ground_y, 0))
        structure.metal((-end, 0, height), (root, side, height))
        structure.metal((-end, 0, height), (end, inner, height))
        structure.metal((-end, outer, height), (end, side, height))
        structure.metal((feed, 0, zs[1]), (feed, 0, height))
        port = Port((feed, 0, 0), 2, 2 * table.feed_ohms)
        return Simulation(structure, port, pulse or Pulse(0.5 * low, 1.15 * high))

    def s11(self, simulation: Simulation) -> np.ndarray:
        """At `frequencies`, once the simulation has run."""
        ghz, mesh, table = self.frequencies(), simulation.mesh, self.table
        raw = simulation.reflection(ghz)
        # A wire along mesh edges acts as one whose radius is 0.14 of the diagonal of the cells
        # beside it. The probe is that of a square cell of the table's size, wherever it stands.
        i = mesh.node((self.shape.feed_mm, 0, 0))[0]
        fatter = np.hypot(mesh.spans[0][i], mesh.widths[1][0]) / (np.sqrt(2) * table.cell_mm)
        reactance = FREE_SPACE_OHMS * table.height_mm * ghz / LIGHT * np.log(fatter)
        impedance = (1 + raw) / (1 - raw) + 1j * reactance / table.feed_ohms
        s11 = (impedance - 1) / (impedance + 1)
        # Stopping the clock leaves a ripple of about 0.003, which must not pass for gain.
        return s11 / np.maximum(np.abs(s11), 1)

    def _trimmed(self) -> np.ndarray:
        trim = FRINGE * (self.cell_mm - self.table.cell_mm)
        end, side, root, inner, outer, feed = self.shape.edges()
        slotted = root < end and inner < outer
        end, side = max(end - trim, self.cell_mm / 2), max(side - trim, self.cell_mm / 2)
        if not slotted:
            return np.array([end, side, end, side, side, np.clip(feed, -end, end)])
        # An arm may shrink to a wire, but a slot must stay open.
        gap = self.cell_mm / 3
        outer = np.clip(outer + trim, gap, side)
        outer = side if side - outer < gap else outer
        inner = np.clip(inner - trim, 0, outer - gap)
        return np.array([end, side, max(root - trim, -end), inner, outer, np.clip(feed, -end, end)])


def sweep(patch: PatchModel, tick: Tick | None = None) -> np.ndarray:
    """Complex S11 at the patch's `frequencies`."""
    simulation = patch.simulation()
    simulation.run(patch.decay_db(), tick)
    return patch.s11(simulation)


def radiate(patch: PatchModel, tick: Tick | None = None) -> np.ndarray:
    """The `sweep`, followed by the far field in each band. `far_field_in` reads that part."""
    simulation, bands = patch.simulation(), patch.table.bands_ghz
    boxes = [HuygensBox(simulation.mesh, ghz) for ghz in bands]

    def watch(simulation: Simulation) -> None:
        for box in boxes:
            box.watch(simulation)

    simulation.run(patch.decay_db(), tick, watch)
    # The pulse drives the field upwards, which makes the probe negative: hence the minus sign.
    arriving = -np.exp(1j * simulation.pulse_phase(np.array(bands)))
    half = PHI[PHI <= 180]  # the rest is its mirror image
    fields = [
        box.field(THETA[:, None], half) / wave for box, wave in zip(boxes, arriving, strict=True)
    ]
    return np.append(patch.s11(simulation), fields)


def far_field_in(answer: np.ndarray, bands: int) -> np.ndarray:
    """[band, θ, φ, component]: Eθ and Eφ, whose squares add up to the gain as a ratio.

    The phase is against the wave that arrives at the port, and is seen from the ground's centre.
    """
    half = answer[POINTS + bands :].reshape(bands, len(THETA), -1, 2)
    return np.concatenate([half, half[:, :, -2::-1] * [1, -1]], axis=2)


def dips(ghz: np.ndarray, level_db: np.ndarray, most: int) -> list[float]:
    """The frequencies of the deepest minima of an evenly sampled S11, if they pass −3 dB."""
    nearby = np.lib.stride_tricks.sliding_window_view(np.pad(level_db, 8, "reflect"), 17)
    found = 1 + np.flatnonzero(((nearby.argmin(axis=1) == 8) & (level_db < -3))[1:-1])
    found = np.sort(found[level_db[found].argsort()[:most]])
    # Near a dip |S11|² is a parabola, even when the dip is sharp in dB.
    left, middle, right = (10 ** (level_db[found + side] / 10) for side in (-1, 0, 1))
    shift = (left - right) / (2 * (left - 2 * middle + right))
    return (ghz[found] + shift * (ghz[1] - ghz[0])).tolist()
