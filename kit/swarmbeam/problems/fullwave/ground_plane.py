"""The pixelated artificial ground plane: Jin and Rahmat-Samii's section 5."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.problems.fullwave.ground_plane_report import CORNER_CONTACT, describe, describe_cell
from swarmbeam.problems.fullwave.models import ground_plane as model
from swarmbeam.problems.fullwave.models.ground_plane import Cell, as_text, corner_contacts
from swarmbeam.problems.fullwave.problem import FullWaveProblem
from swarmbeam.problems.problem import Judged
from swarmbeam.study.study import Study
from swarmbeam.study.tables.fullwave import GroundPlaneDesign, GroundPlaneTable

MOST_ENUMERATED_BITS = 21


class GroundPlaneProblem(FullWaveProblem):
    """A bit for each pixel of an eighth of the cell. The cost is equation (10), in GHz."""

    bits = True
    budget = 3000

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.table = study.table_as(GroundPlaneTable)
        count = model.bit_count(self.table.pixels)
        self.lower, self.upper = np.zeros(count), np.ones(count)
        self.stops_when_met = self.has_limits = self.table.phase90_ghz is not None
        self.attempts = None if self.stops_when_met else 3

    def allowed(self, x: np.ndarray) -> bool:
        return not corner_contacts(x, self.table.pixels).any()

    def costs(self, points: np.ndarray) -> Sequence[float]:
        cells = [Cell(self.table, as_text(x)) for x in points]
        top = Cell(self.table, "").frequencies()[-1]
        # A cell that stays above 90° to the end of the sweep is ranked by how far above.
        return [float(row[-1] or top * row[-2] / 90) for row in self.simulate(model.sweep, cells)]

    def target(self) -> float:
        return self.table.phase90_ghz or -np.inf

    def suggested(self) -> dict[str, Any]:
        open_ended = self.search.evaluations and self.search.method != "auto"
        return {"particles": 10} | ({} if open_ended else {"iterations": 100})

    def start(self, attempt: int, rng: np.random.Generator, count: int) -> np.ndarray:
        """Random cells with their corner contacts filled in. Few fine cells have none by chance."""
        points, owners = (
            rng.integers(2, size=(count, len(self.lower))),
            model.owners(self.table.pixels),
        )
        for x in points:
            while (contacts := corner_contacts(x, self.table.pixels)).any():
                i, j = np.argwhere(contacts)[0]
                x[owners[i : i + 2, j : j + 2]] = 1
        return points.astype(float)

    def judge(self, x: np.ndarray) -> Judged:
        if not self.allowed(x):
            return Judged(x, False, np.inf)
        met = describe_cell(self, self.table, as_text(x))["met"]
        return Judged(x, met, self.costs(x[None])[0])

    def valid_cells(self) -> np.ndarray:
        """Every string with no corner contact, a row each."""
        count = len(self.lower)
        if count > MOST_ENUMERATED_BITS:
            raise InputError(f"{count} bits make too many cells to try them all; use fewer pixels")
        strings = (np.arange(2**count)[:, None] >> np.arange(count)[::-1] & 1).astype(bool)
        return np.vstack([
            part[~corner_contacts(part, self.table.pixels).any(axis=(1, 2))]
            for part in np.array_split(strings, 1 + len(strings) // 2**15)
        ])  # fmt: skip

    def ranking(self) -> dict[str, float]:
        """The cost of every valid cell, lowest first: the truth to judge a swarm by."""
        cells = self.valid_cells()
        # Half a period further on, the same surface has another string. One simulation serves both.
        twins = (max(x, model.shifted(x, self.table.pixels), key=as_text) for x in cells)
        costs = zip(map(as_text, cells), self.costs(np.array(list(twins))), strict=True)
        return dict(sorted(costs, key=lambda pair: pair[1]))

    def report(self, x: np.ndarray) -> dict[str, Any]:
        if self.allowed(x):
            return describe(self, self.table, GroundPlaneDesign(bits=as_text(x)))
        design, metrics = {"bits": as_text(x)}, {"phase90_ghz": None}
        return {"met": False, "misses": [CORNER_CONTACT], "design": design, "metrics": metrics}

    def analyze(self) -> dict[str, Any]:
        return describe(self, self.table, self.study.design_as(GroundPlaneDesign))
