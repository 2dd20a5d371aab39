"""The mask editor round a whole circle, where the two ends of the plot are one direction."""

import re

from playwright.sync_api import expect

import gestures as do


def expect_typed(page, limit, *lines):
    """The corners that Python has made of an edit; an empty line parts two pieces."""
    pattern = r"\s+".join(re.escape(line) for line in lines if line)
    box = page.locator(f'textarea[aria-label="{limit}"]')
    expect(box).to_have_value(re.compile(rf"^\s*{pattern}\s*$"))


def test_a_mask_is_edited_through_the_seam(visit):
    page = visit("workbench")
    do.choose(page, "Case", "ring-24")
    do.unfold(page, "Type the mask")
    panel, beam = page.locator('[data-panel="pattern"]'), page.locator('[data-slider^="beam"]')
    expect(page.locator('[data-slider][aria-valuenow="175"]')).to_be_visible()
    expect(beam).to_have_count(1)  # one beam, in two halves

    page.locator('[data-corner="lower-0-0"]').press("ArrowDown")
    expect_typed(page, "Lower", "-180, -4", "-179, -3", "", "169, -3", "180, -4")
    do.press(page, "Undo")
    expect_typed(page, "Lower", "-180, -3", "-179, -3", "", "169, -3", "180, -3")

    for angle in (176, 177, 178, 179, 180, -179):
        beam.press("ArrowRight")
        expect(beam).to_have_attribute("aria-valuenow", str(angle))
    expect_typed(page, "Lower", "-180, -3", "-173, -3", "", "175, -3", "180, -3")

    # In polar, the seam is on the left. From there to the top is a quarter of a turn.
    do.press(panel, "Polar")
    beam.hover()
    screen, grip = panel.locator(".sb-screen").bounding_box(), beam.bounding_box()
    x, y = screen["x"] + screen["width"] / 2, screen["y"] + screen["height"] / 2
    radius = x - grip["x"] - grip["width"] / 2
    page.mouse.down()
    page.mouse.move(x, y - radius, steps=6)  # up, and so back through the seam
    page.mouse.up()
    expect(beam).to_have_attribute("aria-valuenow", re.compile(r"^(8[89]|9[012])(\.5)?$"))
    expect(panel.locator('[data-corner^="lower"]')).to_have_count(2)

    do.press(panel, "+ shape")
    do.press(panel, "Notch")
    page.mouse.click(x - radius / 2, y)
    notch = page.locator('[data-slider^="notch"]')
    expect(notch).to_have_attribute("aria-valuenow", re.compile(r"^-?(179|180)"))
    expect(panel.locator('[data-corner^="upper"]')).to_have_count(10)
    for _ in range(8):
        notch.press("ArrowLeft")
    expect(notch).to_have_attribute("aria-valuenow", re.compile(r"^-17[123]"))
    do.press(page, "Play")
    do.expect_met(page)
