"""Real servers and a real browser, for the browser tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from contextlib import contextmanager, suppress

import psutil
from playwright.sync_api import Error

PATIENCE = int(os.environ.get("SWARMBEAM_TEST_PATIENCE", 120))
"""Seconds. Generous, because a first run compiles and a test machine may be busy."""
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(*command, program=("-m", "swarmbeam"), env=None, cwd=None, terminal=None, port=None):
    """Runs `swarmbeam COMMAND` on `port` or a free one, and yields its address and its process.

    `program` is what Python runs in place of swarmbeam. `terminal` is a file for its output.
    """
    port = port or free_port()
    address = f"http://127.0.0.1:{port}"
    command = [sys.executable, *program, *command, "--port", str(port), "--no-browser"]
    with open(terminal, "w+b") if terminal else tempfile.TemporaryFile() as log:
        options = {"env": os.environ | (env or {}), "cwd": cwd, "stdout": log, "stderr": log}
        server = subprocess.Popen(command, **options)
        try:
            deadline = time.monotonic() + PATIENCE
            while not answers(address):
                if server.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"the server did not start:\n{log.read().decode()}")
                time.sleep(0.2)
            yield address, server
        finally:
            server.terminate()
            with suppress(subprocess.TimeoutExpired):
                server.wait(20)
            server.kill()


def compiling_processes(server):
    """Those that compile in the background."""
    found = []
    for child in psutil.Process(server.pid).children(recursive=True):
        with suppress(psutil.Error):
            if "swarmbeam_widgets.serving.warming" in child.cmdline():
                found.append(child)
    return found


def answers(address):
    try:
        DIRECT.open(f"{address}/api/nothing", timeout=5).close()
    except OSError as error:
        return isinstance(error, urllib.error.HTTPError)
    return True


def launch_browser(playwright):
    """Chromium from PATH, or Chrome or Edge, or else Playwright's own; None if there is none."""
    found = shutil.which("chromium") or shutil.which("chromium-browser")
    choices = [{"executable_path": found}] if found else []
    for choice in [*choices, {"channel": "chrome"}, {"channel": "msedge"}, {}, None]:
        if choice is None:
            install = [sys.executable, "-m", "playwright", "install", "chromium", "--only-shell"]
            subprocess.run(install, check=False)
        with suppress(Error):
            return playwright.chromium.launch(**choice or {})
    return None
