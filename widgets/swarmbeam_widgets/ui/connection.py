"""Noticing that the server or the kernel is lost, which only the browser can do."""

import anywidget

from swarmbeam_widgets.ui.live_view import static


class Connection(anywidget.AnyWidget):
    """An unseen part of an `App`. While the kernel is out of reach, it dims the app and says why.

    However many there are, a page shows one notice and keeps one watch on each kernel.
    """

    _esm = static("kernel_watch.js", "connection.js")
    _css = static("connection.css")

    def __init__(self) -> None:
        super().__init__(layout={"display": "none"})
