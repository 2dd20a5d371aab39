"""Exercises that check themselves, each with a hint and a worked answer."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import ipywidgets as ui

from swarmbeam import InputError, Result, Study, solve
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.ui.answer import KeptAnswer
from swarmbeam_widgets.ui.background import Latest
from swarmbeam_widgets.ui.page import App, Note, button, row, text_box
from swarmbeam_widgets.ui.typed import read_number

Grade = tuple[bool, str]
"""Whether the answer is right, and what to tell the learner."""


class Exercise(App):
    """`grade` takes the values of `controls` by name. `solution` is a set of values that passes.

    `picture` is shown between the controls and the buttons.
    """

    def __init__(
        self,
        question: str,
        controls: dict[str, Any],
        grade: Callable[..., Grade],
        *,
        solution: dict[str, Any],
        hint: str,
        worked: str,
        picture: Sequence[ui.Widget] = (),
    ) -> None:
        self.controls, self.grade, self.solution = controls, grade, solution
        self.feedback, self.aside = Note(), Note()
        self._grading = Latest(lambda message: self.feedback.say(message, "bad"))
        buttons = row(
            button("Check", "Mark my answer", self._check_later, button_style="primary"),
            button("Hint", "A nudge", lambda: self.aside.say(f"Hint: {hint}")),
            button("Worked answer", "The answer and why", lambda: self.aside.say(worked)),
        )
        self.buttons = buttons.children
        asked = ui.HTML(f'<div class="sb-question">{escape(question)}</div>')
        self.kept = KeptAnswer(question, controls, lambda right, why: self._tell((right, why)))
        super().__init__(
            asked, row(*controls.values()), *picture, buttons, self.feedback, self.aside, self.kept
        )
        self.add_class("sb-exercise")
        for control in controls.values():
            control.observe(self._answer_changed, "value")

    def check(self, **answers: Any) -> bool:
        """Mark these answers, taking any that are not named from the controls."""
        try:
            grade = self.grade(**(self._values() | answers))
        except InputError as error:
            grade = False, str(error)
        self._tell(grade)
        return bool(grade[0])

    def _values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def _check_later(self) -> None:
        values = self._values()
        self.feedback.say("Checking…")
        self._grading.request(lambda tick: self.grade(**values), self._tell)

    def _tell(self, grade: Grade) -> None:
        right, why = grade
        self.feedback.say(f"{'Right' if right else 'Not yet'}. {why}", "good" if right else "bad")
        self.kept.keep(bool(right), why)

    def _answer_changed(self, change: Any) -> None:
        self._grading.cancel()
        self.feedback.say("")
        self.kept.keep()


def number_exercise(
    question: str, value: float, tolerance: float, unit: str, *, hint: str, worked: str
) -> Exercise:
    """A question whose answer is `value`, give or take `tolerance`."""

    def grade(answer: str | float) -> Grade:
        error = read_number(str(answer), unit, "The answer") - value
        if abs(error) <= tolerance:
            return True, worked
        return False, f"That is too {'high' if error > 0 else 'low'}."

    label = f"Answer ({unit})" if unit else "Answer"
    box = text_box(label, "Type a number, and press Enter")
    return Exercise(
        question,
        {"answer": box},
        grade,
        solution={"answer": f"{value:.6g}"},
        hint=hint,
        worked=worked,
    )


def choice_exercise(question: str, replies: dict[str, str], right: str, *, hint: str) -> Exercise:
    """`replies` has what to tell a learner who picks each option."""

    def grade(answer: str | None) -> Grade:
        return answer == right, replies.get(answer or "", "Pick one of the options.")

    options = ui.RadioButtons(options=list(replies), value=None, layout={"width": "auto"})
    worked = f"{right}: {replies[right]}"
    return Exercise(
        question, {"answer": options}, grade, solution={"answer": right}, hint=hint, worked=worked
    )


def design_exercise(
    question: str,
    explorer: Explorer,
    grade: Callable[..., Grade],
    *,
    solution: dict[str, Any],
    hint: str,
    worked: str,
) -> Exercise:
    """The learner sets the explorer's controls, watching its picture, and `grade` marks them."""
    controls, picture = explorer.controls, [explorer.view]
    return Exercise(
        question, controls, grade, solution=solution, hint=hint, worked=worked, picture=picture
    )


def grade_by_verdict(result: Result) -> Grade:
    """A design is marked by the physics, and told where it misses."""
    if result.met:
        return True, "The design meets the brief."
    if result.misses:
        return False, f"As it stands, {', and '.join(result.misses)}."
    misses = [str(miss) for beam in result.beams for miss in beam.misses[:2]]
    return False, f"The pattern is {', and '.join(misses)}."


def grade_on_seeds(study: Study, needed: int, seeds: int) -> Grade:
    """Settings are marked on several seeds, because one can be lucky."""
    met = sum(solve(study, seed=seed).met for seed in range(seeds))
    budget = f"within {study.search.evaluations:,} evaluations"
    return met >= needed, f"The goal was met on {met} of {seeds} seeds, {budget}."
