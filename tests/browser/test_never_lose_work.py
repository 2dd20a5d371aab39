"""Undo, the address, opened results and steering, as a person meets them."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import gestures as do
from saved_files import cosine_element
from swarmbeam import load_result


def solved(page):
    do.choose(page, "Speed", "flat out")
    do.press(page, "Play")
    do.expect_met(page)
    expect(page).to_have_url(re.compile("design="))
    return status(page).inner_text()


def status(page):
    return page.locator(".sb-status").first


def weights_on(page, folder):
    return load_result(do.download(page, "Result", folder)).weights


def test_undo_by_key_takes_back_the_drag_and_nothing_else(visit, here):
    page = visit("workbench")
    do.enter(page, "Elements", 32)
    verdict, found = solved(page), weights_on(page, here)
    corner, plot = do.corner(page, "upper-0-0"), page.locator('[data-panel="pattern"]')
    before, place = corner.get_attribute("aria-label"), plot.bounding_box()
    do.drag(page, corner, 0, 120)
    expect(status(page)).to_contain_text("not met")
    page.keyboard.press("Control+z")
    expect(corner).to_have_attribute("aria-label", before)
    expect(status(page)).to_have_text(verdict)
    expect(page.get_by_label("Elements", exact=True)).to_have_value("32")
    assert weights_on(page, here) == pytest.approx(found)
    page.keyboard.press("Control+Shift+z")
    expect(status(page)).to_contain_text("not met")
    do.press(page, "Undo")
    expect(status(page)).to_have_text(verdict)

    do.enter(page, "Elements", 0)
    expect(page.get_by_text("array.elements")).to_be_visible()
    page.evaluate("scrollTo(0, 0)")
    assert plot.bounding_box() == place  # no message has moved it


def test_reload_back_a_link_and_a_file_bring_back_the_design(visit, browser, voila, here):
    page = visit("workbench")
    do.enter(page, "Spacing (λ)", 0.52)
    verdict, found = solved(page), weights_on(page, here)
    link, saved = page.url, do.download(page, "Result", here).rename("mine.json")
    page.reload()
    expect(status(page)).to_have_text(verdict)
    page.goto(f"{voila}/voila/render/index.ipynb")
    page.go_back()
    expect(status(page)).to_have_text(verdict)

    with browser.new_context() as clean:
        other = clean.new_page()
        other.goto(link[:-9])
        expect(other.get_by_text("This link could not be opened")).to_be_visible()
        do.upload(other, "Open…", saved)
        expect(status(other)).to_have_text(verdict)
        do.choose(other, "Case", "blank")
        expect(status(other)).to_contain_text("no mask yet")
        # The address follows the page a moment later, and going to the same address does nothing.
        expect(other).to_have_url(re.compile("#(?!.*design=)"))
        other.goto(link)
        expect(status(other)).to_have_text(verdict)
        expect(other.get_by_label("Spacing (λ)", exact=True)).to_have_value("0.52")
        assert weights_on(other, here) == pytest.approx(found, abs=1e-7)
        other.goto("about:blank")


def test_a_large_file_stays_in_the_browser_and_the_page_says_so(visit, here):
    noise = np.random.default_rng(0).bytes(9000).hex()
    (here / "patch.csv").write_text(f"# {noise}\n{cosine_element(1)}")
    page = visit("workbench")
    do.unfold(page, "Your files")
    do.upload(page, "Element…", here / "patch.csv")
    expect(page.get_by_text("The link lacks the element's pattern")).to_be_visible()
    expect(page).to_have_url(re.compile("=~"))
    page.goto("about:blank")
    visit("workbench")  # by its plain address
    do.press(page, "Restore last work")
    expect(page).to_have_url(re.compile("=~"))
    assert 'path = "patch.csv"' in do.download(page, "Study", here).read_text()


def test_steering_and_a_failed_element(visit, here):
    page = visit("workbench")
    solved(page)
    found, before = weights_on(page, here), do.pictures(page)
    do.drag(page, page.locator(".sb-what-if .noUi-handle").first, -25, 0)
    expect(page.get_by_text("The beam is at")).to_be_visible()
    expect(page.get_by_role("columnheader", name="What if")).to_be_visible()
    do.wait_until_changed(page, before[:1])
    assert weights_on(page, here) == pytest.approx(found)
    do.press(page, "Apply")
    expect(status(page)).to_contain_text("not met")
    steered = load_result(do.download(page, "Result", here))
    assert abs(steered.weights) == pytest.approx(abs(found))
    assert steered.beams[0].metrics.peak_deg < 100

    page.locator('[data-panel="array"] .sb-area').click()
    expect(status(page)).to_contain_text("before the edit")
    assert np.count_nonzero(weights_on(page, here) == 0) == 1
