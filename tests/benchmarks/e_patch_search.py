"""The processor time of `swarmbeam solve e-patch`, and of the same search for other patches.

Each run has an empty cache and one worker. Compiling is left out, and the pattern is included.
"""

import os
import sys
import tempfile
import time
from statistics import median

from swarmbeam import analyze, load_study, solve

CASE = load_study("e-patch").replace(design=None)
PATCHES = {
    "the built-in case": ({}, 10),
    "1.9 and 2.2 GHz, on 10 mm": ({"bands_ghz": [1.9, 2.2], "height_mm": 10}, 3),
    "2.4 and 3.5 GHz, on 10 mm": (
        {"bands_ghz": [2.4, 3.5], "height_mm": 10, "ground_mm": [80, 90]},
        3,
    ),
    "2.1 and 2.45 GHz, on 9 mm of permittivity 2.2": (
        {"bands_ghz": [2.1, 2.45], "height_mm": 9, "permittivity": 2.2, "ground_mm": [80, 90]},
        3,
    ),
}
"""Changes to the case, and how many seeds are tried."""


def timed(study, seed):
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SWARMBEAM_CACHE"] = folder
        started = time.process_time()
        result = solve(study, seed=seed, workers=1)
        return result, time.process_time() - started


def measure(names=PATCHES):
    analyze(load_study("e-patch").replace(e_patch={"cell_mm": 8}))
    for name in names:
        keys, seeds = PATCHES[name]
        runs = [timed(CASE.replace(e_patch=keys), seed) for seed in range(seeds)]
        seconds, counts = [took for _, took in runs], [result.evaluations for result, _ in runs]
        met = sum(result.met for result, _ in runs)
        summary = (
            f"{met} of {seeds} met; median {median(seconds):.0f} s, "
            f"from {min(seconds):.0f} to {max(seconds):.0f} s; "
            f"{min(counts)} to {max(counts)} evaluations"
        )
        yield name, summary


if __name__ == "__main__":
    for name, summary in measure(sys.argv[1:] or PATCHES):
        print(f"{name}: {summary}", flush=True)
