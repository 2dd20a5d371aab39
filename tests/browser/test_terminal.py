"""What the person who started a server sees in the terminal, once a page has opened."""

from servers import serving


def test_a_dashboard_prints_nothing(page, here):
    with serving("serve", terminal=here / "terminal") as (address, _):
        page.goto(address)
        page.wait_for_selector(".sb-axes text", state="attached")
        printed = (here / "terminal").read_text()
        page.goto("about:blank")
    lines = [line for line in printed.splitlines() if "/api/nothing" not in line]  # our own probe
    assert lines == [f"swarmbeam is at {address}/  (Ctrl-C stops it)"]


def test_jupyterlab_prints_no_warning_about_pings(page, here):
    own = {"JUPYTER_TOKEN": "test", "JUPYTER_CONFIG_DIR": str(here / "config")}
    with serving("lab", "course", env=own, terminal=here / "terminal") as (address, _):
        page.goto(f"{address}/lab/tree/workbench.ipynb?token=test")
        page.get_by_text("(ipykernel) | Idle").wait_for()
        printed = (here / "terminal").read_text()
    assert "Connecting to kernel" in printed
    assert "websocket_ping" not in printed
