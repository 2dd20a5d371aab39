"""A kernel's memory over ten minutes, a closed tab, and ten learners at once.

A real class paints on its own machines. Here the ten pages share the server's cores, so they
receive and acknowledge every frame, and their plots are hidden.
"""

import time

import numpy as np
from browsing import PAUSE, animate, browsing, leave

MINUTES, LEARNERS = 10, 10


def many_learners():
    with browsing() as (visit, server):
        pages = [visit("workbench") for _ in range(LEARNERS)]
        for page in pages:
            page.add_style_tag(content=".sb-grid, .sb-figure { display: none !important }")
            animate(page)
        waits = []
        for page in pages * 2:
            waits.append(page.evaluate(PAUSE)[0])
            page.locator("button:text-is('Play')").dispatch_event("click")
            page.locator("button:text-is('Pause')").wait_for()
        found = f"{np.median(waits):.0f} ms, at most {max(waits):.0f}"
        yield f"An answer to a button, with {LEARNERS} pages animating", found
        sizes = [child.memory_info().rss / 1e6 for child in server.children()]
        yield "Their kernels", f"at most {max(sizes):.0f} MB each"
        for page in pages:
            leave(page)


def one_kernel():
    with browsing() as (visit, server):
        page = visit("sector-designer")
        animate(page)
        time.sleep(20)
        kernel = max(server.children(), key=lambda child: child.cpu_times().user)
        megabytes = []
        for _ in range(MINUTES + 1):
            megabytes.append(round(kernel.memory_info().rss / 1e6))
            time.sleep(60 * (len(megabytes) <= MINUTES))
        assert page.get_by_role("button", name="Pause").count()
        yield "The sector designer's kernel, each minute", f"{megabytes} MB"
        started = time.perf_counter()
        page.close(run_before_unload=True)
        while kernel.is_running() and time.perf_counter() < started + 600:
            time.sleep(0.1)
        yield "A closed tab's kernel is gone", f"after {time.perf_counter() - started:.1f} s"


def measure():
    yield from many_learners()
    yield from one_kernel()
