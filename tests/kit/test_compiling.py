"""Kernels with nowhere to be kept. test_install.py has the usual case, where they are."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import swarmbeam

EVERY_MODULE_THEN_SOLVE = """
import importlib, pkgutil, swarmbeam
for module in pkgutil.walk_packages(swarmbeam.__path__, "swarmbeam."):
    if module.name != "swarmbeam.__main__":
        importlib.import_module(module.name)
print(swarmbeam.__file__, swarmbeam.solve("sphere", method="pso", evaluations=200).evaluations)
"""


def python(code, **env):
    command = [sys.executable, "-B", "-c", code]
    env = os.environ | {name: str(value) for name, value in env.items()}
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_solve_needs_no_writable_folder(here):
    package = Path(swarmbeam.__file__).parent
    shutil.copytree(package, here / "swarmbeam", ignore=shutil.ignore_patterns("__pycache__"))
    # Permissions do not stop root, but a file where a folder should be stops anyone.
    for folder in {path.parent for path in here.rglob("*.py")}:
        (folder / "__pycache__").touch()
    (here / "file").touch()
    folders = "HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "SWARMBEAM_CACHE"
    printed = python(EVERY_MODULE_THEN_SOLVE, **dict.fromkeys(folders, here / "file"))
    assert printed == f"{here / 'swarmbeam/__init__.py'} 200"


@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on the size of a process's files")
def test_a_full_disk_costs_time_and_leaves_no_stale_kernel(here):
    def answer(value, first=""):
        source = "from swarmbeam.compiling import cached_njit\n@cached_njit()\n"
        (here / "mine.py").write_text(f"{source}def answer(): return {value}\n")
        return python(f"{first}\nimport mine; print(mine.answer())", NUMBA_CACHE_DIR=here / "cache")

    assert answer(1) == "1"
    assert list(here.rglob("*.nbc"))
    # Enough for numba's index, and too little for the code.
    nearly_full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))"
    assert answer(22, nearly_full) == "22"
    assert answer(22) == "22"


def test_reading_and_judging_a_study_does_not_wait_for_numba():
    program = (
        "import sys, swarmbeam; swarmbeam.analyze('broadside-15'); print('numba' in sys.modules)"
    )
    assert python(program) == "False"
