from playwright.sync_api import expect

import gestures as do
from touching import Finger, centre


def test_a_dragged_director_changes_the_pattern(visit):
    page = visit("yagi")
    director = page.locator('[data-place="3"]')
    title = page.locator('[data-panel="pattern"] figcaption b')
    curve = page.locator('[data-panel="pattern"] .sb-marks path').last
    expect(title).to_contain_text("Gain")
    expect(director).to_be_visible()
    words, shape, label = title.inner_text(), curve.get_attribute("d"), "aria-label"
    at_first = director.get_attribute(label)

    do.drag(page, director, 60, 0)
    expect(curve).not_to_have_attribute("d", shape)
    expect(title).not_to_have_text(words)
    do.press(page, "Undo")
    expect(title).to_have_text(words)
    expect(director).to_have_attribute(label, at_first)

    director.focus()
    for key in ("ArrowRight", "Shift+ArrowRight", "ArrowUp"):
        page.keyboard.press(key)
    expect(director).to_have_attribute(label, "director 1 at 0.492, 0.446 wavelengths long")

    Finger(page).touch(*centre(page.locator('[data-tip="lower-3"]')), (0, -20), (0, -50))
    shortest = "director 1 at 0.492, 0.330 wavelengths long"
    expect(director).to_have_attribute(label, shortest)
    expect(page.locator('[data-panel="boom"] .sb-marks')).to_contain_text("0.330")
