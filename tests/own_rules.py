"""Functions such as a student would write."""

import numpy as np


def fly(swarm, rng):
    x = swarm.position
    to_own, to_best = 1.5 * rng.random((2, *x.shape))
    return x + 0.7 * swarm.velocity + to_own * (swarm.memory - x) + to_best * (swarm.best - x)


def stumble(swarm, rng):
    if swarm.progress > 0.12:
        return np.concatenate(swarm.best)  # it raises inside NumPy
    return fly(swarm, rng)


STUMBLES = r"your function stumble failed at line 14, `return np.concatenate\(swarm.best\)"


def excess(level, upper, lower):
    return np.sum(np.maximum(level - upper, 0) + np.maximum(lower - level, 0))
