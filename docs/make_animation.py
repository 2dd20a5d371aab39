"""Make the README's animation from the real workbench: a mask is dragged, and the design follows.

It needs the test extra: `python docs/make_animation.py`.
"""

import io
import sys
from pathlib import Path

from PIL import Image, ImageDraw
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "tests"))

import gestures as do  # noqa: E402
from servers import launch_browser, serving  # noqa: E402

FRAME_MS, REST_MS, STEPS = 130, 900, 9
POINTER = [(0, 0), (0, 17), (4, 13), (7, 20), (10, 19), (7, 12), (12, 12)]


class Film:
    def __init__(self, page):
        self.page, self.frames, self.durations = page, [], []
        top, bottom = (page.locator(part).first.bounding_box() for part in PARTS)
        height = bottom["y"] + bottom["height"] - top["y"]
        self.clip = {"x": top["x"], "y": top["y"], "width": top["width"], "height": height}

    def shoot(self, x, y, milliseconds):
        """Once the search has caught up. A screenshot has no pointer, so one is drawn."""
        self.page.wait_for_timeout(300)
        self.page.locator(".sb-status", has_text="Verdict").wait_for()
        frame = Image.open(io.BytesIO(self.page.screenshot(clip=self.clip))).convert("RGB")
        x, y = x - self.clip["x"], y - self.clip["y"]
        ImageDraw.Draw(frame).polygon([(x + a, y + b) for a, b in POINTER], "white", "black")
        self.frames.append(frame)
        self.durations.append(milliseconds)

    def drag(self, x, y, across, down):
        self.page.mouse.move(x, y)
        self.shoot(x, y, REST_MS)
        self.page.mouse.down()
        for step in range(1, STEPS + 1):
            here = x + across * step / STEPS, y + down * step / STEPS
            self.page.mouse.move(*here)
            self.shoot(*here, FRAME_MS if step < STEPS else REST_MS)
        self.page.mouse.up()

    def save(self, path):
        first, *rest = (frame.quantize(96, dither=Image.Dither.NONE) for frame in self.frames)
        first.save(path, save_all=True, append_images=rest, duration=self.durations, loop=0)


PARTS = (".sb-status", '[data-panel="array"]')
"""The film shows the page from the first to the second."""


def centre(grip):
    box = grip.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def main():
    with serving("serve") as (address, _), sync_playwright() as playwright:
        page = launch_browser(playwright).new_page(viewport={"width": 1220, "height": 768})
        page.set_default_timeout(300_000)
        page.goto(address)
        page.get_by_label("Follow", exact=True).check()
        do.expect_met(page)
        film = Film(page)
        # The shelf between the notch and the beam goes down, and then the beam slides away.
        (left, level), (right, _) = (centre(do.corner(page, f"upper-0-{n}")) for n in (4, 5))
        film.drag((left + right) / 2, level, 0, 48)
        film.drag(*centre(page.locator('[data-slider^="beam"]').first), 130, 0)
        film.save(ROOT / "docs/workbench.gif")


if __name__ == "__main__":
    main()
