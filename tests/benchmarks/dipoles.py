"""One analysis of ten coupled dipoles, beside NEC-2 at 11 segments a dipole.

Ours finds the voltages for equal currents, the impedances, the gain and the side lobes. NEC is
handed the voltages, and draws the pattern at every degree. All times are processor time.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import swarmbeam
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.nec_deck import to_nec


def _seconds(work, repeats, clock=time.process_time):
    work()
    started = clock()
    for _ in range(repeats):
        work()
    return (clock() - started) / repeats


def _nec2c_seconds(deck):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "array.nec").write_text(deck)

        def run():
            subprocess.run(["nec2c", "-iarray.nec", "-oarray.out"], cwd=folder, check=True)

        return _seconds(run, 100, lambda: os.times().children_user + os.times().children_system)


def measure() -> list[tuple[str, float, float, str]]:
    """What was timed, our time, the peer's time, and their unit."""
    import nec

    study = swarmbeam.load_study("dipoles-10-at-90")
    deck, problem = to_nec(swarmbeam.analyze(study), 11, 181), problem_for(study)
    swarm = problem.layout.point(study.design)[None].repeat(30, axis=0)
    ours = {
        "search model": _seconds(lambda: problem.objective().costs(swarm), 100) / len(swarm),
        "verdict model": _seconds(lambda: problem.layout.drive(study.design).beam(), 1000),
    }
    peers = {"PyNEC": _seconds(lambda: nec.run_deck(deck), 50)}
    if shutil.which("nec2c"):
        peers["nec2c"] = _nec2c_seconds(deck)
    return [
        (f"Ten dipoles, {model}, beside {peer}", 1e3 * mine, 1e3 * theirs, "ms")
        for model, mine in ours.items()
        for peer, theirs in peers.items()
    ]


if __name__ == "__main__":
    sys.path.append(str(Path(__file__).parents[1]))
    for what, mine, theirs, unit in measure():
        print(f"{what}: {mine:.3f} against {theirs:.1f} {unit}, {theirs / mine:.0f} times faster")
