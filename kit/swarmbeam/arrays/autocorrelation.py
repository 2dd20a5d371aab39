"""The best that any weights can do on an evenly spaced line: the most margin, and the most gain.

Its power pattern is a trigonometric polynomial in ψ = 2π·spacing·u, whose coefficients are the
autocorrelation of the weights; and every such polynomial that is nowhere negative is some array's
pattern. The limits are therefore linear constraints. The least factor t by which the upper limits
must be multiplied is a linear programme, and so is the least Σ|w|², the first coefficient.

One thing is not linear: the pattern must reach 0 dB somewhere. Branch and bound covers every place
where it could.
"""

import heapq
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from typing import NamedTuple

import highspy
import numpy as np

from swarmbeam.arrays.directions import in_front
from swarmbeam.arrays.elements import CO
from swarmbeam.arrays.goals import element_peak
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.masks import TOLERANCE_DB, CutMask, Mask, with_margin
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.peaks import local_maxima
from swarmbeam.arrays.roots import spectral_factor
from swarmbeam.arrays.units import from_db, from_u, to_db, to_u

MAX_ELEMENTS = 128
SUPERDIRECTIVE_DB = 30.0
"""How far the pattern may rise above its peak in invisible space, below half-wave spacing."""
MOST_MARGIN_DB = 60.0
AMPLE_MARGIN_DB = 20.0
"""Where a far larger margin leaves the programme ill-conditioned, it looks only this far."""
QUIETEST_DB = -90.0
"""Rounding error swamps a power below this, so limits are not lowered past it."""
GAP_DB, GAIN_GAP_DB = 0.01, 0.03
PER_LOBE = 64
MOST_LOSS = 100.0
"""For the most gain, a cost above this may owe something to the limit in invisible space."""
MOST_WORK = 4e8
"""Pivots × rows × elements, about a second. The search for the most gain then takes what it has."""
GIVE_UP_WORK = 20 * MOST_WORK

Tick = Callable[[], None]


class Feasibility(NamedTuple):
    possible: bool
    margin_db: float | None
    """How far the upper limits below 0 dB could all be lowered; None if there are none."""
    at_least: bool
    """The true margin is larger still: this is as far as the calculation looks."""
    weights: np.ndarray
    """Weights that come close to that margin."""


class MostGain(NamedTuple):
    ceiling_db: float
    weights: np.ndarray
    """Weights that come close to it."""
    programmes: int


def most_margin(
    array: Array, mask: Mask, tick: Tick = lambda: None, margin_db: float = 0.0
) -> Feasibility | None:
    """Beyond `margin_db`. None where the method does not apply. `tick` may raise to stop."""
    if not (even := _even_line(array, mask)):
        return None

    def solved(slack_db: float, decide: float) -> tuple[_Programme, float, np.ndarray] | None:
        # The solver needs t in units near its size, which is far from 1 for a hopeless mask.
        tries = [(1.0, MOST_MARGIN_DB), *((1e3**n, AMPLE_MARGIN_DB) for n in range(6))]
        with suppress(_TooHard):
            for unit, deepest_db in tries:
                with suppress(FloatingPointError):
                    programme = _Programme(*even, tick, margin_db, slack_db, unit, deepest_db)
                    factor, coefficients = programme.least(programme.one_element(), decide)
                    return None if coefficients is None else (programme, factor, coefficients)
        return None

    if not (exact := solved(0.0, 0.0)):
        return None
    programme, factor, coefficients = exact
    margin = float(-to_db(factor))
    possible = margin >= -TOLERANCE_DB
    if not possible and even[1].lower:
        # The verdict's tolerance also eases the lower limits, which can be worth much more.
        allowed = float(from_db(TOLERANCE_DB))
        if not (eased := solved(TOLERANCE_DB, allowed)):
            return None
        possible = eased[1] <= allowed
    limited = bool((programme.upper < 1).any())
    return Feasibility(
        possible=bool(possible),
        margin_db=round(margin, 3) + 0.0 if limited else None,  # adding zero turns −0.0 into 0.0
        at_least=limited and bool(factor <= programme.least_t * from_db(GAP_DB)),
        weights=spectral_factor(coefficients),
    )


def most_gain(array: Array, mask: Mask, tick: Tick, margin_db: float) -> MostGain | None:
    """The highest `efficiency_db` there is. None where the method does not apply."""
    if not (even := _even_line(array, mask)):
        return None
    with suppress(FloatingPointError):
        programme = _Programme(*even, tick, margin_db, gain=True)
        # The programme's cost is N·Σ|w|² for a peak of one, with the element's scaled on the cut.
        on_the_cut_db = float(to_db(programme.element_top / element_peak(array.element)))
        loss, coefficients = programme.least((np.inf, None))
        if coefficients is not None and 0 < loss < MOST_LOSS:
            ceiling_db = on_the_cut_db - float(to_db(loss)) + GAIN_GAP_DB
            return MostGain(ceiling_db, spectral_factor(coefficients), programme.solved)
    return None


def _even_line(array: Array, mask: Mask) -> tuple[Line, CutMask] | None:
    if not (isinstance(array, Line) and isinstance(mask, CutMask) and mask.region == "xz cut"):
        return None
    return (array, mask) if array.spacing and array.count <= MAX_ELEMENTS else None


Answer = tuple[float, np.ndarray | None]
"""A cost, and the polynomial that has it."""


class _TooHard(Exception):
    """The question is left open, since nobody would wait for its answer."""


class _Programme:
    """The linear programme on a dense grid, of which only the rows that matter are loaded."""

    def __init__(
        self,
        array: Line,
        mask: CutMask,
        tick: Tick,
        margin_db: float,
        slack_db: float = 0.0,
        unit: float = 1.0,
        deepest_db: float = MOST_MARGIN_DB,
        gain: bool = False,
    ) -> None:
        assert array.spacing is not None
        self.unit, self.tick, self.gain = unit, tick, gain
        self.solved, self.work = 0, 0.0
        edge = 2 * np.pi * array.spacing  # ψ at endfire
        # In the stretched angle s, the visible pattern is a polynomial that never exceeds 1.
        # Its lobes are then evenly spread, and Bernstein's inequality limits how fast it falls.
        squeeze = np.sin(min(edge, np.pi) / 2)
        reach = max(edge, np.pi)
        self.degree = array.count - 1 + _element_degree(array) * edge / reach
        samples = PER_LOBE * max(self.degree + 1, 4) * reach / np.pi
        s = np.linspace(-reach, reach, int(samples) // 2 * 2 + 1)
        psi = 2 * np.arcsin(squeeze * np.sin(s / 2)) if edge < np.pi else s
        angles = mask.sample(from_u(psi / edge, mask.angle), per_segment=48)
        psi = edge * to_u(angles, mask.angle)
        self.s = 2 * np.arcsin(np.clip(np.sin(psi / 2) / squeeze, -1, 1)) if edge < np.pi else psi
        self.visible = len(angles)
        self.aim = int(np.abs(psi - edge * mask.aim_cosine).argmin())

        upper_db, lower_db, _ = with_margin(mask.limits_at(mask.at(angles)), margin_db)
        lowest_db = max(-deepest_db, min(QUIETEST_DB - upper_db.min(), 0))
        self.least_t = 1.0 if gain else float(from_db(lowest_db))
        hidden = np.linspace(edge, 2 * np.pi - edge, PER_LOBE * array.count if edge < np.pi else 0)
        ones = np.ones(len(hidden))
        element = array.element.powers(mask.at(angles))[CO]
        self.element_top = element.max()
        self.element = np.append(np.maximum(element / self.element_top, 1e-4), ones)
        self.upper = np.append(from_db(upper_db), ones)
        self.scale = np.minimum(self.upper * unit, 1)
        self.lower = np.append(from_db(lower_db - slack_db), np.zeros(len(hidden)))
        self.ceiling = np.append(np.ones(self.visible), from_db(SUPERDIRECTIVE_DB) * ones)
        if gain:  # t is one
            self.ceiling[: self.visible] = self.upper[: self.visible]
        harmonics = np.outer(np.append(psi, hidden), np.arange(array.count))
        self.basis = np.hstack([np.cos(harmonics), np.sin(harmonics[:, 1:])])
        self.basis *= self.element[:, None]

        self.needed = self._needed_for_peaks(array, mask, psi / edge, margin_db)

        # For the margin, t can pay for anything but a peak in the element's own null.
        can_fail = gain or self.element.min() < 1
        self.ruled_out = (_Status.kInfeasible, _Status.kObjectiveBound) if can_fail else ()
        self.solver = highspy.Highs()
        for option, value in _OPTIONS.items():
            self.solver.setOptionValue(option, value)
        unknowns, most = self.basis.shape[1], 2 * (self.ceiling / self.element).max()
        self.solver.addVars(unknowns, np.full(unknowns, -most), np.full(unknowns, most))
        self.solver.addVar(self.least_t / unit, 1.0 if gain else np.inf)
        self.solver.changeColCost(unknowns, 0.0 if gain else 1.0)
        self.solver.changeColCost(0, array.count if gain else 0.0)
        self.rows: dict[int, int] = {}
        self._load(np.arange(0, len(self.basis), PER_LOBE // 4))

    def _needed_for_peaks(
        self, array: Line, mask: CutMask, u: np.ndarray, margin_db: float
    ) -> np.ndarray:
        """For a peak at each sample, the t that lifts the limits over it and its grating lobes."""
        assert array.spacing
        needed, orders = np.zeros(len(u)), min(int(2 * array.spacing), 8)
        for order in range(-orders, orders + 1):
            seen = np.abs(u + order / array.spacing) <= 1 + 1e-12
            lobes = in_front(u[seen] + order / array.spacing)
            upper = from_db(with_margin(mask.limits_at(lobes), margin_db)[0])
            power = (
                array.element.powers(lobes)[CO] / self.element_top / self.element[: len(u)][seen]
            )
            needed[seen] = np.maximum(needed[seen], np.where(upper < 1, power / upper, 0))
        return needed

    def one_element(self) -> Answer:
        """Alone, it meets a mask whose upper limits are raised far enough, if the lower allow."""
        alone = self.element[: self.visible]
        if (alone < self.lower[: self.visible]).any():
            return np.inf, None
        return self._t_of(alone), np.eye(self.basis.shape[1])[0]

    def _t_of(self, power: np.ndarray) -> float:
        upper = self.upper[: self.visible]
        return float((power / power.max() / upper)[upper < 1].max(initial=self.least_t))

    def _load(self, samples: np.ndarray) -> None:
        """Add lower ≤ power ≤ ceiling, and power ≤ t·upper, at each sample."""
        new = np.array([i for i in samples.tolist() if i not in self.rows], int)
        if not len(new):
            return
        self.rows.update(zip(new.tolist(), count(self.solver.getNumRow()), strict=False))
        # In units of the local limit, so that a deep notch is held as firmly as the beam.
        scale, limited = self.scale[new], (self.upper[new] < 1) & (not self.gain)
        plain = np.column_stack([self.basis[new] / scale[:, None], np.zeros(len(new))])
        with_t = plain[limited]
        with_t[:, -1] = -(self.upper[new] * self.unit / scale)[limited]
        low = np.append(self.lower[new] / scale, np.full(len(with_t), -np.inf))
        high = np.append(self.ceiling[new] / scale, np.zeros(len(with_t)))
        rows = np.vstack([plain, with_t])
        starts = np.arange(0, rows.size, rows.shape[1], dtype=np.int32)
        columns = np.tile(np.arange(rows.shape[1], dtype=np.int32), len(rows))
        self.solver.addRows(len(rows), low, high, rows.size, starts, columns, rows.ravel())

    def _hold(self, i: int, power: float) -> None:
        """Require at least this power at sample i, or the mask's own lower limit if higher."""
        self._load(np.array([i]))
        least = max(power, self.lower[i])
        self.solver.changeRowBounds(
            self.rows[i], least / self.scale[i], self.ceiling[i] / self.scale[i]
        )

    def _solve(self, i: int, held: float, cutoff: float) -> Answer:
        """With a power of `held` at sample i. Broken rows are loaded while it may beat `cutoff`."""
        self._hold(i, held)
        slack = 3e-3 if self.gain else 5e-4
        if self.gain:  # the dual simplex method can stop as soon as it passes the cutoff
            self.solver.setOptionValue("objective_bound", cutoff)
        while True:
            self.tick()
            self.solved += 1
            self.solver.run()
            pivots = self.solver.getInfo().simplex_iteration_count
            self.work += pivots * len(self.rows) * self.degree
            if self.solver.getModelStatus() not in (_Status.kOptimal, *self.ruled_out):
                self.solver.clearSolver()  # a warm start can drift; try once from scratch
                self.solver.run()
            status = self.solver.getModelStatus()
            if status in self.ruled_out:
                answer: Answer = np.inf, None
                break
            if status != _Status.kOptimal:
                raise FloatingPointError
            *coefficients, t = self.solver.getSolution().col_value
            t = max(t * self.unit, self.least_t)
            if t < from_db(-AMPLE_MARGIN_DB - 1) and self.work > MOST_WORK:
                raise FloatingPointError
            power = self.basis @ coefficients
            allowed = np.where(self.upper < 1, np.minimum(t * self.upper, 1), self.ceiling)
            floor_scale = np.where(self.lower > 0, self.lower, np.minimum(allowed, 1))
            broken = np.maximum(power / allowed - 1, (self.lower - power) / floor_scale)
            worst = [k for k in local_maxima(broken) if broken[k] > slack and k not in self.rows]
            cost = self.solver.getObjectiveValue() if self.gain else t
            top = 1.0 if self.gain else power[: self.visible].max()
            if not worst or cost >= cutoff * top:
                answer = cost, np.array(coefficients)
                break
            self._load(np.array(worst))
        self._hold(i, 0.0)
        return answer

    def _real_pattern(self, cost: float, coefficients: np.ndarray, cutoff: float) -> Answer:
        """A pattern that does reach 0 dB, from an answer that may fall short of it."""
        power = self.basis[: self.visible] @ coefficients
        if not self.gain:  # scaled up, it needs a larger t
            return (
                (self._t_of(power), coefficients) if cost < cutoff * power.max() else (np.inf, None)
            )
        peak = int(np.where(self.upper[: self.visible] < 1, 0, power).argmax())
        if power[peak] < 1 - 1e-6:
            cost, pinned = self._solve(peak, 1.0, cutoff)
            return (cost, pinned) if cost < cutoff else (np.inf, None)
        return cost, coefficients

    def least(self, best: Answer, decide: float = 0.0) -> Answer:
        """The least cost, from a known answer. With `decide`, only enough to tell if t ≤ decide."""

        def cutoff() -> float:
            gap_db = GAIN_GAP_DB if self.gain else GAP_DB
            return min(best[0] / float(from_db(gap_db)), decide or np.inf)

        def explore(first: int, last: int, bound: float) -> None:
            """Bound the cost for a peak from sample `first` to `last`, and queue the stretch."""
            nonlocal best
            highest = self.upper[first : last + 1].max()
            if highest < 1:  # t must lift the limit to the peak
                bound = np.inf if self.gain else max(bound, 1 / highest)
            if not self.gain:
                bound = max(bound, self.needed[first : last + 1].min())
            middle = (first + last) // 2
            away = np.abs(self.s[[first, last]] - self.s[middle]).max() * self.degree / 2
            whole = last - first == self.visible - 1
            if bound < cutoff() and (away < 1 or whole):
                held = np.cos(away) ** 2 if away < 1 else 0.0
                cost, coefficients = self._solve(middle, held, cutoff())
                bound = max(bound, cost)
                if coefficients is not None and cost < cutoff() and (held > 0.9 or not self.gain):
                    found = self._real_pattern(cost, coefficients, cutoff())
                    best = min(best, found, key=lambda answer: answer[0])
            if first < last:
                heapq.heappush(queue, (bound, last - first, first, last))

        queue: list[tuple[float, int, int, int]] = []
        floor = 0.0 if self.gain else self.least_t
        explore(self.aim, self.aim, floor)  # a good answer early prunes the rest
        explore(0, self.visible - 1, floor)
        while queue and queue[0][0] < cutoff() and best[0] > decide:
            if self.gain and self.work > MOST_WORK:
                return queue[0][0], best[1]
            if self.work > GIVE_UP_WORK:
                raise _TooHard
            bound, _, first, last = heapq.heappop(queue)
            explore(first, (first + last) // 2, bound)
            explore((first + last) // 2 + 1, last, bound)
        return best


def _element_degree(array: Line) -> float:
    """How many elements more it would take to make a pattern bend as sharply as the element's."""
    assert array.spacing
    u = np.linspace(-0.9, 0.9, 37)
    field = np.sqrt(array.element.powers(in_front(u))[CO])
    bend = np.abs(np.diff(field, 2)).max() / (u[1] - u[0]) ** 2 / max(field.max(), 1e-30)
    return float(np.sqrt(bend) / (np.pi * array.spacing))


_Status = highspy.HighsModelStatus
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
