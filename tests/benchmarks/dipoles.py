"""One analysis of ten coupled dipoles, and of a hundred, beside NEC-2 at 11 segments a dipole.

Ours finds the voltages for equal currents, the impedances, the gain and the side lobes. NEC is
handed the voltages, and draws the pattern at every degree. nec2c is a program, so its time includes
its start and its files; PyNEC's has neither.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

from threadpoolctl import threadpool_limits

import swarmbeam
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.nec_deck import to_nec

SEGMENTS, SWARM = 11, 30


def _processor_seconds():
    """Ours, and that of the programs that we have run."""
    children = os.times()
    return time.process_time() + children.children_user + children.children_system


def _milliseconds(jobs, rounds):
    """Each job's best round. The jobs take turns, so that a busy spell slows them all alike."""
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(rounds):
        for name, job in jobs.items():
            started, repeats = _processor_seconds(), 0
            while (spent := _processor_seconds() - started) < 0.5:
                job()
                repeats += 1
            best[name] = min(best[name], 1e3 * spent / repeats)
    return best


def _beside_nec(label, study, rounds):
    import nec

    deck, problem = to_nec(swarmbeam.analyze(study), SEGMENTS, 181), problem_for(study)
    objective, swarm = problem.objective(), problem.layout.point(study.design)[None]
    swarm = swarm.repeat(SWARM, axis=0)
    ours = {
        "search model": lambda: objective.costs(swarm),
        "verdict model": lambda: problem.layout.drive(study.design).beam(),
    }
    with tempfile.TemporaryDirectory() as folder, threadpool_limits(1):
        Path(folder, "array.nec").write_text(deck)
        peers = {"PyNEC": lambda: nec.run_deck(deck)}
        if shutil.which("nec2c"):
            command = ["nec2c", "-iarray.nec", "-oarray.out"]
            peers["nec2c"] = lambda: subprocess.run(command, cwd=folder, check=True)
        times = _milliseconds(ours | peers, rounds)
    times["search model"] /= SWARM
    return [
        (f"{label}, {model}, beside {peer}", times[model], times[peer], "ms")
        for model in ours
        for peer in peers
    ]


def _memory(label, study):
    tracemalloc.start()
    problem_for(study).layout.drive(study.design).beam()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    matrix = 16 * (SEGMENTS * study.table.count) ** 2
    return f"{label}, verdict model, beside NEC's matrix alone", peak / 1e6, matrix / 1e6, "MB"


def measure() -> list[tuple[str, float, float, str]]:
    """What was measured, our figure, the peer's, and their unit."""
    ten = swarmbeam.load_study("dipoles-10-at-90")
    hundred = ten.replace(
        dipoles={"count": 100}, design={"spacings": [0.75] * 99, "phases_deg": None}
    )
    return [
        *_beside_nec("Ten dipoles", ten, rounds=5),
        *_beside_nec("100 dipoles", hundred, rounds=2),
        _memory("100 dipoles", hundred),
    ]


if __name__ == "__main__":
    sys.path.append(str(Path(__file__).parents[1]))
    for what, mine, theirs, unit in measure():
        print(f"{what}: {mine:.3g} against {theirs:.4g} {unit}, a ratio of {theirs / mine:.1f}")
