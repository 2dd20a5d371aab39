"""Binder's steps on Linux, without an image: a clean copy and a clean environment, on one core.

Like Binder, this ends the steps if together they pass 2 GB. The browser is not counted.
"""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

import gestures as do
from servers import answers, free_port, launch_browser

ROOT, LIMIT = Path(__file__).resolve().parents[2], 2e9
PAGES = ("workbench", "sector-designer", "dipole-array", "03-how-a-swarm-moves", "12-e-patch")


class Container:
    def __init__(self, home):
        self.home, self.peak = home, 0
        path = f"{home.parent / 'env/bin'}{os.pathsep}{os.environ['PATH']}"
        kept = {
            key: value
            for key, value in os.environ.items()
            if not key.startswith(("NUMBA", "PYTHON"))
        }
        self.env = kept | {"HOME": str(home), "PATH": path}

    def start(self, *command, **env):
        core = str(min(os.sched_getaffinity(0)))
        job = psutil.Popen(
            ["taskset", "-c", core, *command],
            cwd=self.home,
            env=self.env | env,
            stdout=subprocess.DEVNULL,
        )
        threading.Thread(target=self._watch, args=[job], daemon=True).start()
        return job

    def run(self, *command, **env):
        started = time.perf_counter()
        assert self.start(*command, **env).wait() == 0, f"{command} failed, at {self.peak:,} bytes"
        return f"{time.perf_counter() - started:.0f} s"

    def _watch(self, job):
        while job.is_running():
            with suppress(psutil.Error):
                family = [job, *job.children(recursive=True)]
                self.peak = max(self.peak, sum(each.memory_info().rss for each in family))
                if self.peak > LIMIT:
                    for each in family:
                        each.kill()
            time.sleep(0.2)


def measure():
    home = Path("home").resolve()
    subprocess.run(["git", "clone", "--quiet", ROOT, home], check=True)
    subprocess.run([sys.executable, "-m", "venv", "env"], check=True)
    box, port = Container(home), free_port()
    # pip keeps the user's own settings, which may name a mirror.
    settings = {"XDG_CONFIG_HOME": os.environ.get("XDG_CONFIG_HOME", str(Path.home() / ".config"))}
    install = (
        "python",
        "-m",
        "pip",
        "install",
        "--no-cache-dir",
        "-qq",
        "-r",
        "binder/requirements.txt",
    )
    yield "requirements.txt", box.run(*install, **settings)
    yield "postBuild", box.run("binder/postBuild", **settings)

    def compiled():
        return {(path, path.stat().st_mtime) for path in home.rglob("*.nbc")}

    before, address = compiled(), f"http://127.0.0.1:{port}"
    options = f"--port={port}", "--no-browser", "--allow-root", "--log-level=ERROR"
    server = box.start("binder/start", "jupyter", "lab", *options, JUPYTER_TOKEN="binder")
    try:
        while not answers(address) and server.poll() is None:
            time.sleep(0.5)
        with sync_playwright() as playwright:
            page = launch_browser(playwright).new_page()
            page.set_default_timeout(180_000)
            for name in PAGES:
                started = time.perf_counter()
                page.goto(f"{address}/voila/render/notebooks/{name}.ipynb?token=binder")
                page.wait_for_selector(".sb-axes text", state="attached")
                seconds = time.perf_counter() - started
                if page.get_by_role("button", name="Step").count():
                    do.press(page, "Step")
                page.wait_for_timeout(8000)
                yield name, f"{seconds:.0f} s; {len(compiled() - before)} kernels compiled"
            page.goto(f"{address}/lab/tree/notebooks/index.ipynb")
            page.get_by_role("heading", name="a course in antenna-array synthesis").wait_for()
            yield "JupyterLab", "shows the index"
    finally:
        server.terminate()
        server.wait(30)
    yield "Peak memory", f"{box.peak / 1e6:.0f} MB"
