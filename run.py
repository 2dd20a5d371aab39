"""Set swarmbeam up in a .venv folder beside this file, and start it. It needs only Python.

python run.py          the dashboards and the course, in a browser
python run.py lab      the notebooks, in JupyterLab
python run.py test     the tests; further arguments go to pytest
python run.py bench    the benchmarks; further arguments name some of them
python run.py ...      any other swarmbeam command
"""

import hashlib
import os
import platform
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def call(*command: object, folder: Path | None = None) -> int:
    child = subprocess.Popen([str(part) for part in command], cwd=folder)
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:  # the child got it too, and may have a design to save
            continue


def install(extra: str) -> None:
    """Install once, and again when pyproject.toml has changed or the folder has moved."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / f"installed{extra}.txt"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    if sys.platform == "darwin" and platform.machine() == "x86_64" and sys.version_info >= (3, 14):
        sys.exit("On an Intel Mac, swarmbeam needs Python 3.11 to 3.13: numba has no later build.")
    print(f"Installing into {VENV}. This takes a few minutes, once.", flush=True)
    if not any(VENV.glob("*/pip*")) and call(sys.executable, "-m", "venv", VENV):
        sys.exit("Python could not make a virtual environment. On Debian, install python3-venv.")
    pip = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    # An older wheel is better than a newer release that would need a compiler.
    if call(*pip, "--prefer-binary", "--editable", f".{extra}", folder=ROOT):
        sys.exit("The installation failed; pip's message is above.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036  (an older Python can still read this file)
        sys.exit(f"swarmbeam needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        install("[test]")
        two_cores = ("--numprocesses=2", "--dist=loadfile")
        return call(PYTHON, "-m", "pytest", *two_cores, *arguments[1:], folder=ROOT)
    if arguments[:1] == ["bench"]:
        install("[benchmarks]")
        return call(PYTHON, ROOT / "tests" / "benchmarks", *arguments[1:])
    install("")
    if not arguments or arguments[0].partition("=")[0] in (
        "--port",
        "--no-browser",
        "--host",
        "--token",
    ):
        arguments = ["serve", *arguments]
    return call(PYTHON, "-m", "swarmbeam", *arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
