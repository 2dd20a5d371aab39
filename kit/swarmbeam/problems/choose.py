"""From a study to its problem."""

from swarmbeam.files.study import Study
from swarmbeam.problems.linear import LinearProblem
from swarmbeam.problems.problem import Problem


def problem_for(study: Study) -> Problem:
    return LinearProblem(study)
