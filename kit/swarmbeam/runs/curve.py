"""The curve of gain, or EIRP, against margin: one search for each margin."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from swarmbeam.errors import InputError
from swarmbeam.problems.choose import problem_for
from swarmbeam.results.curve import Curve, CurvePoint
from swarmbeam.runs.interrupt import CtrlC
from swarmbeam.runs.run import Run
from swarmbeam.study.study import Study

USUAL_MARGINS_DB = (0, 0.5, 1, 2, 3, 4, 6, 8, 10)
MOST_POINTS = 100


def trace(
    study: Study, margins_db: Sequence[float] | None, progress: Callable[[int, int], None]
) -> Curve:
    """It ends at the first margin that is not met. Ctrl-C keeps the points that are done."""
    if not study.array:
        raise InputError("a curve of gain against margin needs an [array] with a mask")
    goal = study.search.goal if study.search.goal == "eirp" else "gain"
    study = study.replace(search={"goal": goal, "margin": None, "margin_db": None})
    margins = USUAL_MARGINS_DB if margins_db is None else list(margins_db)
    if not 1 <= len(margins) <= MOST_POINTS:
        raise InputError(f"give from 1 to {MOST_POINTS} margins")
    studies = [study.replace(search={"margin_db": margin}) for margin in margins]
    points: list[CurvePoint] = []

    def tick() -> None:
        ctrl_c.check()
        progress(len(points), len(studies))

    with CtrlC() as ctrl_c, suppress(KeyboardInterrupt):
        for each in sorted(studies, key=lambda each: each.search.margin_db or 0):
            points.append(_point(each, tick))
            if points[-1].value_db is None:
                break
    return Curve(study=study, goal=goal, points=points)


def _point(study: Study, tick: Callable[[], None]) -> CurvePoint:
    run, margin = Run(problem_for(study)), study.search.margin_db or 0.0
    run.complete(tick)
    if not run.met:
        return CurvePoint(margin_db=margin)
    result = run.result()
    assert result.goal
    lobes = [beam.metrics.sidelobe_db for beam in result.beams]
    return CurvePoint(
        margin_db=margin,
        value_db=result.goal.value_db,
        ceiling_db=result.goal.ceiling_db,
        sidelobe_db=max((level for level in lobes if level is not None), default=None),
    )
