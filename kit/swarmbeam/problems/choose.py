"""From a study to its problem. Each is imported only when it is needed."""

from pkgutil import resolve_name

from swarmbeam.files.study import Study
from swarmbeam.problems.problem import Problem

PROBLEMS = {
    "array": "linear:LinearProblem",
    "planar": "planar:PlanarProblem",
    "tradeoff": "pencil:TradeoffProblem",
    "thinning": "pencil:ThinningProblem",
    "aperiodic": "pencil:AperiodicProblem",
    "dipoles": "dipoles:DipoleProblem",
    "e_patch": "e_patch:EPatchProblem",
    "ground_plane": "ground_plane:GroundPlaneProblem",
    "function": "function:FunctionProblem",
}


def problem_for(study: Study) -> Problem:
    return resolve_name(f"swarmbeam.problems.{PROBLEMS[study.kind]}")(study)
