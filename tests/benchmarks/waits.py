"""What one person waits for, in a real browser on the server's own machine."""

import time

import numpy as np
from browsing import FRAME_RATE, PAUSE, UNTIL_PAINTED, animate, browsing, leave

from swarmbeam_widgets.serving.hosting import notebooks

READING_SECONDS = 8
"""Between pages. A reader takes longer, and the server has its spare kernel ready by then."""
SLIDERS = ("01", "02", "08", "09", "10", "14")


def first_pictures():
    with browsing() as (visit, _):
        leave(visit("workbench"))
        for name in sorted(path.stem for path in notebooks().glob("*.ipynb")):
            time.sleep(READING_SECONDS)
            started = time.perf_counter()
            page = visit(name)
            found = f"first picture in {time.perf_counter() - started:.1f} s"
            if (
                name[:2] in SLIDERS
                and page.locator(".sb-app").first.locator(".noUi-handle").count()
            ):
                time.sleep(4)
                page.locator(".noUi-handle").first.focus()
                keys = ["ArrowLeft", "ArrowRight"] * 8
                waits = [page.evaluate(UNTIL_PAINTED, key) for key in keys]
                found += f", a slider in {np.median(waits):.0f} ms (at most {max(waits):.0f})"
            yield name, found
            leave(page)


def animations():
    with browsing() as (visit, _):
        for name in ("workbench", "sector-designer"):
            page = visit(name)
            time.sleep(READING_SECONDS)
            animate(page, "16×")
            rate, (_, stopped) = page.evaluate(FRAME_RATE, 8), page.evaluate(PAUSE)
            yield f"{name}, animating", f"{rate:.0f} frames/s; still {stopped:.0f} ms after Pause"
            leave(page)


def measure():
    yield from first_pictures()
    yield from animations()
