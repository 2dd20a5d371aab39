"""An exercise's answer and its mark, kept in the browser's storage."""

import hashlib
import math
from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from swarmbeam_widgets.ui.live_view import static
from swarmbeam_widgets.ui.shell import notebook_path, shared

LONGEST_TEXT = 2000


class KeptAnswer(anywidget.AnyWidget):
    """`show_mark(right, why)` is called when an earlier visit's marked answer has been put back."""

    _esm = shared("storage.js") + static("kernel.js", "answer.js")
    notebook = traitlets.Unicode().tag(sync=True)
    name = traitlets.Unicode().tag(sync=True)
    record = traitlets.Dict().tag(sync=True)

    def __init__(
        self, question: str, controls: dict[str, Any], show_mark: Callable[[bool, str], None]
    ) -> None:
        # Named by its question, so that a changed exercise does not inherit a mark.
        name = hashlib.sha256(question.encode()).hexdigest()[:12]
        super().__init__(notebook=notebook_path(), name=name, layout={"display": "none"})
        self._controls, self._show_mark = controls, show_mark
        self.on_msg(lambda _, message, buffers: self.restore(message.get("saved")))

    def keep(self, right: bool | None = None, why: str = "") -> None:
        """Store what the controls hold now. `right` is None until that has been marked."""
        answers = {name: _setting(control) for name, control in self._controls.items()}
        self.record = {"answers": answers, "right": right, "why": why}

    def restore(self, saved: Any) -> None:
        """Storage can hold anything, so what does not fit the controls is left out whole."""
        answers = saved.get("answers") if isinstance(saved, dict) else None
        if self.record or not isinstance(answers, dict) or answers.keys() != self._controls.keys():
            return
        if not all(_fits(self._controls[name], answer) for name, answer in answers.items()):
            return
        for name, control in self._controls.items():
            setattr(control, "label" if hasattr(control, "options") else "value", answers[name])
        right, why = saved.get("right"), saved.get("why")
        if isinstance(right, bool) and isinstance(why, str):
            self._show_mark(right, why[:LONGEST_TEXT])


def _setting(control: Any) -> str | float | None:
    """A menu's values can be any objects, so its label stands for them."""
    value = control.label if hasattr(control, "options") else control.value
    return value if isinstance(value, str | int | float) else None


def _fits(control: Any, answer: Any) -> bool:
    if hasattr(control, "options"):
        return answer == control.label or answer in control._options_labels
    if isinstance(control.value, bool):
        return isinstance(answer, bool)
    if isinstance(control.value, str):
        return isinstance(answer, str) and len(answer) <= LONGEST_TEXT
    if isinstance(control.value, int | float) and type(answer) in (int, float):
        return bool(
            getattr(control, "min", -math.inf) <= answer <= getattr(control, "max", math.inf)
        )
    return False
