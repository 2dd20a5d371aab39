"""Seeded random dipole arrays, and how far the kit is from NEC-2 on each.

`python tests/random_dipoles.py [ARRAYS [RADIUS]]` prints the largest differences.
"""

import sys

import numpy as np

import nec
from swarmbeam import Study, analyze
from swarmbeam.problems.choose import problem_for
from swarmbeam.solvers.mom import swr


def random_study(seed, radius=0.001):
    """3 to 12 dipoles with tips 0.02 or more apart, many of them close, and every SWR under 3."""
    rng = np.random.default_rng(seed)
    while True:
        count, length = int(rng.integers(3, 13)), rng.uniform(0.44, 0.52)
        direction = rng.uniform(60, 120) if rng.random() < 0.5 else 90
        spacings = length + 0.02 + 0.5 * rng.random(count - 1) ** 2
        phases = -360 * np.cos(np.radians(direction)) * np.cumsum([0, *spacings])
        phases += rng.uniform(-20, 20, count) * (direction != 90)
        drive = "current" if rng.random() < 0.5 else "voltage"
        study = Study(
            dipoles={"count": count, "radius": radius, "direction_deg": direction, "drive": drive},
            design={"length": length, "spacings": spacings.tolist(), "phases_deg": phases.tolist()},
        )
        if all(each and each < 3 for each in analyze(study).metrics["swr"]):
            return study


def differences(study):
    """From NEC, in gain, side lobes and SWR: a row for the verdict, and one for the search."""
    result = analyze(study)
    ours, theirs = result.metrics, nec.judge(study, result.design)
    verdict = (
        ours["gain_dbi"] - theirs.gain_dbi,
        ours["sidelobe_db"] - theirs.sidelobe_db,
        np.abs(ours["swr"] - theirs.swr).max(),
    )
    problem = problem_for(study.replace(dipoles={"min_gap": 0.001}))
    (gain,), (sidelobe,), (ohms,) = problem.survey(problem.layout.point(study.design)[None])
    search = (
        gain - theirs.gain_dbi,
        gain + sidelobe - (theirs.peak_dbi + theirs.sidelobe_db),
        np.abs(swr(ohms, study.table.feed_ohms) - theirs.swr).max(),
    )
    return np.abs([verdict, search])


if __name__ == "__main__":
    arrays, radius = int((*sys.argv[1:], 200)[0]), float((*sys.argv[2:], 0.001)[0])
    worst = np.max([differences(random_study(seed, radius)) for seed in range(arrays)], axis=0)
    for model, (gain, sidelobe, match) in zip(("verdict", "search"), worst, strict=True):
        print(f"{model}: gain {gain:.3f} dB, side lobes {sidelobe:.3f} dB, SWR {match:.3f}")
