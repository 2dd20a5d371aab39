"""The constrained polish of a dipole array: the most gain that the limits allow, by SLSQP.

One more variable, the slack, loosens every limit at a high price. So there is always a feasible
point, and where the limits cannot be met the polish ends at the design that misses them least.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from swarmbeam.optimize.local import one_thread
from swarmbeam.problems.wires.layout import Layout
from swarmbeam.solvers.mom import Driven, compiled, reflection
from swarmbeam.solvers.mom.slopes import Slopes

PRICE = 100.0
"""The dB of gain that it takes to pay for doubling a side lobe's field or a reflection."""
SPARE_DB, SPARE_SWR = 0.02, 0.01
"""How far inside the limits the polish aims, so that another solver finds them met too. The
second is a share of the SWR's limit."""
PER_SECTOR = 8


class Spent(Exception):
    """The budget has run out."""


class Sample(NamedTuple):
    z: np.ndarray
    driven: Driven
    cosines: np.ndarray
    """The wanted direction, and then the worst of each sector."""
    gain_dbi: float
    loads: np.ndarray
    """Each sector's field and each feed's reflection, as a share of its limit."""


class Polish:
    """The side lobes are watched in fixed sectors, half a lobe wide, so that each constraint keeps
    its meaning while the lobes move.
    """

    def __init__(self, layout: Layout, x: np.ndarray, modes: int, tick: Callable[[], None]) -> None:
        self.layout, self.modes, self.tick, table = layout, modes, tick, layout.table
        self.best, self.cost, self.used, self.budget = x, np.inf, 0, 0
        self.field_limit = 10 ** ((table.sidelobe_db - SPARE_DB) / 20)
        swr = max(table.max_swr * (1 - SPARE_SWR), (table.max_swr + 1) / 2)
        self.reflection_limit = (swr - 1) / (swr + 1)

        sectors = int(4 * (layout.unpack(x[None])[1][0, -1] + 2))
        self.grid = np.linspace(-1, 1, sectors * PER_SECTOR + 2)
        self.sectors = np.arange(1, len(self.grid) - 1).reshape(sectors, -1)

        # SLSQP's first steps assume unit curvature; these units come near to it.
        self.unit = np.full(len(x), 0.1)
        self.unit[0], self.unit[layout.offsets] = 0.01, 0.6
        self._sample: Sample | None = None
        self._slopes: tuple[np.ndarray, np.ndarray] | None = None

    def run(self, iterations: int, budget: int) -> np.ndarray:
        """The best point found. `cost` and `used` then hold its cost and the evaluations made."""
        from scipy.optimize import Bounds, minimize

        layout, unit, self.budget = self.layout, self.unit, budget
        limits = {
            "type": "ineq",
            "fun": lambda v: 1 + v[-1] - self.sample(v[:-1]).loads,
            "jac": lambda v: np.pad(-self.slopes(v[:-1])[1], [(0, 0), (0, 1)], constant_values=1),
        }
        with one_thread(), suppress(Spent):
            start = self.best / unit
            minimize(
                lambda v: PRICE * v[-1] - self.sample(v[:-1]).gain_dbi,
                np.append(start, max(self.sample(start).loads.max() - 1, 0)),
                jac=lambda v: np.append(-self.slopes(v[:-1])[0], PRICE),
                method="SLSQP",
                bounds=Bounds(
                    np.append(layout.lower / unit, 0), np.append(layout.upper / unit, 1e6)
                ),
                constraints=limits,
                options={"maxiter": iterations, "ftol": 1e-4},
            )
        return self.best

    def sample(self, z: np.ndarray) -> Sample:
        if self._sample and np.array_equal(z, self._sample.z):
            return self._sample
        if self.used >= self.budget or not np.isfinite(z).all():
            raise Spent
        self.tick()
        self.used += 1
        layout = self.layout
        x = np.clip(z * self.unit, layout.lower, layout.upper)
        driven = layout.drive(layout.design(x), self.modes)
        cosines, heights = self._worst_of_sectors(driven)
        aimed = compiled().gains(*driven.radiators, layout.aim, 0.0, 1)[0]
        mismatch = np.abs(reflection(driven.impedances, layout.table.feed_ohms))
        loads = np.r_[np.sqrt(heights / aimed) / self.field_limit, mismatch / self.reflection_limit]
        self._sample = Sample(
            z.copy(), driven, np.append(layout.aim, cosines), 10 * np.log10(aimed), loads
        )
        self._slopes = None
        if (cost := PRICE * max(loads.max() - 1, 0) - self._sample.gain_dbi) < self.cost:
            self.best, self.cost = x, float(cost)
        return self._sample

    def _worst_of_sectors(self, driven: Driven) -> tuple[np.ndarray, np.ndarray]:
        """The cos θ and the gain of each sector's highest point outside the beam."""
        wires, grid, stride = driven.dipoles, self.grid, self.grid[1] - self.grid[0]
        gain = compiled().gains(*driven.radiators, -1.0, stride, len(grid))
        # Whatever the taper, the first null is near 0.33 / spread and the first lobe near 0.42.
        spread = np.sqrt(wires.centres.var() + wires.length**2 / 20)
        outside = np.abs(grid - self.layout.aim) > 0.35 / spread
        worst = self.sectors[:, 0] + (gain * outside)[self.sectors].argmax(axis=1)
        before, here, after = gain[worst - 1], gain[worst], gain[worst + 1]
        bend = np.where(here > np.maximum(before, after), 2 * here - before - after, np.inf)
        shift = (after - before) / (2 * bend)  # to the top of a parabola, where there is a peak
        return grid[worst] + shift * stride, (here + (after - before) * shift / 4) * outside[worst]

    def slopes(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Those of the gain in dB [variable], and of the loads [limit, variable]."""
        sample, table = self.sample(z), self.layout.table
        if self._slopes is None:
            slopes, ohms = Slopes(sample.driven, table.drive), sample.driven.impedances
            gains = slopes.log_gains(sample.cosines)
            log_reflection = 2 * table.feed_ohms / (ohms**2 - table.feed_ohms**2)
            logs = np.r_[
                (gains[1:] - gains[0]) / 2, (log_reflection[:, None] * slopes.impedances).real
            ]
            chain = self.layout.matrix * self.unit
            self._slopes = 10 / np.log(10) * gains[0] @ chain, sample.loads[:, None] * logs @ chain
        return self._slopes
