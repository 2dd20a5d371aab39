"""One pulse sent into a structure, and followed until it has died away."""

from collections.abc import Callable

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.solvers.fdtd.absorber import LANES, aligned_zeros, build_absorber
from swarmbeam.solvers.fdtd.mesh import along
from swarmbeam.solvers.fdtd.sources import PlaneWave, Port, Pulse
from swarmbeam.solvers.fdtd.structure import Structure

MOST_PULSE_STEPS = 10**6
LONGEST = 150
"""Pulse lengths, after which a structure that still rings is given up on."""
TICK_UPDATES = 5 * 10**7

Tick = Callable[[float], None]
"""Told what share of a simulation is done, as far as that can be known. It may raise, to stop."""


class Simulation:
    """`run` goes to the end. `step` goes a little way, for a caller who wants to watch."""

    def __init__(self, structure: Structure, source: Port | PlaneWave, pulse: Pulse) -> None:
        from swarmbeam.solvers.fdtd import kernels  # numba is slow to import

        self.mesh, self.source, self.pulse = structure.mesh, source, pulse
        self.time_step = self.mesh.time_step
        if pulse.duration > MOST_PULSE_STEPS * self.time_step:
            raise InputError("the smallest cell is too small for so long a wave; use larger cells")
        self._kernels, self._samples = kernels, pulse.samples(self.time_step)
        self.steps, self.decay_db = 0, 0.0
        """`decay_db` is how far the energy has fallen below its peak."""
        self._records: list[np.ndarray] = []

        (nx, ny, nz), edges = self.mesh.shape, source.edges(self.mesh)
        gains, size = structure.gains(), -(-ny * nz // LANES) * LANES
        seen: dict[bytes, int] = {}
        kind = np.array([seen.setdefault(gains[:, i].tobytes(), len(seen)) for i in range(nx)])
        del seen
        kinds, fields = aligned_zeros(6, kind.max() + 2, size), aligned_zeros(6, nx + 2, size)
        kinds[:, kind, : ny * nz] = gains.reshape(6, nx, -1)
        self.fields = fields[:, 1:-1, : ny * nz].reshape(6, nx, ny, nz)
        """[component, x, y, z]: E·Δ along x, y and z, then 377 Ω·H·Δ, half a step earlier."""
        # Ahead of a pulse, fields pass through denormal numbers, on which some processors are
        # a hundred times slower. A faint noise, the same each time, keeps them above those.
        noise = np.random.default_rng(0).random(gains[:3].shape, np.float32)
        self.fields[:3] = 1e-15 * noise * (gains[:3] > 0)

        strides = (size, nz, 1)
        self._grid = kernels.YeeGrid(fields.reshape(6, -1), kinds.reshape(6, -1), kind, strides)
        self._absorber = build_absorber(self.mesh, size, pulse.high_ghz / 20)
        gain = gains[edges.axis][tuple(edges.driven.T)].astype(float)
        if not gain.any():
            raise InputError("the source lies on metal, which shorts it")
        self._wiring = kernels.Edges(
            first=np.searchsorted(edges.driven[:, 0], np.arange(nx + 1)),
            row=edges.axis,
            driven=edges.driven @ strides + size,
            drive=gain * edges.currents,
            damping=gain * edges.conductance / 2,
            before=np.zeros(len(gain)),
            watched=edges.watched @ strides + size,
            weights=edges.currents,
        )

    @property
    def time(self) -> float:
        return self.steps * self.time_step

    def step(self, count: int) -> None:
        pulse, record = np.zeros(count), np.zeros((count, len(self._wiring.watched)))
        left = self._samples[self.steps : self.steps + count]
        pulse[: len(left)] = left
        self._kernels.advance(self._grid, self._absorber, self._wiring, pulse, record)
        self._records.append(record)
        self.steps += count

    def energy(self) -> float:
        """In proportion to the stored energy where cells are cubes of air, and near enough else."""
        return self._kernels.sum_of_squares(self._grid.fields)

    def run(
        self,
        decay_db: float = 50,
        tick: Tick | None = None,
        watch: Callable[["Simulation"], None] | None = None,
    ) -> None:
        """Step until the energy is `decay_db` below its peak.

        `watch` is called at even intervals, three times in a period of the highest frequency.
        """
        period = 1 / (self.pulse.high_ghz * self.time_step)
        interval, peak = max(int(period / 3), 1), 0.0
        piece = max(TICK_UPDATES // self.mesh.cells, 1)
        while self.steps < LONGEST * len(self._samples):
            for _ in range(3):
                for first in range(0, interval, piece):
                    self.step(min(piece, interval - first))
                    if tick:
                        tick(self._share_done(decay_db))
                if watch:
                    watch(self)
            energy = self.energy()
            peak = max(peak, energy)
            self.decay_db = 10 * np.log10(peak / energy)
            if self.decay_db >= decay_db and self.steps >= len(self._samples):
                return

    def _share_done(self, decay_db: float) -> float:
        """Energy falls by about as many dB in each nanosecond, from the middle of the pulse on."""
        middle = len(self._samples) / 2
        if self.steps < 2 * middle:
            return self.steps / (10 * middle)
        end = middle + (self.steps - middle) * decay_db / max(self.decay_db, 1)
        return min(self.steps / min(end, 2 * LONGEST * middle), 1.0)

    def voltages(self) -> np.ndarray:
        """[probe, step]: what the source's probes have read."""
        return np.concatenate(self._records).T

    def reflection(self, ghz: np.ndarray) -> np.ndarray:
        """The source's reflection coefficient at these frequencies."""
        signals = np.zeros((1 + len(self._wiring.watched), self.steps))
        signals[0, : len(self._samples)] = self._samples[: self.steps]
        signals[1:] = self.voltages()
        # What still rings at the end is faded out: a sudden stop would ripple the whole sweep.
        tail = max(self.steps - len(self._samples), 0) // 4
        signals[:, self.steps - tail :] *= np.cos(np.linspace(0, np.pi / 2, tail)) ** 2
        spectra = spectrum(signals, ghz * self.time_step)
        return self.source.reflection(self.mesh, ghz, spectra[0], spectra[1:])

    def pulse_phase(self, ghz: np.ndarray) -> np.ndarray:
        """Radians, at these frequencies. Each sample acts in the middle of its step."""
        cycles = ghz * self.time_step
        return np.angle(spectrum(self._samples[None], cycles)[0]) - np.pi * cycles

    def electric_field(self, axis: int) -> np.ndarray:
        """One component at every node's edge, in V/mm."""
        return self.fields[axis] / along(axis, np.append(self.mesh.widths[axis], 1))


def spectrum(signals: np.ndarray, cycles_per_step: np.ndarray) -> np.ndarray:
    """Σₙ signal[n]·exp(−j2πfn) for each row and each f.

    With n = block·m + k the exponential splits in two, and few of them need computing.
    """
    block = int(np.sqrt(signals.shape[1])) + 1
    folded = np.pad(signals, [(0, 0), (0, block**2 - signals.shape[1])]).reshape(-1, block, block)
    phase = -2j * np.pi * np.outer(np.arange(block), cycles_per_step)
    # einsum, unlike a matrix product, rounds alike on any number of threads.
    within = np.einsum("smk,kf->smf", folded, np.exp(phase).view(float)).view(complex)
    return (within * np.exp(phase * block)).sum(axis=1)
