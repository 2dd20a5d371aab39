"""How near the array kernels come to the machine's limit, and where an evaluation's time goes."""

import re
import threading
import time

import numpy as np
from numba import njit, typeof
from timing import side_by_side

import swarmbeam
from swarmbeam.optimize import swarm
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.masks import kernels as array_kernels

SIDE, POINTS = 1000, 2000


def multiply_adds(tables):
    """Those of the array factor alone. Decoding, logarithms and limits count as nothing."""
    line = 4 * tables.line.cos.size
    if not hasattr(tables, "rows"):
        return line
    weights = len(tables.wiring.steering)
    return len(tables.rows) * (line + 4 * weights) + 4 * weights * tables.point_x.shape[2]


def vector_share(kernel, *arguments):
    """How many of a kernel's floating-point instructions work on vectors, on x86 or ARM."""
    fresh = njit(**{k: v for k, v in kernel.targetoptions.items() if k != "nopython"})(
        kernel.py_func
    )
    fresh.compile(signature := tuple(map(typeof, arguments)))  # cached code keeps no assembly
    text = fresh.inspect_asm(signature)
    packed = len(
        re.findall(r"^\s*v?(?:f\w+|add|sub|mul|div|max|min)p[sd]\s|^\s*f\w+\s+v\d+\.", text, re.M)
    )
    widest = next((name for name in ("zmm", "ymm", "xmm") if name in text), "NEON")
    return f"{packed} vector instructions, up to {widest}"


def measure():
    matrix = np.ones((SIDE, SIDE), np.float32)
    for case, search in (("steered-null-30", {"directions": 721}), ("wimax-16x16", {})):
        search["goal"] = "met"
        objective = problem_for(swarmbeam.load_study(case).replace(search=search)).objective()
        shape = (POINTS, len(objective.lower))
        points = np.random.default_rng(0).uniform(objective.lower, objective.upper, shape)
        ours, blas = side_by_side(lambda o=objective, x=points: o.costs(x), lambda: matrix @ matrix)
        rate, limit = POINTS * multiply_adds(objective.tables) / ours, SIDE**3 / blas
        share = f"{rate / limit:.0%} of the matrix product's {2 * limit / 1e9:.0f} GFLOP/s"
        yield f"The cost of {case}", f"{1e6 * ours / POINTS:.3g} µs, {share}"

    run = swarmbeam.start("steered-null-30", method="pso", directions=721, evaluations=10**9)
    loop, whole = side_by_side(lambda: run.optimiser.step(500), lambda: run.step(500)) / 0.03
    yield "An evaluation in the compiled loop, and in a run", f"{loop:.3g} and {whole:.3g} µs"

    tables, row, x = run.optimiser.objective.tables, matrix[0], run.position
    hot = {
        array_kernels.decode: (x, tables.wiring, row, row),
        array_kernels._line_power: (row, row, tables.line, matrix, row),
        array_kernels.excursions: (row, row, row, 0),
        swarm.accelerate: (x, x, x, x, 0.7, run.swarm.position, run.optimiser.rules()),
    }
    for kernel, arguments in hot.items():
        yield kernel.__name__, vector_share(kernel, *arguments)

    def products():
        for _ in range(20):
            matrix @ matrix

    def on_two_threads():
        other = threading.Thread(target=products)
        other.start()
        products()
        other.join()

    one, two = side_by_side(products, on_two_threads, rounds=5, clock=time.perf_counter)
    yield "Matrix products on two cores, beside one", f"{2 * one / two:.2f}×"
