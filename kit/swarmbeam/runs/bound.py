"""Can any weights meet a study's masks? "Yes" takes a design, and "no" takes a proof."""

from collections.abc import Callable
from functools import partial

import numpy as np

from swarmbeam.arrays import autocorrelation, cone
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.goals import margin_db
from swarmbeam.arrays.masks import TOLERANCE_DB
from swarmbeam.arrays.scan import Scan
from swarmbeam.arrays.verdict import judge
from swarmbeam.errors import InputError
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.results.bound import Bound
from swarmbeam.runs.run import Run
from swarmbeam.study.study import Study
from swarmbeam.study.tables.hardware import BAND

EVALUATIONS = 6000
MOST_FOR_MARGIN = 64
"""Elements. For more, the cone programme is too slow to refine the margin of a possible mask."""
CLOSE_DB = 0.1


def find_bound(study: Study, tick: Callable[[], None]) -> Bound:
    if not study.array:
        raise InputError("the bound needs an [array] with a mask")
    free = study.replace(weights=None, hardware=None, search=None, array={"subarray": None})
    if study.search.band and study.hardware:
        band = study.hardware.model_dump(include={*BAND}, exclude_none=True)
        free = free.replace(hardware=band, search={"band": True})
    problem = MaskProblem(free.replace(search={"goal": "margin", "evaluations": EVALUATIONS}))
    problem.tick.listen(tick)
    found = partial(Bound, restricted=study.restricted)
    # The proofs look at one frequency, and at no port. Of more, they can only show it impossible.
    if (exact := problem.bound) and problem.asks_more and not exact.possible:
        return found(possible=False, margin_db=exact.margin_db, most_db=exact.margin_db)
    if exact and not problem.asks_more:
        return found(possible=exact.possible, margin_db=exact.margin_db, at_least=exact.at_least)

    run = Run(problem)
    run.complete(tick)
    designs = [list(problem.patterns(problem.weights(run.position)))] if run.met else []
    most = np.inf
    if not run.met or problem.array.count <= MOST_FOR_MARGIN:
        limits = [_most_margin(scan, tick) for scan in problem.scans]
        most = min(most for most, _ in limits)
        simple = not (study.beam or problem.asks_more)
        designs += [problem.far_fields(w[None]) for w in limits[0][1]] if simple else []
    proved = round(most, 3) if np.isfinite(most) else None
    if margins := [_margin_db(design) for design in designs if _met(design)]:
        reached = max(margins)
        margin = round(reached, 3) if np.isfinite(reached) else None
        at_least = bool(reached < most - CLOSE_DB)
        return found(possible=True, margin_db=margin, at_least=at_least, most_db=proved)
    if most < -TOLERANCE_DB:
        return found(possible=False, margin_db=proved, most_db=proved)
    return found(possible=None, margin_db=None, most_db=proved)


def _most_margin(scan: Scan, tick: Callable[[], None]) -> tuple[float, list[np.ndarray]]:
    """For one beam alone: a margin that no weights can pass, and weights that may come near."""
    if exact := autocorrelation.most_margin(scan.array, scan.mask, tick):
        if exact.margin_db is None or exact.at_least:
            return np.inf, []
        return max(exact.margin_db, 0.0) if exact.possible else exact.margin_db, []
    found = cone.most_margin(scan, tick)
    if found is None:
        return np.inf, []
    return (
        found.most_db if found.most_db < autocorrelation.MOST_MARGIN_DB else np.inf,
        found.weights,
    )


def _met(beams: list[FarField]) -> bool:
    return all(judge(beam, in_search=True).met for beam in beams)


def _margin_db(beams: list[FarField]) -> float:
    return min((each for each in map(margin_db, beams) if each is not None), default=np.inf)
