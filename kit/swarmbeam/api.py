"""The functions that scripts, notebooks and the command line call."""

import os
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.errors import InputError
from swarmbeam.files import disk
from swarmbeam.files.result import Bound, Result
from swarmbeam.files.study import Study, load_study
from swarmbeam.files.weights import parse_weights
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.masked import MaskProblem

if TYPE_CHECKING:
    from swarmbeam.problems.run import Run

StudyLike = Study | disk.PathLike
"""A study, the path of a study file, or the name of a built-in case."""


def start(study: StudyLike, **search: Any) -> "Run":
    """A search that its caller advances. Keywords override the study's [search] table."""
    from swarmbeam.problems.run import Run  # numba is slow to import, and analysis needs none

    changes = {key: value for key, value in search.items() if value is not None}
    return Run(load_study(study).replace(search=changes))


def solve(
    study: StudyLike, *, progress: Callable[["Run"], None] | None = None, **search: Any
) -> Result:
    """Search until the goal is met or the budget ends. Ctrl-C returns the best design so far.

    Keywords such as `method`, `seed` and `evaluations` override the study's [search] table.
    """
    return start(study, **search).finish(progress)


def analyze(study: StudyLike, weights: ArrayLike | disk.PathLike | None = None) -> Result:
    """Judge complex `weights`, or those in a CSV file, or else the study's [design]."""
    problem = problem_for(load_study(study))
    started = time.perf_counter()
    if weights is None:
        report = problem.analyze()
    elif isinstance(problem, MaskProblem):
        report = problem.describe(_as_weights(weights))
    else:
        raise InputError("only an array with a mask takes weights; use the study's [design]")
    seconds = time.perf_counter() - started
    return Result(study=problem.study, method="analyze", seconds=seconds, **report)


def _as_weights(weights: Any) -> np.ndarray:
    if isinstance(weights, str | os.PathLike):
        return parse_weights(disk.read_bytes(weights), str(weights))
    try:
        return np.asarray(weights, dtype=complex)
    except (TypeError, ValueError):
        raise InputError("weights should be complex numbers, or the path of a CSV file") from None


def bound(study: StudyLike, *, progress: Callable[[], None] | None = None) -> Bound:
    """Can any complex weights meet this mask, and with how much room?"""
    from swarmbeam.arrays.bound import find_room

    study = load_study(study)
    room = find_room(study.array.build(), study.mask.build(), progress or (lambda: None))
    return Bound(possible=room.possible, margin_db=room.margin_db, at_least=room.at_least)
