import sys

import pytest

from swarmbeam import cli


@pytest.fixture
def run(here, capsys, monkeypatch):
    """Runs a command in this process, and returns its exit status and what it printed."""

    def run(command):
        monkeypatch.setattr(sys, "argv", ["swarmbeam", *command.split()])
        with pytest.raises(SystemExit) as ending:
            cli.main()
        return ending.value.code, "".join(capsys.readouterr())

    return run
