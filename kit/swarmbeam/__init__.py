"""Draw a pattern mask, and watch a swarm find the antenna array that meets it.

The names here are the public interface; docs/python.md describes them.
"""

from importlib.metadata import version

from swarmbeam.api import analyze, bound, compare, export, inspect, solve, start
from swarmbeam.errors import InputError
from swarmbeam.minimizing import minimize
from swarmbeam.results.comparison import Comparison, load_comparison
from swarmbeam.results.result import Bound, Result, load_result
from swarmbeam.study.study import Study, cases, load_study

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
