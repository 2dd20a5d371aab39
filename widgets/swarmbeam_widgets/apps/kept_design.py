"""A design that stays on show when its search is gone: after an edit, an undo or a reload."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from swarmbeam import InputError, Result, Study
from swarmbeam.arrays.goals import POWER_GOALS
from swarmbeam.problems.choose import problem_for
from swarmbeam.results.result import GoalReached
from swarmbeam.study.loading import refuse_paths

OF_THE_SEARCH = (
    "method", "seed", "evaluations", "other_work", "seconds", "stopped", "changed_mid_run",
    "history", "versions",
)  # fmt: skip
"""The keys of a result that tell how it was found, and that its design cannot give."""
SAME_DB = 1e-3


def given_result(study: Study) -> Result:
    """`analyze` without the trials of [hardware], which a page runs only when asked."""
    return Result(study=study, method="analyze", **problem_for(study).analyze())


def weights_table(weights: np.ndarray) -> dict[str, Any]:
    """Complex weights as a study's [design]."""
    listed = np.ravel(weights)
    return {"amplitudes": np.abs(listed).tolist(), "phases_deg": np.angle(listed, True).tolist()}


def design_table(result: Result) -> dict[str, Any]:
    if result.study.array:
        return weights_table(np.concatenate([beam.weights for beam in result.beams]))
    if result.design is None:
        raise InputError("it holds no design")
    return result.design


def judged(study: Study, design: dict[str, Any]) -> Result:
    """The verdict and the figures of a [design], whatever design the study has of its own."""
    result = given_result(Study(**study.to_dict() | {"design": design}))
    return result.model_copy(update={"study": study})


@dataclass(frozen=True, eq=False)
class KeptDesign:
    design: dict[str, Any]
    """As it was found. A failed element keeps its weight here, in case it is mended."""
    origin: Result

    @staticmethod
    def of(result: Result) -> "KeptDesign":
        return KeptDesign(design_table(result), result)

    @staticmethod
    def checked(saved: Result, design: dict[str, Any]) -> "KeptDesign":
        """From a file or a link, whose verdict and figures are not taken on trust."""
        refuse_paths(design, "design.")
        result = judged(saved.study, design)
        keys = {key: getattr(saved, key) for key in OF_THE_SEARCH}
        if saved.goal and _reaches(result, saved.goal):
            keys |= {"goal": saved.goal, "hardware": saved.hardware}
        return KeptDesign(design, result.model_copy(update=keys))

    def under(self, study: Study) -> Result | None:
        """The design in an edited study; None where that array could not be fed this way."""
        if study == self.origin.study:
            return self.origin
        if _feeds(study) != _feeds(self.origin.study):
            return None
        try:
            return judged(study, self.design)
        except InputError:  # such as dipoles that no longer fit
            return None


def _feeds(study: Study) -> tuple[Any, ...]:
    if not study.array:
        return (study.kind,)
    return study.radiators().shape, study.array.subarray, study.weights, len(study.beams())


def _reaches(result: Result, goal: GoalReached) -> bool:
    if goal.name not in POWER_GOALS or goal.value_db is None:
        return result.met
    key = "eirp_db" if goal.name == "eirp" else "efficiency_db"
    value = np.mean([getattr(beam.metrics, key) for beam in result.beams])
    return result.met and bool(abs(value - goal.value_db) < SAME_DB)
