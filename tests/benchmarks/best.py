"""The best designs of the built-in cases on ten seeds, and how soon they come."""

import time

import numpy as np

import plain
import swarmbeam

CASES = ("steered-null-30", "broadside-15", "planar-8x8", "wimax-16x16")
DRAG_DB = np.arange(0.25, 15, 0.25)
"""About a pixel at a time."""


def spread(values, digits=2):
    return f"{np.median(values):.{digits}f} ({min(values):.{digits}f} to {max(values):.{digits}f})"


def ten_seeds(case, goal):
    rows = []
    for seed in range(10):
        started = time.process_time()
        run = swarmbeam.start(case, goal=goal, seed=seed)
        while not (run.met or run.done):
            run.step()
        first = time.process_time() - started
        result = run.finish()
        seconds = time.process_time() - started
        assert plain.violation(result) <= 0.05
        value = plain.gain_and_eirp(result)[goal == "eirp"]
        rows.append((value, result.goal.ceiling_db, first, seconds))
    values, ceilings, firsts, seconds = zip(*rows, strict=True)
    return (
        f"{spread(values)} dB under a ceiling of {spread(ceilings)} dB; "
        f"first met in {spread(firsts, 3)} s, done in {spread(seconds)} s"
    )


def follow(study, edited, steps):
    """Met designs a second, and the most that any is short of the best."""
    run, short = swarmbeam.start(study), []
    run.finish()
    studies, values, started = [edited(by) for by in steps], [], time.process_time()
    for each in studies:
        run.follow(each)
        while not (run.met or run.done):
            run.step()
        values.append(run.value_db)
    rate = len(studies) / (time.process_time() - started)
    for each, value in list(zip(studies, values, strict=True))[4::10]:
        short.append(swarmbeam.solve(each).goal.value_db - value)
    return f"{rate:.3g} designs a second, at most {max(short):.2f} dB short of a fresh search"


def measure():
    swarmbeam.solve("planar-8x8"), swarmbeam.solve("broadside-15")  # these compile
    line, panel = map(swarmbeam.load_study, ("steered-null-30", "wimax-16x16"))

    def lowered(by):
        upper = [
            [angle, level - by * (angle > 110 and level < 0)] for angle, level in line.mask.upper
        ]
        return line.replace(mask={"upper": upper})

    def lowered_above_the_beam(by):
        cut = panel.to_dict()["mask"]["elevation"]
        upper = [[angle, level - by * (angle < 0)] for angle, level in cut["upper"]]
        return panel.replace(mask={"elevation": cut | {"upper": upper}})

    yield "Follow, 30 elements", follow(line, lowered, DRAG_DB)
    yield "Follow, 16 × 16", follow(panel, lowered_above_the_beam, DRAG_DB[:15])
    for case in CASES:
        for goal in ("gain", "eirp"):
            yield f"{case}, {goal}", ten_seeds(case, goal)
