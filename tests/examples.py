"""Running the examples of a page of the manual, in their order."""

import re
import shlex
from pathlib import Path

from typer.testing import CliRunner

import swarmbeam
from swarmbeam.cli import app


def run_examples(page):
    """A `toml` or `csv` block that begins with a file's name is saved. `sh` blocks are not run."""
    names = {}
    text = page.read_text("utf-8")
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.S | re.M):
        if language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif language == "csv":
            Path(block.split()[1]).write_text(block, "utf-8")
        elif language == "toml":
            path = Path((re.findall(r"\A# (\S+\.toml)", block) or ["example.toml"])[0])
            path.write_text(block, "utf-8")
            study = swarmbeam.load_study(path)
            assert not study.array or swarmbeam.solve(study).met
        elif language == "console":
            for line in block.splitlines():
                done = CliRunner().invoke(app, shlex.split(line)[1:], catch_exceptions=False)
                assert done.exit_code == 0, done.output
