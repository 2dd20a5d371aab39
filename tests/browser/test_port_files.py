import re

from playwright.sync_api import expect

import gestures as do
import port_files as make


def test_ports_outlive_a_reload_and_a_table_is_settled(visit, here):
    line = make.line(3)
    texts = make.port_texts(line) | {"a.s3p": make.touchstone({2.4: make.coupling(line)})}
    page = visit("workbench")
    do.enter(page, "Elements", 3)
    do.unfold(page, "Your files")
    do.upload(page, "Ports…", make.written(here, {"empty.log": ""} | texts))
    expect(page.get_by_text("3 ports, in the order of their names")).to_be_visible()
    expect(page.get_by_label("Most active SWR", exact=True)).to_be_visible()
    expect(page).to_have_url(re.compile("patterns-"))
    page.reload()
    expect(page.get_by_label("Element", exact=True).first).to_have_value("ports")

    # On the same page, since loading one is slow: an unclear table is settled by its menu.
    (here / "t.csv").write_text("theta,phi,A (dB),B (dB)\n-60,90,-9,-20\n0,90,0,0\n60,90,-5,-9\n")
    do.unfold(page, "Your files")
    do.upload(page, "Element…", here / "t.csv")
    expect(page.get_by_text("could each be the one").first).to_be_visible()
    do.choose(page, "Column", "4: B (dB)")
    expect(page.get_by_text("The element, as read")).to_be_visible()
    expect(page.locator('[data-tone="warning"]', has_text="not the array's plane")).to_have_count(2)
