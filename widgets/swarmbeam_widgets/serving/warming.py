"""Compiling in the background while a server runs, so that its pages need not.

No process waits for another. Each takes from the disk cache what is there, down to a kernel's
single parts, and compiles the rest itself. A page's kernel does so at its usual priority.
"""

import gc
import hashlib
import json
import os
import platform
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import psutil
from loky import cpu_count
from platformdirs import user_cache_path

import swarmbeam
from swarmbeam import compile_log
from swarmbeam_widgets.serving import wanted

SWITCH = "SWARMBEAM_PRECOMPILE"
ENGINE = Path(swarmbeam.__file__).parent
# Both give way to the pages. With one core to spare, it goes to the most wanted work.
if sys.platform == "win32":
    PRIORITIES = {"all": psutil.BELOW_NORMAL_PRIORITY_CLASS, "ahead": psutil.IDLE_PRIORITY_CLASS}
else:
    PRIORITIES = {"all": 10, "ahead": 19}


def start() -> None:
    """In the server: start compiling, unless there is nothing to do or nowhere to keep it."""
    receipt = receipt_path()
    if os.environ.get(SWITCH) == "0" or receipt is None or is_complete(receipt):
        return
    _launch("all")
    if cpu_count() > 1:
        _launch("ahead")


def _launch(share: str) -> None:
    command = [sys.executable, "-P", "-m", __name__, str(os.getpid()), share]
    env = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    nowhere = subprocess.DEVNULL  # if it fails, the page that meets the same fault will say so
    with suppress(OSError):
        process = subprocess.Popen(command, env=env, stdin=nowhere, stdout=nowhere, stderr=nowhere)
        threading.Thread(target=process.wait, daemon=True).start()  # or it would stay as a zombie


def receipt_path() -> Path | None:
    """Where a finished process lists its files: the first place that numba, too, can write to."""
    folders = [ENGINE / "__pycache__", user_cache_path("swarmbeam", appauthor=False)]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        folders.insert(0, Path(chosen))
    for folder in folders:
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
                trial.write(b"room")
            return folder / "swarmbeam-compiled.json"
    return None


def fingerprint() -> str:
    """Changes with whatever makes numba compile again. Asking numba itself would take seconds."""
    settings = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_CPU"))
    setting = (sys.version, version("numba"), platform.node(), str(ENGINE), settings)
    digest = hashlib.sha256(repr(setting).encode())
    for source in [Path(wanted.__file__), *sorted(ENGINE.rglob("*.py"))]:
        digest.update(source.read_bytes())
    return digest.hexdigest()


def is_complete(receipt: Path) -> bool:
    try:
        listed = json.loads(receipt.read_text(encoding="utf-8"))
        return listed["fingerprint"] == fingerprint() and all(map(os.path.exists, listed["files"]))
    except (OSError, ValueError, LookupError, TypeError):
        return False


def compile_all() -> None:
    receipt, compiled_from = receipt_path(), fingerprint()
    for work in wanted.WANTED.values():
        work()
        if compile_log.failed_to_save or not compile_log.files:
            return  # nobody would gain from the rest
    if receipt:
        listed = {"fingerprint": compiled_from, "files": sorted(compile_log.files)}
        receipt.write_text(json.dumps(listed), encoding="utf-8")


def _end_with(server: psutil.Process) -> None:
    """A server that is killed cannot end this process, so this process watches it."""
    with suppress(psutil.Error):
        while server.is_running() and server.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.3)
    os._exit(0)


def _main(server_id: int, share: str) -> None:
    with suppress(psutil.Error):
        psutil.Process().nice(PRIORITIES[share])
    threading.Thread(target=_end_with, args=[psutil.Process(server_id)], daemon=True).start()
    gc.set_threshold(100_000)  # the compiler makes millions of small objects, and keeps most
    if share == "all":
        compile_all()
    else:
        for work in wanted.AHEAD:
            work()


if __name__ == "__main__":
    _main(int(sys.argv[1]), sys.argv[2])
