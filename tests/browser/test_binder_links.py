"""The links of docs/teaching.md in Jupyter's own server, with the repository as its home folder."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from servers import serving

ROOT = Path(__file__).parents[2]
LINKS = re.findall(r"`\?urlpath=(.+?)`", (ROOT / "docs/teaching.md").read_text("utf-8"))


@pytest.fixture(scope="module")
def binder(tmp_path_factory):
    """The server's address, and the file that holds its log."""
    folder = tmp_path_factory.mktemp("binder")
    home, site, log = folder / "home", folder / "site", folder / "log"
    ignored = shutil.ignore_patterns(".git", ".venv", ".*_cache", "__pycache__", "tests")
    shutil.copytree(ROOT, home, ignore=ignored)
    # As in postBuild. It is this that puts our template where Voila looks for one.
    pip = sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation"
    subprocess.run([*pip, "--target", site, home], check=True)
    env = {
        "HOME": str(home),
        "USERPROFILE": str(home),
        "PYTHONPATH": str(site),
        "JUPYTER_PATH": str(site / "share/jupyter"),
        "JUPYTER_TOKEN": "binder",
    }
    with pytest.MonkeyPatch.context() as patch:
        for name in os.environ:
            if name.startswith("JUPYTER_"):
                patch.delenv(name)
        lab = serving("--allow-root", program=["-m", "jupyterlab"], env=env, cwd=home, terminal=log)
        with lab as (address, _):
            yield address, log


def test_the_page_has_a_link_for_each_front_end():
    assert [link.partition("/")[0] for link in LINKS] == ["voila", "lab"]


@pytest.mark.parametrize("link", LINKS)
def test_a_link_opens_the_index_with_its_pictures(page, binder, link):
    address, _ = binder
    page.goto(f"{address}/{link}?token=binder")
    expect(page.get_by_role("heading", name="a course in antenna-array synthesis")).to_be_visible()
    picture = page.get_by_role("img", name="Workbench").first
    expect(picture).to_be_visible()
    expect(picture).not_to_have_js_property("naturalWidth", 0)


def test_the_dashboards_have_our_template_and_their_kernels_are_culled(page, binder):
    address, log = binder
    page.goto(f"{address}/{LINKS[0]}?token=binder")
    expect(page.locator("#rendered_cells")).to_have_css("max-width", "980px")
    page.get_by_role("link", name="Pattern physics").first.click()
    page.wait_for_selector(".sb-axes text", state="attached")
    expect(page.locator("mjx-container").first).to_be_visible()  # a formula
    assert "Culling kernels with idle durations > 90 seconds" in log.read_text()
