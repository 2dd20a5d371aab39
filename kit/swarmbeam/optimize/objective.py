"""What an optimiser minimises: a box, and a way to put a cost on points in it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np


@dataclass
class Objective:
    """`evaluate(points, costs, tables)` fills `costs` and returns the evaluations that it made.

    It is either a numba kernel or an ordinary function; `tables` is whatever it needs.
    """

    lower: np.ndarray
    upper: np.ndarray
    evaluate: Callable[[np.ndarray, np.ndarray, Any], int]
    tables: Any = None
    target: float = -np.inf
    """A cost that is good enough."""
    bits: bool = False
    """Every variable is 0 or 1."""
    goals: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray, int]] | None = None
    """For several objectives: each point's cost, its objectives [point, objective], and the
    evaluations made. The cost only ranks the designs on a front."""
    _loops: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    def costs(self, points: np.ndarray) -> tuple[np.ndarray, int]:
        """The cost of each row, with inf for NaN, and the evaluations made."""
        costs = np.empty(len(points))
        used = self.evaluate(np.ascontiguousarray(points, dtype=float), costs, self.tables)
        return np.where(np.isnan(costs), np.inf, costs), used

    def loop(self, kernel: Any, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        """A kernel that calls this cost, in the form that takes arguments like these.

        numba works the types out afresh at each call, which takes as long as 100 evaluations.
        """
        if self.pointer is None:
            return kernel.py_func
        if kernel not in self._loops:
            self._loops[kernel] = kernel.compile(tuple(map(kernel.typeof_pyval, arguments)))
        return self._loops[kernel]

    @cached_property
    def pointer(self) -> Any:
        """A compiled cost as a function pointer; None for a Python one.

        A loop that is handed the kernel itself is compiled afresh in every process. A loop that
        is handed a pointer depends on the signature alone, and numba's disk cache holds.
        """
        if not hasattr(self.evaluate, "get_compile_result"):
            return None
        from numba import typeof, types

        signature = (types.float64[:, ::1], types.float64[::1], typeof(self.tables))
        self.evaluate.compile(signature)  # type: ignore[attr-defined]
        return types.CompileResultWAP(self.evaluate.overloads[signature])  # type: ignore[attr-defined]
