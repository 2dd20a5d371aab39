"""The most gain in a steered pencil beam, beside CVXPY with Clarabel.

The peer has every advantage: it is told where the best peak is, and it gets the coarsest grid of
directions on which its design passes the verdict.
"""

import time
from importlib.metadata import version

import cvxpy
import numpy as np
from timing import side_by_side

import swarmbeam
from swarmbeam.arrays.sampling import search_directions
from swarmbeam.problems.choose import problem_for


def pencil(count, degrees, level):
    """Upper limits round a main lobe that is one and a half times a uniform array's."""
    edges = np.sin(np.radians(degrees)) + np.array([-3, 3]) / count
    left, right = np.degrees(np.arcsin(edges))
    return [[[-90, level], [left, level]], [[right, level], [90, level]]]


def line(count):
    upper = [*pencil(count, 25, -30), [[-40, -50], [-30, -50]]]
    return swarmbeam.Study(array={"elements": count}, mask={"upper": upper})


def panel(side):
    cuts = {"elevation": {"upper": pencil(side, 20, -25)}}
    cuts["azimuth"] = {"upper": pencil(side, -10, -25)}
    return swarmbeam.Study(array={"elements": [side, side]}, mask=cuts | {"floor_db": -25})


def with_cvxpy(problem, peak, directions):
    array, mask = problem.array, problem.masks[0]
    vectors = search_directions(array, [mask], directions, peak[:, None]).vectors
    upper = mask.limits_at(vectors)[0]
    weights = cvxpy.Variable(array.count, complex=True)
    limits = [
        array.steering(peak[:, None]) @ weights == 1,
        cvxpy.abs(array.steering(vectors[:, upper < 0]) @ weights) <= 10 ** (upper[upper < 0] / 20),
    ]
    cvxpy.Problem(cvxpy.Minimize(cvxpy.norm(weights)), limits).solve("CLARABEL", max_threads=1)
    return weights.value


def beside_cvxpy(name, study, grids, rounds):
    problem, best = problem_for(study), swarmbeam.solve(study)
    peak = problem.far_fields(best.weights[None])[0].peak.direction
    for directions in grids:
        started = time.process_time()
        theirs = swarmbeam.analyze(study, with_cvxpy(problem, peak, directions))
        seconds = time.process_time() - started
        if theirs.met:
            break
    near = theirs.beams[0].metrics.efficiency_db - 0.1
    assert best.goal.value_db > near

    def design():
        run = swarmbeam.start(study)
        while not (run.met and run.value_db > near):
            run.step()

    ours = side_by_side(design, lambda: swarmbeam.solve(study), rounds=5)
    if rounds:
        (seconds,) = side_by_side(lambda: with_cvxpy(problem, peak, directions), rounds=rounds)
    miss = "" if theirs.met else f", which misses by {theirs.worst_violation_db:.2f} dB"
    yield (
        f"{name}, beside CVXPY {version('cvxpy')} on a grid of {directions}{miss}",
        ours[0],
        seconds,
        "s",
    )
    yield "The same, to the end of the search and with its ceiling", ours[1], seconds, "s"


def measure():
    yield from beside_cvxpy("A line of 30", line(30), range(121, 2000, 40), rounds=5)
    yield from beside_cvxpy("A line of 64", line(64), range(257, 4000, 128), rounds=3)
    yield from beside_cvxpy("A 10 × 10 panel", panel(10), (41, 61, 81), rounds=0)
