"""Equal elements that move: along a line (Jin's section 6), or anywhere on a panel."""

from abc import abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from swarmbeam.arrays.directions import Directions, in_front
from swarmbeam.arrays.flat import FlatArray
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.model import Array
from swarmbeam.optimize.local import descend, one_thread
from swarmbeam.problems.masks.layouts.gaps import Gaps
from swarmbeam.problems.masks.layouts.problem import Layout, LayoutProblem
from swarmbeam.problems.masks.layouts.scatter import Scatter, overlap
from swarmbeam.problems.masks.layouts.slide import soft_worst
from swarmbeam.problems.masks.under_masks import Stage
from swarmbeam.problems.problem import Judged
from swarmbeam.study.study import Study
from swarmbeam.study.tables.pencil import AperiodicTable, SpacingsDesign

POWERS = (3, 10, 60, 2000)
"""Of `soft_worst`, stage by stage."""
PER_LOBE = (6, 6, 12, 32)
HOPELESS_DB = (np.inf, np.inf, 3.0, 0.5)
"""Before each, how far behind the best design an attempt may be and still catch up."""
MOST_STAGES, MOST_ATTEMPTS, FRESH_STARTS, EVALUATIONS_A_STAGE = 9, 60, 6, 250
STIFFNESS = 100.0
SLACK = 1e-9
"""Wavelengths, for rounding."""

Cost = Callable[[Array], tuple[float, np.ndarray]]


class PositionsProblem(LayoutProblem):
    """`auto` slides the elements downhill: from random layouts, and by turns from the best so far
    with an element or two taken out and put back elsewhere.
    """

    SAVED = (*LayoutProblem.SAVED, "record", "record_cost")

    def __init__(self, study: Study, variables: int, most_evaluations: float) -> None:
        super().__init__(study, variables)
        self.table = study.table_as(AperiodicTable)
        self.record: np.ndarray | None = None
        self.record_cost = np.inf
        self.attempts = None if self.search.evaluations else MOST_ATTEMPTS
        if self.search.method == "auto" or not self.on_a_line:
            self.budget = int(np.clip(most_evaluations, 1500, self.budget))

    @abstractmethod
    def _guess(self, rng: np.random.Generator) -> np.ndarray:
        """A random point, denser towards the middle, as a taper would be."""

    @abstractmethod
    def _nearest(self, positions: np.ndarray) -> np.ndarray:
        """A point with about these positions, [element, xy]."""

    @abstractmethod
    def _slide(self, cost: Cost, x: np.ndarray, budget: int) -> tuple[np.ndarray, int]: ...

    def suggested(self) -> dict[str, Any]:
        return {"particles": 4, "iterations": 1} if self.search.method == "auto" else {}

    def start(self, attempt: int, rng: np.random.Generator, count: int) -> np.ndarray:
        self.edges = self.first_edges(rng.uniform(1.1, 1.6))
        if self.record is None or attempt < FRESH_STARTS or attempt % 2:
            return np.array([self._guess(rng) for _ in range(count)])
        positions = self.layout(self.record)[0].positions[:, :2].copy()
        moved = rng.integers(len(positions), size=rng.integers(1, 3))
        positions[moved] = self.table.size * rng.uniform(-0.5, 0.5, (len(moved), 2))
        return np.tile(self._nearest(positions), (count, 1))

    def polish(self, judged: Judged, stage: int, budget: int) -> Stage:
        cost, level = self.cost_of(judged), min(stage, len(POWERS) - 1)
        if cost < self.record_cost:
            self.record, self.record_cost = judged.x, cost
        # A beam that is still too wide costs much, and the next stage will narrow it.
        hopeless = cost > self.record_cost + HOPELESS_DB[level] and not self.goals.null_width_deg
        moved = stage > 0 and self.move_edges(judged)
        limits, aim, directions = self.limits(), self.aim, self.samples.response.directions
        settled = stage >= (MOST_STAGES if moved and self.goals.null_width_deg else len(POWERS))
        if hopeless or settled or not len(limits.u):
            return None, 0
        if self.on_a_line:  # half of the directions will do, and at first far fewer
            limits, aim = limits.along_a_line(max(self.per_lobe // PER_LOBE[level], 1)), np.zeros(3)
            directions = Directions(in_front(limits.u))

        def worst(array: Array) -> tuple[float, np.ndarray]:
            self.tick()
            seen = self.enlarged(array)
            value, slopes = soft_worst(seen, aim, directions, limits, POWERS[level])
            return value, self.reach * slopes

        return self._slide(worst, judged.x, min(budget, EVALUATIONS_A_STAGE))

    def breaches(self, array: Array, amplitudes: np.ndarray) -> list[str]:
        table, found = self.table, []
        if overlap(array.positions[:, :2], table.min_spacing - SLACK)[0]:
            found.append(f"a gap is below {table.min_spacing:g} wavelengths")
        if (array.size[:2] > table.size + SLACK).any():
            sides = " × ".join(f"{side:g}" for side in table.size if side)
            found.append(
                f"the array is {'longer' if self.on_a_line else 'larger'} than {sides} wavelengths"
            )
        return found

    def advice(self) -> list[str]:
        return ["More elements, a smaller min_spacing or a wider beam would lower the side lobes."]


class GapsProblem(PositionsProblem):
    """On a line, the variables are those of `Gaps`."""

    gaps: Gaps

    def __init__(self, study: Study) -> None:
        table = study.table_as(AperiodicTable)
        self.gaps = Gaps(table)
        work = table.elements * max(table.size[0], 8) * table.reach
        super().__init__(study, len(self.gaps.shares), most_evaluations=6e6 / work)
        if self.search.method == "auto":  # the swarms' box rules out one very wide gap
            self.upper = 1 / np.sqrt(self.gaps.shares)

    def _at(self, x: np.ndarray) -> Layout:
        return Line(x, self.places.element), np.ones(len(x))

    def layout(self, x: np.ndarray) -> Layout:
        return self._at(self.gaps.positions(x))

    def given(self) -> Layout:
        design = self.study.design
        if not (isinstance(design, SpacingsDesign) and design.spacings):
            return self._at(self.places.x)
        x = np.cumsum([0, *design.spacings])
        return self._at(x - x[-1] / 2)

    def keys(self, array: Array, amplitudes: np.ndarray) -> dict[str, Any]:
        return {"spacings": np.diff(array.x)}

    def _guess(self, rng: np.random.Generator) -> np.ndarray:
        outwards = np.abs(np.linspace(-1, 1, self.places.count - 1))
        gaps = 1 + rng.uniform(0, 4) * outwards ** rng.uniform(1, 4)
        gaps *= rng.lognormal(0, rng.uniform(0.1, 0.5), len(gaps))
        length = self.table.size[0] - rng.uniform(0, 0.3) * self.gaps.spare
        return self.gaps.nearest(np.r_[0, gaps.cumsum() * length / gaps.sum()])

    def _nearest(self, positions: np.ndarray) -> np.ndarray:
        return self.gaps.nearest(np.sort(positions[:, 0]))

    def _slide(self, cost: Cost, x: np.ndarray, budget: int) -> tuple[np.ndarray, int]:
        """SLSQP, since the aperture is a linear limit on the gaps."""
        from scipy.optimize import minimize

        gaps, used = self.gaps, 0
        scale = 30 * np.maximum(gaps.widest, 1e-6)  # so that a first step is a small part of a lobe
        best, lowest = gaps.widenings(x), np.inf

        def counted(z: np.ndarray) -> tuple[float, np.ndarray]:
            nonlocal used, best, lowest
            if used >= budget:
                raise StopIteration
            widenings = gaps.widenings(np.sqrt(np.maximum(z / scale, 0)))
            value, slopes = cost(self._at(gaps.closest + z / scale @ gaps.shifts)[0])
            used += 1
            if value < lowest and np.allclose(widenings, z / scale, atol=1e-6):
                best, lowest = widenings, value
            return value, gaps.shifts @ slopes[:, 0] / scale

        shares = gaps.shares / scale
        fits = {"type": "ineq", "fun": lambda z: 1 - shares @ z, "jac": lambda z: -shares}
        bounds, options = [(0, None)] * len(x), {"maxiter": 100, "ftol": 1e-5}
        with one_thread(), suppress(StopIteration):
            minimize(
                counted,
                best * scale,
                jac=True,
                method="SLSQP",
                bounds=bounds,
                constraints=fits,
                options=options,
            )
        return np.sqrt(best), used


class ScatterProblem(PositionsProblem):
    """On a panel, the variables are those of `Scatter`."""

    def __init__(self, study: Study) -> None:
        table = study.table_as(AperiodicTable)
        self.scatter = Scatter(table)
        side = max(table.size.max() * table.reach, 4)
        super().__init__(study, 2 * table.elements, 2e7 / (side**2 * (table.elements + 60)))

    def _at(self, positions: np.ndarray) -> Layout:
        array = FlatArray(np.pad(positions, [(0, 0), (0, 1)]), self.places.element)
        return array, np.ones(array.count)

    def layout(self, x: np.ndarray) -> Layout:
        return self._at(self.scatter.positions(x))

    def given(self) -> Layout:
        design = self.study.design
        if isinstance(design, SpacingsDesign) and design.positions:
            return self._at(np.array(design.positions))
        return self._at(self.places.positions[:, :2])

    def keys(self, array: Array, amplitudes: np.ndarray) -> dict[str, Any]:
        return {"positions": array.positions[:, :2]}

    def _guess(self, rng: np.random.Generator) -> np.ndarray:
        """A sunflower's spiral, which has no rows to make grating lobes."""
        number = np.arange(self.places.count)
        radius = ((number + 0.5) / len(number)) ** rng.uniform(0.5, 0.9) * rng.uniform(0.4, 0.6)
        turn = number * np.pi * (3 - np.sqrt(5)) + rng.uniform(0, 2 * np.pi)
        spiral = radius[:, None] * np.column_stack([np.cos(turn), np.sin(turn)])
        return self._nearest(self.table.size * spiral + rng.normal(0, 0.05, spiral.shape))

    def _nearest(self, positions: np.ndarray) -> np.ndarray:
        return self.scatter.point(self.scatter.positions(self.scatter.point(positions)))

    def _slide(self, cost: Cost, x: np.ndarray, budget: int) -> tuple[np.ndarray, int]:
        """L-BFGS, with a spring between any two elements that come too close."""

        def with_springs(z: np.ndarray) -> tuple[float, np.ndarray]:
            positions = z.reshape(-1, 2) / 10
            value, slopes = cost(self._at(positions)[0])
            energy, pushes = overlap(positions, self.table.min_spacing + 0.003)
            return value + STIFFNESS * energy, (slopes - STIFFNESS * pushes).ravel() / 10

        most = 10 * np.tile(self.table.size / 2, self.places.count)
        start = 10 * self.scatter.positions(x).ravel()
        best, used = descend(with_springs, start, (-most, most), budget, good_enough=-np.inf)
        return self._nearest(best.reshape(-1, 2) / 10), used
