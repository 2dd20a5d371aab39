"""What all pages share: the bar, the themes, exercises, boxes, and use by keyboard or phone."""

import shutil

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import gestures as do
from browser.test_slow_connection import Line
from servers import serving
from swarmbeam import Study, analyze, export
from swarmbeam_widgets.serving.hosting import notebooks

LESSON = "01-pattern-physics"
DARK_INK, LIGHT_INK = "rgb(28, 35, 43)", "rgb(227, 232, 238)"
DARK_PAPER, LIGHT_PAPER = "rgb(18, 22, 27)", "rgb(255, 255, 255)"
NO_STORAGE = "Object.defineProperty(window, 'localStorage', {get() { throw Error('blocked') }})"


def expect_fit_for_all(page):
    """In both themes axe-core finds nothing serious, and a phone does not scroll sideways."""
    for scheme, paper in ("dark", DARK_PAPER), ("light", LIGHT_PAPER):
        page.emulate_media(color_scheme=scheme)
        expect(page.locator("body")).to_have_css("background-color", paper)
        found = Axe().run(page).response["violations"]
        serious = [each for each in found if each["impact"] in ("serious", "critical")]
        assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == []
    page.set_viewport_size({"width": 390, "height": 768})
    page.wait_for_function("document.documentElement.scrollWidth <= 390")
    page.set_viewport_size({"width": 1366, "height": 768})


def first_null(page):
    return page.locator(".sb-exercise", has_text="is the first null")


def answer(page, text):
    first_null(page).get_by_label("Answer (°)").fill(text)
    page.keyboard.press("Enter")


def test_a_lesson_is_answered_by_keyboard_and_remembered(visit):
    page = visit(LESSON)
    progress = page.locator(".sb-middle .sb-progress")
    expect(progress).to_have_text("0/4")
    answer(page, "0.2 rad")
    expect(first_null(page)).to_contain_text("should be in °")
    answer(page, "11,5 degrees")
    expect(progress).to_have_text("1/4")
    prediction = page.locator(".sb-exercise").first
    prediction.get_by_role("radio").first.press("Space")
    page.keyboard.press("Enter")
    expect(prediction).to_contain_text("Not yet")
    fold = page.get_by_role("button", name="Advanced").first
    fold.press("Enter")
    expect(fold).to_have_attribute("aria-expanded", "true")
    before = do.pictures(page)
    page.get_by_role("slider", name="Elements").first.press("ArrowRight")
    do.wait_until_changed(page, before, any)
    expect_fit_for_all(page)

    page.reload()
    expect(first_null(page)).to_contain_text("Right.")
    expect(first_null(page).get_by_label("Answer (°)")).to_have_value("11,5 degrees")
    expect(prediction.get_by_role("radio").first).to_be_checked()
    expect(prediction).to_contain_text("Not yet")
    expect(page.get_by_role("link", name="Next: 02")).to_have_attribute(
        "href", "02-masks-and-costs.ipynb"
    )

    do.press(page, "Dark theme")
    expect(page.locator(".sb-figure .xtick text").first).to_have_css("fill", LIGHT_INK)
    page.get_by_role("link", name="swarmbeam: the course").click()
    expect(page.locator("td .sb-progress").first).to_have_text("1/4")
    expect(page.locator("body")).to_have_css("background-color", DARK_PAPER)


def test_the_index_works_with_no_storage(page, voila):
    page.add_init_script(NO_STORAGE)
    page.goto(f"{voila}/voila/render/index.ipynb")
    expect(page.locator("td .sb-progress").first).to_be_visible()
    page.get_by_text("Contents", exact=True).press("Enter")
    expect(page.locator(".sb-pages a").first).to_have_text("01 · Pattern physics0/4")
    expect_fit_for_all(page)
    do.press(page, "Dark theme")
    expect(page.locator("body")).to_have_css("background-color", DARK_PAPER)


def test_the_workbench_keeps_what_is_typed(page, visit):
    line = Line(page)
    page = visit("workbench")
    box = page.get_by_label("Elements", exact=True).first
    line.hold()
    box.fill("20")
    box.press("Enter")
    box.fill("22")
    box.press("Enter")
    line.deliver_up_to('"refusal"')  # the answer to 20
    assert box.input_value() == "22"
    box.fill("2x")
    line.deliver_up_to('"refusal"')
    assert box.input_value() == "2x"
    expect(box).to_have_attribute("data-typing", "")
    line.release()
    box.press("Enter")
    expect(page.locator(".sb-box").get_by_text("Elements should be a plain number")).to_be_visible()
    box.press("Escape")
    expect(box).to_have_value("22")
    box.press("ArrowUp")
    expect(box).to_have_value("23")
    do.choose(page, "Case", "broadside-15")  # this leaves the focus in the box
    expect(box).to_have_value("15")
    expect(box).to_be_focused()
    expect(page.locator("[data-typing]")).to_have_count(0)
    expect_fit_for_all(page)
    expect(page.get_by_role("slider", name="Frequency (%)")).to_be_in_viewport()

    page.set_viewport_size({"width": 390, "height": 768})
    expect(box).to_be_hidden()
    expect(page.locator('[data-panel="pattern"]')).to_be_in_viewport(ratio=1)
    do.press(page, "Settings")
    expect(box).to_be_in_viewport()
    expect(page.get_by_role("button", name="Settings")).to_have_attribute("aria-expanded", "true")


def test_the_report_follows_the_theme_and_stacks_on_a_phone(page, here):
    export(analyze(Study(array={"elements": 8})), "report.html")
    page.goto((here / "report.html").as_uri())
    label = page.locator(".sb-figure .xtick text").first
    expect(label).to_have_css("fill", DARK_INK)
    page.emulate_media(color_scheme="dark")
    expect(label).to_have_css("fill", LIGHT_INK)
    page.set_viewport_size({"width": 390, "height": 768})
    page.wait_for_function("document.querySelector('.sb-figure').clientHeight > 600")
    page.wait_for_function("document.documentElement.scrollWidth <= 390")


def test_jupyterlab_has_the_bar_the_answers_and_its_own_theme(page, here):
    shutil.copytree(notebooks(), here / "course/week 1")
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTERLAB_SETTINGS_DIR", "JUPYTERLAB_WORKSPACES_DIR")
    own = {name: str(here / name) for name in folders} | {"JUPYTER_TOKEN": "test"}

    with serving("lab", "course", env=own, terminal=here / "terminal") as (address, _):
        do.open_in_jupyterlab(page, f"{address}/lab/tree/week 1/{LESSON}.ipynb?token=test")
        answer(page, "11.5 deg")
        expect(first_null(page)).to_contain_text("Right.")

        old = first_null(page).element_handle()
        do.choose_in_jupyterlab(page, "Run", "Run All Cells")  # which makes every exercise afresh
        page.wait_for_function("exercise => !exercise.isConnected", arg=old)
        expect(first_null(page)).to_contain_text("Right.")

        label = page.locator(".sb-figure .xtick text").first
        page.locator(".sb-figure").scroll_into_view_if_needed()
        expect(label).to_have_css("fill", DARK_INK)
        do.choose_in_jupyterlab(page, "Settings", "Theme", "JupyterLab Dark")
        expect(label).to_have_css("fill", LIGHT_INK)

        page.locator(".sb-app").first.scroll_into_view_if_needed()
        expect(page.locator(".sb-middle .sb-progress")).to_have_text("1/4")
        page.locator(".sb-bar summary").click()
        link = page.locator(".sb-pages").get_by_role("link", name="02 · Masks and costs")
        expect(link).to_have_attribute("href", "/lab/tree/week%201/02-masks-and-costs.ipynb")
        page.goto("about:blank")
    printed = (here / "terminal").read_text()
    assert "Connecting to kernel" in printed
    assert "websocket_ping" not in printed  # a warning that the timeout is in the wrong unit
