import csv
import json
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

import plain
from swarmbeam import analyze, bound, solve
from swarmbeam.cli import app
from swarmbeam_widgets.capstone.brief import MAX_SEED, brief
from swarmbeam_widgets.capstone.grading import judge


@given(st.integers(0, MAX_SEED - 1))
def test_every_brief_is_possible_and_is_not_met_as_it_comes(seed):
    asked = brief(seed)
    proof = analyze(asked.proof)
    assert plain.violation(proof) == pytest.approx(0, abs=1e-6)
    assert judge(seed, proof.beams[0].elements).met
    assert not analyze(asked.study).met


def test_briefs_differ_and_never_change():
    assert len({str(brief(seed).study.mask) for seed in range(100)}) == 100
    first = brief(1).study
    assert (first.array.elements, first.mask.lower) == (15, [[11, -3], [17, -3]])
    assert first.mask.upper[1::2] == [[6, -24], [22, 0], [50, -24], [55, -40], [90, -24]]


@pytest.mark.parametrize("seed", range(4))
def test_a_student_with_the_right_spacing_passes(seed):
    result = solve(brief(seed).proof)
    assert judge(seed, result.beams[0].elements).met


def test_the_room_grows_with_the_spacing_until_a_grating_lobe_comes():
    found = [bound(brief(1).study.replace(array={"spacing": d})) for d in (0.5, 0.6, 0.7, 0.8)]
    assert [each.possible for each in found] == [False, True, True, False]
    just, most = (float(re.search(r"([\d.]+) dB to spare", str(each))[1]) for each in found[1:3])
    assert just < 1 < 5 < most


def test_grading_believes_only_the_elements(here):
    def hand_in(name, result, change=lambda data: None):
        data = json.loads(result.to_json())
        change(data)
        Path("class", name).write_text(json.dumps(data))

    Path("class/late").mkdir(parents=True)
    good = analyze(brief(7).proof)
    hand_in("ann_capstone-7 (1).json", good, lambda data: data.update(met=False, study=None))
    hand_in("late/capstone-8.json", good)  # somebody else's design
    hand_in("capstone-9.json", solve(brief(9).study.replace(mask=None)))  # an easier mask
    hand_in("capstone-10.json", solve(brief(10).proof.replace(design=None, array={"elements": 40})))
    hand_in("=capstone-7.json", good, lambda data: data["beams"][0]["elements"][0].update(x="far"))
    hand_in("mine.json", good)
    Path("class/capstone-11.json").write_text("[]")
    Path("class/capstone-12.toml").write_text("[array]")
    Path("class/._capstone-7.json").write_text("left by macOS")

    done = CliRunner().invoke(app, ["grade", "class", "--out", "marks.csv"])
    marks = {
        row["file"]: row
        for row in csv.DictReader(Path("marks.csv").read_text("utf-8-sig").splitlines())
    }
    assert "1 of 8 meet" in done.output
    assert [name for name, row in marks.items() if row["met"] == "True"] == [
        "ann_capstone-7 (1).json"
    ]
    assert "another file" in marks["'=capstone-7.json"]["note"]
    assert "40 elements" in marks["capstone-10.json"]["note"]
    assert "limit at" in marks["capstone-9.json"]["note"]
    assert "not a result" in marks["capstone-11.json"]["note"]
    assert "capstone-NUMBER" in marks["mine.json"]["note"]
