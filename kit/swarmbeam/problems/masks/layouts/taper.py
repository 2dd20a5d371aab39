"""Side lobes against beamwidth by a taper: Arce's first experiment."""

from typing import Any

import numpy as np

from swarmbeam.arrays.directions import in_front
from swarmbeam.arrays.elements import CO
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.units import to_db, to_u
from swarmbeam.problems.masks.layouts.problem import NO_GOAL_DB, Layout, LayoutProblem
from swarmbeam.problems.masks.under_masks import Stage
from swarmbeam.problems.problem import Judged
from swarmbeam.study.study import Study
from swarmbeam.study.tables.pencil import TaperDesign, TradeoffTable

PER_LOBE, ON_THE_BEAM, HALVINGS = 24, 12, 8


class TradeoffProblem(LayoutProblem):
    """A variable for each amplitude. `auto` needs no search: this is a linear programme."""

    def __init__(self, study: Study) -> None:
        super().__init__(study, study.table_as(TradeoffTable).elements)
        self.attempts = 1

    def owners(self) -> np.ndarray:
        return np.arange(self.places.count)

    def layout(self, x: np.ndarray) -> Layout:
        return self.places, x / x.max() if x.any() else x + 1

    def given(self) -> Layout:
        design = self.study.design
        amplitudes = design.amplitudes if isinstance(design, TaperDesign) else self.upper
        return self.places, np.array(amplitudes)

    def keys(self, array: Array, amplitudes: np.ndarray) -> dict[str, Any]:
        return {"amplitudes": amplitudes}

    def suggested(self) -> dict[str, Any]:
        return {"particles": 30, "iterations": 1} if self.search.method == "auto" else {}

    def polish(self, judged: Judged, stage: int, budget: int) -> Stage:
        """The narrowest beam that reaches the goal, or else the widest that is allowed."""
        if stage:
            return None, 0
        goal_db = self.goals.sidelobe_db or NO_GOAL_DB
        narrow, wide = 0.0, float(to_u((self.goals.null_width_deg or 179) / 2))
        best, level = lowest_taper(self.places, wide)
        made = 1
        while level < goal_db and made < min(budget, HALVINGS + np.log2(self.places.count)):
            self.tick()
            middle, made = (narrow + wide) / 2, made + 1
            taper, found = lowest_taper(self.places, middle)
            if found < goal_db:
                best, wide = taper, middle
            else:
                narrow = middle
        return best, made


def lowest_taper(line: Array, null: float) -> tuple[np.ndarray, float]:
    """The amplitudes with the lowest side lobes beyond a first null at this u, and their dB.

    A symmetric taper has a real field, so every limit is linear in it. For isotropic elements half
    a wavelength apart, the answer is Dolph's.
    """
    from scipy.optimize import linprog

    half = line.x[line.count // 2 :]

    def field(u: np.ndarray) -> np.ndarray:
        return np.where(half > 1e-9, 2, 1) * np.cos(2 * np.pi * np.outer(u, half))

    u = np.linspace(null, 1, int(PER_LOBE * max(line.size[0], 8)))
    # The first side lobes crowd together when they are low.
    u = np.union1d(u, np.minimum(null + np.linspace(0, 2, 4 * PER_LOBE) / line.size[0], 1))
    element = line.element.powers(in_front([u, -u]))[CO].max(axis=0)
    element = np.sqrt(element / max(line.element.powers(in_front([0.0]))[CO, 0], 1e-12))
    lobes, beam = element[:, None] * field(u), field(np.linspace(0, null, ON_THE_BEAM))
    # The last variable is the side lobes' field. The beam may only fall on its way to the null.
    rows = np.vstack([lobes, -lobes, np.diff(beam, axis=0)])
    level = np.r_[np.full(2 * len(u), -1.0), np.zeros(ON_THE_BEAM - 1)]
    found = linprog(
        c=np.r_[np.zeros(len(half)), 1],
        A_ub=np.column_stack([rows, level]),
        b_ub=np.zeros(len(rows)),
        A_eq=np.pad(beam[[0, -1]], [(0, 0), (0, 1)]),
        b_eq=[1e3, 0],  # large, so that the solver's tolerance is far below any side lobe
        bounds=[(0, None)] * len(half) + [(1e3 * 10 ** ((NO_GOAL_DB - 60) / 20), None)],
    )
    if not found.success:  # no taper is that narrow; the two ends alone come nearest
        return np.r_[1, np.zeros(line.count - 2), 1], 0.0
    outer = found.x[:-1].clip(0) / found.x[:-1].max()
    return np.r_[outer[line.count % 2 :][::-1], outer], float(to_db((found.x[-1] / 1e3) ** 2))
