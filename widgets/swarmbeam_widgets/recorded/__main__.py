"""Make the recorded runs again: all of them, or those whose names begin with an argument.

The first failure ends it, and leaves that recording as it was.
Exit status: 0 done, 1 a command failed, 2 an unknown name, 130 Ctrl-C.
"""

import shlex
import subprocess
import sys
from pathlib import Path

from swarmbeam import InputError, load_comparison, load_result
from swarmbeam.errors import unknown
from swarmbeam.results.curve import Curve
from swarmbeam.results.json_file import load_json
from swarmbeam.runs.interrupt import CtrlC
from swarmbeam_widgets.recorded import FOLDER, commands

FAILED, UNKNOWN_NAME, INTERRUPTED = 1, 2, 130
NOT_MET = 1
"""The exit status of a `solve` that missed its goal, and also that of a Python traceback."""


class NotRecorded(Exception):
    """A command did not give a whole recording. The message says why."""


def chosen(beginnings: list[str]) -> list[str]:
    """The recordings whose names begin in one of these ways; with none given, all."""
    names = list(commands())
    if not beginnings:
        return names
    for beginning in beginnings:
        if not any(name.startswith(beginning) for name in names):
            raise unknown("recording", beginning, names)
    return [name for name in names if name.startswith(tuple(beginnings))]


def remake(name: str) -> None:
    """The command writes a draft, which replaces the recording only once it has been checked."""
    words = shlex.split(commands()[name])
    draft = FOLDER / f"{name}.draft"
    draft.unlink(missing_ok=True)  # one that a killed run left must not pass for this run's
    try:
        # Ctrl-C reaches the command too. Wait for it, since it writes its file as it ends.
        with CtrlC() as ctrl_c:
            status = subprocess.run([sys.executable, "-m", *words, "--out", draft]).returncode
            ctrl_c.check()
        check(draft, words[1], status)
        draft.replace(FOLDER / f"{name}.json")
    finally:
        draft.unlink(missing_ok=True)


def check(draft: Path, subcommand: str, status: int) -> None:
    """The exit status alone cannot tell an honest miss from a crash, so the file is asked too."""
    if not draft.exists():
        raise NotRecorded(f"its command wrote no file, and ended with status {status}")
    expected_status = 0
    if subcommand == "compare":
        interrupted = not load_comparison(draft).complete
    elif subcommand == "curve":
        load_json(draft, Curve, "curve")
        interrupted = False  # its file does not say, and Ctrl-C has been looked for already
    else:
        result = load_result(draft)
        interrupted = result.stopped == "interrupted"
        if subcommand == "solve" and not result.met:
            expected_status = NOT_MET
    if interrupted:
        raise NotRecorded("its command was interrupted")
    if status != expected_status:
        raise NotRecorded(f"its command ended with status {status}")


def main(beginnings: list[str]) -> int:
    try:
        names = chosen(beginnings)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return UNKNOWN_NAME
    for name in names:
        print(f"\n{name}: {commands()[name]}", flush=True)
        try:
            remake(name)
        except (NotRecorded, InputError, OSError) as error:
            print(f"error: {name}.json is left as it was: {error}", file=sys.stderr)
            return FAILED
        except KeyboardInterrupt:
            print(f"error: {name}.json is left as it was: interrupted", file=sys.stderr)
            return INTERRUPTED
    print(f"\nRemade {', '.join(names)}.")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
