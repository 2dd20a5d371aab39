"""The manual's examples run, in the order of their page, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

import swarmbeam
from examples import run_examples
from swarmbeam.cli import app
from swarmbeam.study.tables.hardware import HardwareTable
from swarmbeam.study.tables.search import METHOD_NAMES, Search

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def text(name):
    return PAGES[name].read_text("utf-8")


@pytest.mark.parametrize("name", PAGES)
def test_examples_run(name, here):
    run_examples(PAGES[name])


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text(name)):
        target = PAGES[name].parent / (file or name)
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("python.md", swarmbeam.__all__),
        ("optimisers.md", [*METHOD_NAMES, *Search.model_fields]),
        ("hardware.md", HardwareTable.model_fields),
        ("command-line.md", [command.callback.__name__ for command in app.registered_commands]),
        ("README.md", set(PAGES) - {"README.md"}),
    ],
)
def test_nothing_is_left_out(name, words):
    assert [word for word in words if not re.search(rf"[`/]{word}\b", text(name))] == []
