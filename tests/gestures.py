"""What a person does on a page."""

import re

from playwright.sync_api import expect

from servers import PATIENCE


def press(page, label):
    page.get_by_role("button", name=label, exact=True).first.click()


def enter(page, label, text):
    box = page.get_by_label(label, exact=True).first
    box.fill(str(text))
    box.press("Tab")


def choose(page, label, option):
    """A method may be named as in a study file."""
    menu = page.get_by_label(label, exact=True).first
    named = re.compile(rf"^{re.escape(option)}$|\({re.escape(option)}\)$".replace("\\ ", r"\s"))
    menu.select_option(menu.locator("option", has_text=named).first.get_attribute("value"))


def unfold(page, title):
    page.locator(".jupyter-widget-Collapse-header", has_text=title).first.click()


def open_in_jupyterlab(page, url):
    """Open a notebook, and run it once its kernel is ready."""
    page.goto(url)
    page.get_by_text("(ipykernel) | Idle").wait_for()
    select = page.get_by_role("button", name="Select Kernel")  # asked if Run comes too soon
    page.add_locator_handler(select, lambda button: button.click())
    page.wait_for_selector('.jp-Notebook-ExecutionIndicator[data-status="idle"]')
    choose_in_jupyterlab(page, "Run", "Run All Cells")


def choose_in_jupyterlab(page, *labels):
    for label in labels:
        page.locator(".lm-MenuBar, .lm-Menu").get_by_text(label, exact=True).click()


def corner(page, name):
    return page.locator(f'[data-corner="{name}"]')


def drag(page, target, across, down):
    target.hover()
    box = target.bounding_box()
    page.mouse.down()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x + across, y + down, steps=4)
    page.mouse.up()


def download(page, label, folder):
    with page.expect_download() as saving:
        press(page, f"↓ {label}")
    path = folder / saving.value.suggested_filename
    saving.value.save_as(path)
    return path


def upload(page, label, path):
    with page.expect_file_chooser() as choosing:
        press(page, label)
    choosing.value.set_files(path)


def pictures(page):
    """What each figure on the page shows, but for waves, which move by themselves."""
    return page.evaluate(
        """() => [...document.querySelectorAll('.sb-panel, .sb-figure')].map(figure =>
            [...figure.querySelectorAll('.sb-marks path, .js-line')].map(p => p.getAttribute('d'))
            + [...figure.querySelectorAll('canvas:not(.sb-waves)')].map(c => c.toDataURL()))"""
    )


def wait_until_changed(page, before, which=all):
    for _ in range(10 * PATIENCE):
        if which(old != new for old, new in zip(before, pictures(page), strict=False)):
            return
        page.wait_for_timeout(100)
    raise AssertionError("a figure did not change")


def expect_met(page):
    expect(page.locator(".sb-status", has_text="Verdict: met").first).to_be_visible()
