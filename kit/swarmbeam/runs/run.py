"""A run: one search, advanced by its caller. How it is stepped never changes where it ends."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from swarmbeam.files import disk
from swarmbeam.optimize.local import one_thread
from swarmbeam.optimize.mopso import ParetoSwarm
from swarmbeam.optimize.optimiser import Swarm
from swarmbeam.optimize.pso import ParticleSwarm
from swarmbeam.own_code import OwnCodeError
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.problem import Judged, Problem
from swarmbeam.results.result import History, Result
from swarmbeam.runs.checkpoint import Checkpoint, checksums
from swarmbeam.runs.interrupt import CtrlC
from swarmbeam.study.study import Study
from swarmbeam.study.tables.hardware import BAND, TRIALS

CHECK_EVERY = 10
"""Iterations between verdicts."""
SAVE_EVERY_SECONDS = 2.0


class Run:
    """A paper's method is one attempt of one optimiser. `auto` makes attempts until the verdict
    holds: a swarm round a good start, then a polish, whose stages each count as an iteration.
    """

    SAVED = (
        "budget", "iteration", "stopped", "seconds", "_attempt", "_spent", "_earlier",
        "_polish_stage", "_changed", "_record",
    )  # fmt: skip

    def __init__(self, problem: Problem, start: np.ndarray | None = None) -> None:
        """`start` has positions for the first particles."""
        problem.check_method(problem.search.method)
        self.problem = problem
        self._rng = np.random.default_rng(problem.search.seed)
        self.budget = problem.evaluations()
        self.iteration = 0
        self.stopped: str | None = None
        """Why the run ended: "met", "target", "budget", "time", "stall" or "impossible"."""
        self.seconds = 0.0
        self.trial = ""
        """For `status`: the trial of its hardware that the finished design is undergoing."""
        self._attempt = 0
        self._spent = 0  # evaluations before this attempt's optimiser, and by its polish
        self._earlier: list[tuple[int, float]] = []
        self._polished: Judged | None = None
        self._polish_stage = 0
        self._champion: Judged | None = None
        self._held: np.ndarray | None = None  # the design on show, from a change to the next step
        self._record = (0, np.inf)  # the iteration that brought the lowest cost, and that cost
        self._changed = self._warm = False
        self._begin_attempt(start)

    @property
    def study(self) -> Study:
        return self.problem.study

    @property
    def done(self) -> bool:
        return self.stopped is not None

    @property
    def met(self) -> bool:
        """Whether a design has passed the verdict so far."""
        return bool(self._champion and self._champion.met)

    @property
    def value_db(self) -> float | None:
        """The best gain or EIRP so far, where that is the goal and the mask has been met."""
        return self.problem.value_of(self._champion) if self._champion else None

    @property
    def evaluations(self) -> int:
        return self._spent + self.optimiser.evaluations

    @property
    def swarm(self) -> Swarm:
        """The particles: `position`, `velocity`, `cost`, `memory` and `memory_cost`."""
        return self.optimiser.swarm

    @property
    def stage(self) -> str:
        """What the run is doing: "swarm" or "polish"."""
        return "polish" if self._polished else "swarm"

    @property
    def position(self) -> np.ndarray:
        """The best point of the present attempt; of all attempts, once one has met a mask."""
        if self._held is not None:
            return self._held
        judged = (self._champion if self.done or self._shows_champion else None) or self._polished
        return judged.x if judged else self.optimiser.best

    @property
    def _shows_champion(self) -> bool:
        return self.met and self.problem.shows_champion

    @property
    def cost(self) -> float:
        """The present attempt's lowest cost."""
        return (
            self._earlier[-1][1] if self._polished and self._earlier else self.optimiser.best_cost
        )

    @property
    def history(self) -> list[tuple[int, float]]:
        """Evaluations and cost of the present attempt's best, wherever that cost changed."""
        earlier = [(n, cost) for n, cost in self._earlier]
        return earlier + [(self._spent + n, cost) for n, cost in self.optimiser.history]

    def status(self) -> str:
        """One line for a progress display."""
        parts = [f"{self.stage}: {self.evaluations:,} evaluations"]
        if isinstance(self.optimiser, ParetoSwarm):  # no one cost says how good a front is
            parts.append(f"{len(self.optimiser.archive)} on the front")
        elif np.isfinite(self.cost):
            parts.append(f"cost {self.cost:.4g}")
        return ", ".join(filter(None, [*parts, self.trial or self.problem.status()]))

    def step(self, iterations: int = 1) -> None:
        """Advance by this many iterations, or until the run is done."""
        if not self._warm:
            self._warm_up()
        search, last = self.problem.search, self.iteration + iterations
        watched = search.stall or search.seconds or search.target is not None
        while self.iteration < last and not self.done:
            started, self._held = time.perf_counter(), None
            try:
                if self._polished:
                    self._polish(self._polished)
                else:
                    self._fly(1 if watched else last - self.iteration)
            finally:
                self.seconds += time.perf_counter() - started
            if watched and not self.done:
                self._apply_stopping_rules()

    def complete(self, tick: Callable[[], None]) -> None:
        """Run to the end, as one of many. `tick` is called often, and may raise to stop."""
        with self.problem.tick.heard_by(tick):
            while not self.done:
                self.step(1 if self.problem.slow or self._polished else 50)
                tick()

    def advance(
        self,
        progress: Callable[["Run"], Any] | None = None,
        path: disk.PathLike | None = None,
        most: int = 100,
    ) -> str:
        """Run to the end or to Ctrl-C, and say why it stopped. `progress` is called often: after
        `most` iterations at the latest.

        With a `path`, go on from the checkpoint there, if there is one, and keep it up to date.
        """
        saving = None
        if path is not None:
            functions = self.problem.search.own_functions()
            of = self.problem.identity() | checksums(functions)
            saving = Checkpoint(path, of, self.problem.fingerprint())
            if state := saving.load():
                if changed := self.problem.differs_from(state["problem"]):
                    raise saving.of_another_search(changed)
                if (problem := self.problem.for_checkpoint(state["problem"])) is not self.problem:
                    Run.__init__(self, problem)
                self._restore(state)
        saved_at = told_at = time.monotonic()

        def tick() -> None:
            nonlocal told_at
            ctrl_c.check()
            if progress and self.problem.slow and time.monotonic() > told_at + 0.25:
                told_at = time.monotonic()
                progress(self)

        with CtrlC() as ctrl_c, self.problem.tick.heard_by(tick):
            chunk = 1
            try:
                while not self.done:
                    before = self.seconds
                    self.step(chunk)
                    chunk = min(2 * chunk, most) if self.seconds - before < 0.02 else 1
                    due = time.monotonic() > saved_at + SAVE_EVERY_SECONDS
                    if progress:
                        progress(self)
                    # Only between steps: in the middle of one, the state is not whole.
                    if saving and (due or self.done or ctrl_c.pressed):
                        saving.save(self._state())
                        saved_at = time.monotonic()
                    self.problem.tick()
            except KeyboardInterrupt:
                return self.stopped or "interrupted"
        return str(self.stopped)

    def finish(
        self, progress: Callable[["Run"], Any] | None = None, path: disk.PathLike | None = None
    ) -> Result:
        """`advance`, and return the best design."""
        try:
            stopped = self.advance(progress, path)
        except OwnCodeError as error:
            error.keep(self._result("error", thorough=False))
            raise
        try:
            return self._result(stopped, thorough=self.done)
        except KeyboardInterrupt:  # proofs and advice can take a while, and the design matters more
            return self._result(stopped, thorough=False)

    def stop(self, reason: str) -> None:
        """End the run here."""
        self._judge(self.position)
        self.stopped = self.stopped or reason

    def result(self) -> Result:
        """The best design so far, with its verdict."""
        return self._result(self.stopped or "paused", thorough=self.done)

    def change(self, study: Study) -> None:
        """Go on with another mask or other swarm parameters, and a fresh budget.

        With another array, seed or kind of optimiser there is nothing to carry over: the run
        starts again.
        """
        same_code = _functions(study) == _functions(self.study)  # a mended one keeps its name
        if same_code and _without_trials(study) == _without_trials(self.study):
            self.problem.study = study
            return
        old, new, optimiser = self.problem, problem_for(study), self.optimiser
        new.check_method(study.search.method)
        plain = isinstance(optimiser, ParticleSwarm)
        shape = () if plain else ("particles", "subpopulations", "bits")
        if (
            self.iteration == 0
            or _search_space(study) != _search_space(self.study)
            or study.search.seed != old.search.seed
            or new.method.optimiser is not type(optimiser)
            or any(new.settings().get(key) != old.settings().get(key) for key in shape)
            or isinstance(optimiser, ParetoSwarm)
            or not (plain or np.array_equal(old.lower, new.lower))
        ):
            Run.__init__(self, new)
            return
        held = np.clip(self.position, new.lower, new.upper)
        if plain:
            optimiser.swarm.best[:] = held
        self._close_history()
        self.problem, self._changed, self._record = new, True, (self.iteration, np.inf)
        self.budget = self.evaluations + new.evaluations()
        self.stopped = self._champion = self._polished = None
        self._held = held
        if not new.stops_when_met:  # a search for a better design must not end with a worse one
            self._champion = new.judge(held)
        self._attempt = 0
        self._spent += optimiser.evaluations
        optimiser.evaluations, optimiser.budget = 0, self.budget - self._spent
        optimiser.iteration = min(optimiser.iteration, 1)
        optimiser.retune(new.settings())
        optimiser.rescore(new.guide())

    def follow(self, study: Study) -> None:
        """Start again on an edited study, from the design on show and with no swarm."""
        problem = problem_for(study)
        problem.follow(self.problem, self.position)
        warm = self._warm and type(problem) is type(self.problem)
        Run.__init__(self, problem)
        self._changed, self._warm = True, warm

    def _state(self) -> dict[str, Any]:
        parts: dict[str, Any] = {"run": self, "problem": self.problem, "optimiser": self.optimiser}
        state: dict[str, Any] = {
            name: {key.lstrip("_"): getattr(part, key) for key in part.SAVED}
            for name, part in parts.items()
        }
        judged = {"polished": self._polished, "champion": self._champion}
        points = {name: design and design.x for name, design in judged.items()}
        return state | points | {"rng": self._rng.bit_generator.state}

    def _restore(self, state: dict[str, Any]) -> None:
        _set_saved(self, state["run"])
        _set_saved(self.problem, state["problem"])
        self.problem.restored()
        self.optimiser = self.problem.optimiser(self._rng, self.budget - self._spent, None)
        _set_saved(self.optimiser, state["optimiser"])
        self._rng.bit_generator.state = state["rng"]
        self.optimiser.swarm = Swarm._make(self.optimiser.swarm)
        points = state["polished"], state["champion"]
        self._polished, self._champion = (x if x is None else self.problem.judge(x) for x in points)

    def _warm_up(self) -> None:
        """Compiling and importing are start-up, so they stay out of `seconds`."""
        self.optimiser.warm_up()
        if self._auto:
            one_thread().restore_original_limits()
        self._warm = True

    @property
    def _auto(self) -> bool:
        return self.problem.search.method == "auto"

    def _begin_attempt(self, start: np.ndarray | None = None) -> None:
        problem = self.problem
        if self._auto and start is None:
            start = problem.start(self._attempt, self._rng, problem.settings()["particles"])
        self.optimiser = problem.optimiser(self._rng, self.budget - self._spent, start)

    def _fly(self, most: int) -> None:
        """Fly to the next verdict at the furthest. Verdicts fall on fixed iterations."""
        optimiser, problem = self.optimiser, self.problem
        before, first = optimiser.best_cost, optimiser.iteration
        try:
            optimiser.step(min(most, CHECK_EVERY - first % CHECK_EVERY))
        finally:  # a user's function may raise part of the way
            self.iteration += optimiser.iteration - first
        arrived = optimiser.best_cost <= optimiser.objective.target < before
        due = (problem.stops_when_met or problem.watched) and (
            arrived or optimiser.iteration % CHECK_EVERY == 0
        )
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
                optimiser.rescore(problem.guide())

    def _polish(self, judged: Judged) -> None:
        problem, left = self.problem, self.budget - self.evaluations
        x, used = problem.polish(judged, self._polish_stage, left)
        self._spent += used
        self._polish_stage += 1
        self.iteration += 1
        if x is not None:
            self._polished = self._judge(x)
            if np.isfinite(cost := problem.cost_of(self._polished)):
                self._earlier.append((self.evaluations, cost))
        if self.done:
            return
        # An attempt that evaluated nothing, because nothing was allowed, would repeat for ever.
        last = self._attempt + 1 == problem.attempts or self.evaluations <= self._attempt
        if self.evaluations >= self.budget or (x is None and last):
            self.stopped = "met" if self.met and last and problem.shows_champion else "budget"
        elif x is None and self.met and problem.satisfied(self._attempt + 1):
            self.stopped = "met"
        elif x is None and not self.met and self._out_of_reach():
            self.stopped = "impossible"
        elif x is None:
            self._attempt += 1
            self._spent = self.evaluations
            self.optimiser.evaluations = 0
            problem.forget()
            problem.plan_attempt(self._champion or judged, self.budget - self._spent, self._rng)
            self._begin_attempt()
            self._polished = None

    def _out_of_reach(self) -> bool:
        tried_enough = self._attempt + 1 >= self.problem.attempts_before_proof
        return tried_enough and self.problem.proved_impossible()

    def _apply_stopping_rules(self) -> None:
        search = self.problem.search
        if self.cost < self._record[1]:
            self._record = (self.iteration, self.cost)
        if search.target is not None and self.cost <= search.target:
            self.stop("target")
        elif search.stall and self.iteration - self._record[0] >= search.stall:
            self.stop("stall")
        elif search.seconds and self.seconds >= search.seconds:
            self.stop("time")

    def _judge(self, x: np.ndarray) -> Judged:
        judged = self.problem.judge(x)
        self._champion = _better(self._champion, judged)
        if judged.met and self.problem.stops_when_met:
            self.stopped = "met"
        return judged

    def _close_history(self) -> None:
        self._earlier, self.optimiser.history = self.history, []

    def _advice(self) -> list[str]:
        if self.met:
            return [] if self.problem.has_limits else ["No limit was set, so any design is met."]
        advice = self.problem.advice()
        if not self.problem.proved_impossible():
            other = "another seed" if self._auto else 'another seed, method "auto"'
            advice.append(f"Try {other} or more evaluations.")
        return advice

    def _result(self, stopped: str, thorough: bool) -> Result:
        problem, search, history = self.problem, self.problem.search, self.history
        best = self._champion
        if best is None or not self.done:
            best = _better(best, problem.judge(self.position))
        report = problem.final_report(best.x) if thorough else problem.report(best.x)
        if isinstance(self.optimiser, ParetoSwarm) and len(self.optimiser.archive):
            order = self.optimiser.front[:, 0].argsort()
            report["front"] = problem.report_front(self.optimiser.archive[order])
        report["warnings"] = problem.warnings() + report.get("warnings", [])
        return Result(
            study=self.study,
            method=problem.method_name,
            seed=search.seed,
            evaluations=self.evaluations,
            seconds=self.seconds,
            stopped=stopped,
            changed_mid_run=self._changed,
            advice=self._advice() if thorough else [],
            history=History(evaluations=[n for n, _ in history], cost=[c for _, c in history]),
            **report,
        )


def _set_saved(part: Any, saved: dict[str, Any]) -> None:
    for key in part.SAVED:
        if key.lstrip("_") in saved:  # an older checkpoint lacks newer attributes
            setattr(part, key, saved[key.lstrip("_")])


def _better(old: Judged | None, new: Judged) -> Judged:
    return old if old and (not old.met, old.shortfall) <= (not new.met, new.shortfall) else new


def _functions(study: Study) -> list[Any]:
    return [own.function for own in study.search.own_functions().values()]


def _without_trials(study: Study) -> Study:
    """Random errors, and as a rule a band, are only tried on the finished design."""
    tried = {*TRIALS, *([] if study.search.band else BAND)}
    hardware = study.hardware.model_dump(exclude=tried, exclude_none=True) if study.hardware else {}
    tables = {key: table for key, table in study.to_dict().items() if key != "hardware"}
    return Study(**tables, **({"hardware": hardware} if hardware else {}))


def _search_space(study: Study) -> tuple[Study, list[bool]]:
    """What gives a particle's position its meaning: all but the goals and the search."""
    phases = [beam.phases == "free" for beam in study.beams()]
    return study.replace(mask=None, beam=None, hardware=None, search=None), phases
