"""Make the recorded runs again: all of them, or those whose names begin with an argument."""

import shlex
import subprocess
import sys

from swarmbeam_widgets.recorded import FOLDER, commands

for name, command in commands().items():
    if name.startswith(tuple(sys.argv[1:]) or ""):
        print(f"\n{command}", flush=True)
        subprocess.run(
            [sys.executable, "-m", *shlex.split(command), "--out", FOLDER / f"{name}.json"]
        )
