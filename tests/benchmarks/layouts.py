"""What `auto` reaches on layout problems with known records: ten seeds, checked by plain NumPy."""

import time

import numpy as np

import swarmbeam
from plain_layouts import ROWS, side_lobes_db


def measure():
    for name, (study, goal_db) in ROWS.items():
        swarmbeam.solve(study, evaluations=200)
        levels, seconds = [], []
        for seed in range(10):
            started = time.process_time()
            result = swarmbeam.solve(study, seed=seed)
            seconds.append(time.process_time() - started)
            levels.append(side_lobes_db(name, result))
        reached = np.count_nonzero((np.array(levels) <= goal_db) & (np.array(seconds) < 30))
        level, spent = (np.percentile(each, [50, 0, 100]) for each in (levels, seconds))
        figures = "{:.2f} ({:.2f} to {:.2f}) dB in {:.1f} ({:.1f} to {:.1f}) s"
        yield name, f"{figures.format(*level, *spent)}; {goal_db} dB on {reached} of 10 seeds"
