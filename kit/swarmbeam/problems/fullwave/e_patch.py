"""The dual-band E-shaped patch: Jin and Rahmat-Samii's section 4."""

from collections.abc import Iterable, Sequence
from math import ceil
from typing import Any

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.problems.fullwave.descent import Steps
from swarmbeam.problems.fullwave.models.e_patch import (
    POINTS,
    PatchModel,
    Shape,
    dips,
    far_field_in,
    radiate,
    sweep,
)
from swarmbeam.problems.fullwave.patch_pattern import describe_pattern
from swarmbeam.problems.fullwave.problem import decibels, s11_curves
from swarmbeam.problems.fullwave.space_mapping import Model, SpaceMappedProblem
from swarmbeam.study.study import Study
from swarmbeam.study.tables.fullwave import EPatchDesign, EPatchTable

SIDES = 0.18, 0.58
"""Equation (7)'s 30 to 96 mm, in wavelengths of its lowest band."""


class EPatchProblem(SpaceMappedProblem):
    """The variables are a `Shape`. Its edges are moved to a lattice about λ/150 apart, or the
    mesh's own if that is finer: no workshop cuts closer, and near-alike designs share one answer.
    """

    budget = 5000
    sizes = len(Shape._fields)

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.table = table = study.table_as(EPatchTable)
        self.goal_db = table.s11_db
        self.pitch = table.cell_mm / ceil(table.cell_mm / (table.longest_mm / 150))
        coarse = float(f"{table.shortest_mm / 31:.2g}")
        self.cells_mm: dict[Model, float] = {
            "rough": max(table.cell_mm, 2 * coarse),
            "coarse": max(table.cell_mm, coarse),
            "fine": table.cell_mm,
        }
        self.always_fine = coarse <= table.cell_mm
        self._imitates = self.auto and not self.always_fine
        self._least_strip_mm = 0.75 * coarse if self._imitates else 0.0
        self.rough_stride = self.coarse_stride = max(round(coarse / 2 / self.pitch), 1)
        length, width = np.minimum(SIDES[1] * table.longest_mm, 0.96 * np.array(table.ground_mm))
        least = SIDES[0] * table.longest_mm
        # Equation (7), less the slots that equation (8) rules out for every width.
        self.lower = np.array([least, least, 0, 0, 0, -length / 2])
        self.upper = np.array([length, width, length, width / 2, width / 2, length / 2])
        for key, ends in table.ranges or ():
            if ends:
                index = Shape._fields.index(key)
                self.lower[index], self.upper[index] = ends

    def steps(self, x: np.ndarray) -> Steps:
        return tuple(round(edge / self.pitch) for edge in Shape(*x).edges())

    def point(self, steps: Steps) -> np.ndarray:
        return np.array(Shape.from_edges(self.pitch * np.array(steps)))

    def shape(self, x: np.ndarray) -> Shape:
        return Shape.from_edges(self.pitch * np.array(self.steps(x)))

    def allowed(self, x: np.ndarray) -> bool:
        """On the coarse mesh, also no strip of metal that is too thin for it to imitate."""
        shape = self.shape(x)
        end, side, root, inner, outer, _ = shape.edges()
        thinnest = min(root + end, 2 * inner, side - outer)
        return shape.fault(self.table.ground_mm) is None and thinnest >= self._least_strip_mm

    def fits(self, steps: Steps) -> bool:
        x = self.point(steps)
        # The lattice may already have moved a size this far out of the box.
        inside = (self.lower - self.pitch <= x) & (x <= self.upper + self.pitch)
        return bool(inside.all()) and self.allowed(x)

    def echoes(self, points: Sequence[np.ndarray], model: Model) -> np.ndarray:
        """S11 in each band."""
        bands, sweeps = len(self.table.bands_ghz), self._sweeps(map(self.shape, points), model)
        return np.reshape([s11[POINTS:] for s11 in sweeps], (-1, bands))

    def _sweeps(self, shapes: Iterable[Shape], model: Model) -> list[np.ndarray]:
        """Complex S11 of each shape: POINTS across the sweep, and then one for each band."""
        # Few designs of `auto` reach the fine mesh, and one of them will need its pattern.
        work = radiate if model == "fine" and self._imitates else sweep
        patches = [PatchModel(self.table, shape, self.cells_mm[model]) for shape in shapes]
        count = POINTS + len(self.table.bands_ghz)
        return [answer[:count] for answer in self.simulate(work, patches)]

    def verdict(self, x: np.ndarray) -> bool:
        return bool(self.describe(self.shape(x))["met"])

    def suggested(self) -> dict[str, Any]:
        swarm = {"update": "synchronous", "wall": "invisible"}
        if self.auto:
            return swarm | {"particles": 30, "iterations": 2, "max_velocity": 0.2}
        return swarm | {"particles": 10} | ({} if self.search.evaluations else {"iterations": 100})

    def guesses(self, rng: np.random.Generator, count: int) -> np.ndarray:
        """What is known of any patch: with its fringes it is about half a wavelength long in the
        highest band, and it is fed towards an edge. Every third attempt assumes nothing.
        """
        points = rng.uniform(self.lower, self.upper, (count, self.sizes))
        if self.attempt % 3 == 2:
            return points
        fringes = self.table.height_mm * rng.uniform(0.5, 1, count)
        length = self.table.shortest_mm * rng.uniform(0.45, 0.55, count) - fringes
        known = {
            "length_mm": length,
            "slot_length_mm": length * rng.uniform(0.4, 0.95, count),
            "feed_mm": length / 2 * rng.uniform(0.3, 1, count),
        }
        for key, sizes in known.items():
            index = Shape._fields.index(key)
            in_range = (self.lower[index] <= sizes) & (sizes <= self.upper[index])
            points[in_range, index] = sizes[in_range]
        return points

    def report(self, x: np.ndarray) -> dict[str, Any]:
        shape = self.shape(x)
        if fault := shape.fault(self.table.ground_mm):
            metrics = {"resonances_ghz": [], "s11_db": [None] * len(self.table.bands_ghz)}
            return {"met": False, "misses": [fault], "design": shape._asdict(), "metrics": metrics}
        return self.describe(shape)

    def final_report(self, x: np.ndarray) -> dict[str, Any]:
        shape = self.shape(x)
        return self.report(x) if shape.fault(self.table.ground_mm) else self._with_pattern(shape)

    def analyze(self) -> dict[str, Any]:
        return self._with_pattern(Shape(**self.study.design_as(EPatchDesign).model_dump()))

    def radiation(self, shape: Shape) -> tuple[np.ndarray, np.ndarray]:
        """On the study's mesh: a sweep as in `_sweeps`, and the field as in `far_field_in`."""
        self._refuse_if_faulty(shape)
        (answer,) = self.simulate(radiate, [PatchModel(self.table, shape, self.table.cell_mm)])
        bands = len(self.table.bands_ghz)
        return answer[: POINTS + bands], far_field_in(answer, bands)

    def _with_pattern(self, shape: Shape) -> dict[str, Any]:
        s11, field = self.radiation(shape)
        report = self._match(shape, s11)
        for key, more in describe_pattern(field, s11[POINTS:]).items():
            report[key] |= more
        return report

    def describe(self, shape: Shape, coarse: bool = False) -> dict[str, Any]:
        """The match of exactly this shape, on the lattice or not."""
        self._refuse_if_faulty(shape)
        return self._match(shape, self._sweeps([shape], "coarse" if coarse else "fine")[0])

    def _refuse_if_faulty(self, shape: Shape) -> None:
        if fault := shape.fault(self.table.ground_mm):
            raise InputError(f"design: {fault}")

    def _match(self, shape: Shape, s11: np.ndarray) -> dict[str, Any]:
        table = self.table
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
        if self._imitates and not self.made:
            return [
                f"No shape that was tried is an E with strips of {self._least_strip_mm:.2g} mm or "
                "more, which auto's coarse mesh needs. Widen e_patch.ranges, or use method pso-jin."
            ]
        return ["A patch's bandwidth grows with its height: try a larger e_patch.height_mm."]
