"""The marks as a teacher reads them, whatever the students called their files."""

import csv
import io
import json
import os
import re
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from swarmbeam import analyze
from swarmbeam.cli import app
from swarmbeam_widgets.capstone.brief import brief
from swarmbeam_widgets.capstone.grading import Mark, to_csv


def graded():
    """What is printed for the folder `class`, and the rows of its marks by their files."""
    done = CliRunner().invoke(app, ["grade", "class", "--out", "marks.csv"], catch_exceptions=False)
    rows = csv.DictReader(Path("marks.csv").read_text("utf-8-sig").splitlines())
    return done.output, {row["file"]: row for row in rows}


def test_names_that_are_not_utf8_lose_no_marks(here):
    good = analyze(brief(7).proof).to_json()
    try:
        folder = Path(os.fsdecode(b"class/d\xe9j\xe0"))
        folder.mkdir(parents=True)
    except (OSError, UnicodeError):
        pytest.skip("this file system takes only Unicode names")
    (folder / os.fsdecode(b"Ren\xe9 capstone-7.json")).write_text(good)
    Path(os.fsdecode(b"class/capstone-8 \xff.json")).write_bytes(b"a\0" + b"b" * 9)
    Path("class/Zoë 山田 capstone-9.json").write_text(good)

    printed, marks = graded()
    assert marks[r"d\xe9j\xe0/Ren\xe9 capstone-7.json"]["met"] == "True"
    assert marks[r"capstone-8 \xff.json"]["note"].startswith(r"capstone-8 \xff.json is not a text")
    assert marks["Zoë 山田 capstone-9.json"]["brief"] == "9"
    for name, row in marks.items():
        assert name in printed
        assert row["note"] in printed


def test_a_note_that_quotes_a_file_is_no_formula(here):
    data = json.loads(analyze(brief(7).proof).to_json())
    data["beams"][0]["elements"][0]["x;=1+1;"] = 0
    Path("class").mkdir()
    Path("class/capstone-7;=1+1;.json").write_text(json.dumps(data))
    _, marks = graded()
    assert "x;'=1+1;" in marks["capstone-7;'=1+1;.json"]["note"]


AWKWARD = st.text(st.sampled_from(list("=+-@＝,;|\t\r\n\"' a\u2028\udce9\ud800")), max_size=8)


@settings(max_examples=500)
@given(AWKWARD, AWKWARD)
@example("capstone-7;=1+1;.json", "")
@example('a;"=1+1', "a\r=1+1")
@example("a\t@b", "a, -1")
def test_no_separator_makes_a_formula(name, note):
    text = to_csv([Mark(name, 7, False, 1.5, note)] * 2).encode().decode("utf-8-sig")
    assert [len(row) for row in csv.reader(text.splitlines())] == [len(Mark._fields)] * 3
    # A spreadsheet may heed our quotes, or split at every separator and drop them.
    cells = re.split(r"[,;|\t\r\n]", text.replace('"', ""))
    for separator in ",;|\t":
        for row in csv.reader(io.StringIO(text), delimiter=separator):
            cells += row
    assert [cell for cell in cells if cell.strip().startswith(tuple("=+-@＝"))] == []


def test_ordinary_text_and_numbers_stay_as_they_are():
    mark = Mark("late/O'Neil, Ann-Marie capstone-7.json", 7, True, -0.5, "limit at -20°; by 2 dB")
    mark = mark._replace(score=0)
    assert list(csv.reader(to_csv([mark]).splitlines()))[1] == [str(cell) for cell in mark]
