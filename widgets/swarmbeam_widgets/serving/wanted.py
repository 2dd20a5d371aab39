"""The work that compiles every kernel of the engine, with the most wanted first.

A test fails if a kernel is not reached from here. Sizes do not matter to the compiler, only types.
"""

import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

import swarmbeam
from swarmbeam.problems.choose import problem_for
from swarmbeam.solvers.fdtd.mesh import Mesh
from swarmbeam.solvers.fdtd.simulation import Simulation
from swarmbeam.solvers.fdtd.sources import Port, Pulse
from swarmbeam.solvers.fdtd.structure import Structure


def search(case: str, method: str = "auto") -> None:
    """The start of a search, and its verdict."""
    with warnings.catch_warnings(category=swarmbeam.StudyWarning, action="ignore"):
        swarmbeam.solve(case, method=method, evaluations=200)


def every_method(*cases: str) -> None:
    for case in cases:
        for method in problem_for(swarmbeam.load_study(case)).methods():
            search(case, method)


def swarm_loop(case: str) -> None:
    """The swarm's loop alone. It knows a cost only by its types, so any with the same will do."""
    from numba import njit  # slow to import, and the server reads this file

    optimiser = swarmbeam.start(case).optimiser
    no_cost = njit(lambda points, costs, tables: len(points))
    optimiser.objective = replace(optimiser.objective, evaluate=no_cost)
    optimiser.warm_up()


def full_wave() -> None:
    """A few steps in a small box. A study's answer might come from the cache of simulations."""
    mesh = Mesh([np.arange(7.0)] * 3, [("electric", "electric")] * 3)
    simulation = Simulation(Structure(mesh), Port((3, 3, 3), 2, 50), Pulse(5, 60))
    simulation.step(2)
    simulation.energy()


WANTED: dict[str, Callable[[], None]] = {
    "the workbench": partial(search, "steered-null-30"),
    "the sector designer": partial(search, "wimax-16x16"),
    "the dipole page": partial(search, "dipoles-10-at-90"),
    "the race, and the other methods": partial(every_method, "steered-null-30", "planar-8x8"),
    "the Yagi": partial(search, "yagi-7"),
    "the layouts": partial(every_method, "thinning-40", "aperiodic-8"),
    "the lessons": partial(every_method, "sphere"),
    "the full-wave lessons": full_wave,
}
AHEAD = (partial(swarm_loop, "steered-null-30"), WANTED["the dipole page"])
"""For a second core: work that shares no kernel with what the first core is doing by then."""
