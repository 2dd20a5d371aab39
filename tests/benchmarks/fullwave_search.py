"""The processor time and the simulations of `swarmbeam solve`, on the slow full-wave cases.

`python tests/benchmarks/fullwave_search.py [NAME ...]`. Each run has an empty cache and one
worker. Compiling is left out, and the pattern of the winner is included.
"""

import os
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from swarmbeam import load_study, solve

SEEDS = {"e-patch": 10, "surface-wave": 5}


def timed(study, seed):
    """The result, its seconds, and its simulations, each of which leaves a file in the cache."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SWARMBEAM_CACHE"] = folder
        started = time.process_time()
        result = solve(study, seed=seed, workers=1)
        seconds = time.process_time() - started
        return result, seconds, sum(path.is_file() for path in Path(folder).rglob("*"))


def spread(values):
    return f"median {median(values):.0f}, from {min(values):.0f} to {max(values):.0f}"


def measure(name):
    study, seeds, runs = load_study(name), SEEDS[name], []
    for seed in range(seeds):
        result, seconds, simulations = timed(study, seed)
        runs.append((result.met, seconds, simulations))
        print(f"  seed {seed}: met {result.met}, {seconds:.0f} s, {simulations} simulations")
    met, times, counts = zip(*runs, strict=True)
    print(f"{name}: {sum(met)} of {seeds} met; seconds {spread(times)}")
    print(f"{name}: simulations {spread(counts)}", flush=True)


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SEEDS):
        sys.exit(f"unknown case {min(unknown)}; choose from {', '.join(SEEDS)}")
    tiny = load_study("e-patch").replace(e_patch={"cell_mm": 8}, search={"evaluations": 2})
    timed(tiny, 0)  # compiles
    for name in sys.argv[1:] or SEEDS:
        measure(name)
