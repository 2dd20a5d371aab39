from playwright.sync_api import expect

import gestures as do
import plain
from saved_files import cosine_element
from servers import serving
from swarmbeam import load_result


def test_the_sector_designer_from_settings_to_a_met_design(visit, here):
    page = visit("sector-designer")
    before = do.pictures(page)[:6]  # the live plots
    do.choose(page, "Subarrays", "none")
    for label, value in (("Rows", 14), ("Columns", 10), ("Sector (°)", 70), ("Tilt (°)", 7)):
        do.enter(page, label, value)
    do.choose(page, "Speed", "flat out")
    do.press(page, "Play")
    do.expect_met(page)
    do.wait_until_changed(page, before)
    result = load_result(do.download(page, "Result", here))
    assert len(result.weights) == 140
    assert plain.violation(result, step=0.5) <= 0.05


def test_a_race(visit):
    page = visit("race")
    do.choose(page, "Case", "broadside-15")
    before = do.pictures(page)
    do.choose(page, "Speed", "flat out")
    do.press(page, "Play")
    expect(page.locator(".sb-status").first).to_contain_text("B: tournament, met after")
    do.wait_until_changed(page, before)
    do.press(page, "Race on many seeds")
    expect(page.get_by_text("Run just now")).to_be_visible()


def test_from_own_files_to_a_report_that_opens_offline(visit, here):
    # Padded beyond what one message to the kernel can hold.
    (here / "patch A.csv").write_text(cosine_element(1) + ("\n#" + "x" * 999) * 11_000)
    (here / "mask.csv").write_text(
        "Angle;Upper;Lower\n-90;−22,5;\n-9;−22,5;\n0;;-1\n9;−22,5;\n90;−22,5;", "utf-16"
    )
    with open(here / "huge.ffd", "wb") as huge:
        huge.truncate(65 * 2**20)
    page = visit("workbench")
    do.unfold(page, "Your files")
    do.upload(page, "Element…", here / "huge.ffd")
    expect(page.get_by_text("larger than the limit of 64 MB")).to_be_visible()
    do.upload(page, "Element…", here / "patch A.csv")
    expect(page.get_by_text("peak gain: 7.78 dBi")).to_be_visible()
    do.upload(page, "Mask…", here / "mask.csv")
    expect(page.get_by_text("4 upper and 1 lower corners")).to_be_visible()
    do.choose(page, "Speed", "flat out")
    do.press(page, "Play")
    do.expect_met(page)

    report = do.download(page, "Report", here)
    page.goto(report.as_uri())
    expect(page.get_by_text("Verdict: met")).to_be_visible()
    expect(page.locator("pre")).to_contain_text('path = "patch A.csv"')
    page.wait_for_selector(".js-line", state="attached")


def test_on_a_tablet_and_by_keyboard(visit, page):
    page.set_viewport_size({"width": 768, "height": 1024})
    visit("workbench")
    for width in range(1188, 767, -20):  # the bar drops its links on the way down
        page.set_viewport_size({"width": width, "height": 1024})
        page.wait_for_function(f"document.documentElement.scrollWidth <= {width}")
    play = page.get_by_role("button", name="Play")
    expect(play).to_be_in_viewport()
    for _ in range(40):
        page.keyboard.press("Tab")
        if play.evaluate("button => button == document.activeElement"):
            page.keyboard.press("Enter")
            break
    expect(page.locator(".sb-status").first).not_to_contain_text("Press Play")


def test_beyond_loopback_a_token_is_needed(page):
    with serving("serve", "--host", "0.0.0.0", env={"SWARMBEAM_TOKEN": "class-of-27"}) as (
        address,
        _,
    ):
        page.goto(f"{address}/?token=wrong")
        assert "/login" in page.url
        page.goto(f"{address}/?token=class-of-27")
        page.get_by_role("link", name="The course").click()  # a cookie carries the token on
        expect(page.get_by_role("link", name="Pattern physics").first).to_be_visible()
