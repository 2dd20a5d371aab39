"""Thinning: each place of a line or a lattice is on or off."""

from dataclasses import replace
from typing import Any

import numpy as np

from swarmbeam.arrays.model import Array
from swarmbeam.arrays.units import from_db
from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.masks.layouts import iterative_fft
from swarmbeam.problems.masks.layouts.gaps import owners
from swarmbeam.problems.masks.layouts.problem import Layout, LayoutProblem
from swarmbeam.problems.masks.samples import Samples
from swarmbeam.problems.masks.under_masks import Stage
from swarmbeam.problems.problem import Judged
from swarmbeam.study.study import Study
from swarmbeam.study.tables.pencil import BitsDesign, ThinningTable

WORK, MOST_COUNTED = 3e10, 12_000
"""Switches × directions × steps in a whole search; no step looks at more directions than this."""
MOST_ATTEMPTS, STAGES_A_RUN, PATIENCE = 20, 60, 2
"""An attempt ends after `PATIENCE` stages in a row that gain nothing."""
USUAL_FILLS = {True: (0.65, 0.8), False: (0.45, 0.65)}
"""Where the iterative FFT stops if no fill is given: on a line, and on a panel."""


class ThinningProblem(LayoutProblem):
    """A switch sets one place, or two that mirror each other. x has those that are not forced on.

    `auto` starts its swarm from the iterative FFT, and goes on with the tabu search of swaps.py.
    """

    bits = True
    SAVED = (*LayoutProblem.SAVED, "record", "stalls", "allowance_db", "rounds", "steps")

    def __init__(self, study: Study) -> None:
        self.table = table = study.table_as(ThinningTable)
        self.switch = owners(table.count, table.symmetric)
        """Of each place."""
        self.sizes = np.bincount(self.switch)
        self.forced = np.zeros(len(self.sizes), bool)
        if not table.on_a_panel:
            self.forced[self.switch[[0, -1]]] = True
        super().__init__(study, int((~self.forced).sum()))
        self.record, self.stalls = [True, np.inf], 0
        """Of this attempt: whether its best design is not met, and that design's shortfall."""
        self.allowance_db = 0.0
        """What the verdict has been found to see between the samples."""
        self.rounds = self.steps = 0
        self.rising = self.goal in ("gain", "eirp") and table.fill is None
        directions = (self.sample_count or 100) ** (1 if self.on_a_line else 2) / 2
        work = min(len(self.sizes), 400) * min(directions, MOST_COUNTED)
        self.budget = int(min(self.budget, WORK / work))
        self.attempts = None if self.search.evaluations else MOST_ATTEMPTS

    # The encoding.

    def owners(self) -> np.ndarray:
        return np.where(self.forced, -1, np.cumsum(~self.forced) - 1)[self.switch]

    def _strongest(self, merit: np.ndarray, count: int) -> np.ndarray:
        """The switches of most merit that make `count` places, or one less if pairs must."""
        on, single = self.forced.copy(), self.sizes < self.sizes.max()
        on[single] = count % 2  # the middle place alone can make the count odd
        order = np.argsort(-merit, kind="stable")
        order = order[~(self.forced | single)[order]]
        on[order[: max(count - self.sizes @ on, 0) // self.sizes.max()]] = True
        return on

    def switches(self, x: np.ndarray) -> np.ndarray:
        """Which are on. Where x misses the fill, the outermost go off or the innermost come on."""
        on = self.forced.copy()
        on[~self.forced] = x > 0.5
        count = self.table.count_on or int(self.sizes @ on) or self.sizes.max()
        if self.sizes @ on == count:
            return on
        radius = np.linalg.norm(self.places.centred[: len(on)], axis=1)
        return self._strongest(on - radius / (2 * radius.max()), count)

    def layout(self, x: np.ndarray) -> Layout:
        return self.places, self.switches(x)[self.switch].astype(float)

    def given(self) -> Layout:
        design = self.study.design
        bits = design.bits if isinstance(design, BitsDesign) else "1" * self.places.count
        return self.places, np.array(list(bits), float)

    def keys(self, array: Array, amplitudes: np.ndarray) -> dict[str, Any]:
        return {"bits": "".join("1" if on else "0" for on in amplitudes)}

    def breaches(self, array: Array, amplitudes: np.ndarray) -> list[str]:
        on, wanted = np.count_nonzero(amplitudes), self.table.count_on
        return (
            [] if wanted in (None, on) else [f"{on} places are on, and the fill asks for {wanted}"]
        )

    def _cost_under(self, samples: Samples) -> Objective:
        lobes = super()._cost_under(samples)
        if self.table.fill is None and not self.rising:
            return lobes

        def evaluate(points: np.ndarray, costs: np.ndarray, _: None) -> int:
            on = np.reshape([*map(self.switches, points)], (-1, len(self.sizes)))
            costs[:], used = lobes.costs(on[:, ~self.forced])
            if self.rising:  # the gain that is lost, in dB; leaving the mask must never pay
                lost = 10 * np.log10(self.places.count / (on @ self.sizes))
                costs[:] = np.where(costs > 0, 100 + costs, lost)
            return used

        return replace(lobes, evaluate=evaluate, tables=None)

    def looks_met(self, x: np.ndarray) -> bool:
        return (
            self.objective().costs(x[None])[0][0] < 100.05 if self.rising else super().looks_met(x)
        )

    # The attempts of `auto`.

    def suggested(self) -> dict[str, Any]:
        return {"particles": 8, "iterations": 3} if self.search.method == "auto" else {}

    def start(self, attempt: int, rng: np.random.Generator, count: int) -> np.ndarray:
        self.record, self.stalls = [True, np.inf], 0
        self.edges = self.first_edges(rng.uniform(1.25, 1.55))
        return np.array(self.by_iterative_fft(rng, count))

    def by_iterative_fft(self, rng: np.random.Generator, count: int) -> list[np.ndarray]:
        """So many points, each from random places of its own."""
        shape = self.places.shape
        spacing = self.reach * np.broadcast_to(self.table.spacing, len(shape))
        ceiling, points = iterative_fft.ceiling_of(self.limits(), shape, spacing), []

        def strongest(feeds: np.ndarray, count: int) -> np.ndarray:
            return self._strongest(np.bincount(self.switch, feeds) / self.sizes, count)[self.switch]

        for _ in range(count):
            fill = self.table.fill or rng.uniform(*USUAL_FILLS[self.on_a_line])
            on = (rng.random(len(self.sizes)) < 0.9)[self.switch].reshape(shape)
            wanted = max(round(fill * self.places.count), 1)
            on = iterative_fft.thin(on, wanted, ceiling, rng.uniform(3, 8), strongest)
            points.append(on.ravel()[: len(self.sizes)][~self.forced].astype(float))
            self.rounds += iterative_fft.ROUNDS
        return points

    def polish(self, judged: Judged, stage: int, budget: int) -> Stage:
        from swarmbeam.problems.masks.layouts import swaps

        rank = [not judged.met, float(judged.shortfall)]
        gained = (rank[0], rank[1] + 1e-6) < tuple(self.record)
        self.record, self.stalls = (rank, 0) if gained else (self.record, self.stalls + 1)
        if stage:
            self.move_edges(judged)
        limits = self.limits().folded()
        if self.stalls >= PATIENCE or not len(limits.u):
            return None, 0
        if self.has_mask and not judged.met and self.looks_met(judged.x):
            self.allowance_db, self.stalls = self.allowance_db + judged.shortfall, 0
        x, y = np.ascontiguousarray(self.array.centred[: len(self.sizes), :2].T, np.float32)
        sizes = self.sizes.astype(np.float32)
        switches = swaps.Switches(x, y, sizes, self.forced, self.table.symmetric)
        table = np.pad(np.array(limits[1:], np.float32), [(0, 2), (0, 0)])
        mode = swaps.RISING if self.rising else swaps.FIXED if self.table.fill else swaps.FREE
        pressed = self.has_mask and (self.rising or self.stops_when_met)
        enough = float(from_db(-self.allowance_db)) if pressed else 0.0
        length = max(min(self.budget // STAGES_A_RUN, 10 * len(self.sizes)), len(self.sizes) // 8)
        rng = np.random.default_rng([self.search.seed, self.steps])
        draws = rng.integers(2**30, size=min(length, budget))
        stride = max(self.per_lobe // 8, 1) if self.on_a_line else self.per_lobe // 3
        on, used = swaps.search(
            switches, self.switches(judged.x), table, stride, mode, enough, draws
        )
        self.steps += used
        return on[~self.forced].astype(float), used

    def report(self, x: np.ndarray) -> dict[str, Any]:
        return super().report(x) | {
            "other_work": {"FFT_rounds": self.rounds} if self.rounds else {}
        }

    def advice(self) -> list[str]:
        if np.max(self.table.spacing) * self.reach >= 1:
            return [
                "Every layout on these places has a grating lobe. Make the spacing less than "
                f"{1 / self.reach:.2f} wavelengths, or let the elements move, with [aperiodic]."
            ]
        return ["Side lobes fall by about 3 dB for twice the places, and with a wider beam."]
