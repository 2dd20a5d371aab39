"""Where release 1's manual imports from. The code is in `apps.exercise`."""

from swarmbeam_widgets.apps.exercise import (
    Exercise,
    choice_exercise,
    design_exercise,
    grade_by_verdict,
    grade_on_seeds,
    number_exercise,
)

__all__ = [
    "Exercise",
    "choice_exercise",
    "design_exercise",
    "grade_by_verdict",
    "grade_on_seeds",
    "number_exercise",
]
