"""Time and peak memory at ten times the usual size, each in a process of its own."""

import subprocess
import sys
import time

import psutil

NOTCH = (
    "mask.upper=[[0,-20],[48,-20],[48,-50],[52,-50],[52,-20],[109.2,-20],[109.2,0],[110.8,0],"
    "[110.8,-20],[180,-20]]"
)
JOBS = {
    "30 elements": "solve steered-null-30",
    "300 elements": f"solve steered-null-30 --set array.elements=300 --set {NOTCH} "
    "--set mask.lower=[[109.75,-3],[110.25,-3]]",
    "16 × 16 panel": "solve wimax-16x16",
    "50 × 50 panel": "solve wimax-16x16 --set array.elements=[50,50]",
    "50 × 50 panel, first met": "solve wimax-16x16 --set array.elements=[50,50] --goal met",
    "64 × 64 panel, analysed": "analyze wimax-16x16 --set array.elements=[64,64]",
    "10 dipoles, analysed": "analyze dipoles-10-at-90",
    "100 dipoles, analysed": "analyze dipoles-100.toml",
}


def run(arguments):
    started, peak = time.perf_counter(), 0
    job = psutil.Popen(
        [sys.executable, "-m", "swarmbeam", *arguments.split()], stdout=subprocess.PIPE
    )
    while job.poll() is None:
        peak = max(peak, job.memory_info().rss)
        time.sleep(0.005)
    verdict = job.stdout.readline().decode().strip().rpartition(": ")[2]
    return (
        f"{time.perf_counter() - started:.1f} s from start to end, {peak / 1e6:.0f} MB; {verdict}"
    )


def measure():
    import swarmbeam

    ten = swarmbeam.load_study("dipoles-10-at-90")
    ten.replace(design=None, dipoles={"count": 100}).save("dipoles-100.toml")
    for name, arguments in JOBS.items():
        if name[:2] in ("30", "16", "10"):  # once before, in case it compiles
            run(arguments)
        yield name, run(arguments)
