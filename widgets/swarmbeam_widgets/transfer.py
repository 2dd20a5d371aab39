"""Files to and from the browser. Nothing is written on the server."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from swarmbeam import InputError
from swarmbeam_widgets.live_view import static
from swarmbeam_widgets.page import Note

MOST_BYTES = 8 * 2**20
"""Jupyter drops the connection, without a word, at a message of 10 MB."""


class _Transfer(anywidget.AnyWidget):
    _esm = static("transfer.js")
    label = traitlets.Unicode().tag(sync=True)
    help = traitlets.Unicode().tag(sync=True)
    accept = traitlets.Unicode().tag(sync=True)
    most_bytes = traitlets.Int(MOST_BYTES).tag(sync=True)


class Download(_Transfer):
    """A button that saves what `make` returns: a file's name and its text."""

    def __init__(self, label: str, help: str, make: Callable[[], tuple[str, str]], errors: Note):
        super().__init__(label=label, help=help)
        self.make, self._errors = make, errors
        self.when: Callable[[Callable[[], None]], None] = lambda save: save()
        """Picks the moment, for content that another thread may be changing."""
        self.on_msg(lambda *message: self.when(self._save))

    def _save(self) -> None:
        with self._errors.catching():
            name, text = self.make()
            self.send({"name": name}, [text.encode()])


class Upload(_Transfer):
    """A button that hands a file's bytes and its name to `take`."""

    def __init__(self, label: str, accept: str, take: Callable[[bytes, str], None], errors: Note):
        super().__init__(label=label, accept=accept, help=f"Open a {accept} file")
        self._take, self._errors = take, errors
        self.on_msg(lambda _, file, buffers: self.receive(file, buffers))

    def receive(self, file: dict[str, Any], buffers: list[bytes]) -> None:
        with self._errors.catching():
            if file["size"] > MOST_BYTES:
                raise InputError(f"{file['name']} is larger than the limit of 8 MB for uploads")
            self._take(b"".join(buffers), file["name"])
