"""The capstone: a brief of one's own, a workbench to meet it on, and the mark that it will get."""

import math
from collections.abc import Sequence
from typing import Any

import ipywidgets as ui

from swarmbeam import InputError, bound, solve
from swarmbeam.study.tables.array import LineTable
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    grade_by_verdict,
    number_exercise,
)
from swarmbeam_widgets.capstone.brief import CLOSEST, HARDWARE, brief
from swarmbeam_widgets.capstone.grading import judge
from swarmbeam_widgets.dashboards.snapshot import Snapshot
from swarmbeam_widgets.dashboards.workbench import Workbench
from swarmbeam_widgets.ui.page import App, Note, row, slider, text_box

PRACTICE = 1


def wording(seed: int) -> str:
    asked = brief(seed)
    levels = sorted({db for _, db in asked.study.mask.upper})
    (low, _), (high, _) = asked.study.mask.lower
    return (
        f"Brief {seed}: serve {low:g}° to {high:g}° within 3 dB, with side lobes at "
        f"{levels[-2]:g} dB, and {levels[0]:g} dB from {asked.notch_deg[0]}° to "
        f"{asked.notch_deg[1]}°. You have at most {asked.elements} elements, at least {CLOSEST} "
        f"wavelengths apart, with {HARDWARE['phase_bits']}-bit phase shifters and attenuators of "
        f"up to {HARDWARE['amplitude_range_db']} dB in steps of "
        f"{HARDWARE['attenuator_step_db']} dB."
    )


class Capstone(Workbench):
    """Whatever is done to the study on the bench, the mark comes from the brief."""

    page = "capstone"

    def __init__(self, seed: int = PRACTICE) -> None:
        self._seed, self._brief, self.mark = seed, Note(wording(seed)), Note()
        self._number = text_box(
            "Your number", "The one that you were given, such as your student number"
        )
        self._number.value = str(seed)
        super().__init__(brief(seed).study)
        self._case.layout.display = "none"
        self._number.observe(lambda change: self._take(change["new"].strip()), "value")
        self.children: tuple[ui.Widget, ...] = (row(self._number), self._brief, *self.children)

    def _lay_out(self, controls: Sequence[ui.Widget], **places: Any) -> None:  # type: ignore[override]
        self._remembered["Your number"] = self._number
        super()._lay_out(controls, **places | {"under": [self.mark, *places["under"]]})

    def _take(self, number: str) -> None:
        if not (number.isdecimal() and len(number) <= 12):
            self._brief.say("Your number should have from 1 to 12 digits, and nothing else.", "bad")
            return
        self._seed = int(number)
        self._brief.say(wording(self._seed))
        if not self._restoring:
            self._start_from(Snapshot(brief(self._seed).study))

    def _started(self) -> None:
        super()._started()
        self.mark.say("The mark follows when the search rests.")

    def _file_stem(self) -> str:
        return f"capstone-{self._seed}"

    def _rested(self) -> None:
        super()._rested()
        try:
            right, why = grade_by_verdict(judge(self._seed, self.result.beams[0].elements))
        except InputError as error:
            right, why = False, f"It has a fault: {error}."
        if not (self._scene.iteration or self._scene.shows_kept or self.study.design):
            why = "There is no design so far."
        done = f"{why} Hand in {self._file_stem()}.json, from ↓ Result."
        self.mark.say(
            f"Passed. {done}" if right else f"Not passed yet. {why}", "good" if right else ""
        )


def predict_spacing() -> Exercise:
    return choice_exercise(
        f"Predict: the badge calls brief {PRACTICE} impossible at a spacing of 0.5, and just "
        "possible at 0.6. What does it say at 0.8?",
        {
            "Much more room": "A longer array has a narrower beam. What else do wide gaps bring?",
            "About the same room": "The bound is for one array, and this is quite another.",
            "Impossible again": "The room grows as far as 0.7. Then a grating lobe comes into "
            "view, and no weights can remove it.",
        },
        "Impossible again",
        hint="Lesson 01: what does the spacing do, besides setting the array's length?",
    )


def _grade_spacing(spacing: float) -> Grade:
    study = brief(PRACTICE).study.replace(array={"spacing": spacing})
    if not (found := bound(study)).possible:
        return False, f"At this spacing the mask is {found}."
    result = solve(study, goal="met", evaluations=50_000)
    return grade_by_verdict(judge(PRACTICE, result.beams[0].elements))


def exercises() -> App:
    practice = brief(PRACTICE)
    widest, worked = (
        1 / (1 + abs(math.sin(math.radians(practice.beam_deg)))),
        practice.proof.table_as(LineTable).spacing,
    )
    return App(
        number_exercise(
            f"1. Brief {PRACTICE} has its beam at {practice.beam_deg}°. At what spacing does the "
            "peak of a grating lobe reach the array's axis?",
            widest,
            0.01,
            "λ",
            hint="Lesson 01: the beam has copies at u₀ ± 1/d.",
            worked=f"1 / (1 + |u₀|) = {widest:.2f}. The lobe's skirt arrives sooner than its peak.",
        ),
        choice_exercise(
            "2. You drag the notch up by 10 dB, and the workbench says met. What is your mark?",
            {
                "A pass, as the workbench says": "Only your elements are read from the file.",
                "Whatever the brief's own mask gives": "The design is judged afresh.",
            },
            "Whatever the brief's own mask gives",
            hint="What would you trust, if you were marking?",
        ),
        Exercise(
            f"3. Choose a spacing for brief {PRACTICE}. Check asks the bound, and then searches.",
            {"spacing": slider("Spacing (λ)", "Between neighbours", 0.5, 0.4, 1, 0.01)},
            _grade_spacing,
            solution={"spacing": worked},
            hint="Wide enough for a narrow beam, and short of your answer to exercise 1.",
            worked=f"{worked} will do, and so will a few hundredths to either side.",
        ),
    )
