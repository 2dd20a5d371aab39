"""The states that a page has been through, to go back and forth among."""

from collections.abc import Callable
from typing import Generic, TypeVar

from swarmbeam_widgets.ui.page import button

State = TypeVar("State")
MOST_STEPS = 200


class Undo(Generic[State]):
    """`move` is called by the buttons, with −1 for Undo and 1 for Redo."""

    def __init__(self, first: State, move: Callable[[int], None]) -> None:
        self._states, self._at = [first], 0
        self.buttons = (
            button("Undo", "Take back the last change (Ctrl+Z)", lambda: move(-1)),
            button("Redo", "Make it again (Ctrl+Shift+Z)", lambda: move(1)),
        )
        self._show()

    @property
    def state(self) -> State:
        return self._states[self._at]

    def record(self, state: State, new_step: bool = True) -> bool:
        """Otherwise `state` completes the present step. False if nothing has changed."""
        if state == self.state:
            return False
        if new_step:
            self._states = [*self._states[: self._at + 1], state][-MOST_STEPS:]
            self._at = len(self._states) - 1
        else:
            self._states[self._at] = state
        self._show()
        return True

    def go(self, way: int) -> State | None:
        """The state before or after the present one, if there is one."""
        if not 0 <= self._at + way < len(self._states):
            return None
        self._at += way
        self._show()
        return self.state

    def _show(self) -> None:
        self.buttons[0].disabled = self._at == 0
        self.buttons[1].disabled = self._at == len(self._states) - 1
