import re
import subprocess
import sys

import pytest
from playwright.sync_api import expect

import gestures as do
from servers import serving
from swarmbeam import load_result, load_study, solve


def drag_play_and_download(page, folder):
    expect(page.get_by_text("Mask possible, with")).to_be_visible()
    before = do.pictures(page)
    do.drag(page, do.corner(page, "upper-0-0"), 0, 25)
    expect(do.corner(page, "upper-0-0")).not_to_have_attribute(
        "aria-label", "upper corner: 0°, -20 dB"
    )
    do.press(page, "Play")
    do.expect_met(page)
    assert len(before) == 6
    do.wait_until_changed(page, before)
    path = do.download(page, "Study", folder)
    assert load_study(path).mask.upper[0][1] < -22
    return path


def test_from_a_dragged_mask_to_a_study_that_the_command_line_solves(page, here):
    with serving("serve", terminal=here / "terminal") as (address, _):
        page.goto(address)  # the front door
        path = drag_play_and_download(page, here)
        shown = load_result(do.download(page, "Result", here))
        assert len(do.download(page, "Weights", here).read_text().splitlines()) == 31
        printed = (here / "terminal").read_text()
        page.goto("about:blank")
    lines = [line for line in printed.splitlines() if "/api/nothing" not in line]  # our own probe
    assert lines == [f"swarmbeam is at {address}/  (Ctrl-C stops it)"]
    subprocess.run(
        [sys.executable, "-m", "swarmbeam", "solve", path, "--out", "r.json"], check=True
    )
    assert load_result("r.json").weights == pytest.approx(shown.weights)


PASTED = """\
from swarmbeam_widgets import Race


def fly(swarm, rng):
    x = swarm.position
    to_own = 1.5 * rng.random(x.shape) * (swarm.memory - x)
    to_best = 1.5 * rng.random(x.shape) * (swarm.best - x)
    return x + 0.7 * swarm.velocity + to_own + to_best


Race("broadside-15", (fly, "pso"))"""


def paste_a_rule_and_race_it(page):
    """In a new cell at the end of the notebook, whose kernel has already started."""
    page.get_by_role("button", name="Click to add a cell.").click()
    cell = page.locator(".jp-CodeCell").last
    editor = cell.locator(".cm-content")
    expect(editor).to_have_text("")
    editor.click()
    page.keyboard.insert_text(PASTED)
    expect(editor).to_contain_text('(fly, "pso"))')
    editor.press("Control+Enter")
    do.choose(cell, "Speed", "flat out")
    do.press(cell, "Play")
    names = {}
    exec(PASTED.rpartition("\n")[0], names)
    needed = [solve("broadside-15", method=each).evaluations for each in (names["fly"], "pso")]
    expect(cell.locator(".sb-status").first).to_contain_text(
        "A: own:fly, met after {:,} evaluations · B: pso, met after {:,}".format(*needed)
    )


def test_the_same_in_jupyterlab_and_then_a_race_of_ones_own_rule(page, here):
    own = {"JUPYTER_TOKEN": "test", "JUPYTER_CONFIG_DIR": str(here / "config")}
    with serving("lab", "my course", env=own) as (address, _):
        do.open_in_jupyterlab(page, f"{address}/lab/tree/workbench.ipynb?token=test")
        drag_play_and_download(page, here)
        paste_a_rule_and_race_it(page)


def test_editing_the_mask(visit, here):
    page = visit("workbench")
    corners = page.locator(".sb-corner")
    do.choose(page, "Case", "blank")
    expect(corners).to_have_count(0)
    do.press(page, "+ upper")
    page.locator('[data-panel="pattern"] .sb-area').click(position={"x": 750, "y": 120})
    expect(corners).to_have_count(2)
    do.corner(page, "upper-0-0").press("+")
    expect(corners).to_have_count(3)
    do.corner(page, "upper-0-1").dblclick()
    expect(corners).to_have_count(2)

    do.unfold(page, "Type the mask")
    do.enter(page, "Upper", "-90, -60\n-3, -60\n\n3, -60\n90, -60")
    expect(page.get_by_text("Mask impossible")).to_be_visible()
    do.enter(page, "Lower", "10, -3")
    expect(page.get_by_text("is above the upper limit")).to_be_visible()
    expect(page.get_by_role("button", name="Play")).to_be_disabled()
    expect(corners).to_have_count(5)  # nothing that was entered is lost
    do.corner(page, "lower-0-0").press("Delete")
    expect(page.get_by_role("button", name="Play")).to_be_enabled()

    (here / "bad.toml").write_text("[array]\nelements = 0")
    do.upload(page, "Open…", here / "bad.toml")
    expect(page.get_by_text("bad.toml: array.elements")).to_be_visible()
    expect(corners).to_have_count(4)
    load_study("broadside-15").replace(title="<img src=x onerror=boom()>").save("good.toml")
    do.upload(page, "Open…", here / "good.toml")
    expect(corners).to_have_count(8)


def test_pause_holds_the_picture(visit):
    page = visit("workbench")
    status = page.locator(".sb-status").first
    do.choose(page, "Method", "pso")
    do.press(page, "Play")
    expect(status).to_contain_text("Iteration")
    do.press(page, "Pause")
    do.press(page, "Reset")
    expect(status).to_contain_text("Press Play")
    do.press(page, "Step")
    expect(status).to_contain_text("Iteration 1,")
    page.wait_for_timeout(600)
    expect(status).to_contain_text("Iteration 1,")


def test_follow_keeps_up_with_a_corner_that_is_still_held(visit, here):
    page = visit("workbench")
    status = page.locator(".sb-status").first
    page.get_by_label("Follow", exact=True).check()
    do.expect_met(page)
    unchanged = load_result(do.download(page, "Result", here)).goal.value_db
    corner = do.corner(page, "upper-0-8")
    corner.hover()
    box, said = corner.bounding_box(), []
    page.mouse.down()
    for down in (70, 100):
        before, last = do.pictures(page), status.inner_text()
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + down, steps=6)
        do.wait_until_changed(page, before, any)
        expect(status).not_to_have_text(last)
        expect(status).to_contain_text(re.compile("Verdict: met.*This edit costs"))
        said.append(status.inner_text())
    page.mouse.up()
    do.expect_met(page)
    result = load_result(do.download(page, "Result", here))
    assert said[0] != said[1]
    assert result.study.mask.upper[8][1] < -30
    assert result.goal.value_db < unchanged - 0.02
    assert result.goal.value_db == pytest.approx(solve(result.study).goal.value_db, abs=0.05)
