"""Keeps a page's work in its address and in the browser's storage, and brings it back."""

from collections.abc import Callable, Mapping
from typing import Any

import anywidget
import traitlets

from swarmbeam import InputError
from swarmbeam_widgets.ui import address
from swarmbeam_widgets.ui.background import explain
from swarmbeam_widgets.ui.live_view import static
from swarmbeam_widgets.ui.page import Note

Parts = Mapping[str, bytes | None]


class Memory(anywidget.AnyWidget):
    """Shows Copy link, and Restore where earlier work is stored. It also hears the undo keys.

    `restore` takes the parts of an address, which are as untrusted as an upload.
    """

    _esm = static("kernel.js", "storage.js", "memory.js")
    page = traitlets.Unicode().tag(sync=True)
    fragment = traitlets.Unicode().tag(sync=True)
    lacks = traitlets.Unicode().tag(sync=True)
    """In words, what only this browser has."""

    def __init__(
        self, page: str, restore: Callable[[Parts], None], undo: Callable[[int], None], errors: Note
    ) -> None:
        super().__init__(page=page)
        self._restore, self._undo, self._errors = restore, undo, errors
        self._arrived: dict[str, bytearray] = {}
        self._sent: set[str] = set()
        self.on_msg(lambda _, message, buffers: self.receive(message, buffers))

    def keep(self, parts: Mapping[str, bytes], describe: Callable[[str], str] = str) -> None:
        """`describe` names a part for the reader; "" for one that is not worth a mention."""
        found = address.encode(self.page, parts)
        for key in found.stored.keys() - self._sent:
            self.send({"store": key}, [found.stored[key]])
        self._sent = set(found.stored)
        with self.hold_sync():
            self.lacks = " and ".join(filter(None, dict.fromkeys(map(describe, found.lacks))))
            self.fragment = found.fragment

    def receive(self, message: dict[str, Any], buffers: list[bytes]) -> None:
        if "undo" in message:
            self._undo(message["undo"])
        elif "stored" in message:
            if sum(map(len, self._arrived.values())) < address.MOST_BYTES:
                self._arrived.setdefault(message["stored"], bytearray()).extend(buffers[0])
        else:
            self.open_address(message["open"])

    def open_address(self, fragment: str) -> None:
        arrived, self._arrived = self._arrived, {}
        stored = {address.checksum(bytes(each)): bytes(each) for each in arrived.values()}
        try:
            self._restore(address.decode(fragment, stored))
        except Exception as error:
            why = str(error) if isinstance(error, InputError) else explain(error)
            self._errors.say(f"This link could not be opened: {why}.", "bad")
            self.opened()

    def opened(self) -> None:
        """The page hides its plots from asking to open an address until it hears this."""
        self.send({"opened": True})
