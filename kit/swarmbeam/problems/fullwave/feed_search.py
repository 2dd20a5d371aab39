"""The search for a surface-wave antenna's dipole and feed, which the paper leaves open."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.fullwave import surface_wave
from swarmbeam.problems.fullwave.descent import Steps
from swarmbeam.problems.fullwave.ground_plane_report import check_bits, describe, describe_cell
from swarmbeam.problems.fullwave.models.surface_wave import DipoleModel
from swarmbeam.problems.fullwave.space_mapping import Model, SpaceMappedProblem
from swarmbeam.solvers.fdtd.mesh import LIGHT
from swarmbeam.study.study import Study
from swarmbeam.study.tables.fullwave import AntennaGoal, GroundPlaneDesign, GroundPlaneTable

SMALL_GROUND = 0.8
"""Wavelengths along a side of the cheaper models' ground. The match is settled near the dipole."""
WHERE = "ground_plane.antenna.search"


class FeedProblem(SpaceMappedProblem):
    """The variables are the dipole's length, width and height, and the number of its feed.

    The cost sees the match and the null. The beams are set by the rim of the whole ground, so only
    the verdict sees those.
    """

    budget = 600
    sizes = 3

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.table = table = study.table_as(GroundPlaneTable)
        assert table.antenna
        assert table.antenna.search
        self.antenna, self.asked = table.antenna, table.antenna.search
        self.goal = table.antenna.goal or AntennaGoal()
        self.goal_db = self.goal.s11_db
        self.attempts, self.rough_stride = 2 * len(self.asked.feeds), table.cells_per_pixel
        check_bits(table, self.asked.bits, f"{WHERE}.bits")
        self.wavelength = wavelength = LIGHT / self._phase90(table)
        self.cell_mm = table.period_mm / table.pixels / table.cells_per_pixel
        # The arms end on mesh lines, on both sides. A mesh line is laid at any height.
        height_step = float(f"{wavelength / 500:.1g}")
        self.pitch = np.array([2 * self.cell_mm / wavelength, 2 * self.cell_mm, height_step])
        ranges = [
            self.asked.length or [0.1, 0.5],
            self.asked.width_mm or [0, 0.04 * wavelength],
            self.asked.height_mm or [0.01 * wavelength, 0.04 * wavelength],
            [0, len(self.asked.feeds)],
        ]
        self.lower, self.upper = np.array(ranges, float).T
        side = max(SMALL_GROUND, 1.5 * self.upper[0]) * wavelength
        self.small_cells = min(2 * int(np.ceil(side / table.period_mm / 2)), self.antenna.cells)
        self.always_fine = self.small_cells == self.antenna.cells

    def _phase90(self, table: GroundPlaneTable) -> float:
        report = describe_cell(self, table, self.asked.bits)
        if not report["metrics"]["phase90_ghz"]:
            raise InputError(f"{WHERE}.bits: {report['misses'][0]}")
        return float(report["metrics"]["phase90_ghz"])

    def steps(self, x: np.ndarray) -> Steps:
        feed = min(int(x[3]), len(self.asked.feeds) - 1)
        return *(round(size) for size in x[:3] / self.pitch), feed

    def point(self, steps: Steps) -> np.ndarray:
        return np.append(self.pitch * steps[:3], steps[3] + 0.5)

    def design(self, x: np.ndarray) -> GroundPlaneDesign:
        steps = self.steps(x)
        length, width, height = self.point(steps)[:3].round(4).tolist()
        sizes = {"length": length, "width_mm": width, "height_mm": height}
        return GroundPlaneDesign(bits=self.asked.bits, feed=self.asked.feeds[steps[3]], **sizes)

    def allowed(self, x: np.ndarray) -> bool:
        """A dipole that a study could give, and that the mesh of every model can hold."""
        length, width, height = self.point(self.steps(x))[:3]
        tip, period = length * self.wavelength / 2, self.table.period_mm
        pixel = period / self.table.pixels
        # The rough model has another wavelength, hence the tenth to spare.
        fits_the_mesh = 1.1 * max(2 * pixel, width) <= tip <= 0.9 * self.small_cells * period / 2
        return bool(fits_the_mesh and 0.05 <= length <= 2 and period / 50 <= height <= 10 * period)

    def fits(self, steps: Steps) -> bool:
        x = self.point(steps)
        inside = (self.lower <= x + 1e-9) & (x - 1e-9 <= self.upper)
        return bool(inside.all()) and self.allowed(x)

    def guesses(self, rng: np.random.Generator, count: int) -> np.ndarray:
        return rng.uniform(*self._box(), (count, len(self.lower)))

    def objective(self) -> Objective:
        lower, upper = self._box()
        return replace(super().objective(), lower=lower, upper=upper)

    def _box(self) -> tuple[np.ndarray, np.ndarray]:
        """`auto` gives each attempt one feed, in turn. Given them all, a swarm settles on the one
        that is least bad almost everywhere, and misses the one that is very good somewhere.
        """
        lower, upper = self.lower.copy(), self.upper.copy()
        if self.auto:
            feed = self.attempt % len(self.asked.feeds)
            lower[3], upper[3] = feed + 0.25, feed + 0.75
        return lower, upper

    def suggested(self) -> dict[str, Any]:
        swarm = {"update": "synchronous", "particles": 15}
        return swarm | ({"iterations": 3} if self.auto else {})

    def _dipoles(self, points: Sequence[np.ndarray], model: Model) -> list[DipoleModel]:
        """The coarse model has a small ground. The rough one also has one mesh cell to a pixel,
        and works at the +90° frequency of that mesh.
        """
        table = self.table
        if model == "rough":
            table = table.model_copy(update={"cells_per_pixel": 1})
        cells = self.antenna.cells if model == "fine" else self.small_cells
        ghz = self._phase90(table)
        dipoles = (surface_wave.dipole_on(table, self.design(x), ghz) for x in points)
        return [dipole._replace(cells=cells) for dipole in dipoles]

    def echoes(self, points: Sequence[np.ndarray], model: Model) -> np.ndarray:
        """S11 where the match is aimed, and the field overhead, scaled to have the same goal."""
        dipoles, echoes = self._dipoles(points, model), []
        for dipole, found in zip(dipoles, surface_wave.radiations(self, dipoles), strict=True):
            aim = abs(dipole.frequencies() - dipole.pattern_ghz).argmin()
            overhead_db = found.overhead_db() * self.goal_db / self.goal.overhead_db
            echoes.append([found.s11[aim], 10 ** (overhead_db / 20)])
        return np.reshape(echoes, (-1, 2))

    def verdict(self, x: np.ndarray) -> bool:
        (dipole,) = self._dipoles([x], "fine")
        matched = surface_wave.at_best_match(self, dipole)
        (found,) = surface_wave.radiations(self, [dipole])
        metrics = surface_wave.antenna_metrics(matched, found)
        # The pattern at the best match takes a second run, which a poor match does not deserve.
        if surface_wave.match_misses(self.goal, dipole.ghz, metrics):
            return False
        (found,) = surface_wave.radiations(self, [matched])
        metrics = surface_wave.antenna_metrics(matched, found)
        return not surface_wave.pattern_misses(self.goal, metrics)

    def report(self, x: np.ndarray) -> dict[str, Any]:
        if not self.allowed(x):
            raise InputError(f"{WHERE}: no dipole that was tried fits the mesh and the ground")
        return describe(self, self.table, self.design(x))

    def analyze(self) -> dict[str, Any]:
        return describe(self, self.table, self.study.design_as(GroundPlaneDesign))

    def advice(self) -> list[str]:
        return [
            "The beams are set by the size of the ground in wavelengths, and hardly by the dipole. "
            "If they miss, try another ground_plane.antenna.cells."
        ]
