"""What all problems of weights against masks share: cost, verdict, learning and report."""

from abc import abstractmethod
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np

from swarmbeam.arrays.masks import TOLERANCE_DB
from swarmbeam.arrays.units import to_db
from swarmbeam.arrays.verdict import Verdict
from swarmbeam.errors import InputError
from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.masks import stages as mask_stages
from swarmbeam.problems.masks.encoding import Encoding
from swarmbeam.problems.masks.margin import room_of
from swarmbeam.problems.problem import Judged, Problem
from swarmbeam.study.study import Study
from swarmbeam.study.tables.array import WeightsTable
from swarmbeam.study.tables.hardware import HardwareTable

MOST_LEARNT = 2000
MARGIN_ATTEMPTS = 3

Cut = tuple[np.ndarray, np.ndarray]
"""Angles in degrees, and the power at each."""


class MaskProblem(Problem):
    """A subclass supplies the geometry: its samples, its verdict and its first guesses."""

    encoding: Encoding
    SAVED = ("learnt", "shortfall_before")

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.learnt: list[Any] = []
        """Directions where a design passed the samples and failed the verdict."""
        self.shortfall_before = np.inf
        self._lenient: tuple[Any, Any] = None, None
        """The samples, and their cost under a mask that is wider by the verdict's tolerance."""
        self.array, self.hardware = study.radiators(), study.hardware or HardwareTable()
        self.stops_when_met = not study.search.margin
        if element := self.array.element:
            u = np.linspace(-0.7, 0.7, 15)
            co = element.powers(u[:, None], u * (study.kind == "planar"))[0]
            if not co.max() > 1e-12:
                raise InputError("the element sends nothing forwards (+z) in that polarisation")
        self.masks: list[Any] = [beam.mask.build() for beam in study.beams()]
        self.aims = [mask.aim() for mask in self.masks]
        self.free_phases = [beam.phases == "free" for beam in study.beams()]

    def _encode(self, feeds: list[np.ndarray], steering: np.ndarray) -> None:
        """See `Encoding`. A factor with a single feed could only scale the pattern."""
        feeds = [feed for feed in feeds if feed.any()] or feeds[:1]
        self.encoding = Encoding(
            feeds, steering, self.free_phases, self.study.weights, self.hardware
        )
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
    def verdicts(self, weights: np.ndarray, array: Any = None) -> list[Verdict]:
        """One for each beam; `weights` is [beam, element]. `array` stands in for the study's."""

    @abstractmethod
    def cuts(self, index: int, array: Any, weights: np.ndarray) -> dict[str, Cut]:
        """The principal cuts of one beam, by name."""

    @abstractmethod
    def turn_deg(self, index: int, before: Verdict, after: Verdict) -> float:
        """How far one beam's peak has moved."""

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

    @cached_property
    def _even_samples(self) -> Any:
        """With nothing learnt, so that every design's margin is measured alike."""
        return type(self)(self.study).samples

    def objective(self, samples: Any = None) -> Objective:
        from swarmbeam.problems.masks.kernels import COSTS, Wiring

        code = self.encoding
        rows = (table.reshape(len(table), -1) for table in (code.amplitude, code.phase, code.sign))
        alive, step = (
            np.tile(code.alive, len(self.masks)),
            code.step[: None if code.step.any() else 0],
        )
        wiring = Wiring._make(
            [*rows, code.steering.ravel(), alive, step, code.origin, code.amplitudes]
        )
        cost = COSTS.index(self.search.cost or "db")
        evaluate, tables = (samples or self.samples).kernel(wiring, cost)
        return Objective(code.lower, code.upper, evaluate, tables, target=0.0)

    def sampled_worst(self, x: np.ndarray) -> float:
        weights = self.encoding.weights(self.encoding.rounded(x))
        power = np.abs(self.samples.field(weights)) ** 2 + 1e-300
        level = to_db(power / power.max(axis=1, keepdims=True))
        return float(np.maximum(level - self.samples.upper_db, self.samples.lower_db - level).max())

    def looks_met(self, x: np.ndarray) -> bool:
        if self._lenient[0] is not self.samples:
            loose = copy(self.samples)
            loose.upper_db, loose.lower_db = (
                loose.upper_db + TOLERANCE_DB,
                loose.lower_db - TOLERANCE_DB,
            )
            self._lenient = self.samples, self.objective(loose)
        return bool(self._lenient[1].costs(x[None])[0][0] == 0)

    def weights(self, x: np.ndarray) -> np.ndarray:
        """The weights that x stands for, [beam, element], with the largest amplitude one."""
        weights = self.encoding.weights(self.encoding.boxed(self.encoding.rounded(x)))
        return weights if weights.any() else self.encoding.weights(self.upper)

    def judge(self, x: np.ndarray) -> Judged:
        weights = self.weights(x)
        verdicts = self.verdicts(weights)
        worst = max(verdict.worst_db for verdict in verdicts)
        if self.search.margin and worst <= TOLERANCE_DB:
            return Judged(x, True, -room_of(self._even_samples, weights), verdicts)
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
        if self.encoding.step.any():
            return mask_stages.onto_steps(self, judged, stage, budget)
        if judged.met and self.search.margin:
            return mask_stages.for_margin(self, judged, stage, budget)
        return mask_stages.into_mask(self, judged, stage, budget)

    def satisfied(self, attempts: int) -> bool:
        return attempts >= MARGIN_ATTEMPTS

    def report(self, x: np.ndarray) -> dict[str, Any]:
        return self.describe(self.weights(x))

    def analyze(self) -> dict[str, Any]:
        # Uniform weights are on the steps already.
        given = self.given()
        return self.assess(given) if self.study.design else self.describe(self.as_built(given))

    def as_built(self, weights: np.ndarray) -> np.ndarray:
        """Given weights on the hardware's steps, and without the failed elements."""
        steps = self.hardware.steps()
        return (steps.round(weights) if any(steps) else weights) * self.encoding.alive

    def assess(self, weights: np.ndarray) -> dict[str, Any]:
        """`describe` for weights that no search has fitted to the hardware."""
        weights = self._checked(weights)
        report = self.describe(self.as_built(weights))
        if any(self.hardware.steps()):
            before = self.verdicts(weights * self.encoding.alive / np.abs(weights).max())
            report["hardware"] = {"unrounded_violation_db": max(v.worst_db for v in before)}
        return report

    def _checked(self, weights: np.ndarray) -> np.ndarray:
        beams, count = self.encoding.steering.shape
        if weights.size != beams * count:
            each = f" in each of {beams} beams" * (beams > 1)
            raise InputError(f"{weights.size} weights were given for {count} elements{each}")
        lattice = getattr(self.array, "shape", None)
        if lattice and min(lattice) > 1 and weights.shape == lattice[::-1] != lattice:
            raise InputError(
                f"the weights are {weights.shape} and the panel {lattice}; transpose them"
            )
        weights = weights.reshape(beams, count)
        largest = np.abs(weights).max(axis=1, keepdims=True)
        if not np.isfinite(largest).all():
            raise InputError("a weight is NaN or infinite")
        if not (largest > 1e-300).all():
            raise InputError("every weight is zero, so the array has no pattern")
        return weights

    def describe(self, weights: np.ndarray) -> dict[str, Any]:
        """The keys of a result for these weights, given as [beam, element] or as one list."""
        weights = self._checked(weights)
        verdicts = self.verdicts(weights / np.abs(weights).max(axis=1, keepdims=True))
        return {
            "met": all(verdict.met for verdict in verdicts),
            "worst_violation_db": max(verdict.worst_db for verdict in verdicts),
            "beams": [self._beam(i, weights[i], verdicts[i]) for i in range(len(weights))],
        }

    def _beam(self, index: int, weights: np.ndarray, verdict: Verdict) -> dict[str, Any]:
        second = getattr(self.masks[index], "second_angle", None)
        return {
            "name": self.study.beams()[index].name,
            "elements": elements(self.array, weights),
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
        if any(self.hardware.steps()):
            advice.append("Finer steps or a wider range in [hardware] would give it more freedom.")
        if self.hardware.failed:
            advice.append("The failed elements take freedom away.")
        if self.study.array.subarray:
            advice.append("Subarrays raise lobes of their own; try smaller ones.")
        return advice


def cut_angles(length: float) -> np.ndarray:
    """Degrees from −90 to 90, close enough to draw the pattern of an array this long."""
    return np.linspace(-90, 90, 2 * int(np.clip(24 * length, 180, 1800)) + 1)


def elements(array: Any, weights: np.ndarray) -> list[dict[str, float]]:
    """A result's list of elements."""
    places = [getattr(array, axis, np.zeros(array.count)) for axis in "xyz"]
    rows = np.column_stack([*places, np.abs(weights), np.degrees(np.angle(weights))]) + 0.0
    keys = ("x", "y", "z", "amplitude", "phase_deg")
    return [dict(zip(keys, row, strict=True)) for row in rows.tolist()]
