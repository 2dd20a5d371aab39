from playwright.sync_api import expect

import gestures as do


def test_a_click_switches_a_place_and_a_search_changes_the_layout(visit):
    page = visit("layouts")
    layout = page.locator('[data-panel="layout"]')
    title = layout.locator("figcaption b")
    expect(title).to_have_text("400 of 400 places on")
    layout.click()
    expect(title).to_have_text("399 of 400 places on")
    do.press(page, "Step")
    expect(title).to_have_text("200 of 400 places on")
    do.choose(page, "Case", "thinning-200")
    expect(title).to_have_text("200 of 200 places on")
    expect(page.get_by_role("button", name="+ shape")).to_be_visible()
