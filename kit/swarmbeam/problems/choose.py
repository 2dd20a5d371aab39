"""From a study to its problem. Each family is imported only when it is needed."""

from swarmbeam.arrays.goals import POWER_GOALS
from swarmbeam.problems.problem import Problem
from swarmbeam.study.study import Study


def problem_for(study: Study) -> Problem:
    if study.array and study.search.method == "auto" and study.search.goal_name in POWER_GOALS:
        from swarmbeam.problems.masks.best import BestDesignProblem

        return BestDesignProblem(study)
    if study.array:
        from swarmbeam.problems.masks.problem import MaskProblem

        return MaskProblem(study)
    if study.tradeoff:
        from swarmbeam.problems.masks.layouts.taper import TradeoffProblem

        return TradeoffProblem(study)
    if study.thinning:
        from swarmbeam.problems.masks.layouts.thinning import ThinningProblem

        return ThinningProblem(study)
    if study.aperiodic:
        from swarmbeam.problems.masks.layouts.positions import GapsProblem, ScatterProblem

        return (ScatterProblem if study.aperiodic.on_a_panel else GapsProblem)(study)
    if study.dipoles:
        from swarmbeam.problems.wires.dipoles import DipoleProblem

        return DipoleProblem(study)
    if study.yagi:
        from swarmbeam.problems.wires.yagi import YagiProblem

        return YagiProblem(study)
    if study.e_patch:
        from swarmbeam.problems.fullwave.e_patch import EPatchProblem

        return EPatchProblem(study)
    if study.ground_plane and study.ground_plane.antenna and study.ground_plane.antenna.search:
        from swarmbeam.problems.fullwave.feed_search import FeedProblem

        return FeedProblem(study)
    if study.ground_plane:
        from swarmbeam.problems.fullwave.ground_plane import GroundPlaneProblem

        return GroundPlaneProblem(study)
    if study.function:
        from swarmbeam.problems.function import FunctionProblem

        return FunctionProblem(study)
    raise NotImplementedError(f"no problem is listed for [{study.kind}]")
