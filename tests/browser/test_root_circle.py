"""Lesson 16's roots, moved by mouse, by keyboard and by touch."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import gestures as do
from touching import Finger, centre

FIRST, FLIPPED = "EIRP -12.13 dB", "EIRP -9.62 dB"
"""Of the roots as they begin, and with root 1 flipped."""


@pytest.fixture
def bench(visit):
    page = visit("16-met-is-not-good")
    bench = page.locator(".sb-row", has=page.locator(".sb-root")).first
    expect(bench).to_contain_text(FIRST)
    return bench


def drawn(bench, panel, mark):
    """The pixels of one mark of a plot."""
    path = bench.locator(f'[data-panel="{panel}"] .sb-marks path').nth(mark).get_attribute("d")
    return np.array(re.findall(r"-?[\d.]+", path), dtype=float)


def test_a_flip_keeps_the_pattern_and_a_drag_changes_it(bench):
    pattern, loads = drawn(bench, "pattern", -1), drawn(bench, "loads", 0)
    bench.locator('[data-root="1"]').click()
    expect(bench).to_contain_text(FLIPPED)
    assert drawn(bench, "pattern", -1) == pytest.approx(pattern, abs=0.2)
    assert drawn(bench, "loads", 0) != pytest.approx(loads, abs=5)

    root = bench.locator('[data-root="4"]')
    before = root.get_attribute("aria-label")
    do.drag(bench.page, root, 45, 13)
    expect(root).not_to_have_attribute("aria-label", before)
    expect(bench).to_contain_text("Mask not met")
    assert drawn(bench, "pattern", -1) != pytest.approx(pattern, abs=5)

    do.press(bench.page, "Reset")
    expect(root).to_have_attribute("aria-label", before)
    expect(bench).to_contain_text(FIRST)


def test_the_keyboard_and_a_finger_flip_and_move_a_root(bench):
    root = bench.locator('[data-root="1"]')
    first = root.get_attribute("aria-label")
    root.press("Enter")
    expect(bench).to_contain_text(FLIPPED)
    for key in ("ArrowLeft", "ArrowDown"):
        bench.page.keyboard.press(key)  # the root has kept the focus
    expect(root).to_have_attribute("aria-label", "root 1: radius 1.59 at 48.0°")
    expect(bench).not_to_contain_text(FLIPPED)

    do.press(bench.page, "Reset")
    expect(root).to_have_attribute("aria-label", first)
    expect(bench).to_contain_text(FIRST)
    root.scroll_into_view_if_needed()
    finger = Finger(bench.page)
    finger.touch(*centre(root))
    expect(bench).to_contain_text(FLIPPED)
    x, y = centre(root)
    # The mirror image has come under the finger, and the same tap must not flip it back.
    expect(root).to_have_attribute("aria-label", "root 1: radius 1.67 at 45.0°")
    finger.touch(x, y, (0, 30), (0, 60), (0, 120))  # which must not scroll the page in its place
    expect(root).to_have_attribute("aria-label", re.compile(r"at -\d"))
    expect(bench).to_contain_text("Mask not met")
