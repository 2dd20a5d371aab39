"""Where release 1's manual imports from. The code is in `apps.explorer`."""

from swarmbeam_widgets.apps.explorer import Explorer

__all__ = ["Explorer"]
