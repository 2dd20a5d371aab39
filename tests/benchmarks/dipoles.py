"""One analysis of ten coupled dipoles, and of a hundred, beside NEC-2 at 11 segments a dipole.

Ours finds the voltages for equal currents, the impedances, the gain and the side lobes. NEC is
handed the voltages, and draws the pattern at every degree. nec2c is a program, so its time includes
its start and its files; PyNEC's has neither.
"""

import os
import shutil
import subprocess
import tempfile
import time
import tracemalloc
from pathlib import Path

from timing import side_by_side

import nec
import swarmbeam
from swarmbeam.exports.nec import to_nec
from swarmbeam.problems.choose import problem_for

SEGMENTS, SWARM = 11, 30


def _processor_seconds():
    """Ours, and that of the programs that we have run."""
    children = os.times()
    return time.process_time() + children.children_user + children.children_system


def milliseconds(jobs, repeats, rounds):
    """A program's time is counted in hundredths of a second, so short jobs are repeated."""
    batches = [lambda job=job: [job() for _ in range(repeats)] for job in jobs.values()]
    seconds = side_by_side(*batches, rounds=rounds, clock=_processor_seconds)
    return dict(zip(jobs, 1e3 * seconds / repeats, strict=True))


def _beside_nec(label, study, repeats, rounds):
    deck, problem = to_nec(swarmbeam.analyze(study), SEGMENTS, 181), problem_for(study)
    objective, swarm = problem.objective(), problem.layout.point(study.design)[None]
    swarm = swarm.repeat(SWARM, axis=0)
    ours = {
        "search model": lambda: objective.costs(swarm),
        "verdict model": lambda: problem.layout.drive(study.design).beam(),
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "array.nec").write_text(deck)
        peers = {"PyNEC": lambda: nec.run_deck(deck)}
        if shutil.which("nec2c"):
            command = ["nec2c", "-iarray.nec", "-oarray.out"]
            peers["nec2c"] = lambda: subprocess.run(command, cwd=folder, check=True)
        times = milliseconds(ours | peers, repeats, rounds)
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
        *_beside_nec("Ten dipoles", ten, repeats=100, rounds=7),
        *_beside_nec("100 dipoles", hundred, repeats=1, rounds=3),
        _memory("100 dipoles", hundred),
    ]
