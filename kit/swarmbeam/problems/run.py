"""A run: one search, advanced by its caller. How it is stepped never changes where it ends."""

import time
from collections.abc import Callable

import numpy as np

from swarmbeam.files.result import History, Result
from swarmbeam.files.study import Study
from swarmbeam.optimize.optimiser import Optimiser
from swarmbeam.optimize.pso import ParticleSwarm
from swarmbeam.optimize.swarm import Swarm
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.interrupt import CtrlC
from swarmbeam.problems.polish import one_thread
from swarmbeam.problems.problem import Judged

CHECK_EVERY = 10
"""Iterations between verdicts."""
PLAIN_SWARMS = ("auto", "pso", "tournament")


class Run:
    """A paper's method is one attempt of one optimiser. `auto` makes attempts until the verdict
    holds: a swarm round a good start, then a polish, whose stages each count as an iteration.
    """

    def __init__(self, study: Study) -> None:
        self.problem = problem_for(study)
        self._rng = np.random.default_rng(study.search.seed)
        self.budget = study.search.evaluations or self.problem.budget
        self.iteration = 0
        self.stopped: str | None = None
        """Why the run ended: "met", "budget" or "impossible". None while it can go on."""
        self.seconds = 0.0
        self._attempt = 0
        self._spent = 0  # evaluations before this attempt's optimiser, and by its polish
        self._earlier: list[tuple[int, float]] = []
        self._polished: Judged | None = None
        self._polish_stage = 0
        self._champion: Judged | None = None
        self._changed = self._warm = False
        self._begin_attempt()

    @property
    def study(self) -> Study:
        return self.problem.study

    @property
    def done(self) -> bool:
        return self.stopped is not None

    @property
    def evaluations(self) -> int:
        return self._spent + self._optimiser.evaluations

    @property
    def swarm(self) -> Swarm:
        """The particles: `position`, `velocity`, `cost`, `memory` and `memory_cost`."""
        return self._optimiser.swarm

    @property
    def stage(self) -> str:
        """What the run is doing: "swarm" or "polish"."""
        return "polish" if self._polished else "swarm"

    @property
    def position(self) -> np.ndarray:
        """The best point of the present attempt; once the run is done, of all attempts."""
        judged = (self._champion if self.done else None) or self._polished
        return judged.x if judged else self._optimiser.best

    @property
    def history(self) -> list[tuple[int, float]]:
        """Evaluations and cost of the present attempt's best, wherever that cost changed."""
        if self._polished:
            return list(self._earlier)
        return self._earlier + [(self._spent + n, cost) for n, cost in self._optimiser.history]

    def status(self) -> str:
        """One line for a progress display."""
        history = self.history
        cost = f", cost {history[-1][1]:.4g}" if history else ""
        return f"{self.stage}: {self.evaluations:,} evaluations{cost}"

    def step(self, iterations: int = 1) -> None:
        """Advance by this many iterations, or until the run is done."""
        if not self._warm:
            self._warm_up()
        started, last = time.perf_counter(), self.iteration + iterations
        try:
            while self.iteration < last and not self.done:
                if self._polished:
                    self._polish(self._polished)
                else:
                    self._fly(last - self.iteration)
        finally:
            self.seconds += time.perf_counter() - started

    def finish(self, progress: Callable[["Run"], None] | None = None) -> Result:
        """Run to the end, or to Ctrl-C, and return the best design. `progress` is called often."""
        with CtrlC() as ctrl_c:
            self.problem.tick, chunk = ctrl_c.check, 1
            try:
                while not self.done:
                    before = self.seconds
                    self.step(chunk)
                    chunk = min(2 * chunk, 100) if self.seconds - before < 0.02 else 1
                    if progress:
                        progress(self)
                    ctrl_c.check()
                return self.result()
            except KeyboardInterrupt:
                return self._result("interrupted", advice=[])
            finally:
                self.problem.tick = lambda: None

    def result(self) -> Result:
        """The best design so far, with its verdict."""
        return self._result(self.stopped or "paused", self._advice())

    def change(self, study: Study) -> None:
        """Go on with another mask or other swarm parameters, and a fresh budget.

        With another array, seed or kind of optimiser there is nothing to carry over: the run
        starts again.
        """
        old, new = self.study, problem_for(study)
        methods = {old.search.method, study.search.method}
        if (
            self.iteration == 0
            or study.replace(mask=None, search=None) != old.replace(mask=None, search=None)
            or study.search.seed != old.search.seed
            or not (len(methods) == 1 or methods <= set(PLAIN_SWARMS))
        ):
            Run.__init__(self, study)
            return
        best = self.position
        self._close_history()
        self.problem, self._changed = new, True
        self.budget = self.evaluations + (study.search.evaluations or new.budget)
        self.stopped = self._champion = self._polished = None
        self._attempt = 0
        optimiser = self._optimiser
        self._spent += optimiser.evaluations
        optimiser.evaluations, optimiser.budget = 0, self.budget - self._spent
        optimiser.iteration = min(optimiser.iteration, 1)
        optimiser.swarm.best[:] = best
        optimiser.retune(self.problem.settings())
        optimiser.rescore(new.objective())

    def _warm_up(self) -> None:
        """Compiling and importing are start-up, so they stay out of `seconds`."""
        self._optimiser.warm_up()
        if self._auto:
            one_thread().restore_original_limits()
        self._warm = True

    @property
    def _auto(self) -> bool:
        return self.study.search.method == "auto"

    def _begin_attempt(self) -> None:
        settings, start = self.problem.settings(), None
        if self._auto:
            start = self.problem.start(self._attempt, self._rng, settings["particles"])
        self._optimiser: Optimiser = ParticleSwarm(
            self.problem.objective(), settings, self._rng, self.budget - self._spent, start
        )

    def _fly(self, most: int) -> None:
        """Fly to the next verdict at the furthest. Verdicts fall on fixed iterations."""
        optimiser, problem = self._optimiser, self.problem
        before = optimiser.best_cost
        self.iteration += optimiser.step(min(most, CHECK_EVERY - optimiser.iteration % CHECK_EVERY))
        arrived = optimiser.best_cost <= optimiser.objective.target < before
        due = arrived or optimiser.iteration % CHECK_EVERY == 0
        if optimiser.exhausted or (due and problem.looks_met(optimiser.best)):
            judged = self._judge(optimiser.best)
            if self.done:
                return
            if optimiser.exhausted and self._auto and self.evaluations < self.budget:
                self._close_history()
                self._polished, self._polish_stage = judged, 0
            elif optimiser.exhausted:
                self.stopped = "budget"
            elif self.budget - self.evaluations > len(self.swarm.cost) and problem.learn(judged):
                optimiser.rescore(problem.objective())

    def _polish(self, judged: Judged) -> None:
        problem, left = self.problem, self.budget - self.evaluations
        x, used = problem.polish(judged, self._polish_stage, left)
        self._spent += used
        self._polish_stage += 1
        self.iteration += 1
        if x is not None:
            self._polished = self._judge(x)
            self._earlier.append(
                (self.evaluations, float(problem.objective().costs(x[None])[0][0]))
            )
        if self.done:
            return
        if self.evaluations >= self.budget:
            self.stopped = "budget"
        elif x is None and problem.hopeless(self._attempt + 1):
            self.stopped = "impossible"
        elif x is None:
            self._attempt += 1
            self._spent = self.evaluations
            self._optimiser.evaluations = 0
            problem.forget()
            self._begin_attempt()
            self._polished = None

    def _judge(self, x: np.ndarray) -> Judged:
        judged = self.problem.judge(x)
        if self._champion is None or judged.met or judged.shortfall < self._champion.shortfall:
            self._champion = judged
        if judged.met:
            self.stopped = "met"
        return judged

    def _close_history(self) -> None:
        self._earlier, self._optimiser.history = self.history, []

    def _advice(self) -> list[str]:
        if self.stopped in (None, "met"):
            return []
        advice = self.problem.advice()
        if not self.problem.hopeless(10**6):
            other = "another seed" if self._auto else 'another seed, method "auto"'
            advice.append(f"Try {other} or more evaluations.")
        return advice

    def _result(self, stopped: str, advice: list[str]) -> Result:
        best = self._champion
        if not self.done:
            latest = self.problem.judge(self.position)
            best = best if best and best.shortfall < latest.shortfall else latest
        assert best is not None
        search, history = self.study.search, self.history
        return Result(
            study=self.study,
            method=search.method,
            seed=search.seed,
            evaluations=self.evaluations,
            seconds=self.seconds,
            stopped=stopped,
            changed_mid_run=self._changed,
            advice=advice,
            history=History(evaluations=[n for n, _ in history], cost=[c for _, c in history]),
            **self.problem.report(best.x),
        )
