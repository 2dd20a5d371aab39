"""Every benchmark, or those named. Each ratio is measured beside its peer, in this one run."""

import os
import platform
import sys
import tempfile
from contextlib import chdir
from importlib import import_module
from pathlib import Path

import psutil

RATIOS = ("arrays", "convex", "dipoles", "yagi", "fdtd")
FIGURES = (
    "best",
    "yagi_search",
    "layouts",
    "minimize",
    "kernels",
    "scale",
    "ports",
    "project",
    "cold",
    "waits",
    "classroom",
    "binder",
)

for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
    os.environ[f"{library}_NUM_THREADS"] = "1"
sys.path.append(str(Path(__file__).resolve().parents[1]))
sys.path[0] = str(Path(__file__).resolve().parent)


def main(names):
    if unknown := set(names) - {*RATIOS, *FIGURES}:
        sys.exit(f"unknown benchmark {min(unknown)}; choose from {', '.join(RATIOS + FIGURES)}")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in names or RATIOS + FIGURES:
        print(f"\n{name}", flush=True)
        psutil.cpu_times_percent()  # each later call reports on the time since the last
        for what, *found in import_module(name).measure():
            if name in RATIOS:
                ours, peer, unit = found
                found = [f"{ours:.4g} against {peer:.4g} {unit}: {peer / ours:.3g}×"]
            stolen = getattr(psutil.cpu_times_percent(), "steal", 0)
            busy = f" (the host took {stolen:.0f}% of the processor)" * (stolen > 3)
            print(f"  {what}: {found[0]}{busy}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):  # the peers write logs
        main(sys.argv[1:])
