"""What the benchmarks of waits share: a server, a browser, and clocks that run inside a page."""

from contextlib import contextmanager

import psutil
from playwright.sync_api import sync_playwright

import gestures as do
from servers import launch_browser, serving
from swarmbeam_widgets.serving.wanted import WANTED

UNTIL_PAINTED = """(key) => new Promise((resolve) => {
    const view = document.querySelector('.sb-live'), before = view.dataset.frame;
    const started = performance.now();
    const check = () => view.dataset.frame != before && resolve(performance.now() - started);
    new MutationObserver(check).observe(view, {attributes: true});
    document.activeElement.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true}));
})"""

FRAME_RATE = """(seconds) => new Promise((resolve) => {
    const view = document.querySelector('.sb-live'), seen = new Set();
    new MutationObserver(() => seen.add(view.dataset.frame)).observe(view, {attributes: true});
    setTimeout(() => resolve(seen.size / seconds), 1000 * seconds);
})"""

PAUSE = """() => new Promise((resolve) => {
    const view = document.querySelector('.sb-live'), started = performance.now();
    const button = [...document.querySelectorAll('button')].find(b => b.textContent == 'Pause');
    let answered, last = started;
    new MutationObserver(() => (last = performance.now())).observe(view, {attributes: true});
    new MutationObserver(() => (answered ??= performance.now())).observe(button, {childList: true});
    button.click();
    const still = () => answered && performance.now() - Math.max(last, answered) > 1000;
    setInterval(() => still() && resolve([answered - started, last - started]), 50);
})"""


@contextmanager
def browsing():
    """Yields a function that opens a page and waits for its first picture, and the server."""
    for work in WANTED.values():  # cold.py times the compiler
        work()
    env = {"SWARMBEAM_PRECOMPILE": "0"}
    with serving("serve", env=env) as (address, server), sync_playwright() as playwright:
        context = launch_browser(playwright).new_context(viewport={"width": 1366, "height": 768})
        context.set_default_timeout(300_000)

        def visit(name):
            page = context.new_page()
            page.goto(f"{address}/voila/render/{name}.ipynb", wait_until="commit")
            page.wait_for_function("document.querySelector('.sb-axes text, table img')", polling=20)
            return page

        yield visit, psutil.Process(server.pid)


def animate(page, speed="1×"):
    """Start a run that will not end by itself."""
    if page.get_by_label("Mast (m)").count():
        do.unfold(page, "Search")
    else:
        do.unfold(page, "Swarm")
    do.choose(page, "Method", "pso")
    do.enter(page, "Evaluations", 10**11)
    do.enter(page, "Inertia", 1)
    do.choose(page, "Speed", speed)
    page.wait_for_timeout(1000)
    do.press(page, "Play")
    page.get_by_text("Iteration").wait_for()


def leave(page):
    page.goto("about:blank")
    page.close()
