"""The functions that scripts, notebooks and the command line call."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.errors import InputError, warn
from swarmbeam.exports import formats as exports
from swarmbeam.files import disk
from swarmbeam.files.reading import checked_reading
from swarmbeam.files.weights import parse_weights
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.results.bound import Bound
from swarmbeam.results.comparison import Comparison
from swarmbeam.results.curve import Curve
from swarmbeam.results.result import Result, load_result
from swarmbeam.runs.comparison import ComparisonRun
from swarmbeam.runs.run import Run
from swarmbeam.runs.tolerance import stressed
from swarmbeam.runs.workers import executor_for
from swarmbeam.study.file_warnings import file_warnings
from swarmbeam.study.loading import load_study
from swarmbeam.study.study import Study
from swarmbeam.study.tables.search import MethodLike

if TYPE_CHECKING:
    from swarmbeam.files.patterns import Pattern

StudyLike = Study | disk.PathLike
"""A study, the path of a study file, or the name of a built-in case."""


def start(study: StudyLike, **search: Any) -> Run:
    """A search that its caller advances. Keywords override the study's [search] table."""
    run = Run(problem_for(_searching(study, search)))
    warn(run.problem.warnings())
    return run


def _searching(study: StudyLike, search: dict[str, Any]) -> Study:
    changes = {key: value for key, value in search.items() if value is not None}
    return load_study(study).replace(search=changes)


def solve(
    study: StudyLike,
    *,
    progress: Callable[[Run], None] | None = None,
    checkpoint: disk.PathLike | None = None,
    workers: int | Executor | None = None,
    scheduler: str | None = None,
    **search: Any,
) -> Result:
    """Search until the goal is reached or the budget ends. Ctrl-C returns the best design so far.

    Keywords such as `method`, `goal` and `seed` override the study's [search] table. The
    run is saved to `checkpoint` as it goes, and resumes from there. A field solver's evaluations
    are shared among `workers`, or sent to a Dask `scheduler`.
    """
    _check_progress(progress)
    run = Run(problem_for(_searching(study, search)))
    warn(run.problem.warnings())
    if not run.problem.slow:
        workers, scheduler = 1, None
    with _executor(workers, scheduler) as executor:
        run.problem.executor = executor
        result = run.finish(progress, checkpoint)

    def tell(status: str) -> None:
        run.trial = status
        if progress:
            progress(run)

    with suppress(KeyboardInterrupt):  # the design matters more than its trials
        return result if result.stopped == "interrupted" else stressed(result, tell)
    return result


def _check_progress(progress: Any) -> None:
    if progress and not callable(progress):
        raise InputError("progress should be a function to call, such as print")


@contextmanager
def _executor(workers: int | Executor | None, scheduler: str | None) -> Iterator[Executor | None]:
    if isinstance(workers, Executor):
        yield workers
    else:
        with executor_for(workers, scheduler) as executor:
            yield executor


def compare(
    study: StudyLike,
    methods: MethodLike | Sequence[MethodLike],
    runs: int = 20,
    *,
    progress: Callable[[int, int], None] | None = None,
    checkpoint: disk.PathLike | None = None,
    workers: int | Executor | None = None,
    scheduler: str | None = None,
    **search: Any,
) -> Comparison:
    """Run each method on `runs` seeds, with equal budgets. Ctrl-C keeps the finished runs.

    `workers` is a number of processes (by default, one for each core) or any Executor.
    `progress` is called with the runs done and their total.
    """
    _check_progress(progress)
    if isinstance(methods, str):
        methods = methods.replace(",", " ").split()
    names = [methods] if callable(methods) else list(methods)
    comparison = ComparisonRun(_searching(study, search), names, runs)
    warn(comparison.warnings)
    with _executor(workers, scheduler) as executor:
        return comparison.run(executor, checkpoint, progress or (lambda done, total: None))


def export(result: Result | disk.PathLike, path: disk.PathLike) -> None:
    """Write a result, or a result file, in the format that the extension of `path` names."""
    exports.write(result if isinstance(result, Result) else load_result(result), path)


def analyze(
    study: StudyLike,
    weights: ArrayLike | disk.PathLike | None = None,
    *,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """Judge complex `weights`, or those in a CSV file, or else the study's [design]."""
    _check_progress(progress)
    problem = problem_for(load_study(study))
    if progress:
        problem.tick.listen(lambda: progress(problem.status()))
    started = time.perf_counter()
    if weights is None:
        report = problem.analyze()
    elif isinstance(problem, MaskProblem):
        report = problem.assess(_as_weights(weights, problem.study))
    else:
        raise InputError("only an array with a mask takes weights; use the study's [design]")
    seconds = time.perf_counter() - started
    result = Result(study=problem.study, method="analyze", seconds=seconds, **report)
    return stressed(result, progress or (lambda status: None))


def _as_weights(weights: Any, study: Study) -> np.ndarray:
    if isinstance(weights, str | os.PathLike):
        positions = study.array.positions if study.array else None
        return parse_weights(disk.read_bytes(weights), str(weights), positions)
    try:
        return np.asarray(weights, dtype=complex)
    except (TypeError, ValueError):
        raise InputError("weights should be complex numbers, or the path of a CSV file") from None


def inspect(
    path: disk.PathLike,
    frequency_ghz: float | None = None,
    *,
    column: str | int | None = None,
    unit: str | None = None,
    angles: str | None = None,
    angle_unit: str | None = None,
) -> "Pattern":
    """What a pattern file holds. Print it, or take its `summary()`.

    The keywords settle an ambiguous table, as the keys of a study's [element] do.
    """
    from swarmbeam.files.patterns import MAX_BYTES, read_pattern

    reading = checked_reading(column=column, unit=unit, angles=angles, angle_unit=angle_unit)
    return read_pattern(disk.read_bytes(path, MAX_BYTES), str(path), frequency_ghz, reading)


def bound(study: StudyLike, *, progress: Callable[[], None] | None = None) -> Bound:
    """Can any complex weights meet this mask, and with how much margin?"""
    from swarmbeam.runs.bound import find_bound

    study = load_study(study)
    warn(warnings := file_warnings(study))
    return find_bound(study, progress or (lambda: None)).model_copy(update={"warnings": warnings})


def curve(
    study: StudyLike,
    margins_db: Sequence[float] | None = None,
    *,
    progress: Callable[[int, int], None] | None = None,
    **search: Any,
) -> Curve:
    """The most gain, or EIRP, that each margin leaves. `progress` is as for `compare`."""
    from swarmbeam.runs.curve import trace

    _check_progress(progress)
    study = _searching(study, search)
    warn(warnings := file_warnings(study))
    found = trace(study, margins_db, progress or (lambda done, total: None))
    return found.model_copy(update={"warnings": warnings})
