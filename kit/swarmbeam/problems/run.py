"""Where release 1's manual imports from. The code is in `runs.run`."""

from swarmbeam.runs.run import Run

__all__ = ["Run"]
