"""The first two minutes of a server whose cache of compiled code is empty.

The cache is copied as it stands at each deadline. Another process then uses the pages with that
copy, and counts what it has to compile. Run as a script, this file is that process.
"""

import os
import shutil
import subprocess
import sys
import time
import warnings
from contextlib import suppress
from pathlib import Path

import psutil

from driving import parts, run_notebook
from servers import compiling_processes, serving
from swarmbeam import compile_log
from swarmbeam_widgets.apps.exercise import Exercise
from swarmbeam_widgets.serving.hosting import notebooks
from swarmbeam_widgets.ui.live_view import LiveView
from swarmbeam_widgets.ui.player import Player

WORKBENCH_SECONDS, ALL_SECONDS = 20, 120


def play(app):
    for player in parts(app, Player):
        for _ in range(3):
            player.step()


def use(name, every_method):
    """Open a page and play it; then play it with each method, and check its exercises."""
    for app in run_notebook(name)[1]:
        for view in parts(app, LiveView):
            view.receive({"painted": view.frame["number"]})
        play(app)
        if not every_method:
            continue
        for menu in parts(app):
            for index in range(len(menu.options)) if is_method_menu(menu) else []:
                menu.index = index
                play(app)
        for exercise in parts(app, Exercise):
            exercise.check(**exercise.solution)


def is_method_menu(widget):
    return "pso" in getattr(widget, "_options_values", ())


def compiled_by(cache, *pages):
    env = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": os.pathsep.join(sys.path)}
    printed = subprocess.check_output([sys.executable, __file__, *pages], env=env, text=True)
    return printed.strip() or "nothing"


def measure():
    cache, early, late = (Path(name).resolve() for name in ("cache", "early", "late"))
    env = {"NUMBA_CACHE_DIR": str(cache), "SWARMBEAM_PRECOMPILE": "1"}
    with serving("serve", env=env) as (_, server):
        started, processor = time.time(), {}
        while (running := compiling_processes(server)) and time.time() < started + ALL_SECONDS:
            if time.time() > started + WORKBENCH_SECONDS - 0.1 and not early.exists():
                shutil.copytree(cache, early, ignore=shutil.ignore_patterns("*.tmp.*"))
            for process in running:
                with suppress(psutil.Error):
                    processor[process.pid] = sum(process.cpu_times()[:2])
            time.sleep(0.1)
        state = "goes on" if running else "has ended"
        shutil.copytree(cache, late, ignore=shutil.ignore_patterns("*.tmp.*"))
        seconds = time.time() - started
    yield (
        "Compiling",
        f"{state} after {seconds:.0f} s, with {sum(processor.values()):.0f} s of processor",
    )
    for kernel in ("fly", "linear_cost", "planar_cost", "survey"):
        kept = [path.stat().st_mtime - started for path in late.rglob(f"*.{kernel}-*.nbc")]
        yield kernel, f"first kept after {min(kept):.0f} s" if kept else "not kept"
    early = early if early.exists() else late
    yield f"After {WORKBENCH_SECONDS} s, the workbench compiles", compiled_by(early, "workbench")
    yield f"After {ALL_SECONDS} s, all pages together compile", compiled_by(late)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    compiled = set()
    compile_log.listeners.append(lambda: compiled.add(compile_log.progress))
    for page in sys.argv[1:] or sorted(path.stem for path in notebooks().glob("*.ipynb")):
        use(page, every_method=not sys.argv[1:])
    assert compile_log.files
    print(", ".join(sorted({progress.kernel for progress in compiled if progress})))
