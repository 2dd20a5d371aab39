"""The study behind a dashboard, as it is being edited."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

import ipywidgets as ui

from swarmbeam import InputError, Study, cases, load_study
from swarmbeam.problems.choose import problem_for
from swarmbeam.study import linked
from swarmbeam.study.loading import parse_study
from swarmbeam.study.study import merged
from swarmbeam_widgets.ui.page import Note


@cache
def built_in_cases() -> dict[str, Study]:
    return {name: load_study(name) for name in cases()}


def same_problem(one: Study, other: Study) -> bool:
    """Whether two studies differ at most in how they are searched."""
    return one.model_copy(update={"search": other.search}) == other


def _truly_titled(study: Study) -> Study:
    """A built-in case's title and source describe that case, and not what is made of it."""
    for case in built_in_cases().values():
        if study.title == case.title and not same_problem(study, case):
            source = "" if study.source == case.source else study.source
            return study.model_copy(update={"title": "", "source": source})
    return study


class Entries(NamedTuple):
    tables: dict[str, Any]
    unread: dict[ui.Widget, tuple[Any, str]]
    """For each control that could not be read, its value and what is wrong with it."""


class Draft:
    """An edit that makes the study invalid is kept, so that nobody's work is thrown away.

    `tables` is what the user has entered, and `study` is the last valid form of it.
    """

    def __init__(self, study: Study) -> None:
        self.study, self.tables = _truly_titled(study), study.to_dict()
        self.problem = Note()
        """Says what is wrong, while anything is."""
        self.on_change: Callable[[], None] = lambda: None
        self._shows: list[Callable[[], None]] = []
        self._showing = False
        self._unread: dict[ui.Widget, tuple[Any, str]] = {}
        self.patterns: dict[str, str] = {}
        """The pattern and Touchstone files that this page has accepted, by name."""
        self.readings: dict[str, dict[str, str | int]] = {}
        """How each element's table was last read, for when the Element menu comes back to it."""
        self._keep_files()

    def _keep_files(self) -> None:
        element, ports = self.study.element, self.study.ports
        self.hold(element.paths or [])
        self.hold([ports.path] if ports and ports.path else [])
        if element.path:
            self.patterns |= linked.by_name([element.path])
            self.readings[element.path] = element.reading.given()

    def hold(self, paths: list[str]) -> None:
        """Files of ports. They go first, so that the last of `patterns` is one element's own."""
        named = linked.by_name(paths)
        self.patterns = named | self.patterns | named

    def parse(self, data: bytes, name: str) -> Study:
        """A study from the browser. It can name only patterns that this page has accepted."""
        return parse_study(data, name, self.patterns)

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

    def entries(self) -> Entries:
        return Entries(self.tables, dict(self._unread))

    def load(self, study: Study, entries: Entries | None = None) -> None:
        """`entries` brings back what had been entered on top of that study."""
        tables, unread = entries or (study.to_dict(), {})
        self.study, self.tables, self._unread = study, tables, dict(unread)
        with self.showing():
            for control, (value, _) in unread.items():
                control.value = value
        self._update()

    @contextmanager
    def showing(self) -> Iterator[None]:
        """Controls that are set meanwhile only show the draft, and do not edit it."""
        before, self._showing = self._showing, True
        try:
            yield
        finally:
            self._showing = before

    def watch(self, show: Callable[[], None]) -> None:
        """Call `show` now, and after every edit, to bring a widget up to date."""
        self._shows.append(show)
        with self.showing():
            show()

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
                self._unread[control] = change["new"], str(error)
                self._update()

        self.watch(show)
        control.observe(edited, "value")
        return control

    def _update(self) -> None:
        with self.problem.catching():
            for _, message in self._unread.values():
                raise InputError(message)
            study = Study(**self.tables)
            study.check_files()
            problem_for(study).check_method(study.search.method)
            self.study = _truly_titled(study)
            self._keep_files()
        with self.showing():
            for show in self._shows:
                show()
        self.on_change()
