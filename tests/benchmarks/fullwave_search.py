"""The processor time and the simulations of `swarmbeam solve`, on the slow full-wave studies.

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

PATCH = load_study("e-patch")
STUDIES = {
    "e-patch": (PATCH, 10),
    "close-bands": (PATCH.replace(e_patch={"bands_ghz": [1.9, 2.2], "height_mm": 10}), 3),
    "high-bands": (
        PATCH.replace(e_patch={"bands_ghz": [2.4, 3.5], "height_mm": 10, "ground_mm": [80, 90]}),
        3,
    ),
    "surface-wave": (load_study("surface-wave"), 1),
}
"""Each with the number of seeds that are tried."""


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
    study, seeds = STUDIES[name]
    runs = []
    for seed in range(seeds):
        result, seconds, simulations = timed(study, seed)
        runs.append((result.met, seconds, simulations))
        print(f"  seed {seed}: met {result.met}, {seconds:.0f} s, {simulations} simulations")
    met, times, counts = zip(*runs, strict=True)
    print(f"{name}: {sum(met)} of {seeds} met; seconds {spread(times)}")
    print(f"{name}: simulations {spread(counts)}", flush=True)


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(STUDIES):
        sys.exit(f"unknown study {min(unknown)}; choose from {', '.join(STUDIES)}")
    timed(PATCH.replace(e_patch={"cell_mm": 8}, search={"evaluations": 2}), 0)  # compiles
    for name in sys.argv[1:] or STUDIES:
        measure(name)
