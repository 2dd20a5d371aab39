"""An exercise's answer and its mark, kept in the browser's storage."""

import hashlib
from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from swarmbeam_widgets.ui.live_view import static
from swarmbeam_widgets.ui.shell import notebook_path, shared

LONGEST_TEXT = 2000
LARGEST = 1e300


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
        self.record = {"answers": settings_of(self._controls), "right": right, "why": why}

    def restore(self, saved: Any) -> None:
        answers = saved.get("answers") if isinstance(saved, dict) else None
        if self.record or (values := values_of(self._controls, answers)) is None:
            return
        for name, value in values.items():
            self._controls[name].value = value
        right, why = saved.get("right"), saved.get("why")
        if isinstance(right, bool) and isinstance(why, str):
            self._show_mark(right, why[:LONGEST_TEXT])


def settings_of(controls: dict[str, Any]) -> dict[str, Any]:
    """What the controls hold, in a form that JSON can."""
    return {name: _setting(control) for name, control in controls.items()}


def values_of(controls: dict[str, Any], settings: Any) -> dict[str, Any] | None:
    """The values that these settings would give the controls, which are left as they are.

    Storage or a file can hold anything, so what does not fit the controls is refused whole.
    """
    if not isinstance(settings, dict) or settings.keys() != controls.keys():
        return None
    if not all(_fits(controls[name], setting) for name, setting in settings.items()):
        return None
    return {name: _value(controls[name], setting) for name, setting in settings.items()}


def _value(control: Any, setting: Any) -> Any:
    if hasattr(control, "options"):
        options = dict(zip(control._options_labels, control._options_values, strict=True))
        return options.get(setting)
    return type(control.value)(setting)


def _setting(control: Any) -> Any:
    """A menu's values can be any objects, so its label stands for them."""
    value = control.label if hasattr(control, "options") else control.value
    return value if isinstance(value, str | int | float | list) else None


def _fits(control: Any, answer: Any) -> bool:
    if hasattr(control, "options"):
        return answer == control.label or answer in control._options_labels
    if isinstance(control.value, bool):
        return isinstance(answer, bool)
    if isinstance(control.value, str):
        return isinstance(answer, str) and len(answer) <= LONGEST_TEXT
    if isinstance(control.value, int | float) and type(answer) in (int, float):
        low, high = getattr(control, "min", -LARGEST), getattr(control, "max", LARGEST)
        return bool(low <= answer <= high)
    return isinstance(control.value, list) and _same_shape(control.value, answer)


def _same_shape(value: Any, answer: Any) -> bool:
    """For lists of numbers, such as the places of dragged points."""
    if not isinstance(value, list):
        return type(answer) in (int, float) and abs(answer) <= LARGEST
    same_length = isinstance(answer, list) and len(answer) == len(value)
    return same_length and all(map(_same_shape, value, answer))
