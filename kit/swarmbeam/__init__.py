"""Draw a pattern mask, and watch a swarm find the antenna array that meets it.

The names here are the public interface; docs/python.md describes them.
"""

from importlib.metadata import version

from swarmbeam.api import analyze, bound, solve, start
from swarmbeam.errors import InputError
from swarmbeam.files.result import Bound, Result, load_result
from swarmbeam.files.study import Study, cases, load_study

__version__ = version("swarmbeam")

__all__ = [
    "Bound",
    "InputError",
    "Result",
    "Study",
    "analyze",
    "bound",
    "cases",
    "load_result",
    "load_study",
    "solve",
    "start",
]
