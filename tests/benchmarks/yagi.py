"""One analysis of a Yagi of seven wires, beside NEC-2 at 11 and at 21 segments a wire.

Each finds the impedance, and the gain forwards and backwards. nec2c is a program, so its time
includes its start and its files.
"""

import shutil
import subprocess
from functools import partial
from pathlib import Path

import numpy as np
from dipoles import SWARM, milliseconds

import nec
import swarmbeam
from swarmbeam.exports.nec import to_nec
from swarmbeam.problems.choose import problem_for


def measure():
    study = swarmbeam.load_study("yagi-7")
    problem, result = problem_for(study), swarmbeam.analyze(study)
    swarm = np.tile(problem.point(problem.given()), (SWARM, 1))
    ours = {
        "search model": partial(problem.objective().costs, swarm),
        "verdict model": partial(problem.fine.figures, *problem.unpack(swarm)),
    }
    peers = {}
    for segments in (11, 21):
        Path(f"{segments}.nec").write_text(deck := to_nec(result, segments, directions=3))
        peers[f"PyNEC, {segments} segments"] = partial(nec.executed, deck)
        if shutil.which("nec2c"):
            command = ["nec2c", f"-i{segments}.nec", "-oyagi.out"]
            peers[f"nec2c, {segments} segments"] = partial(subprocess.run, command, check=True)
    times = milliseconds(ours | peers, repeats=50, rounds=5)
    return [
        (f"Seven wires, {model}, beside {peer}", times[model] / SWARM, times[peer], "ms")
        for model in ours
        for peer in peers
    ]
