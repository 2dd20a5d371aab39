"""Draw a pattern mask, and watch a swarm find the antenna array that meets it.

The names here are the public interface; docs/python.md describes them.
"""

from importlib.metadata import version

from swarmbeam.api import analyze, bound, compare, export, inspect, solve, start
from swarmbeam.errors import InputError
from swarmbeam.files.comparison import Comparison, load_comparison
from swarmbeam.files.result import Bound, Result, load_result
from swarmbeam.files.study import Study, cases, load_study
from swarmbeam.minimizing import minimize

__version__ = version("swarmbeam")

__all__ = [
    "Bound",
    "Comparison",
    "InputError",
    "Result",
    "Study",
    "analyze",
    "bound",
    "cases",
    "compare",
    "export",
    "inspect",
    "load_comparison",
    "load_result",
    "load_study",
    "minimize",
    "solve",
    "start",
]
