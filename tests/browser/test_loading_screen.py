from playwright.sync_api import expect

from servers import serving


def test_a_page_that_waits_for_the_compiler_says_how_far_it_is(page, here):
    with serving("serve", env={"NUMBA_CACHE_DIR": str(here)}) as (address, _):
        page.goto(f"{address}/voila/render/dipole-array.ipynb", wait_until="commit")
        expect(page.get_by_text("Compiling the engine for this machine:")).to_be_visible()
        page.goto("about:blank")
