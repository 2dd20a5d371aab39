"""The live plot's tools and its mask editor. A visit is dear, so each one checks many things."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import gestures as do
from touching import Finger, centre

PHONE = {"width": 390, "height": 800}


def pixel(panel, across, down):
    """The page's pixel at these shares of the axes, from the top left."""
    panel.scroll_into_view_if_needed()
    box = panel.locator(".sb-screen").evaluate("screen => screen.getBoundingClientRect().toJSON()")
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def numbers(text):
    return [float(number) for number in re.findall(r"-?\d+\.?\d*", text.replace("−", "-"))]


def uniform_db(degrees):
    """The workbench's first pattern: 30 equal elements, by the angle from their axis."""
    return 20 * np.log10(abs(np.exp(1j * np.pi * np.cos(np.radians(degrees)) * np.r_[:30]).mean()))


def choose_tool(panel, name, menu="Plot tools"):
    do.press(panel, menu)
    do.press(panel, name)


def saved(panel, kind):
    with panel.page.expect_download() as saving:
        choose_tool(panel, f"Save as {kind}")
    return saving.value.path().read_bytes()


def expect_corner(page, name, words):
    expect(do.corner(page, name)).to_have_attribute("aria-label", re.compile(f": {words}$"))


def expect_typed(page, limit, words):
    """What Python has made of an edit."""
    expect(page.locator(f'textarea[aria-label="{limit}"]')).to_have_value(re.compile(words))


def test_reading_marking_zooming_and_saving(visit):
    page = visit("workbench")
    panel = page.locator('[data-panel="pattern"]')
    plot, readout = panel.locator(".sb-area > svg"), panel.locator(".sb-readout")
    markers, back = panel.locator(".sb-marker-value"), panel.get_by_role("button", name="Show all")
    expect(page.locator('[data-panel="convergence"] .sb-axes')).to_contain_text("Press Play")

    page.mouse.move(*pixel(panel, 51 / 180, 0.95))
    expect(readout).to_contain_text("upper limit−50.0 dB")
    angle, level, _ = numbers(" ".join(readout.locator("b").all_inner_texts()))
    assert (angle, level) == pytest.approx((51, uniform_db(51)), abs=0.3)

    page.mouse.click(*pixel(panel, 15 / 180, 0.9))
    page.mouse.move(0, 0)
    for key in ("ArrowRight", "ArrowLeft", "m"):
        plot.press(key)
    expect(markers.nth(1)).to_have_text("2: 90.0°, 0.0 dB")
    assert numbers(markers.last.text_content())[2:] == pytest.approx([75, -uniform_db(15)], abs=0.3)
    do.press(page, "Play")
    do.expect_met(page)
    assert numbers(markers.nth(1).text_content())[2] < -19.9  # it has ridden down with the curve

    picture = ElementTree.fromstring(saved(panel, "SVG"))
    assert {"Pattern", "Level (dB)"} <= set(picture.itertext())
    assert "violation" not in set(picture.itertext())  # a met design has none
    limits = [node for node in picture.iter() if "sb-limit" in node.get("class", "")]
    assert [node.get("stroke") for node in limits] == ["rgb(102, 102, 102)"] * 2
    png = saved(panel, "PNG")
    assert int.from_bytes(png[16:20]) == 3 * int(picture.get("width"))
    page.mouse.click(*pixel(panel, 15 / 180, 0.9))
    expect(markers).to_have_count(1)

    wheel = "(plot, ctrlKey) => plot.dispatchEvent(new WheelEvent('wheel', "
    wheel += "{deltaY: -30, ctrlKey, cancelable: true}))"
    assert plot.evaluate(wheel, False)  # left to the page
    expect(back).to_be_hidden()
    assert not plot.evaluate(wheel, True)
    back.click()
    page.mouse.move(*pixel(panel, 40 / 180, 0.95))
    page.mouse.down()
    page.mouse.move(*pixel(panel, 60 / 180, 0.95), steps=3)
    page.mouse.up()
    expect(panel.locator(".sb-axes text").filter(has_text=re.compile("^(52|90)$"))).to_have_text(
        "52"
    )
    do.drag(page, do.corner(page, "upper-0-4"), 700, 0)
    assert 59 < numbers(do.corner(page, "upper-0-4").get_attribute("aria-label"))[0] < 61
    do.corner(page, "upper-0-7").focus()  # out of sight until now
    expect(do.corner(page, "upper-0-7")).to_have_css("opacity", "1")
    plot.press("0")
    expect(back).to_be_hidden()

    curve = panel.locator(".sb-marks path").last
    expect(curve).to_have_css("stroke", "rgb(0, 114, 178)")
    do.press(panel, "Plot tools")
    found = Axe().run(page, context=".sb-live").response["violations"]
    assert [each["id"] for each in found if each["impact"] in ("serious", "critical")] == []
    page.evaluate("document.body.dataset.jpThemeLight = 'false'")
    expect(curve).not_to_have_css("stroke", "rgb(0, 114, 178)")


def test_sliding_and_shaping_the_mask_in_every_view(visit):
    page = visit("workbench")
    panel = page.locator('[data-panel="pattern"]')
    beam, notch = (panel.locator(f'[data-slider="{name}-0"]') for name in ("beam", "notch"))
    do.unfold(page, "Type the mask")
    degree = (pixel(panel, 1, 0)[0] - pixel(panel, 0, 0)[0]) / 180

    # Halfway through this drag, the page shifts under the hand.
    x, y = centre(beam)
    page.mouse.down()
    page.mouse.move(x + 5 * degree, y)
    panel.evaluate("panel => panel.style.translate = '40px 31px'")
    page.mouse.move(x + 10 * degree, y)
    page.mouse.up()
    panel.evaluate("panel => panel.style.translate = ''")
    expect_typed(page, "Upper", "52, -20\n112, -20\n112, 0\n128, 0\n128, -20\n180, -20")
    expect_typed(page, "Lower", "117.5, -3\n122.5, -3")
    notch.press("ArrowLeft")
    expect_typed(page, "Upper", "47, -20\n47, -50\n51, -50\n51, -20\n112")

    choose_tool(panel, "Angle from broadside")
    expect_corner(page, "upper-0-2", "43°, -50 dB")
    notch.press("ArrowRight")
    expect_corner(page, "upper-0-2", "44°, -50 dB")
    expect_typed(page, "Upper", "46, -50\n50, -50")

    do.press(panel, "Polar")
    (_, base), top = pixel(panel, 0, 1), pixel(panel, 0.5, 0)
    centre(beam)
    page.mouse.down()
    page.mouse.move(top[0], (base + top[1]) / 2, steps=3)
    page.mouse.up()
    expect_typed(page, "Lower", "87.5, -3\n92.5, -3")
    do.press(panel, "Polar")

    choose_tool(panel, "Flat top", "+ shape")
    page.mouse.click(*pixel(panel, 60 / 180, 0.5))  # 30° to the left of broadside
    expect_typed(page, "Lower", r"^110\.\d, -2\n130\.\d, -2")
    expect(notch).to_be_visible()
    choose_tool(panel, "Pencil", "+ shape")
    page.mouse.move(0, 0)
    page.keyboard.press("Enter")  # at the cursor, which starts in the middle
    expect_typed(page, "Lower", r"^88\.\d+, -3\n91\.\d+, -3")

    status, before = page.locator(".sb-status").first, panel.locator(".sb-screen").bounding_box()
    above = before["y"] - status.bounding_box()["y"]
    status.locator("span").evaluate("span => span.textContent = 'A long message. '.repeat(80)")
    assert panel.locator(".sb-screen").bounding_box()["y"] - status.bounding_box()["y"] == above
    do.press(page, "Pin")
    expect(panel.locator(".sb-legend")).to_contain_text("pattern")
    assert panel.locator(".sb-screen").bounding_box()["height"] == before["height"]


def test_a_finger_on_a_phone(page, visit):
    page.set_viewport_size(PHONE)
    finger = Finger(page)
    visit("sector-designer")
    cut, sky = (page.locator(f'[data-panel="{name}"]') for name in ("azimuth", "map"))
    expect(sky.locator(".sb-screen")).to_be_attached()
    for panel in page.locator(".sb-live", has=cut).locator(".sb-panel").all():
        box = panel.bounding_box()
        assert box["width"] > 300
        assert box["x"] + box["width"] <= PHONE["width"]

    beam = cut.locator('[data-slider="beam-0"]')  # whose skirts reach almost to the plot's ends
    finger.touch(*centre(beam), (10, 0), (20, 0))
    expect(beam).to_have_attribute("aria-valuenow", re.compile(r"^1\d"))

    corner = cut.locator('[data-corner="lower-0-0"]')
    x, y = centre(corner)
    before, top = numbers(corner.get_attribute("aria-label")), cut.bounding_box()["y"]
    finger.touch(x - 8, y + 13, (0, 20), (0, 40))  # beside the corner, as a finger lands
    expect(corner).to_have_attribute("aria-label", re.compile(rf"{before[0]:g}°, -1\d"))
    assert cut.bounding_box()["y"] == pytest.approx(top, abs=25)  # the page has not scrolled

    finger.touch(*pixel(cut, 0.05, 0.9), (20, 0), (60, 0))
    expect(cut.get_by_role("button", name="Show all")).to_be_visible()

    finger.touch(*pixel(sky, 0.5, 0.5))
    expect(sky.locator(".sb-marker-value")).to_have_text(re.compile(r"1: .*, −?\d\.\d dB"))
    assert b"data:image/png" in saved(sky, "SVG")


def test_a_lesson_stacks_in_a_narrow_pane(visit):
    page = visit("01-pattern-physics")
    phasors = page.locator('[data-panel="phasors"]')
    view = page.locator(".sb-live", has=phasors)
    view.evaluate("view => view.style.width = '350px'")
    expect(phasors).to_have_css("width", "350px")
    page.wait_for_function(
        "panel => panel.querySelector('.sb-screen').getBBox().width > 180",
        arg=phasors.element_handle(),
    )
    assert view.evaluate("view => view.scrollWidth") == 350
