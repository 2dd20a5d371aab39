"""FDTD cell updates on one core, beside openEMS and beside a bare update loop.

All three step the same grid of 100 × 100 × 100 cells. Ours and openEMS have eight-cell absorbers
on all six faces; the bare loop has none, and no materials. Times are of the processor.
"""

import os
import shutil
import tempfile
import time
from pathlib import Path
from subprocess import DEVNULL, PIPE

import numpy as np
import psutil
from numba import njit

from swarmbeam.solvers.fdtd.mesh import Mesh
from swarmbeam.solvers.fdtd.simulation import Simulation
from swarmbeam.solvers.fdtd.sources import Port, Pulse
from swarmbeam.solvers.fdtd.structure import Structure

SIDE, STEPS, REPEATS = 100, 300, 3
UNIT = "ns per cell update"
LINES = ",".join(map(str, range(SIDE + 1)))
FACES = " ".join(f'{axis}{end}="PML_8"' for axis in "xyz" for end in ("min", "max"))
DECK = f"""<openEMS>
<FDTD NumberOfTimesteps="{STEPS}" endCriteria="1e-30" f_max="40e9">
<Excitation Type="0" f0="20e9" fc="20e9"/><BoundaryCond {FACES}/></FDTD>
<ContinuousStructure CoordSystem="0"><Properties>
<Excitation Name="source" Type="0" Excite="0,0,1"><Primitives><Box Priority="0">
<P1 X="50" Y="50" Z="50"/><P2 X="50" Y="50" Z="51"/></Box></Primitives></Excitation></Properties>
<RectilinearGrid DeltaUnit="0.001" CoordSystem="0">
<XLines>{LINES}</XLines><YLines>{LINES}</YLines><ZLines>{LINES}</ZLines></RectilinearGrid>
</ContinuousStructure></openEMS>"""


@njit(fastmath=True)
def bare_loop(ex, ey, ez, hx, hy, hz, steps):
    c, n = np.float32(0.5), len(ex) - 1
    for _ in range(steps):
        for i in range(n):
            for j in range(n):
                for k in range(n):
                    hx[i, j, k] -= c * (
                        ez[i, j + 1, k] - ez[i, j, k] - ey[i, j, k + 1] + ey[i, j, k]
                    )
                for k in range(n):
                    hy[i, j, k] -= c * (
                        ex[i, j, k + 1] - ex[i, j, k] - ez[i + 1, j, k] + ez[i, j, k]
                    )
                for k in range(n):
                    hz[i, j, k] -= c * (
                        ey[i + 1, j, k] - ey[i, j, k] - ex[i, j + 1, k] + ex[i, j, k]
                    )
        for b in range(n - 1):
            for d in range(n - 1):
                i, j = b + 1, d + 1
                for k in range(n - 1):
                    ex[i, j, k + 1] += c * (
                        hz[i, j, k + 1] - hz[i, d, k + 1] - hy[i, j, k + 1] + hy[i, j, k]
                    )
                for k in range(n - 1):
                    ey[i, j, k + 1] += c * (
                        hx[i, j, k + 1] - hx[i, j, k] - hz[i, j, k + 1] + hz[b, j, k + 1]
                    )
                for k in range(n):
                    ez[i, j, k] += c * (hy[i, j, k] - hy[b, j, k] - hx[i, j, k] + hx[i, d, k])


def per_update(step):
    step(8)
    seconds = []
    for _ in range(REPEATS):
        started = time.process_time()
        step(STEPS)
        seconds.append(time.process_time() - started)
    return min(seconds) / STEPS / SIDE**3 * 1e9


def ours(wall):
    mesh = Mesh([np.arange(SIDE + 1.0)] * 3, [(wall, wall)] * 3)
    return per_update(Simulation(Structure(mesh), Port((50, 50, 50), 2, 50), Pulse(0, 40)).step)


def bare():
    fields = np.random.default_rng(0).random((6, *[SIDE + 1] * 3), np.float32)
    return per_update(lambda steps: bare_loop(*fields, steps))


def open_ems():
    """Its clock starts when it says that it is running, which leaves out its set-up."""

    def seconds():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "box.xml").write_text(DECK)
            command = ["openEMS", "box.xml", "--numThreads=1"]
            before = sum(os.times()[2:4])
            with psutil.Popen(command, cwd=folder, stdout=PIPE, stderr=DEVNULL) as program:
                next(line for line in program.stdout if b"Running FDTD engine" in line)
                set_up = sum(program.cpu_times()[:2])
                program.communicate()
            return sum(os.times()[2:4]) - before - set_up

    return min(seconds() for _ in range(REPEATS)) / STEPS / SIDE**3 * 1e9


def measure() -> list[tuple[str, float, float, str]]:
    """The row for openEMS is left out where that program is not installed."""
    absorbing, loop = ours("absorbing"), bare()
    rows = [
        ("FDTD with absorbers, against a bare loop with none", absorbing, loop, UNIT),
        ("FDTD in a metal box, against a bare loop", ours("electric"), loop, UNIT),
    ]
    if shutil.which("openEMS"):
        rows.insert(0, ("FDTD with absorbers, against openEMS", absorbing, open_ems(), UNIT))
    return rows


if __name__ == "__main__":
    for what, mine, peer, unit in measure():
        print(f"{what}: {mine:.2f} and {peer:.2f} {unit}, {peer / mine:.2f} times as fast")
