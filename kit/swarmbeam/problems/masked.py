"""What all problems of weights against masks share: the cost, the polish and the learning."""

from abc import abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from swarmbeam.arrays.masks import TOLERANCE_DB
from swarmbeam.arrays.units import to_db
from swarmbeam.arrays.verdict import Verdict
from swarmbeam.errors import InputError
from swarmbeam.files.array_tables import WeightsTable
from swarmbeam.files.study import Study
from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.encoding import Encoding
from swarmbeam.problems.polish import polish
from swarmbeam.problems.problem import Judged, Problem

POLISH_EVALUATIONS = 400
POLISH_STAGES = 12
MOST_LEARNT = 2000


class MaskProblem(Problem):
    """A subclass supplies the geometry: its samples, its verdict and its first guesses."""

    encoding: Encoding
    SAVED = ("learnt", "shortfall_before")

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.learnt: list[Any] = []
        """Directions where a design passed the samples and failed the verdict."""
        self.shortfall_before = np.inf
        self.array = study.array.build(study.element.build())
        self.masks: list[Any] = [beam.mask.build() for beam in study.beams()]
        self.aims = [mask.aim() for mask in self.masks]
        self.free_phases = [beam.phases == "free" for beam in study.beams()]

    def _encode(self, feeds: list[np.ndarray], steering: np.ndarray) -> None:
        """See `Encoding`. A factor with a single feed could only scale the pattern."""
        feeds = [feed for feed in feeds if feed.any()] or feeds[:1]
        self.encoding = Encoding(feeds, steering, self.free_phases, self.study.weights)
        self.lower, self.upper = self.encoding.lower, self.encoding.upper

    @property
    def _roam(self) -> float:
        """How far the swarm of `auto` strays from its guess, as a share of each range.

        Among hundreds of weights it cannot tidy up after itself, and would leave them noisy.
        """
        return round(min(0.1, 10 / len(self.lower)), 4)

    def suggested(self) -> dict[str, Any]:
        brief = {"particles": 30, "iterations": 30, "max_velocity": self._roam}
        return brief if self.search.method == "auto" else {}

    @abstractmethod
    def _sample(self) -> Any:
        """The `polish.Samples` of the masks and the learnt directions, with a `kernel` method."""

    @abstractmethod
    def verdicts(self, weights: np.ndarray) -> list[Verdict]:
        """One for each beam; `weights` is [beam, element]."""

    @abstractmethod
    def _metrics(self, index: int, weights: np.ndarray) -> dict[str, Any]:
        """The `metrics` of one of a result's beams."""

    def given(self) -> np.ndarray:
        """The weights of the study's own design, [beam, element]; uniform if it has none."""
        design = self.study.design or self.study.array.design_table()
        built = (design.build(self.array, mask) for mask in self.masks)
        weights = np.array([rows[i % len(rows)] for i, rows in enumerate(built)])
        return np.where(np.array(self.free_phases)[:, None], weights, np.abs(weights))

    @abstractmethod
    def _guess(self, attempt: int, rng: np.random.Generator) -> np.ndarray:
        """Weights to start from, [beam, element]."""

    @cached_property
    def samples(self) -> Any:
        return self._sample()

    def objective(self) -> Objective:
        from swarmbeam.problems.array_kernels import COSTS, Wiring

        code = self.encoding
        rows = (table.reshape(len(table), -1) for table in (code.amplitude, code.phase, code.sign))
        wiring = Wiring._make([*rows, code.steering.ravel()])
        evaluate, tables = self.samples.kernel(wiring, COSTS.index(self.search.cost or "db"))
        return Objective(code.lower, code.upper, evaluate, tables, target=0.0)

    def _sampled_worst(self, x: np.ndarray) -> float:
        power = np.abs(self.samples.field(self.encoding.weights(x))) ** 2 + 1e-300
        level = to_db(power / power.max(axis=1, keepdims=True))
        return float(np.maximum(level - self.samples.upper_db, self.samples.lower_db - level).max())

    def looks_met(self, x: np.ndarray) -> bool:
        return self._sampled_worst(x) <= TOLERANCE_DB

    def weights(self, x: np.ndarray) -> np.ndarray:
        """The weights that x stands for, [beam, element], with the largest amplitude one."""
        return self.encoding.weights(self.encoding.boxed(x))

    def judge(self, x: np.ndarray) -> Judged:
        verdicts = self.verdicts(self.weights(x))
        worst = max(verdict.worst_db for verdict in verdicts)
        return Judged(x, worst <= TOLERANCE_DB, worst, verdicts)

    def _directions(self, index: int, verdict: Verdict) -> list[Any]:
        """A verdict's directions in the form that `_sample` takes."""
        return verdict.directions.tolist()

    def learn(self, judged: Judged) -> bool:
        for index, verdict in enumerate(judged.detail):
            if not verdict.met:
                self.learnt += self._directions(index, verdict)
        self.learnt = self.learnt[-MOST_LEARNT:]
        self.samples = self._sample()
        return True

    def restored(self) -> None:
        self.samples = self._sample()

    def forget(self) -> None:
        if self.learnt:
            self.learnt = []
            self.samples = self._sample()

    def start(self, attempt: int, rng: np.random.Generator, count: int) -> np.ndarray:
        code = self.encoding
        weights = self._guess(attempt, rng)
        # A beam with no phases to play with must have its own way with the amplitudes.
        if fixed := [
            np.abs(w) for w, free in zip(weights, self.free_phases, strict=True) if not free
        ]:
            weights = np.mean(fixed, axis=0) * np.exp(1j * np.angle(weights))
        guess = code.nearest(weights)
        spread = self._roam * (0.4 if attempt else 1)
        points = guess + rng.normal(0, spread, (count, len(guess))) * (code.upper - code.lower)
        if attempt:  # the first guess is only a hint; a later one may be exact
            points[0] = guess
        return np.clip(points, code.lower, code.upper)

    def polish(self, judged: Judged, stage: int, budget: int) -> tuple[np.ndarray | None, int]:
        if stage == 0:
            self.shortfall_before = np.inf
        stalled = judged.shortfall > 0.8 * self.shortfall_before
        hidden = stage and self._sampled_worst(judged.x) < 0.7 * judged.shortfall
        if stage >= POLISH_STAGES or (stalled and not hidden and stage > 2):
            return None, 0
        if hidden:
            self.learn(judged)
        self.shortfall_before = judged.shortfall
        # Least squares leaves a few large misses. Forgiving the small ones evens them out.
        slack = 0.6 * judged.shortfall if stalled and not hidden else -0.02
        return polish(self.samples, self.encoding, judged.x, slack, min(budget, POLISH_EVALUATIONS))

    def report(self, x: np.ndarray) -> dict[str, Any]:
        return self.describe(self.weights(x))

    def analyze(self) -> dict[str, Any]:
        return self.describe(self.given())

    def describe(self, weights: np.ndarray) -> dict[str, Any]:
        """The keys of a result for these weights, given as [beam, element] or as one list."""
        beams, count = self.encoding.steering.shape
        if weights.size != beams * count:
            each = f" in each of {beams} beams" * (beams > 1)
            raise InputError(f"{weights.size} weights were given for {count} elements{each}")
        weights = weights.reshape(beams, count)
        largest = np.abs(weights).max(axis=1, keepdims=True)
        if not np.isfinite(largest).all():
            raise InputError("a weight is NaN or infinite")
        if not (largest > 1e-300).all():
            raise InputError("every weight is zero, so the array has no pattern")
        verdicts = self.verdicts(weights / largest)
        return {
            "met": all(verdict.met for verdict in verdicts),
            "worst_violation_db": max(verdict.worst_db for verdict in verdicts),
            "beams": [self._beam(i, weights[i], verdicts[i]) for i in range(beams)],
        }

    def _beam(self, index: int, weights: np.ndarray, verdict: Verdict) -> dict[str, Any]:
        second = getattr(self.masks[index], "second_angle", None)
        return {
            "name": self.study.beams()[index].name,
            "elements": elements(self.array.x, getattr(self.array, "y", 0 * self.array.x), weights),
            "metrics": self._metrics(index, weights / np.abs(weights).max()),
            "misses": [
                {"angle_deg": angle, "limit": limit, "excess_db": excess}
                | ({second: b} if second else {})
                for angle, limit, excess, b in verdict.misses[:10]
            ],
        }

    def advice(self) -> list[str]:
        advice = ["Looser limits or more elements may help."]
        if self.study.weights != WeightsTable():
            advice.append("The [weights] table restricts the search; try without it.")
        if self.study.array.subarray:
            advice.append("Subarrays raise lobes of their own; try smaller ones.")
        return advice


def target_field(upper_db: np.ndarray, lower_db: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For a first guess by least squares: the field wanted, and how tight the mask is on it."""
    upper, lower = 10 ** (upper_db / 20), 10 ** (lower_db / 20)
    room = np.where(lower > 0, (upper - lower) / 2, upper)
    return (lower > 0) * (upper + lower) / 2, 1 / np.maximum(room, 0.01 * upper + 1e-3)


def phase_across(
    cosines: np.ndarray, beam: np.ndarray, length: float, wander: np.ndarray
) -> np.ndarray:
    """A shaped beam has many solutions, which differ in how the phase runs across it.

    This is a cubic with the coefficients `wander`, as t runs from −1 to 1 where `beam` is true.
    """
    half = max(np.ptp(cosines[beam]) / 2, 1e-9)
    t = (cosines - cosines[beam].min()) / half - 1
    return half * length * np.polyval(np.append(wander[::-1] * [0.5, 1, 0.5], 0), t)


def elements(x: np.ndarray, y: np.ndarray, weights: np.ndarray) -> list[dict[str, float]]:
    """A result's list of elements."""
    rows = np.column_stack([x, y, 0 * x, np.abs(weights), np.degrees(np.angle(weights))]) + 0.0
    keys = ("x", "y", "z", "amplitude", "phase_deg")
    return [dict(zip(keys, row, strict=True)) for row in rows.tolist()]
