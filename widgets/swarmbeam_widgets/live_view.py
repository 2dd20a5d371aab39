"""Where release 1's manual imports from. The code is in `ui.live_view`."""

from swarmbeam_widgets.ui.live_view import Frame, LiveView

__all__ = ["Frame", "LiveView"]
