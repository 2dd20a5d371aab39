import pytest
from playwright.sync_api import expect

import gestures as do
from swarmbeam_widgets.serving.hosting import notebooks

LESSONS = sorted(path.stem for path in notebooks().glob("[0-9]*.ipynb"))


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_opens_and_responds(visit, name):
    page = visit(name)
    errors = []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    expect(page.locator(".sb-exercise").last).to_be_visible()
    expect(page.get_by_text("There was an error")).to_have_count(0)

    first = page.locator(".sb-app").first
    first.locator(".sb-marks path").first.wait_for(state="attached")
    panels = first.locator(".sb-grid").first.locator(".sb-panel").count()
    before = do.pictures(page)[:panels]
    if first.get_by_role("button", name="Step").count():
        do.press(first, "Step")
    else:
        handle = first.locator(".noUi-handle").first
        do.drag(
            page,
            handle,
            -30
            if handle.get_attribute("aria-valuenow") != handle.get_attribute("aria-valuemin")
            else 30,
            0,
        )
    do.wait_until_changed(page, before, any)

    exercise = page.locator(".sb-exercise").last
    do.press(exercise, "Check")
    expect(exercise).to_contain_text("Not yet")
    assert errors == []


def test_the_index_links_to_every_page(page, voila):
    page.goto(f"{voila}/voila/render/index.ipynb")
    page.wait_for_selector("table a")
    links = {link.get_attribute("href").split("/")[-1] for link in page.locator("a[href]").all()}
    assert {path.name for path in notebooks().glob("*.ipynb")} - {"index.ipynb"} <= links
    page.get_by_role("link", name="Pattern physics").first.click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Why does an array")
