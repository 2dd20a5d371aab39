"""`minimize`: any of the optimisers, on a user's own function."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.errors import InputError, warn
from swarmbeam.files import disk
from swarmbeam.optimize.mopso import ParetoSwarm
from swarmbeam.problems.function.own import Function, Minimum, OwnProblem
from swarmbeam.runs.run import Run
from swarmbeam.schema import one_line_errors
from swarmbeam.study.tables.function import MAX_DIMENSIONS
from swarmbeam.study.tables.search import Search


def minimize(
    function: Function,
    bounds: ArrayLike | None = None,
    *,
    bits: int | None = None,
    constraints: Function | Sequence[Function] = (),
    start: ArrayLike | None = None,
    callback: Callable[[Run], Any] | None = None,
    checkpoint: disk.PathLike | None = None,
    executor: Executor | None = None,
    **search: Any,
) -> Minimum:
    """Minimise your own `function(x)`, with x inside `bounds` [(low, high), ...] or a string of
    `bits` zeros and ones. Other keywords are those of a study's [search] table.

    Only points at which every constraint is True, or zero or more, are evaluated. `callback` is
    called after each iteration, and ends the run by returning True. If `function` raises, the
    exception reaches you with the best point so far as its attribute `best`.
    """
    as_bits = bounds is None
    usual = {"method": "binary"} if as_bits else {"method": "pso", "bits": bits}
    with one_line_errors():
        settings = Search(**usual | {k: v for k, v in search.items() if v is not None})
    rules = [constraints] if callable(constraints) else list(constraints)
    if not all(map(callable, [function, *rules])):
        raise InputError("the function and each constraint should be callable")
    problem = OwnProblem(function, _box(bounds, bits), as_bits, rules, settings)
    problem.executor = executor
    run = Run(problem, None if start is None else _start_points(start, problem))

    warn(problem.warnings())

    def each_iteration(run: Run) -> None:
        if callback and callback(run) is True:
            run.stop("callback")

    try:
        stopped = run.advance(each_iteration, checkpoint, most=1 if callback else 100)
    except Exception as error:
        error.best = best = _outcome(problem, run, "error")  # type: ignore[attr-defined]
        error.add_note(f"The best point so far, in this error's `best`, has cost {best.cost:.6g}.")
        raise
    if stopped != "interrupted" and not np.isfinite(problem.best_cost):
        raise InputError("no point that was tried kept the constraints and had a finite cost")
    return _outcome(problem, run, "target" if stopped == "met" else stopped)


def _numbers(values: Any, what: str) -> np.ndarray:
    try:
        return np.atleast_2d(np.asarray(values, dtype=float))
    except (TypeError, ValueError):
        raise InputError(f"{what} should be rows of numbers") from None


def _box(bounds: Any, bits: Any) -> np.ndarray:
    if bounds is None:
        if not (isinstance(bits, int | np.integer) and 1 <= bits <= MAX_DIMENSIONS):
            raise InputError(f"give bounds, or a number of bits from 1 to {MAX_DIMENSIONS:,}")
        return np.tile([0.0, 1.0], (int(bits), 1))
    box = _numbers(bounds, "bounds")
    if box.shape[1:] != (2,) or not 1 <= len(box) <= MAX_DIMENSIONS:
        raise InputError(f"bounds should be up to {MAX_DIMENSIONS:,} pairs of (low, high)")
    for index, (low, high) in enumerate(box):
        if not -1e150 < low < high < 1e150:
            raise InputError(f"bounds[{index}] is ({low:g}, {high:g}); it needs finite low < high")
    return box


def _start_points(start: Any, problem: OwnProblem) -> np.ndarray:
    points = _numbers(start, "start")
    if points.shape[1:] != problem.lower.shape:
        raise InputError(f"each start position should have {len(problem.lower)} variables")
    if len(points) > problem.settings()["particles"]:
        raise InputError(f"{len(points)} start positions need as many particles")
    inside = (points >= problem.lower) & (points <= problem.upper)
    if not (np.isin(points, (0, 1)) if problem.bits else inside).all():
        raise InputError("a start position is outside the bounds")
    return points


def _outcome(problem: OwnProblem, run: Run, stopped: str) -> Minimum:
    x = problem.best.astype(int) if problem.bits and problem.best_cost < np.inf else problem.best
    outcome = Minimum(x, problem.best_cost, problem.calls, stopped, run.history)
    if isinstance(run.optimiser, ParetoSwarm):
        return outcome._replace(archive=run.optimiser.archive, front=run.optimiser.front)
    return outcome
