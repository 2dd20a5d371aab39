"""The four functions of Lanza, Pérez and Basterrechea's table 1."""

import numpy as np

from swarmbeam.compiling import cached_njit

NAMES = ("sphere", "rastrigin", "griewank", "rosenbrock")
SPHERE, RASTRIGIN, GRIEWANK, ROSENBROCK = range(4)


@cached_njit(nogil=True)
def function_cost(points: np.ndarray, costs: np.ndarray, which: int) -> int:
    for k in range(len(points)):
        x, total, product = points[k], 0.0, 1.0
        for d in range(len(x)):
            if which == SPHERE:
                total += x[d] ** 2
            elif which == RASTRIGIN:
                total += x[d] ** 2 - 10 * np.cos(2 * np.pi * x[d]) + 10
            elif which == GRIEWANK:
                total += x[d] ** 2 / 4000
                product *= np.cos(x[d] / np.sqrt(d + 1))
            elif d + 1 < len(x):
                total += 100 * (x[d + 1] - x[d] ** 2) ** 2 + (x[d] - 1) ** 2
        costs[k] = total + (1 - product)
    return len(points)
