"""Install the lowest versions that pyproject.toml allows, and run every_kind.py on them.

Some of those have no wheel for a later Python than the lowest that it allows, so use that one.
"""

import os
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def lowest_versions() -> dict[str, str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    versions = {}
    for requirement in project["dependencies"]:
        if found := re.match(r"([\w-]+)>=([\d.]+)", requirement):
            versions[found[1]] = found[2]
    return versions


def main() -> int:
    pins = [f"{name}=={version}" for name, version in lowest_versions().items()]
    # Nothing of the checkout or of another environment may stand in for what is installed.
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    with tempfile.TemporaryDirectory() as folder:
        python = Path(folder, "env", "Scripts" if os.name == "nt" else "bin", "python")
        install = "-m", "pip", "install", "--quiet", "--no-compile", "--only-binary=:all:"
        for command in (
            [sys.executable, "-m", "venv", "env"],
            [python, *install, ROOT, *pins],
            [python, ROOT / ".ci" / "every_kind.py"],
        ):
            if status := subprocess.call([str(part) for part in command], cwd=folder, env=env):
                return status
    return 0


if __name__ == "__main__":
    sys.exit(main())
