"""The race, the sector designer, the capstone, and what the array dashboards share."""

import json
from pathlib import Path

import numpy as np
import pytest

from driving import CONTROLS, download, named, notes, other_values, parts, upload
from saved_files import cosine_element
from swarmbeam import analyze, load_study, solve
from swarmbeam.exports.formats import to_text
from swarmbeam_widgets import Race, SectorDesigner, Workbench
from swarmbeam_widgets.capstone.brief import brief
from swarmbeam_widgets.capstone.grading import mark
from swarmbeam_widgets.lessons.capstone import Capstone


def play(app):
    named(app, "Speed").label = "flat out"
    named(app, "Play").click()
    return app._view.frame["status"]


def test_a_race_gives_what_scripts_give_and_then_takes_many_seeds():
    race = Race("broadside-15", ("pso", "tournament"))
    named(race, "Seed").value = 3
    status = play(race)
    for method in ("pso", "tournament"):
        needed = solve("broadside-15", method=method, seed=3).evaluations
        assert f"{method}, met after {needed:,}" in status
    named(race, "Seeds").value = 3
    named(race, "Race on many seeds").click()
    assert "(tournament)</td><td>3</td>" in race._trials.table.value


def test_every_case_can_be_raced():
    race = Race()
    for case in named(race, "Case").options:
        named(race, "Case").value = case
        named(race, "Method B").index = len(named(race, "Method B").options) - 1
        named(race, "Step").click()
        assert all(run.evaluations for run in race._scene.runs), case
    named(race, "Evaluations").value = 0
    assert "search.evaluations" in notes(race)
    upload(race, "Open…", "slow.toml", load_study("e-patch").to_toml())
    assert "too slow" in notes(race)


def test_every_control_of_the_sector_designer_reaches_the_study():
    designer = SectorDesigner()
    named(designer, "Subarrays").label = "none"
    named(designer, "Rows").value = named(designer, "Columns").value = 8
    for control in parts(designer, CONTROLS):
        apart = control.description in ("Case", "Speed", "Follow", *designer._what_if.sliders)
        if not (apart or control.disabled) and control.layout.display != "none":
            before, first = designer._draft.tables, control.value
            control.value = other_values(control)[0]
            assert designer._draft.tables != before, control.description
            control.value = first
    assert play(designer).startswith("Verdict")


def test_from_own_files_to_a_yield():
    bench = Workbench("broadside-15")
    upload(bench, "Element…", "mine.csv", cosine_element(1))
    assert "peak gain: 7.78 dBi" in notes(bench)
    upload(
        bench, "Mask…", "m.csv", "angle,upper,lower\n-90,-25,\n-12,-25,\n0,0,-1\n12,-25,\n90,-25,"
    )
    upload(bench, "Positions…", "p.csv", "x\n" + "\n".join(str(0.55 * n) for n in range(14)))
    upload(bench, "Weights…", "w.csv", "amplitude,phase_deg\n1,0\n2,0")
    assert "w.csv does not fit this study: design.amplitudes: 2 values for 14" in notes(bench)
    upload(bench, "Weights…", "w.csv", "amplitude,phase_deg\n" + "1,10\n" * 14)
    named(bench, "Try builds").click()
    assert "Give an error or a band" in notes(bench)

    named(bench, "Upper").value = "-90, -25\n-12, -25\n\n12, -25\n90, -25"
    for label, value in {
        "Phase bits": 6,
        "Phase error (°)": 1,
        "Builds": 50,
        "Failed": "2",
        "Band (GHz)": "3,4 3,6",
    }.items():
        named(bench, label).value = value
    assert play(bench).startswith("Verdict: met")
    named(bench, "Try builds").click()
    result = json.loads(download(bench, "Result")[1])
    assert result["study"]["element"] == {"kind": "file", "path": "mine.csv"}
    assert (
        result["hardware"]["builds"]["count"],
        result["hardware"]["band"][0]["frequency_ghz"],
    ) == (50, 3.4)
    assert "5% to 95%" in download(bench, "Report")[1]
    named(bench, "Element").value = "isotropic"
    result = json.loads(download(bench, "Result")[1])
    assert "element" not in result["study"]
    assert not result["hardware"]["builds"]  # they were of another design


def test_a_damaged_element_leaves_the_good_one_in_place():
    bench = Workbench("broadside-15")
    upload(bench, "Element…", "same.csv", cosine_element(1))
    before = download(bench, "MSI")
    upload(bench, "Element…", "same.csv", "theta,phi,gain\n0,0,oops")
    assert "same.csv, line 2" in notes(bench)
    assert download(bench, "MSI") == before


def test_a_preview_is_put_away_and_given_weights_are_dropped():
    bench = Workbench("broadside-15")
    upload(bench, "Weights…", "w.csv", "amplitude,phase_deg\n" + "1,0\n0.5,0\n1,0\n" * 5)
    assert "15 weights" in notes(bench)
    named(bench, "Hide").click()
    assert "15 weights" not in notes(bench)
    assert bench.result.weights == pytest.approx([1, 0.5, 1] * 5)
    named(bench, "No weights").click()
    assert bench.result.weights == pytest.approx(np.ones(15))


def test_positions_go_to_the_dashboard_that_suits_them():
    arc, line = "x,z\n-0.5,0\n0,0.1\n0.5,0", "x\n0\n0.5"
    bench, designer = Workbench("broadside-15"), SectorDesigner("planar-8x8")
    upload(bench, "Positions…", "arc.csv", arc)
    assert "arc.csv: y or z varies, so these positions are for the sector designer" in notes(bench)
    upload(designer, "Positions…", "line.csv", line)
    assert "are for the workbench" in notes(designer)
    upload(designer, "Positions…", "arc.csv", arc)
    assert [element.z for element in designer.result.beams[0].elements] == [0, 0.1, 0]


def test_a_panel_takes_its_files_and_tries_its_builds():
    designer = SectorDesigner(
        load_study("planar-8x8").replace(hardware={"phase_error_deg": 2, "builds": 3})
    )
    upload(designer, "Azimuth mask…", "az.csv", "azimuth,upper\n30,-20\n90,-20")
    assert designer._draft.checked().mask.azimuth.upper == [[30, -20], [90, -20]]
    named(designer, "Try builds").click()
    assert set(designer._trials.view.frame["plots"]) == {"first", "second"}


@pytest.mark.parametrize("case", ["dual-beam-20", "sphere", "thinning-40", "dipoles-10-at-90"])
def test_a_report_of_any_result_keeps_a_title_as_text(case):
    result = solve(
        load_study(case).replace(title="</title><script>boom()</script>"), evaluations=300
    )
    page = to_text(result, ".html")
    assert "<script>boom" not in page
    assert "&lt;script&gt;boom()" in page
    assert all(version in page for version in result.versions.values())


def test_the_capstone_marks_as_the_lecturer_will(here):
    capstone = Capstone()
    named(capstone, "Your number").value = "20261220"
    assert capstone.mark.text.startswith("Not passed")
    named(capstone, "Spacing (λ)").value = brief(20261220).proof.array.spacing
    play(capstone)
    assert capstone.mark.text.startswith("Passed")
    name, text = download(capstone, "Result")
    Path(name).write_text(text)
    assert mark(Path(name))[1:3] == (20261220, True)
    named(capstone, "Elements").value = 40
    play(capstone)
    assert "40 elements" in capstone.mark.text
    named(capstone, "Your number").value = "x"
    assert "digits" in notes(capstone)


def test_what_if_edits_keep_the_finished_design():
    bench = Workbench("broadside-15")
    play(bench)
    found = bench.result.weights
    named(bench, "Most margin").value = True
    assert bench.result.weights == pytest.approx(found)
    play(bench)
    roomy = bench.result.weights
    named(bench, "Phase error (°)").value = 4
    assert bench._view.frame["status"].startswith("Verdict: met")
    assert bench.result.weights == pytest.approx(roomy)
    named(bench, "Phase bits").value = 3
    assert np.abs(bench.result.weights) == pytest.approx(np.abs(roomy))
    assert bench.result.weights == pytest.approx(analyze(bench._draft.study, roomy).weights)
