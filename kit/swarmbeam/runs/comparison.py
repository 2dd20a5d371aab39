"""A comparison under way: every method on every seed. Where the runs take place changes nothing."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files import disk
from swarmbeam.own_code import OwnCodeError, OwnFunction
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.jobs import each
from swarmbeam.results.comparison import Comparison, RunRecord, Summary
from swarmbeam.runs.checkpoint import Checkpoint, checksums
from swarmbeam.runs.interrupt import CtrlC
from swarmbeam.runs.run import Run
from swarmbeam.study.study import Study
from swarmbeam.study.tables.search import MethodLike, method_names

MOST_RUNS = 10_000
BAND_POINTS = 60
SAVE_EVERY_SECONDS = 0.5


def one_run(tables: dict[str, Any], tick: Callable[[], None] = lambda: None) -> dict[str, Any]:
    """One run. It takes and gives plain data, so that it can cross a network."""
    run = Run(problem_for(Study(**tables)))
    run.complete(tick)
    counts, costs = np.array([(0, np.inf), *run.history]).T
    lowest = np.minimum.accumulate(costs)
    return {
        "seed": run.problem.search.seed,
        "met": run.met,
        "value_db": run.value_db,
        "evaluations": run.evaluations,
        "seconds": round(run.seconds, 5),
        "cost": float(lowest[-1]) if np.isfinite(lowest[-1]) else None,
        "curve": lowest[np.searchsorted(counts, _grid(run.budget), side="right") - 1].tolist(),
    }


def _grid(budget: int) -> np.ndarray:
    return np.unique(np.geomspace(min(10, budget), budget, BAND_POINTS).round().astype(int))


class ComparisonRun:
    """Each method gets the same budget and the same seeds, counting up from the study's."""

    def __init__(self, study: Study, methods: Sequence[MethodLike], runs: int) -> None:
        if not methods:
            raise InputError("name at least one method")
        if not (isinstance(runs, int) and 1 <= runs <= MOST_RUNS):
            raise InputError(f"runs should be from 1 to {MOST_RUNS:,}, not {runs}")
        problem, self.methods = problem_for(study), list(dict.fromkeys(method_names(methods)))
        self.budget = study.search.evaluations or problem.budget
        self.study = study.replace(search={"evaluations": self.budget})
        # Not tied to the methods or their seeds, so that a comparison can be extended.
        self.identity = self.study.replace(search={"method": None, "seed": None}).to_dict()
        if (
            study.has_mask
            and "auto" in self.methods
            and not (study.search.goal or study.search.margin)
        ):
            self.study = self.study.replace(search={"goal": "met"})  # all race to the same line
        self.fingerprint, self.warnings = problem.fingerprint(), []
        for method in self.methods:
            # With the last seed, so that one too large is refused now.
            last = study.replace(search={"method": method, "seed": study.search.seed + runs})
            problem.check_method(method)
            self.warnings += problem_for(last).warnings()
        self.warnings = list(dict.fromkeys(self.warnings))
        seeds = range(study.search.seed, study.search.seed + runs)
        self._labels = {method: _label(method) for method in self.methods}
        self.plan = [(method, seed) for seed in seeds for method in self.methods]
        self.finished: dict[str, dict[str, Any]] = {}

    def run(
        self,
        executor: Executor | None,
        path: disk.PathLike | None,
        progress: Callable[[int, int], None],
    ) -> Comparison:
        """`progress` is called often with the runs done and their total, and may raise to stop."""
        tables = self.study.to_dict()
        functions = self.study.search.own_functions()
        functions.pop("method", None)  # see `_label`
        of = {"comparison": self.identity} | checksums(functions)
        saving = None if path is None else Checkpoint(path, of, self.fingerprint)
        if saving:
            self.finished = saving.load() or {}
        waiting = [job for job in self.plan if self._name(*job) not in self.finished]
        jobs = (
            tables | {"search": tables["search"] | {"method": m, "seed": s}} for m, s in waiting
        )
        done, saved_at = len(self.plan) - len(waiting), 0.0

        def tick() -> None:
            ctrl_c.check()
            progress(done, len(self.plan))

        with CtrlC() as ctrl_c, suppress(KeyboardInterrupt):
            outcomes = each(
                executor, one_run if executor else partial(one_run, tick=tick), jobs, tick
            )
            try:
                for job, outcome in zip(waiting, outcomes, strict=True):
                    self.finished[self._name(*job)], done = outcome, done + 1
                    if saving and time.monotonic() > saved_at + SAVE_EVERY_SECONDS:
                        saving.save(self.finished)
                        saved_at = time.monotonic()
                    tick()
            except OwnCodeError as error:
                error.keep(self._comparison(complete=False))
                raise
            finally:
                outcomes.close()  # cancels the runs that have not begun
                if saving:
                    saving.save(self.finished)
        return self._comparison(complete=done == len(self.plan))

    def _comparison(self, complete: bool) -> Comparison:
        return Comparison(
            study=self.study, complete=complete, warnings=self.warnings, methods=self._sum_up()
        )

    def _name(self, method: str, seed: int) -> str:
        return f"{self._labels[method]} {seed}"

    def _sum_up(self) -> dict[str, Summary]:
        summaries = {}
        for method in self.methods:
            names = (self._name(*job) for job in self.plan if job[0] == method)
            if rows := [dict(self.finished[name]) for name in names if name in self.finished]:
                curves = np.array([row.pop("curve") for row in rows])
                summaries[method] = Summary.of(
                    [RunRecord(**row) for row in rows], _grid(self.budget), curves
                )
        return summaries


def _label(method: str) -> str:
    """After an edit of a user's rule, its runs are made again, and the others are kept."""
    return f"{method} {method.checksum()}" if isinstance(method, OwnFunction) else method
