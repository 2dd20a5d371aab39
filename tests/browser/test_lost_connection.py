"""A page whose server, connection or kernel has gone must say so, and show no verdict."""

import json
import re

import psutil
from playwright.sync_api import expect

import gestures as do
from servers import serving

SOCKETS = """
window.line = {cut: false, sockets: []};
window.WebSocket = class extends WebSocket {
    constructor(address, protocols) {
        super(line.cut ? address.replace("/api/", "/nowhere/") : address, protocols);
        line.sockets.push(this);
    }
    send(message) {
        if (!this.silent) super.send(message);
    }
};
"""
BUSY_CELL = "import time; time.sleep(3600)"
APP_CELL = """from swarmbeam_widgets.ui.page import App, Note
App(Note("Verdict: met", "good"))"""


def kill_kernel(server, kernel_id):
    for child in psutil.Process(server.pid).children(recursive=True):
        if child.status() != psutil.STATUS_ZOMBIE and kernel_id in " ".join(child.cmdline()):
            child.kill()


def reconnect(page):
    with page.expect_event("load"):
        do.press(page, "Reconnect")
    page.wait_for_selector(".sb-axes text", state="attached")


def test_a_drop_heals_and_a_killed_kernel_or_a_stopped_server_is_reconnected(page):
    notice, verdict = page.locator(".sb-connection"), page.get_by_text("Verdict: met").first
    page.add_init_script(SOCKETS)
    with serving("serve") as (address, server):
        page.goto(f"{address}/voila/render/workbench.ipynb")
        do.press(page, "Play")
        do.expect_met(page)
        expect(page.locator("td:text-is('met')").first).to_be_visible()
        plot = page.locator(".sb-grid").first
        place = plot.bounding_box()

        page.evaluate("line.cut = true; line.sockets.at(-1).close()")
        expect(notice).to_contain_text("The server is not answering")  # and there is only one
        expect(verdict).to_be_hidden()
        expect(page.locator(".sb-app:not([inert])")).to_have_count(0)
        expect(page.locator("td:text-is('met')").first).to_have_css("color", "rgba(0, 0, 0, 0)")
        assert plot.bounding_box() == place
        page.evaluate("line.cut = false")
        expect(notice).to_have_count(0)
        expect(verdict).to_be_visible()

        config = json.loads(page.locator("#jupyter-config-data").text_content())
        kill_kernel(server, config["kernelId"])
        expect(notice).to_contain_text("lost its kernel")
        expect(verdict).to_be_hidden()
        reconnect(page)
        expect(notice).to_have_count(0)

    expect(notice).to_be_visible()
    page.evaluate("history.replaceState(null, '', location.hash || '#work')")
    before, asked = page.url, []
    page.on("request", lambda request: request.is_navigation_request() and asked.append(request))
    do.press(page, "Reconnect")
    expect(notice).to_contain_text("Waiting for the server")
    page.wait_for_event("requestfailed")
    assert asked == []
    page.add_init_script("window.openedAt = location.href")
    with serving("serve", port=int(address.rpartition(":")[2])):
        expect(notice).to_have_count(0)
        page.wait_for_selector(".sb-axes text", state="attached")
        assert page.evaluate("openedAt") == before

        page.evaluate("line.sockets.at(-1).silent = true")  # it is open, and carries nothing
        do.press(page, "Step")
        expect(notice).to_contain_text("The server is not answering")
        page.goto("about:blank")


def test_in_jupyterlab_only_the_notebook_that_lost_its_kernel_is_affected(page, here):
    def run(name, *sources):
        cell = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
        notebook = {
            "cells": [cell | {"source": source} for source in sources],
            "metadata": {"kernelspec": {"name": "python3", "display_name": "Python"}},
            "nbformat": 4,
            "nbformat_minor": 4,
        }
        (here / "course" / name).write_text(json.dumps(notebook))
        page.evaluate(
            "path => jupyterapp.commands.execute('docmanager:open', {path}).then(() => 0)", name
        )
        page.evaluate("jupyterapp.shell.currentWidget.sessionContext.ready")
        page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        panel = page.locator("#" + page.evaluate("jupyterapp.shell.currentWidget.id"))
        expect(panel.locator(".sb-app").get_by_text("Verdict: met")).to_be_visible()
        return panel

    own = {"JUPYTER_TOKEN": "test", "JUPYTER_CONFIG_DIR": str(here / "config")}
    (here / "config").mkdir()
    settings = {"LabApp": {"expose_app_in_browser": True}}
    (here / "config/jupyter_config.json").write_text(json.dumps(settings))
    with serving("lab", "course", env=own) as (address, server):
        page.goto(f"{address}/lab?token=test&reset")
        page.wait_for_function("window.jupyterapp?.restored")
        busy, lost = run("busy.ipynb", APP_CELL, BUSY_CELL), run("lost.ipynb", APP_CELL)
        kernel = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
        kill_kernel(server, page.evaluate(f"{kernel}.id"))
        expect(lost.locator(".sb-connection")).to_contain_text("Run the cell again")
        expect(lost.locator(".sb-app").get_by_text("Verdict: met")).to_be_hidden()
        expect(page.locator(".sb-connection")).to_have_count(1)
        expect(busy.locator(".sb-app[inert]")).to_have_count(0)

        page.get_by_role("button", name=re.compile("^ok$", re.I)).click()  # JupyterLab's own notice
        page.wait_for_function(f"{kernel}.status == 'idle'")
        page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        expect(lost.locator(".sb-app").get_by_text("Verdict: met")).to_be_visible()
        expect(page.locator(".sb-connection")).to_have_count(0)
        page.goto("about:blank")
