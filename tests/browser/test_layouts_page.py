from playwright.sync_api import expect

import gestures as do


def test_a_lessons_scene_is_dragged_and_set_from_its_text(visit):
    page = visit("20-where-to-put-the-elements")
    scene = page.locator(".sb-app").first
    status = scene.locator(".sb-status")
    expect(status).to_contain_text("-17.27 dB")
    do.drag(page, scene.locator('[data-grip="edge"]'), 0, -20)
    expect(status).not_to_contain_text("-17.27 dB")
    page.get_by_role("link", name="Set it").nth(1).click()
    expect(status).to_contain_text("-10.62 dB")
    expect(status).to_be_in_viewport()
    expect(page.locator(".sb-code").first).to_contain_text("def side_lobes_db")
    expect(page.get_by_text("This page runs no code of yours")).to_be_visible()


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
