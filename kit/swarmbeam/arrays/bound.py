"""Can any weights meet this mask, and with how much margin?

An evenly spaced array's power pattern is a trigonometric polynomial in ψ = 2π·spacing·u, whose
coefficients are the autocorrelation of the weights; and every such polynomial that is nowhere
negative is some array's pattern. The limits are therefore linear constraints, and the least factor
t by which the upper limits must be multiplied is a linear programme. One thing is not linear:
the pattern must reach 0 dB somewhere. Branch and bound covers every place where it could.
"""

import heapq
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import highspy
import numpy as np

from swarmbeam.arrays.elements import ISOTROPIC
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.masks import TOLERANCE_DB, CutMask, Mask
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.peaks import local_maxima
from swarmbeam.arrays.units import from_db, from_u, to_db, to_u
from swarmbeam.errors import InputError

MAX_ELEMENTS = 128
SUPERDIRECTIVE_DB = 30.0
"""How far the pattern may rise above its peak in invisible space, below half-wave spacing."""
MOST_MARGIN_DB = 60.0
QUIETEST_DB = -90.0
"""Rounding error swamps a power below this, so limits are not lowered past it."""
GAP_DB = 0.01
PER_LOBE = 64


class Feasibility(NamedTuple):
    possible: bool
    margin_db: float | None
    """How far the upper limits below 0 dB could all be lowered; None if there are none."""
    at_least: bool
    """The true margin is larger still: this is as far as the calculation looks."""
    weights: np.ndarray
    """Weights that come close to that margin."""


def find_bound(array: Array, mask: Mask, tick: Callable[[], None] = lambda: None) -> Feasibility:
    """The margin of the best weights that exist. `tick` is called often, and may raise to stop."""
    if not (isinstance(array, Line) and isinstance(mask, CutMask)):
        raise InputError("the bound needs a linear array with one mask")
    if array.spacing is None:
        raise InputError("the bound needs evenly spaced elements")
    if array.element != ISOTROPIC:
        raise InputError("the bound needs isotropic elements")
    if array.count > MAX_ELEMENTS:
        raise InputError(f"the bound handles up to {MAX_ELEMENTS} elements, not {array.count}")
    programme, factor, coefficients = _solved(array, mask, 0.0, 0.0, tick)
    margin = float(-to_db(factor))
    possible = margin >= -TOLERANCE_DB
    if not possible and mask.lower:
        # The verdict's tolerance also eases the lower limits, which can be worth much more.
        allowed = float(from_db(TOLERANCE_DB))
        possible = _solved(array, mask, TOLERANCE_DB, allowed, tick)[1] <= allowed
    limited = bool((programme.upper < 1).any())
    return Feasibility(
        possible=bool(possible),
        margin_db=round(margin, 3) + 0.0 if limited else None,  # adding zero turns −0.0 into 0.0
        at_least=limited and bool(factor <= programme.least * from_db(GAP_DB)),
        weights=_spectral_factor(coefficients),
    )


def _solved(
    array: Line, mask: CutMask, slack_db: float, decide: float, tick: Callable[[], None]
) -> tuple["_Programme", float, np.ndarray]:
    """The solver needs t in units near its size, which is far from 1 for a hopeless mask."""
    for unit in (1.0, 1e3, 1e6, 1e9, 1e12, 1e15):
        programme = _Programme(array, mask, slack_db, unit, tick)
        with suppress(FloatingPointError):
            return programme, *programme.least_factor(decide)
    raise InputError("the bound cannot be computed: the mask's levels are too deep")


class _Programme:
    """The linear programme on a dense grid, of which only the rows that matter are loaded."""

    def __init__(
        self, array: Line, mask: CutMask, slack_db: float, unit: float, tick: Callable[[], None]
    ) -> None:
        assert array.spacing is not None
        self.unit, self.tick = unit, tick
        self.degree = array.count - 1
        edge = 2 * np.pi * array.spacing  # ψ at endfire
        # In the stretched angle s, the visible pattern is a polynomial that never exceeds 1.
        # Its lobes are then evenly spread, and Bernstein's inequality limits how fast it falls.
        squeeze = np.sin(min(edge, np.pi) / 2)
        reach = max(edge, np.pi)
        s = np.linspace(
            -reach, reach, int(PER_LOBE * max(array.count, 4) * reach / np.pi) // 2 * 2 + 1
        )
        psi = 2 * np.arcsin(squeeze * np.sin(s / 2)) if edge < np.pi else s
        angles = mask.sample(from_u(psi / edge, mask.angle), per_segment=48)
        psi = edge * to_u(angles, mask.angle)
        self.s = 2 * np.arcsin(np.clip(np.sin(psi / 2) / squeeze, -1, 1)) if edge < np.pi else psi
        self.visible = len(angles)
        self.aim = int(np.abs(psi - edge * mask.aim_cosine).argmin())

        upper_db, lower_db = mask.limits(angles)
        self.least = float(from_db(max(-MOST_MARGIN_DB, min(QUIETEST_DB - upper_db.min(), 0))))
        hidden = np.linspace(edge, 2 * np.pi - edge, PER_LOBE * array.count if edge < np.pi else 0)
        ones = np.ones(len(hidden))
        self.upper = np.append(from_db(upper_db), ones)
        self.scale = np.minimum(self.upper * unit, 1)
        self.lower = np.append(from_db(lower_db - slack_db), np.zeros(len(hidden)))
        self.ceiling = np.append(np.ones(self.visible), from_db(SUPERDIRECTIVE_DB) * ones)
        harmonics = np.outer(np.append(psi, hidden), np.arange(array.count))
        self.basis = np.hstack([np.cos(harmonics), np.sin(harmonics[:, 1:])])

        self.solver = highspy.Highs()
        for option, value in _OPTIONS.items():
            self.solver.setOptionValue(option, value)
        unknowns, most = self.basis.shape[1], 2 * self.ceiling.max()
        self.solver.addVars(unknowns, np.full(unknowns, -most), np.full(unknowns, most))
        self.solver.addVar(self.least / unit, np.inf)
        self.solver.changeColCost(unknowns, 1.0)
        self.rows: dict[int, int] = {}
        self._load(np.arange(0, len(self.basis), PER_LOBE // 4))

    def _load(self, samples: np.ndarray) -> None:
        """Add lower ≤ power ≤ ceiling, and power ≤ t·upper, at each sample."""
        columns = np.arange(self.basis.shape[1] + 1, dtype=np.int32)
        for i in map(int, samples):
            if i not in self.rows:
                self.rows[i] = self.solver.getNumRow()
                # In units of the local limit, so that a deep notch is held as firmly as the beam.
                row, scale = np.append(self.basis[i] / self.scale[i], 0.0), self.scale[i]
                bounds = self.lower[i] / scale, self.ceiling[i] / scale
                self.solver.addRow(*bounds, len(row), columns, row)
                if self.upper[i] < 1:
                    row[-1] = -self.upper[i] * self.unit / scale
                    self.solver.addRow(-np.inf, 0, len(row), columns, row)

    def _hold(self, i: int, power: float) -> None:
        """Require at least this power at sample i, or the mask's own lower limit if higher."""
        self._load(np.array([i]))
        least = max(power, self.lower[i])
        self.solver.changeRowBounds(self.rows[i], least / self.scale[i], 1 / self.scale[i])

    def _solve(self, cutoff: float) -> tuple[float, np.ndarray]:
        """Solve and load the rows that the answer breaks, while it may beat `cutoff`."""
        while True:
            self.tick()
            self.solver.run()
            if self.solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                self.solver.clearSolver()  # a warm start can drift; try once from scratch
                self.solver.run()
            if self.solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                raise FloatingPointError
            *coefficients, factor = self.solver.getSolution().col_value
            factor = max(factor * self.unit, self.least)
            power = self.basis @ coefficients
            allowed = np.where(self.upper < 1, np.minimum(factor * self.upper, 1), self.ceiling)
            floor_scale = np.where(self.lower > 0, self.lower, np.minimum(allowed, 1))
            broken = np.maximum(power / allowed - 1, (self.lower - power) / floor_scale)
            worst = [i for i in local_maxima(broken) if broken[i] > 5e-4 and i not in self.rows]
            if not worst or factor >= cutoff * power[: self.visible].max():
                return factor, np.array(coefficients)
            self._load(np.array(worst))

    def least_factor(self, decide: float = 0.0) -> tuple[float, np.ndarray]:
        """The least t and its polynomial. With `decide`, only enough to tell if t ≤ decide."""
        # One element alone, a flat pattern, meets any mask whose upper limits are raised to 0 dB.
        best = (1 / self.upper.min(), np.eye(self.basis.shape[1])[0])
        if best[0] == 1:
            return best

        def cutoff() -> float:
            return min(best[0] / float(from_db(GAP_DB)), decide or np.inf)

        def explore(first: int, last: int, bound: float) -> None:
            """Bound t for a peak anywhere from sample `first` to `last`, and queue the stretch."""
            nonlocal best
            highest = self.upper[first : last + 1].max()
            bound = max(bound, 1 / highest if highest < 1 else 0)
            middle = (first + last) // 2
            away = np.abs(self.s[[first, last]] - self.s[middle]).max() * self.degree / 2
            whole = last - first == self.visible - 1
            if bound < cutoff() and (away < 1 or whole):
                self._hold(middle, np.cos(away) ** 2 if away < 1 else 0.0)
                factor, coefficients = self._solve(cutoff())
                self._hold(middle, 0.0)
                bound = max(bound, factor)
                power = self.basis[: self.visible] @ coefficients
                if factor < cutoff() * power.max():
                    # Scaled up until it touches 0 dB, this is a real pattern; what t does it need?
                    needed = power / power.max() / self.upper[: self.visible]
                    achieved = max(needed[self.upper[: self.visible] < 1].max(), self.least)
                    best = min(best, (achieved, coefficients), key=lambda pair: pair[0])
            if first < last:
                heapq.heappush(queue, (bound, last - first, first, last))

        queue: list[tuple[float, int, int, int]] = []
        explore(self.aim, self.aim, self.least)  # a good answer early prunes the rest
        explore(0, self.visible - 1, self.least)
        while queue and queue[0][0] < cutoff() and best[0] > decide:
            bound, _, first, last = heapq.heappop(queue)
            explore(first, (first + last) // 2, bound)
            explore((first + last) // 2 + 1, last, bound)
        return best


_OPTIONS: dict[str, bool | int | float | str] = {
    "output_flag": False,
    "presolve": "off",
    "simplex_scale_strategy": 0,  # the rows are scaled already, by what matters to us
    "simplex_dual_edge_weight_strategy": 1,  # Devex: twice as fast on these dense rows
    "small_matrix_value": 1e-12,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "simplex_iteration_limit": 20_000,
}


def _spectral_factor(coefficients: np.ndarray) -> np.ndarray:
    """Minimum-phase weights whose power pattern is this polynomial (Kolmogorov's method)."""
    count, size = (len(coefficients) + 1) // 2, 1 << 16
    harmonics = coefficients[:count] - 1j * np.append(0, coefficients[count:])
    power = np.fft.ifft(harmonics, size).real * size
    cepstrum = np.fft.fft(np.log(np.maximum(np.abs(power), 1e-14 * power.max())) / 2) / size
    cepstrum[1 : size // 2] *= 2
    cepstrum[size // 2 :] = 0
    weights = np.fft.fft(np.exp(np.fft.ifft(cepstrum) * size))[:count]
    return weights / np.abs(weights).max()
