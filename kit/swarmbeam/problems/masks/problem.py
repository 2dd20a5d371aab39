"""The weights of any array against masks: their cost and goal, and the attempts of `auto`."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from swarmbeam.arrays import goals
from swarmbeam.arrays.goals import POWER_GOALS
from swarmbeam.arrays.masks import TOLERANCE_DB
from swarmbeam.arrays.units import to_db
from swarmbeam.arrays.verdict import judge
from swarmbeam.errors import InputError
from swarmbeam.optimize.local import one_thread
from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.masks import margin
from swarmbeam.problems.masks.band import worst_db
from swarmbeam.problems.masks.ceiling import CLOSE_DB, Ceiling
from swarmbeam.problems.masks.encoding import Encoding, feeds_of
from swarmbeam.problems.masks.first_guess import least_squares
from swarmbeam.problems.masks.polish import polish
from swarmbeam.problems.masks.rounding import onto_steps
from swarmbeam.problems.masks.samples import Samples
from swarmbeam.problems.masks.under_masks import PRESSED_DB, Stage, UnderMasks, radiating
from swarmbeam.problems.problem import FOR_MASKS, Judged
from swarmbeam.study.study import Study
from swarmbeam.study.tables.array_design import ArrayDesign, PlanarDesign

if TYPE_CHECKING:
    from swarmbeam.arrays.autocorrelation import Feasibility

MARGIN_ATTEMPTS, SURFACE_ATTEMPTS = 3, 10
BOUND_ATTEMPT = 2
"""The attempt of `auto` that starts from the bound's own weights."""
STAGES, EVALUATIONS_A_STAGE = 12, 400


class MaskProblem(UnderMasks):
    SAVED: tuple[str, ...] = ("learnt", "learnt_ghz", "shortfall_before", "fitting_steps")
    attempts_before_proof = BOUND_ATTEMPT + 2
    search_keys = FOR_MASKS

    def __init__(self, study: Study) -> None:
        super().__init__(study, study.radiators(), [beam.mask.build() for beam in study.beams()])
        assert study.array
        self.free_phases = np.array([beam.phases == "free" for beam in study.beams()])
        feeds = feeds_of(self.array.shape, study.array.subarray, bool(study.weights.separable))
        steering = -2 * np.pi * self.aims @ self.array.centred.T
        self.encoding = Encoding(feeds, steering, self.free_phases, study.weights, self.hardware)
        self.lower, self.upper = self.encoding.lower, self.encoding.upper
        self.goal = self.search.goal_name
        self.stops_when_met = self.goal == "met"
        self.watched = self.goal != "met" and self.search.method != "auto"
        self.shaped = any(mask.is_shaped(self.array.size) for mask in self.masks)
        self.asks_more = bool(self.band or self.ports.most_swr)
        """Than one pattern at one frequency, which is all that the proofs look at."""
        on_a_surface = len(self.masks[0].angle_keys) > 1
        unbounded = on_a_surface or self.asks_more or self.array.layout is not self.array
        if unbounded and not self.search.evaluations:  # no bound can say when to stop
            self.attempts = SURFACE_ATTEMPTS
        self.shortfall_before, self.fitting_steps = np.inf, 0

    def objective(self) -> Objective:
        # `auto` widens its margin by a polish, and its swarm only has to reach the mask.
        by_polish = self.goal == "margin" and self.search.method == "auto"
        return self._cost_under(self.samples, "met" if by_polish else self.goal)

    def _cost_under(self, samples: Samples, goal: goals.Goal = "met") -> Objective:
        from swarmbeam.problems.masks.kernel_tables import compiled_cost

        return compiled_cost(samples, self.encoding, self.search.paper_cost, goal)

    def sampled(self, x: np.ndarray) -> tuple[np.ndarray, float]:
        weights = self.weights(x)
        return self.samples.sizes(weights) ** 2, self.samples.mismatch_db(weights).clip(0).sum()

    def looks_met(self, x: np.ndarray) -> bool:
        if self._lenient is None:
            upper, lower = self.samples.upper_db, self.samples.lower_db
            wider = self.samples.with_limits(upper + TOLERANCE_DB, lower - TOLERANCE_DB)
            self._lenient = self._cost_under(wider)
        return bool(self._lenient.costs(x[None])[0][0] == 0)

    def weights(self, x: np.ndarray) -> np.ndarray:
        """The weights that x stands for, [beam, element], with the largest amplitude one."""
        weights = self.encoding.weights(self.encoding.boxed(self.encoding.rounded(x)))
        return weights if weights.any() else self.encoding.weights(self.upper)

    def judge(self, x: np.ndarray) -> Judged:
        weights, pressed = self.weights(x), self.goal in POWER_GOALS
        reported_db = PRESSED_DB / 2 if pressed else TOLERANCE_DB
        in_search = partial(
            judge, in_search=True, margin_db=self.margin_db, reported_db=reported_db
        )
        with one_thread():
            verdicts = self._in_band(weights, in_search, self._tolerance_db())
        mismatch_db, ghz = self.ports.excess_db(weights)
        worst = max(worst_db(verdicts), mismatch_db)
        if mismatch_db > max(worst_db(verdicts), self._tolerance_db()) and self.band:
            # So that the search learns this frequency.
            verdicts += [verdicts[0]._replace(worst_db=mismatch_db, ghz=ghz)] * len(self.masks)
        if worst > self._tolerance_db():
            return Judged(x, False, worst, verdicts)
        if self.goal == "margin":
            return Judged(x, True, -margin.margin_of(self._even_samples, weights), verdicts)
        return Judged(x, True, -self.value_db(x) if pressed else worst, verdicts)

    def _tolerance_db(self) -> float:
        return TOLERANCE_DB

    def value_db(self, x: np.ndarray) -> float:
        """The gain or the EIRP, whichever is the goal. Of several beams, it is their mean."""
        return float(np.mean(self._values_db(x)))

    def _values_db(self, x: np.ndarray) -> list[float]:
        measure = goals.eirp_db if self.goal == "eirp" else goals.efficiency_db
        return [measure(each) for each in self.far_fields(self.weights(x))]

    def value_of(self, judged: Judged) -> float | None:
        return -judged.shortfall if judged.met and self.goal in POWER_GOALS else None

    def cost_of(self, judged: Judged) -> float:
        if self.goal not in POWER_GOALS:
            return super().cost_of(judged)
        return judged.shortfall if judged.met else 1 + judged.shortfall - self.value_db(judged.x)

    @cached_property
    def bound(self) -> "Feasibility | None":
        """Whether any weights can meet the mask, where a linear programme can tell."""
        from swarmbeam.arrays.autocorrelation import most_margin

        if self.study.beam:
            return None
        return most_margin(self.array, self.masks[0], self.tick, self.margin_db)

    def proved_impossible(self) -> bool:
        return self.bound is not None and not self.bound.possible

    def advice(self) -> list[str]:
        from swarmbeam.problems.masks.advice import advise

        partial_answer = self.asks_more and not self.proved_impossible()
        return advise(self.study, None if partial_answer else self.bound, self.tick)

    # The attempts of `auto`.

    @property
    def _roam(self) -> float:
        """How far the swarm of `auto` strays from its guess, as a share of each range.

        Among hundreds of weights it cannot tidy up after itself, and would leave them noisy.
        """
        return round(min(0.1, 10 / len(self.lower)), 4)

    def suggested(self) -> dict[str, Any]:
        brief = {"particles": 30, "iterations": 30, "max_velocity": self._roam}
        return brief if self.search.method == "auto" else {}

    def _guess(self, attempt: int, rng: np.random.Generator) -> np.ndarray:
        """Weights to start from, [beam, element]."""
        free = len(self.lower) == 2 * self.array.count and len(self.encoding.amplitude) == 1
        if attempt == BOUND_ATTEMPT and free and self.bound:
            return self.bound.weights[None]
        wanders = rng.normal(size=(len(self.masks), len(self.masks[0].angle_keys), 3))
        if attempt == 0 and not self.study.beam:
            wanders[:] = 0
        return self._fitted(list(wanders))

    def _fitted(self, wanders: Sequence[np.ndarray]) -> np.ndarray:
        guesses = []
        for beam, (mask, wander) in enumerate(zip(self.masks, wanders, strict=True)):
            weights, steps = least_squares(self.samples, beam, mask.aim(), wander)
            guesses.append(weights)
            self.fitting_steps += steps
        return np.array(guesses)

    def _point_near(self, weights: np.ndarray) -> np.ndarray:
        if not self.free_phases.all():
            # A beam with no phases to play with must have its own way with the amplitudes.
            amplitudes = np.abs(weights[~self.free_phases]).mean(axis=0)
            weights = amplitudes * np.exp(1j * np.angle(weights))
        return self.encoding.nearest(weights)

    def _scattered(
        self, guess: np.ndarray, share: float, rng: np.random.Generator, count: int
    ) -> np.ndarray:
        noise = rng.normal(0, share * self._roam, (count, len(guess)))
        points = np.clip(guess + noise * (self.upper - self.lower), self.lower, self.upper)
        if share < 1:  # the first guess is only a hint; a later one may be exact
            points[0] = guess
        return points

    def start(self, attempt: int, rng: np.random.Generator, count: int) -> np.ndarray:
        guess = self._point_near(self._guess(attempt, rng))
        return self._scattered(guess, 0.4 if attempt else 1, rng, count)

    def polish(self, judged: Judged, stage: int, budget: int) -> Stage:
        if self.encoding.step.any():
            return self._onto_steps(judged, stage, budget)
        if judged.met and self.goal == "margin":
            return self._for_margin(judged, stage, budget)
        return self._into_mask(judged, stage, budget)

    def _hides_its_miss(self, judged: Judged) -> bool:
        """Whether the verdict found much worse than the search's samples show."""
        samples, code = self.samples, self.encoding
        weights = code.weights(code.rounded(judged.x))
        power = samples.sizes(weights) ** 2 + 1e-300
        level = to_db(power / power.max(axis=1, keepdims=True))
        seen = np.maximum(level - samples.upper_db, samples.lower_db - level).max()
        seen = max(seen, samples.mismatch_db(weights).max(initial=-np.inf))
        return not judged.met and bool(seen < 0.7 * judged.shortfall)

    def _into_mask(self, judged: Judged, stage: int, budget: int) -> Stage:
        stalled = stage > 0 and judged.shortfall > 0.8 * self.shortfall_before
        hidden = stage > 0 and self._hides_its_miss(judged)
        if stage >= STAGES or (stalled and not hidden and stage > 2):
            return None, 0
        if hidden:
            self.learn(judged)
        self.shortfall_before = judged.shortfall
        # Least squares leaves a few large misses. Forgiving the small ones evens them out.
        slack = 0.6 * judged.shortfall if stalled and not hidden else -0.02
        return polish(
            self.samples, self.encoding, judged.x, slack, min(budget, EVALUATIONS_A_STAGE)
        )

    def _for_margin(self, judged: Judged, stage: int, budget: int) -> Stage:
        """Once the mask is met, the shortfall is the margin, with a minus sign."""
        if stage >= STAGES or (stage and judged.shortfall >= 1.02 * self.shortfall_before):
            return None, 0
        self.shortfall_before = judged.shortfall
        return margin.widen(self.samples, self.encoding, judged.x, budget)

    def _onto_steps(self, judged: Judged, stage: int, budget: int) -> Stage:
        if stage >= STAGES // 2:
            return None, 0
        if self._hides_its_miss(judged):
            self.learn(judged)
        reached = -judged.shortfall if judged.met and self.goal == "margin" else None
        return onto_steps(self.samples, self.encoding, self._cost_under, judged.x, reached, budget)

    def satisfied(self, attempts: int) -> bool:
        return attempts >= MARGIN_ATTEMPTS

    # Reports.

    def report(self, x: np.ndarray) -> dict[str, Any]:
        weights = self.weights(x)
        report = self._describe(weights)
        if report["met"] and self.margin_db and not self.judge(x).met:
            report["warnings"].append(
                f"the mask is met, but not with {self.margin_db:g} dB to spare"
            )
        return report | self._goal_keys(x, np.inf, np.inf)

    def final_report(self, x: np.ndarray) -> dict[str, Any]:
        report, ceiling, pinned = self.report(x), np.inf, np.inf
        if report["met"] and self.goal in POWER_GOALS:
            ceiling, pinned = self._ceiling_db(x), self._pinned_ceiling_db(x)
        elif report["met"] and self.goal == "margin":
            bound = self.bound
            if bound and bound.margin_db is not None and not bound.at_least:
                ceiling = bound.margin_db + self.margin_db + CLOSE_DB
        return report | self._goal_keys(x, ceiling, pinned)

    @cached_property
    def ceilings(self) -> list[Ceiling]:
        return [
            Ceiling(scan, self.goal == "eirp", self.margin_db, self.tick) for scan in self.scans
        ]

    def _ceiling_db(self, x: np.ndarray) -> float:
        """The mean of the beams' own ceilings; infinite where nothing is proved."""
        ceilings = map(Ceiling.anywhere, self.ceilings, self._values_db(x), self._peaks(x))
        return float(np.mean(list(ceilings)))

    def _pinned_ceiling_db(self, x: np.ndarray) -> float:
        return float(np.mean(list(map(Ceiling.pinned, self.ceilings, self._peaks(x)))))

    def _peaks(self, x: np.ndarray) -> list[np.ndarray]:
        return [each.front_peak.direction for each in self.far_fields(self.weights(x))]

    def _goal_keys(self, x: np.ndarray, ceiling: float, pinned: float) -> dict[str, Any]:
        value = self.value_db(x) if self.goal in POWER_GOALS else None
        if self.goal == "margin":
            margins = map(goals.margin_db, self.patterns(self.weights(x)))
            value = min((each for each in margins if each is not None), default=None)
        work = Counter(least_squares_steps=self.fitting_steps)
        for each in self.ceilings:
            work.update(each.work)
        goal = {
            "name": self.goal,
            "value_db": value,
            "ceiling_db": ceiling if np.isfinite(ceiling) else None,
            "pinned_ceiling_db": pinned if pinned < ceiling - CLOSE_DB else None,
        }
        return {"goal": goal, "other_work": {kind: count for kind, count in work.items() if count}}

    def given(self) -> np.ndarray:
        """The weights of the study's own design, [beam, element]; uniform if it has none."""
        design = self.study.design
        if not isinstance(design, ArrayDesign | PlanarDesign):
            return np.ones(self.encoding.steering.shape, complex)
        built = (design.build(self.array, mask) for mask in self.masks)
        weights = np.array([rows[i % len(rows)] for i, rows in enumerate(built)])
        return np.where(self.free_phases[:, None], weights, np.abs(weights))

    def analyze(self) -> dict[str, Any]:
        # Uniform weights are on the steps already.
        given = self.given()
        return self.assess(given) if self.study.design else self._describe(self.as_built(given))

    def as_built(self, weights: np.ndarray) -> np.ndarray:
        """Given weights on the hardware's steps, and without the failed elements."""
        steps = self.hardware.steps()
        return (steps.round(weights) if any(steps) else weights) * self.encoding.alive

    def assess(self, weights: np.ndarray) -> dict[str, Any]:
        """The keys of a result for weights that no search has fitted to the hardware."""
        weights = self._checked(weights)
        report = self._describe(self.as_built(weights))
        if any(self.hardware.steps()):
            before = self.verdicts(weights * self.encoding.alive / np.abs(weights).max())
            report["hardware"] = {"unrounded_violation_db": max(v.worst_db for v in before)}
        return report

    def _checked(self, weights: np.ndarray) -> np.ndarray:
        """As [beam, element], from that or from one list."""
        (beams, count), shape = self.encoding.steering.shape, self.array.shape
        if weights.size != beams * count:
            each = f" in each of {beams} beams" if beams > 1 else ""
            raise InputError(f"{weights.size} weights were given for {count} elements{each}")
        if min(shape) > 1 and weights.shape == shape[::-1] != shape:
            raise InputError(
                f"the weights are {weights.shape} and the panel {shape}; transpose them"
            )
        if not np.isfinite(weights).all():
            raise InputError("a weight is NaN or infinite")
        return radiating(weights.reshape(beams, count))
