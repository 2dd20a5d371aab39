"""Files to and from the browser. Nothing is written on the server."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from swarmbeam import InputError
from swarmbeam_widgets.ui.live_view import static
from swarmbeam_widgets.ui.page import Note

MOST_BYTES = 64 * 2**20
File = tuple[bytes, str]
"""Its content and its name."""


class _Transfer(anywidget.AnyWidget):
    _esm = static("kernel.js", "transfer.js")
    label = traitlets.Unicode().tag(sync=True)
    help = traitlets.Unicode().tag(sync=True)
    accept = traitlets.Unicode().tag(sync=True)
    several = traitlets.Bool(False).tag(sync=True)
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


class Uploads(_Transfer):
    """A button that hands `take` all the files that were picked together."""

    def __init__(self, label: str, accept: str, take: Callable[[list[File]], None], errors: Note):
        """With no `accept`, files of any name may be picked."""
        super().__init__(label=label, accept=accept or "*/*", several=True)
        self._take, self._errors = take, errors
        self._parts: list[bytes] = []
        self._files: list[File] = []
        self.on_msg(lambda _, file, buffers: self.receive(file, buffers))

    def receive(self, file: dict[str, Any], buffers: list[bytes]) -> None:
        """A file comes in parts, each with its `offset`. It is at an `index` among a `count`."""
        self._parts = [*(self._parts if file.get("offset") else []), *map(bytes, buffers)]
        index = file.get("index", 0)
        if index > len(self._files):  # the rest of an upload that was refused
            return
        del self._files[index:]  # what is left of one that broke off
        size = file["size"] + sum(len(content) for content, _ in self._files)
        if size <= MOST_BYTES:
            if sum(map(len, self._parts)) < file["size"]:
                return
            self._files.append((b"".join(self._parts), file["name"]))
            if index + 1 < file.get("count", 1):
                return
        files, self._files, self._parts = self._files, [], []
        with self._errors.catching():
            if size > MOST_BYTES:
                raise InputError(
                    f"{file['name']} is larger than the limit of {MOST_BYTES >> 20} MB for uploads"
                )
            self._take(files)


class Upload(Uploads):
    """A button that hands a file's bytes and its name to `take`."""

    def __init__(self, label: str, accept: str, take: Callable[[bytes, str], None], errors: Note):
        super().__init__(label, accept, lambda files: take(*files[-1]), errors)
        self.several, self.help = False, f"Open a file: {accept.replace(',', ' ')}"
