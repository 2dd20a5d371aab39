"""The dual-band E-shaped patch: Jin and Rahmat-Samii's section 4."""

from collections.abc import Sequence
from itertools import product
from math import ceil
from typing import Any

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.problems.fullwave.models.e_patch import POINTS, PatchModel, Shape, dips, sweep
from swarmbeam.problems.fullwave.problem import FullWaveProblem, decibels, s11_curves
from swarmbeam.problems.problem import Judged
from swarmbeam.study.study import Study
from swarmbeam.study.tables.fullwave import EPatchDesign, EPatchTable

OFFSET_DB = 50
"""Equation (6) adds this, to keep the cost positive."""
SIDES = 0.18, 0.58
"""Equation (7)'s 30 to 96 mm, in wavelengths of its lowest band."""
SURE_BY_DB = 3
"""The coarse mesh must promise this much more than the goal before the fine one is asked."""


class EPatchProblem(FullWaveProblem):
    """The variables are a `Shape`. Its edges are moved to a lattice about λ/150 apart, or the
    mesh's own if that is finer: no workshop cuts closer, and near-alike designs share one answer.
    """

    budget = 5000

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.table = table = study.table_as(EPatchTable)
        self.pitch = table.cell_mm / ceil(table.cell_mm / (table.longest_mm / 150))
        self.coarse_mm = max(table.cell_mm, float(f"{table.shortest_mm / 31:.2g}"))
        self._imitates = study.search.method == "auto" and self.coarse_mm > table.cell_mm
        length, width = np.minimum(SIDES[1] * table.longest_mm, 0.96 * np.array(table.ground_mm))
        least = SIDES[0] * table.longest_mm
        # Equation (7), less the slots that equation (8) rules out for every width.
        self.lower = np.array([least, least, 0, 0, 0, -length / 2])
        self.upper = np.array([length, width, length, width / 2, width / 2, length / 2])
        for key, ends in table.ranges or ():
            if ends:
                index = Shape._fields.index(key)
                self.lower[index], self.upper[index] = ends

    def shape(self, x: np.ndarray) -> Shape:
        return Shape.from_edges(np.round(Shape(*x).edges() / self.pitch) * self.pitch)

    def allowed(self, x: np.ndarray) -> bool:
        """On the coarse mesh, also no strip of metal that is too thin for it to imitate."""
        end, side, root, inner, outer, _ = self.shape(x).edges()
        thinnest = min(root + end, 2 * inner, side - outer)
        least = 0.75 * self.coarse_mm if self._imitates else 0.0
        return self._is_an_e(x) and thinnest >= least

    def _is_an_e(self, x: np.ndarray) -> bool:
        return self.shape(x).fault(self.table.ground_mm) is None

    def sweeps(self, shapes: Sequence[Shape], coarse: bool = False) -> list[np.ndarray]:
        """Complex S11 of each shape: POINTS across the sweep, and then one for each band."""
        cell = self.coarse_mm if coarse else self.table.cell_mm
        return self.simulate(sweep, [PatchModel(self.table, shape, cell) for shape in shapes])

    def _in_bands(self, points: Any, coarse: bool) -> np.ndarray:
        """[point, band]"""
        sweeps = self.sweeps([self.shape(x) for x in points], coarse)
        return np.reshape([s11[POINTS:] for s11 in sweeps], (-1, len(self.table.bands_ghz)))

    def costs(self, points: np.ndarray) -> Sequence[float]:
        return minimax(self._in_bands(points, self._imitates)).tolist()

    def target(self) -> float:
        return OFFSET_DB + self.table.s11_db - (SURE_BY_DB if self._imitates else 0)

    def suggested(self) -> dict[str, Any]:
        swarm = {"update": "synchronous", "wall": "invisible"}
        if self.search.method == "auto":
            return swarm | {"particles": 30, "iterations": 20, "max_velocity": 0.2}
        return swarm | {"particles": 10} | ({} if self.search.evaluations else {"iterations": 100})

    def start(self, attempt: int, rng: np.random.Generator, count: int) -> np.ndarray:
        """Random shapes that are E's. Nine in ten points of the box are not."""
        points = rng.uniform(self.lower, self.upper, (50 * count, len(self.lower)))
        return points[np.argsort([not self.allowed(x) for x in points], kind="stable")[:count]]

    def looks_met(self, x: np.ndarray) -> bool:
        return self.allowed(x) and self.costs(x[None])[0] <= self.target()

    def judge(self, x: np.ndarray) -> Judged:
        cost = float(minimax(self._in_bands([x], False))[0]) if self._is_an_e(x) else np.inf
        return Judged(x, cost <= OFFSET_DB + self.table.s11_db, cost)

    def polish(self, judged: Judged, stage: int, budget: int) -> tuple[np.ndarray | None, int]:
        """Space mapping: the coarse mesh errs alike for like shapes. So measure its error here,
        search nearby with that taken off, and give the fine mesh only the few best finds.
        """
        if not self._is_an_e(judged.x):
            return None, 0
        here = self.shape(judged.x)
        coarse, fine = (self._in_bands([here], mesh)[0] for mesh in (True, False))
        seen = {here: fine}
        for _ in range(4):
            centre = min(seen, key=lambda shape: minimax(seen[shape]))
            for propose in (self._neighbours, self._leaps):
                new = [s for s in propose(centre, seen) if s not in seen]
                new = new[: max(budget - len(seen) - 1, 0)]
                seen |= zip(new, self._in_bands(new, True) + fine - coarse, strict=True)
            if minimax(seen[centre]) <= minimax(np.array(list(seen.values()))).min():
                break
        used, promised = len(seen) - 1, {shape: minimax(s11) for shape, s11 in seen.items()}
        # A gain that is small beside the distance to the goal means a poor local minimum.
        wanted = judged.shortfall - (judged.shortfall - OFFSET_DB - self.table.s11_db) / 5
        finds = sorted((s for s in seen if promised[s] < wanted), key=promised.__getitem__)
        for first in range(0, 6, 2):
            pair = finds[first : first + 2][: budget - used]
            costs, used = minimax(self._in_bands(pair, False)), used + len(pair)
            if len(pair) and costs.min() < judged.shortfall:
                self.made += used
                return np.array(pair[costs.argmin()]), used
        self.made += used
        return None, used

    def _neighbours(self, centre: Shape, seen: dict[Shape, np.ndarray]) -> list[Shape]:
        """One step of one edge, each way."""
        return self._moved(centre, np.vstack([np.eye(6), -np.eye(6)]))

    def _leaps(self, centre: Shape, seen: dict[Shape, np.ndarray]) -> list[Shape]:
        """The best moves of all the edges at once, if S11 went on as it does close by."""
        steps = (np.array([shape.edges() for shape in seen]) - centre.edges()) / self.pitch
        close = np.abs(steps).sum(axis=1) < 1.5
        changes = np.array(list(seen.values())) - seen[centre]
        slopes = np.linalg.lstsq(steps[close], changes[close])[0]
        moves = np.array(list(product(range(-2, 3), repeat=6)))
        # Long moves are trusted less.
        worst = np.abs(seen[centre] + moves @ slopes).max(axis=1) + 0.003 * (moves**2).sum(axis=1)
        return self._moved(centre, moves[worst.round(6).argsort(kind="stable")[:200]])[:8]

    def _moved(self, centre: Shape, moves: np.ndarray) -> list[Shape]:
        shapes = (Shape.from_edges(centre.edges() + self.pitch * move) for move in moves)
        # The lattice may already have moved a size this far out of the box.
        lower, upper = self.lower - self.pitch, self.upper + self.pitch
        inside = (shape for shape in shapes if ((lower <= shape) & (shape <= upper)).all())
        return [shape for shape in inside if shape.fault(self.table.ground_mm) is None]

    def report(self, x: np.ndarray) -> dict[str, Any]:
        shape = self.shape(x)
        if fault := shape.fault(self.table.ground_mm):
            metrics = {"resonances_ghz": [], "s11_db": [None] * len(self.table.bands_ghz)}
            return {"met": False, "misses": [fault], "design": shape._asdict(), "metrics": metrics}
        return self.describe(shape)

    def analyze(self) -> dict[str, Any]:
        return self.describe(Shape(**self.study.design_as(EPatchDesign).model_dump()))

    def describe(self, shape: Shape, coarse: bool = False) -> dict[str, Any]:
        """The report of exactly this shape, on the lattice or not."""
        table = self.table
        if fault := shape.fault(table.ground_mm):
            raise InputError(f"design: {fault}")
        (s11,) = self.sweeps([shape], coarse)
        ghz, levels = PatchModel(table, shape, table.cell_mm).frequencies()[:POINTS], decibels(s11)
        resonances = dips(ghz, levels[:POINTS], len(table.bands_ghz))
        misses = [
            f"S11 at {band:g} GHz is {level:.2f} dB, above the {table.s11_db:g} dB wanted"
            for band, level in zip(table.bands_ghz, levels[POINTS:], strict=True)
            if level > table.s11_db
        ]
        return {
            "met": not misses,
            "misses": misses,
            "design": shape._asdict(),
            "metrics": {"resonances_ghz": resonances, "s11_db": levels[POINTS:]},
            "curves": s11_curves(ghz, s11[:POINTS]),
        }

    def advice(self) -> list[str]:
        return ["A patch's bandwidth grows with its height: try a larger e_patch.height_mm."]


def minimax(s11: np.ndarray) -> np.ndarray:
    """Equation (6): the worst band decides. The bands are the last axis."""
    return OFFSET_DB + decibels(s11).max(axis=-1)
