"""Where release 1's manual imports from. The code is in `plots.linear`."""

from swarmbeam_widgets.plots.linear import result_plot

__all__ = ["result_plot"]
