"""The pages in a browser that has lost what Chrome, Firefox or Safari lacked early in 2023."""

import re

import pytest
from playwright.sync_api import expect

import gestures as do
from swarmbeam_widgets.ui.live_view import STATIC
from swarmbeam_widgets.ui.shell import TEMPLATE

NEWER = {
    "AbortSignal": ["any"],
    "Array": ["fromAsync"],
    "Array.prototype": ["toReversed", "toSorted", "toSpliced", "with"],
    "Element.prototype": ["ariaLabel", "ariaPressed", "checkVisibility"],
    "Map": ["groupBy"],
    "Object": ["groupBy"],
    "Promise": ["try", "withResolvers"],
    "Set.prototype": ["difference", "intersection", "isSubsetOf", "union"],
    "String.prototype": ["isWellFormed", "toWellFormed"],
    "URL": ["canParse"],
}


@pytest.fixture(autouse=True)
def older(page):
    for owner, names in NEWER.items():
        for name in names:
            page.add_init_script(f"delete {owner}.{name};")
    page.add_init_script("delete window.DecompressionStream;")  # figure.js asks before it uses this


def test_the_workbench_draws_and_takes_a_new_corner(visit):
    page = visit("workbench")
    assert page.evaluate("Promise.withResolvers === undefined")
    corners = page.locator(".sb-corner")
    before = corners.count()
    do.press(page, "+ upper")
    expect(page.get_by_role("button", name="+ upper")).to_have_attribute("aria-pressed", "true")
    page.locator('[data-panel="pattern"] .sb-area').click(position={"x": 750, "y": 60})
    expect(corners).to_have_count(before + 1)
    do.unfold(page, "Type the mask")
    expect(page.get_by_label("Upper", exact=True)).to_be_visible()


def test_plotly_draws_and_a_dipole_can_be_moved(visit):
    page = visit("dipole-array")
    page.wait_for_selector(".sb-figure .js-line", state="attached")
    grip = page.locator('[data-dipole="10"]')
    before = grip.get_attribute("aria-label")
    grip.press("ArrowRight")
    expect(grip).not_to_have_attribute("aria-label", before)


def test_no_script_names_what_they_lack():
    """For the lines that the pages above do not reach."""
    names = "|".join(name for names in NEWER.values() for name in names)
    scripts = "\n".join(
        path.read_text("utf-8") for path in [*STATIC.glob("*.js"), *TEMPLATE.glob("*.js")]
    )
    assert "function render" in scripts
    assert re.findall(rf"\.({names})\b", scripts) == []
