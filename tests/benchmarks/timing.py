import time

import numpy as np


def side_by_side(*works, rounds=7, clock=time.process_time):
    """The median seconds of each, after a warm-up. Taking turns gives all the same machine."""
    seconds = np.zeros((rounds + 1, len(works)))
    for times in seconds:
        for at, work in enumerate(works):
            started = clock()
            work()
            times[at] = clock() - started
    return np.median(seconds[1:], axis=0)
