"""Array searches and patterns, beside pyswarms, pycma and phased-array-modeling."""

import logging
import time
from importlib.metadata import version
from itertools import count

import cma
import numpy as np
import phased_array
import pyswarms
from loky import get_reusable_executor
from timing import side_by_side

import swarmbeam
from swarmbeam.arrays.costs import mask_cost
from swarmbeam.arrays.directions import stacked
from swarmbeam.arrays.flat import Lattice
from swarmbeam.problems.choose import problem_for

logging.disable(logging.INFO)
# Once it has freed a large block, glibc keeps NumPy's temporaries and stops paging them in afresh.
# That more than doubles the peers' speed, and they should be timed at their best.
np.ones(3_000_000).sum()
NOTCH = swarmbeam.load_study("steered-null-30").replace(search={"directions": 721, "goal": "met"})


def numpy_cost(samples, field):
    """The same dB cost at the same directions, for a whole swarm's weights at once."""
    upper, lower = samples.upper_db[0], samples.lower_db[0]

    def cost(weights):
        found = field(weights)
        power = found.real**2 + found.imag**2 + 1e-30
        return mask_cost(10 * np.log10(power / power.max(axis=1, keepdims=True)), upper, lower)

    return cost


def linear_cost(problem):
    steering = np.ascontiguousarray(
        problem.array.steering(problem.samples.response.directions.vectors).T
    )
    return numpy_cost(problem.samples, lambda weights: weights @ steering)


def planar_cost(problem):
    """The grid by two matrix products, and the few points on the mask's corners by one."""
    array, samples, response = problem.array, problem.samples, problem.samples.response
    along_x, along_y = response.phasors.grid_x, response.phasors.grid_y
    visible, points = response.directions.grid.visible, array.steering(response.directions.points).T

    def field(weights):
        grid = along_x @ weights.reshape(-1, *array.shape) @ along_y.T
        return np.hstack([grid[:, visible], weights @ points]) * response.element[0]

    return numpy_cost(samples, field)


def with_pyswarms(problem, cost, particles, iterations):
    def of_points(x):
        amplitudes, phases = np.split(x, 2, axis=1)
        return cost(amplitudes * np.exp(1j * (phases + problem.encoding.steering)))

    trial = np.random.default_rng(0).uniform(problem.lower, problem.upper, (3, len(problem.lower)))
    np.testing.assert_allclose(of_points(trial), problem.objective().costs(trial)[0], rtol=1e-3)
    options, bounds = {"w": 0.729, "c1": 1.49445, "c2": 1.49445}, (problem.lower, problem.upper)

    def fly():
        swarm = pyswarms.single.GlobalBestPSO(particles, len(problem.lower), options, bounds)
        swarm.optimize(of_points, iterations, verbose=False)

    return fly


def evaluation_rate(update):
    problem, spent = problem_for(NOTCH), []
    study = NOTCH.replace(search={"method": "pso", "update": update})

    def ours():
        run = swarmbeam.start(study, evaluations=120_000)
        run.advance()
        spent.append(run.evaluations)

    seconds = side_by_side(ours, with_pyswarms(problem, linear_cost(problem), 60, 300), rounds=15)
    ours_us, peer_us = 1e6 * seconds / [spent[0], 60 * 300]
    name = f"A PSO evaluation, {update}, beside pyswarms {version('pyswarms')}"
    return name, ours_us, peer_us, "µs"


def two_cores():
    def runs(workers):
        return lambda: swarmbeam.compare(NOTCH, "pso", 8, evaluations=200_000, workers=workers)

    pool = get_reusable_executor(2)
    seconds = side_by_side(runs(pool), runs(1), rounds=3, clock=time.perf_counter)
    return "Eight runs on two workers, beside one", *seconds, "s"


def time_to_notch():
    problem, seeds = problem_for(NOTCH), count(1)
    cost = linear_cost(problem)

    def ours():
        assert swarmbeam.solve("steered-null-30", goal="met", seed=next(seeds)).met

    def peer():
        """On real and imaginary parts, from the steered beam, with restarts."""
        steered = np.exp(1j * problem.encoding.steering[0])
        while True:
            search = cma.CMAEvolutionStrategy(
                steered.view(float), 0.2, {"seed": next(seeds), "verbose": -9, "maxfevals": 60_000}
            )
            while not search.stop():
                weights = np.array(search.ask()).view(complex)
                costs = cost(weights)
                search.tell(list(weights.view(float)), costs)
                if costs.min() < 0.05 and problem.verdicts(weights[None, costs.argmin()])[0].met:
                    return

    return (
        f"A met steered-null-30, beside pycma {version('cma')}",
        *side_by_side(ours, peer, rounds=9),
        "s",
    )


def time_to_sector():
    study = swarmbeam.load_study("wimax-16x16").replace(search={"goal": "met"})
    problem, seeds = problem_for(study), count()

    def ours():
        assert swarmbeam.solve(study, seed=next(seeds)).met

    seconds = side_by_side(ours, with_pyswarms(problem, planar_cost(problem), 100, 100), rounds=3)
    return "A met wimax-16x16, beside 10,000 evaluations of pyswarms", *seconds, "s"


def pattern():
    array = Lattice((16, 16), (0.5, 0.5))
    weights = np.random.default_rng(0).normal(size=(256, 2)) @ [1, 1j]
    theta, phi = np.linspace(0, np.pi / 2, 91)[:, None], np.linspace(0, 2 * np.pi, 181)

    def in_db(factor):
        def work():
            u, v = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
            power = np.abs(factor(u.ravel(), v.ravel())).reshape(u.shape) ** 2
            return 10 * np.log10(power / power.max())

        return work

    def separable(u, v):
        along_x, along_y = (
            np.exp(2j * np.pi * np.outer(*p)) for p in ((u, array.xs), (v, array.ys))
        )
        return np.einsum("pn,pn->p", along_x @ weights.reshape(16, 16), along_y)

    def library():
        return phased_array.compute_full_pattern(array.x, array.y, weights, 2 * np.pi, 91, 181)[2]

    ours = in_db(lambda u, v: array.factor(weights, stacked(u, v, 0)))
    np.testing.assert_allclose(ours(), library(), atol=1e-6)
    mine, theirs, plain = 1e3 * side_by_side(ours, library, in_db(separable), rounds=15)
    name = f"phased-array-modeling {version('phased-array-modeling')}"
    yield f"A 16 × 16 pattern, beside {name}", mine, theirs, "ms"
    yield "The same, beside a separable NumPy sum", mine, plain, "ms"


def measure():
    yield from map(evaluation_rate, ("synchronous", "asynchronous"))
    for benchmark in (two_cores, time_to_notch, time_to_sector):
        yield benchmark()
    yield from pattern()
