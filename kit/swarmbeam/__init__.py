"""Draw a pattern mask, and watch a swarm find the antenna array that meets it.

The names here are the public interface; docs/python.md describes them.
"""

from importlib.metadata import version

from swarmbeam.api import analyze, bound, compare, curve, export, inspect, solve, start
from swarmbeam.errors import InputError, StudyWarning
from swarmbeam.minimizing import minimize
from swarmbeam.results.bound import Bound
from swarmbeam.results.comparison import Comparison, load_comparison
from swarmbeam.results.result import Result, load_result
from swarmbeam.study.loading import cases, load_study
from swarmbeam.study.study import Study

__version__ = version("swarmbeam")

__all__ = [
    "Bound",
    "Comparison",
    "InputError",
    "Result",
    "Study",
    "StudyWarning",
    "analyze",
    "bound",
    "cases",
    "compare",
    "curve",
    "export",
    "inspect",
    "load_comparison",
    "load_result",
    "load_study",
    "minimize",
    "solve",
    "start",
]
