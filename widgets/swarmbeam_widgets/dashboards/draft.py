"""The study behind a dashboard, as it is being edited."""

from collections.abc import Callable
from typing import Any

import ipywidgets as ui

from swarmbeam import InputError, Study
from swarmbeam.problems.choose import problem_for
from swarmbeam.study import linked
from swarmbeam.study.loading import parse_study
from swarmbeam.study.study import merged
from swarmbeam_widgets.ui.page import Note


class Draft:
    """An edit that makes the study invalid is kept, so that nobody's work is thrown away.

    `tables` is what the user has entered, and `study` is the last valid form of it.
    """

    def __init__(self, study: Study) -> None:
        self.study, self.tables = study, study.to_dict()
        self.problem = Note()
        """Says what is wrong, while anything is."""
        self.on_change: Callable[[], None] = lambda: None
        self._shows: list[Callable[[], None]] = []
        self._showing = False
        self._unread: dict[ui.Widget, str] = {}
        self._patterns: dict[str, str] = {}
        self._keep_pattern()

    def _keep_pattern(self) -> None:
        if path := self.study.element.path:
            self._patterns[linked.file_name(path)] = path

    def parse(self, data: bytes, name: str) -> Study:
        """A study from the browser. It can name only patterns that this page has accepted."""
        return parse_study(data, name, self._patterns)

    @property
    def valid(self) -> bool:
        return not self.problem.text

    def checked(self) -> Study:
        if not self.valid:
            raise InputError(f"mend this first: {self.problem.text}")
        return self.study

    def get(self, path: str, default: Any = None) -> Any:
        """The value at a path such as "array.elements" or "beam.0.mask"."""
        value: Any = self.tables
        for key in path.split("."):
            if isinstance(value, list):
                value = dict(zip(map(str, range(len(value))), value, strict=True))
            value = value.get(key) if isinstance(value, dict) else None
        return default if value is None else value

    def set(self, path: str, value: Any) -> None:
        keys = path.split(".")
        while keys:
            key = keys.pop()
            if key.isdigit():  # one of a list of tables
                tables = enumerate(self.get(".".join(keys)))
                value = [merged(old, value) if at == int(key) else old for at, old in tables]
            else:
                value = {key: value}
        self.change(value)

    def change(self, tables: dict[str, Any]) -> None:
        """Edit several keys at once, as `Study.replace` does."""
        self.tables = merged(self.tables, tables)
        self._update()

    def forgive(self, *controls: ui.Widget) -> None:
        """Drop the complaints about controls whose values have been accepted together."""
        for control in controls:
            self._unread.pop(control, None)

    def load(self, study: Study) -> None:
        self.tables, self._unread = study.to_dict(), {}
        self._update()

    def watch(self, show: Callable[[], None]) -> None:
        """Call `show` now, and after every edit, to bring a widget up to date."""
        self._shows.append(show)
        self._showing = True
        try:
            show()
        finally:
            self._showing = False

    def bind(self, control: Any, path: str, default: Any = None) -> Any:
        """Tie a control to one key. `default`, or what it returns, shows while the key is unset."""

        def read() -> Any:
            return self.get(path, default() if callable(default) else default)

        return self.link(control, read, lambda value: self.set(path, value))

    def link(self, control: Any, read: Callable[[], Any], write: Callable[[Any], None]) -> Any:
        """Tie a control to the draft by a pair of functions. `write` may refuse what was typed."""

        def show() -> None:
            if control not in self._unread:
                control.value = read()

        def edited(change: dict[str, Any]) -> None:
            if self._showing:
                return
            self._unread.pop(control, None)
            try:
                write(change["new"])
            except InputError as error:
                self._unread[control] = str(error)
                self._update()

        self.watch(show)
        control.observe(edited, "value")
        return control

    def _update(self) -> None:
        with self.problem.catching():
            for message in self._unread.values():
                raise InputError(message)
            study = Study(**self.tables)
            problem_for(study).check_method(study.search.method)
            self.study = study
            self._keep_pattern()
        self._showing = True
        try:
            for show in self._shows:
                show()
        finally:
            self._showing = False
        self.on_change()
