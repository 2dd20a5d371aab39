"""Make the index page's pictures, from the real pages.

It needs the test extra: `python docs/make_pictures.py [PAGE ...]`.
"""

import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "tests"))

import gestures as do  # noqa: E402
from servers import launch_browser, serving  # noqa: E402

WIDTH = 300


def first_picture(page, address, name):
    """Open a page, and let its first search run for a moment."""
    page.goto(f"{address}/voila/render/{name}.ipynb")
    page.wait_for_selector(".sb-axes text", state="attached", timeout=300_000)
    if page.locator(".sb-app").first.get_by_role("button", name="Play").count():
        do.press(page, "Play")
    page.wait_for_timeout(9000 if name.endswith(("workbench", "designer", "race")) else 2500)
    chosen = {"sector-designer": '[data-panel="map"]', "layouts": '[data-panel="layout"]'}
    return page.locator(chosen.get(name, ".sb-panel")).first


def main(names):
    with serving("serve") as (address, _), sync_playwright() as playwright:
        page = launch_browser(playwright).new_page(viewport={"width": 1366, "height": 768})
        for name in names or sorted(path.stem for path in ROOT.glob("notebooks/*.ipynb")):
            if name == "index":
                continue
            panel = first_picture(page, address, name)
            # The panel is drawn again at a small size, so that its lines and words stay sharp.
            size = f"position: fixed; inset: 0 auto auto 0; width: {WIDTH}px; height: 170px"
            panel.evaluate(f"p => p.style.cssText = '{size}; background: white; z-index: 99'")
            page.add_style_tag(
                content=".sb-bar, figcaption, .sb-corner, .sb-slider { display: none !important }"
            )
            page.set_viewport_size({"width": 900, "height": 768})
            page.wait_for_timeout(700)
            panel.screenshot(path=ROOT / f"notebooks/pictures/{name}.png")
            page.set_viewport_size({"width": 1366, "height": 768})


if __name__ == "__main__":
    main(sys.argv[1:])
