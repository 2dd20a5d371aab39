"""`auto` for the most gain or EIRP: meet the mask, and then climb from one start after another."""

from dataclasses import asdict
from typing import Any

import numpy as np

from swarmbeam.arrays.roots import evenest
from swarmbeam.problems.masks import margin
from swarmbeam.problems.masks.ceiling import CLOSE_DB
from swarmbeam.problems.masks.climb import Climb
from swarmbeam.problems.masks.lagrangian import MOST_FOR_NEWTON
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.problems.masks.rounding import NUDGES, nudge, round_in_turn
from swarmbeam.problems.masks.under_masks import PRESSED_DB, Stage
from swarmbeam.problems.problem import Judged, Problem
from swarmbeam.study.study import Study

CHIRPS = ((0.9, 0.9), (0.9, -0.9), (0.5, 0.5), (1.3, 1.3), (0.5, -0.5), (1.3, -1.3))
"""Quadratic phases across a shaped beam, in u and in v. At π/2, its two edges come from opposite
ends of the aperture, so that every element has work to do."""
SHARES_FOR_STEPS = (0.3, 0.1, 0.6, 0.2, 0.03, 0.45)
"""Of the most margin there is: what each start keeps for the rounding to use up."""
WARM_PENALTY = {True: 30.0, False: 4.0}
"""For a small problem and for a large one. The multipliers are nearly right already."""
MOST_STARTS = {"gain": (3, 6), "eirp": (8, 16)}
"""On a surface and on a cut. EIRP has many more local optima."""
MOST_STAGES, MOST_ATTEMPTS = 16, 100
MOST_WORK = 1e8
"""Directions × evaluations, after which a large array makes no further start."""


class BestDesignProblem(MaskProblem):
    SAVED = (
        *MaskProblem.SAVED,
        "goal", "record", "record_db", "starts", "used", "spare", "warm", "priced", "saved_climb",
    )  # fmt: skip
    shows_champion = True

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.small, self.stepped = len(self.lower) <= MOST_FOR_NEWTON, self.encoding.step.any()
        if not self.search.evaluations:  # with no flights, the usual budget would last too long
            self.attempts = self.attempts or MOST_ATTEMPTS
        self.record: np.ndarray | None = None
        """The best point that has met the mask."""
        self.record_db = -np.inf
        self.starts = self.used = 0
        """The climbs that were begun, and their evaluations."""
        self.climb: Climb | None = None
        self.spare: float | None = None
        """For hardware with steps: the most margin that continuous weights can have."""
        self.warm: np.ndarray | None = None
        """A start, from the design for a slightly different study."""
        self.priced = Climb().priced
        """The multipliers that go with the record, or else with the latest design."""

    @property
    def saved_climb(self) -> dict[str, Any] | None:
        return asdict(self.climb) if self.climb else None

    @saved_climb.setter
    def saved_climb(self, saved: dict[str, Any] | None) -> None:
        self.climb = Climb(**saved) if saved else None

    def for_checkpoint(self, saved: dict[str, Any]) -> MaskProblem:
        if "goal" in saved:
            return self
        return MaskProblem(self.study.replace(search={"goal": "met"}))  # as release 1 meant it

    def follow(self, before: Problem, x: np.ndarray) -> None:
        if not isinstance(before, MaskProblem) or self.stepped:
            return
        weights = before.weights(x)
        if weights.shape == self.encoding.steering.shape:
            priced = before.priced if isinstance(before, BestDesignProblem) else self.priced
            self.warm, self.priced = self.encoding.nearest(weights), priced

    # Where each attempt starts.

    def suggested(self) -> dict[str, Any]:
        # The swarm only samples round the guess. A flight makes the designs no better.
        return super().suggested() | {"iterations": 1}

    def _climbs_at_once(self, attempt: int) -> bool:
        """A large array first gets some design that meets the mask, since its climb is long."""
        if self.record is not None:
            return True
        return attempt == 0 and not self.stepped and (self.small or self.warm is not None)

    def start(self, attempt: int, rng: np.random.Generator, count: int) -> np.ndarray:
        self.climb = None
        if not self._climbs_at_once(attempt):
            return super().start(attempt, rng, count)
        self.climb = Climb()
        if attempt == 0 and self.warm is not None:
            guess, self.climb = self.warm, Climb(WARM_PENALTY[self.small], priced=self.priced)
        else:
            guess = self._point_near(self._next_start(rng))
        self.starts += 1
        if self.search.iterations:  # a flight was asked for
            return self._scattered(guess, 0.4, rng, count)
        return np.tile(guess, (count, 1))

    def _next_start(self, rng: np.random.Generator) -> np.ndarray:
        """Weights, [beam, element]. Different kinds of start take turns."""
        turn = self.starts if self.warm is None else self.starts - 1
        if self.record is not None and not self.stepped:
            record, line = self.weights(self.record), self._most_gain()
            if line is not None and self.starts == 1:
                return evenest(line, rng)[None]
            if line is not None and self.starts % 2:
                return evenest(record[0] if self.starts % 4 == 1 else line, rng, tries=1)[None]
            if not self.shaped:  # the best design need not share the mask's symmetry
                lobes = rng.normal(0, 0.25, 3) / np.maximum(self.array.size, 1)
                aside = 2 * np.pi * self.array.centred @ lobes
                return record * np.exp(1j * (aside + rng.normal(0, 0.4, record.shape)))
            turn = turn // 2 if line is not None else turn
        wander = np.zeros((2, 3))
        if turn < len(CHIRPS):
            wander[:, 1] = CHIRPS[turn]
        if turn or self.study.beam:
            wander += rng.normal(0, 0.15 if turn < len(CHIRPS) else 0.8, wander.shape)
        return self._fitted([wander] * len(self.masks))

    def _most_gain(self) -> np.ndarray | None:
        """The weights that a linear programme finds, if the study allows them."""
        if self.study.restricted or self.study.beam or self.asks_more:
            return None
        return self.ceilings[0].by_programme.weights

    def satisfied(self, attempts: int) -> bool:
        if self.stepped:
            return self.starts >= len(SHARES_FOR_STEPS)
        on_a_cut = len(self.masks[0].angle_keys) == 1
        most = MOST_STARTS[self.goal][on_a_cut] if self.small else 3
        if self.starts >= most or self.used * self.samples.upper_db.size > MOST_WORK:
            return True
        if self.record is None:
            return False
        if self.goal == "eirp" and self.starts < 3:  # its proofs are slow, and seldom close
            return self.record_db > -CLOSE_DB
        return self._ceiling_db(self.record) < self.record_db + CLOSE_DB

    # What each stage does.

    def _tolerance_db(self) -> float:
        return PRESSED_DB if self.climb else super()._tolerance_db()

    def polish(self, judged: Judged, stage: int, budget: int) -> Stage:
        better = judged.met and -judged.shortfall > self.record_db
        if better:
            self.record, self.record_db = judged.x, -judged.shortfall
        if self.climb is None:
            if not judged.met:
                return super().polish(judged, stage, budget)
            if self.stepped:
                return None, 0
            self.climb, self.starts = Climb(), self.starts + 1
        take = self._stage_on_steps if self.stepped else self._stage
        x, used = take(self.climb, judged, budget)
        self.used += used
        if better or self.record is None:
            self.priced = self.climb.priced
        return x, used

    def _stage(self, climb: Climb, judged: Judged, budget: int) -> Stage:
        worst = max(verdict.worst_db for verdict in judged.detail)
        if climb.stages:
            # Outside the mask a design can only look better than it will inside.
            beaten = self.value_db(judged.x) < self.record_db - 0.003
            if beaten or climb.stuck or climb.stages >= MOST_STAGES:
                return None, 0
            if climb.settled and judged.met and not self._peak_is_unseen(judged):
                return None, 0
            if climb.settled or worst > 1.3 * climb.violation_db:
                self.learn(judged, always=True)
        return climb.advance(self.samples, self.encoding, self.goal == "eirp", judged.x, budget)

    def _peak_is_unseen(self, judged: Judged) -> bool:
        """Whether the true peak is well above every sample, which leaves the limits too tight."""
        far_fields = self.far_fields(self.weights(judged.x))
        sampled = self.samples.sizes(np.array([each.weights for each in far_fields]))
        peaks = np.array([verdict.peak.power_db for verdict in judged.detail[: len(sampled)]])
        sampled = sampled[: len(peaks)]
        return bool((peaks - 20 * np.log10(sampled.max(axis=1))).max() > 0.02)

    def _stage_on_steps(self, climb: Climb, judged: Judged, budget: int) -> Stage:
        """Climb with some margin, spend it on rounding with care, and then try single steps."""
        code, x, used = self.encoding, judged.x, 0
        if climb.stages and (judged.met or climb.stalls >= 2):
            return None, 0
        if climb.stages:
            self.learn(judged)
            climb.stalls += 1
        else:
            if self.spare is None:
                assert self.record is not None
                widest, used = margin.widen(self.samples, code, self.record, budget)
                self.spare = max(margin.margin_of(self.samples, code.weights(widest)), 0)
            kept = self.spare * SHARES_FOR_STEPS[(self.starts - 1) % len(SHARES_FOR_STEPS)]
            tighter = margin.tightened(self.samples, kept)
            x, spent = climb.finish(tighter, code, self.goal == "eirp", x, budget - used)
            tighter = margin.tightened(self.samples, kept / 2)
            x, rounding = round_in_turn(tighter, code, x, budget - used - spent)
            used, climb.stalls = used + spent + rounding, 0
        x, nudges = nudge(self.objective(), code, x, min(budget - used, NUDGES // 2))
        return x, used + nudges
