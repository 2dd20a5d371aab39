"""The kernel's answers come late, as on Binder, and must not undo what the user has done since."""

import pytest
from playwright.sync_api import expect

import gestures as do
from swarmbeam import load_study

SLOW_LINE = """
window.slow = {holding: false, waiting: []};
const {set} = Object.getOwnPropertyDescriptor(WebSocket.prototype, "onmessage");
Object.defineProperty(WebSocket.prototype, "onmessage", {
    set(hear) {
        set.call(this, (event) => (slow.holding ? slow.waiting.push([hear, event]) : hear(event)));
    },
});
slow.find = (words) => slow.waiting.findIndex(([, {data}]) =>
    (typeof data == "string" ? data : new TextDecoder().decode(data)).includes(words));
slow.deliver = (count) => slow.waiting.splice(0, count).forEach(([hear, event]) => hear(event));
"""


class Line:
    def __init__(self, page):
        self.page = page
        page.add_init_script(SLOW_LINE)

    def hold(self):
        self.page.evaluate("slow.holding = true")

    def deliver_up_to(self, words):
        """Let the answers through, as far as the first that holds these words."""
        self.page.wait_for_function("words => slow.find(words) >= 0", arg=words)
        self.page.evaluate("words => slow.deliver(slow.find(words) + 1)", words)
        self.page.wait_for_timeout(500)  # a page that takes them rightly shows no sign of it

    def release(self):
        self.page.evaluate("slow.holding = false; slow.deliver(Infinity)")


@pytest.fixture
def line(page):
    return Line(page)


def test_typing_survives_the_answer_to_an_earlier_edit(line, visit, here):
    page = visit("workbench")
    do.unfold(page, "Type the mask")
    box = page.get_by_label("Upper", exact=True)
    line.hold()
    do.corner(page, "upper-0-0").press("ArrowDown")
    box.fill("0, -33\n40, -33")
    line.deliver_up_to('"0, -21')
    expect(box).to_have_value("0, -33\n40, -33", timeout=1000)
    box.press("Tab")
    line.release()
    assert load_study(do.download(page, "Study", here)).mask.upper == [[0, -33], [40, -33]]

    do.corner(page, "upper-0-0").press("ArrowUp")  # once left, the box follows the mask again
    expect(box).to_have_value("0, -32\n40, -33")


def test_every_nudge_of_a_corner_counts(line, visit, here):
    page = visit("workbench")
    corner = do.corner(page, "upper-0-0")
    corner.focus()
    line.hold()
    for _ in range(3):
        page.keyboard.press("ArrowDown")
    line.deliver_up_to('"masks"')
    page.keyboard.press("ArrowDown")
    line.release()
    assert load_study(do.download(page, "Study", here)).mask.upper[0] == [0, -24]

    do.choose(page, "Case", "blank")  # with every edit answered, the mask follows the kernel again
    expect(corner).to_have_count(0)


def test_a_dipole_stays_where_it_was_put(line, visit, here):
    page = visit("dipole-array")
    grip = page.locator('[data-dipole="1"]')
    grip.focus()
    line.hold()
    page.keyboard.press("ArrowRight")
    page.wait_for_timeout(2500)
    page.keyboard.press("ArrowRight")
    line.deliver_up_to('"wires"')
    page.keyboard.press("ArrowRight")
    line.release()
    spacings = load_study(do.download(page, "Study", here)).design.spacings
    assert spacings[0] == pytest.approx(0.982 - 0.06)

    do.choose(page, "Case", "dipoles-10-at-100")  # with every move answered, it follows again
    expect(grip).to_have_attribute("aria-label", "dipole 1 at 0.000 wavelengths")
