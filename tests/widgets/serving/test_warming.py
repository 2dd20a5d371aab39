"""Compiling in the background: what it reaches, what it costs, and when it ends."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from types import SimpleNamespace

import psutil
import pytest

from servers import PATIENCE, compiling_processes, serving
from swarmbeam import compile_log
from swarmbeam.compiling import cached_njit
from swarmbeam_widgets.serving import wanted, warming

UNREACHED_KERNELS = """
import importlib, pkgutil, swarmbeam
from swarmbeam.compiling import Dispatcher, parts_of
from swarmbeam_widgets.serving.wanted import AHEAD, WANTED
from swarmbeam import compile_log
for work in WANTED.values():
    work()
kept = set(compile_log.files)
for work in AHEAD:
    work()
assert compile_log.files == kept, "the second core compiles what nobody needs"
names = {module.name for module in pkgutil.walk_packages(swarmbeam.__path__, "swarmbeam.")}
modules = map(importlib.import_module, names - {"swarmbeam.__main__"})
kernels = {k for module in modules for k in vars(module).values() if isinstance(k, Dispatcher)}
reached = {part for kernel in kernels if kernel.overloads for part in parts_of(kernel)}
assert len(reached) > 50
print(sorted(kernel.py_func.__name__ for kernel in kernels - reached))
"""


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_the_list_reaches_every_kernel():
    printed = subprocess.check_output([sys.executable, "-c", UNREACHED_KERNELS], text=True)
    assert printed.strip() == "[]", "add work for these to serving/wanted.py"


def test_it_runs_at_low_priority_and_ends_with_a_killed_server(here):
    env = {"NUMBA_CACHE_DIR": str(here), warming.SWITCH: "1"}
    with serving("serve", env=env) as (_, server):
        processes = compiling_processes(server)
        assert processes
        low = [*warming.PRIORITIES.values()] if os.name == "nt" else range(10, 21)
        wait_until(lambda: all(process.nice() in low for process in processes))
        server.kill()
        wait_until(lambda: all(map(has_ended, processes)))
    assert not list(here.glob("*.json"))  # it did not simply finish


@pytest.fixture
def started(here, monkeypatch):
    """The commands that `warming.start` has run, for a list with one tiny kernel in it."""
    commands = []

    def popen(command, **_):
        commands.append(command)
        return SimpleNamespace(wait=lambda: 0)

    monkeypatch.setenv(warming.SWITCH, "1")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(here))
    monkeypatch.setattr("numba.config.CACHE_DIR", str(here))
    monkeypatch.setattr(warming, "subprocess", SimpleNamespace(Popen=popen, DEVNULL=None))
    monkeypatch.setattr(warming, "cpu_count", lambda: 1)
    monkeypatch.setattr(compile_log, "files", set())
    monkeypatch.setattr(compile_log, "failed_to_save", False)
    monkeypatch.setattr(wanted, "WANTED", {"a page": cached_njit()(lambda: 1)})
    return commands


def test_nothing_starts_while_the_cache_is_full(started, here, monkeypatch):
    warming.compile_all()
    warming.start()
    assert started == []
    with monkeypatch.context() as patch:
        patch.setenv("NUMBA_CPU_NAME", "another")
        warming.start()
    assert len(started) == 1
    next(here.rglob("*.nbc")).unlink()
    warming.start()
    assert len(started) == 2
    warming.receipt_path().write_text("[damaged")
    warming.start()
    assert len(started) == 3


def test_nothing_starts_if_nothing_can_be_kept(started, here, monkeypatch):
    (here / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(here / "file"))
    monkeypatch.setattr(warming, "ENGINE", here / "file")
    monkeypatch.setattr(warming, "user_cache_path", lambda *_, **__: here / "file")
    warming.start()
    assert started == []
