"""An unclear table on a page: its menus, its picture, and the warnings that go with it."""

import pytest

from driving import named, notes, parts, upload
from swarmbeam import Study, analyze
from swarmbeam_widgets import Workbench
from swarmbeam_widgets.reports.card import result_card
from swarmbeam_widgets.ui.page import Note

TABLE = "Frequency: 3.5 GHz\nangle,A (dB),B (dB)\n-90,-30,20\n-30,0,9\n30,-9,0\n90,-20,30\n"


def choose(app, label, option):
    named(app, label).label = option


def warnings(app):
    return [note.text for note in parts(app, Note) if '"warning"' in note.value and note.text]


def test_the_menus_settle_a_table_and_follow_undo():
    bench = Workbench(Study(frequency_ghz=28, array={"elements": 1}))
    upload(bench, "Element…", "t.csv", TABLE)
    assert "element.column" in notes(bench)
    assert not bench.study.element.path
    choose(bench, "Column", "3: B (dB)")
    assert "as a loss does" in warnings(bench)[0]
    choose(bench, "Unit", "loss, dB")
    assert bench.result.pattern([-30, 30]) == pytest.approx([-9, 0], abs=0.01)
    # Beside the picture, and under the plots.
    assert warnings(bench) == ["Warning: t.csv: the pattern is for 3.5 GHz, not 28 GHz."] * 2

    named(bench, "Undo").click()
    assert (bench.study.element.unit, named(bench, "Unit").label) == (None, "as headed")
    named(bench, "Redo").click()
    settled = bench.study
    choose(bench, "Element", "isotropic")
    assert warnings(bench) == []
    choose(bench, "Element", "file")
    assert bench.study == settled


def test_the_unit_of_positions_is_chosen():
    bench = Workbench(Study(frequency_ghz=10, array={"elements": 2}))
    upload(bench, "Positions…", "p.csv", "x\n0\n0.015\n0.03\n")
    assert "0.03 wavelengths long" in warnings(bench)[0]
    choose(bench, "Length unit", "m")
    assert bench.study.array.positions == pytest.approx([0, 0.5, 1], abs=0.001)
    assert warnings(bench) == []


def test_a_card_keeps_warnings_apart_from_its_verdict():
    card = result_card(analyze(Study(array={"positions": [0, 0.015]})))
    verdict, warning = parts(card, Note)[:2]
    assert verdict.text == "met"
    assert warnings(card) == [warning.text]
    assert "0.015 wavelengths long" in warning.text
