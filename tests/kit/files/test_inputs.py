"""Small files that are easy to misread, as some public ones are, each with its right value."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from swarmbeam import Study, analyze, inspect

INPUTS = Path(__file__).parent / "inputs"


@pytest.fixture
def saved(run, here):
    """Runs a command among a folder's files, and returns its JSON and what it printed."""

    def saved(folder, command):
        shutil.copytree(INPUTS / folder, here, dirs_exist_ok=True)
        status, text = run(f"{command} --out out.json")
        assert status == 0, text
        return json.loads((here / "out.json").read_text()), text

    return saved


def metrics(result):
    return result["beams"][0]["metrics"]


@pytest.mark.parametrize("plane", [0, 90])
def test_a_cut_in_any_plane_is_the_same_cut(saved, plane):
    result, text = saved("cut-at-phi-90", f"analyze s{plane}.toml")
    found = metrics(result)
    assert (found["peak_deg"], found["beamwidth_deg"]) == pytest.approx((30, 30.5), abs=0.05)
    assert found["directivity_dbi"] is None
    assert ("not the array's plane" in text) == (plane == 90)


@pytest.mark.parametrize("polarisation", ["total", "y"])
def test_a_polarised_cut_keeps_its_polarisation(polarisation):
    element = {"path": str(INPUTS / "polarised-cut/ypol.csv"), "polarisation": polarisation}
    result = analyze(Study(array={"elements": [2, 2]}, element=element))
    assert result.pattern([0], azimuth=1)[0] == pytest.approx(0, abs=0.05)
    assert result.beams[0].metrics.azimuth_beamwidth_deg == pytest.approx(49.4, abs=0.05)
    assert "it is one cut" in result.warnings[0]


def test_positions_in_metres(saved):
    result, _ = saved("positions-in-metres", "analyze s.toml")
    (warning,) = result["warnings"]
    assert "0.045 wavelengths long" in warning
    assert "'x (m)' or give array.unit = \"m\"" in warning
    for mended in ("s_m.toml", "s.toml --set array.unit=m"):
        result, _ = saved("positions-in-metres", f"analyze {mended}")
        assert metrics(result)["directivity_dbi"] == pytest.approx(6.02, abs=0.005)
        assert result["warnings"] == []


@pytest.mark.filterwarnings("always::swarmbeam.StudyWarning")
@pytest.mark.parametrize(
    "command",
    [
        "analyze",
        "solve --method pso --evaluations 60",
        "compare --methods pso --runs 1 --evaluations 60 --workers 1",
        "bound",
        "curve --margins 0",
    ],
)
def test_warnings_are_shown_and_saved(saved, command):
    outcome, text = saved("notes-lost", f"{command} s.toml")
    frequency, facing = outcome["warnings"]
    assert frequency == "z.csv: the pattern is for 2 GHz, not 28 GHz"
    assert facing.startswith("z.csv: the peak is 90° from +z")
    assert frequency in text
    assert facing in text


def test_an_export_repeats_the_warnings(saved, run, here):
    saved("notes-lost", "analyze s.toml")
    assert "not 28 GHz" in run("export out.json weights.csv")[1]
    run("export out.json report.html")
    assert 'data-tone="warning">Warning: z.csv' in (here / "report.html").read_text("utf-8")


def test_attenuation_is_a_loss(saved):
    found = metrics(saved("loss-column", "analyze s.toml")[0])
    assert (found["peak_deg"], found["beamwidth_deg"]) == pytest.approx((0, 60), abs=0.2)


def test_elevation_is_read_once_it_is_named(saved):
    pattern, _ = saved("theta-is-elevation", "inspect el.csv --angles boresight")
    assert (pattern["peak_theta_deg"], pattern["peak_dbi"], pattern["warnings"]) == (0, 8, [])


@pytest.mark.parametrize(("suffix", "gain"), [("ffs", 5.23), ("ffe", 5)])
def test_solvers_files_keep_frequency_and_gain(saved, suffix, gain):
    pattern, _ = saved("ffs-ffe", f"inspect one.{suffix}")
    assert (pattern["frequency_ghz"], pattern["peak_dbi"]) == pytest.approx((2, gain), abs=0.005)
    for wanted, nearest in ((2.4, 2), (2.6, 3)):
        pattern, _ = saved("ffs-ffe", f"inspect two.{suffix} --frequency-ghz {wanted}")
        assert pattern["frequency_ghz"] == nearest


def test_freq_is_frequencies(saved):
    short, long = (saved("ffd-freq-keyword", f"inspect {name}.ffd")[0] for name in "ab")
    assert short == long
    assert short["frequency_ghz"] == 2


@pytest.mark.parametrize(
    ("name", "xz_db", "yz_db", "note"),
    [
        ("amp_norm", -20, None, "The level is the column 'Amplitude(dB)'"),
        ("two_cuts", -25, -15, "Two cuts, with angles as in MSI"),
        ("no_header", -20, None, "column 1 is read as the angle"),
    ],
)
def test_ordinary_tables(name, xz_db, yz_db, note):
    pattern = inspect(INPUTS / "refused-tables" / f"{name}.csv")
    xz, yz = 20 * np.log10(abs(pattern.lookup(90, [0, 90])[0]))
    assert (pattern.peak_deg[0], xz) == pytest.approx((0, xz_db))
    assert yz_db is None or yz == pytest.approx(yz_db)
    assert note in " ".join(pattern.notes)


def test_sources_in_watts(saved):
    result, _ = saved("refused-tables", "analyze s.toml --weights watts.csv")
    assert [element["amplitude"] for element in result["beams"][0]["elements"]] == [1, 2]


def test_an_element_list_without_its_files(saved):
    result, text = saved("refused-tables", "analyze p.toml")
    metres = [element["x"] * 0.299792458 / 0.3 for element in result["beams"][0]["elements"]]
    assert metres == pytest.approx([0, 0.5])
    assert "e_1.ffd and others, which are not beside it" in text


def test_nec_output(saved):
    pattern, _ = saved("misleading-messages", "inspect d.out")
    assert (pattern["format"], pattern["peak_dbi"]) == ("nec", pytest.approx(2.1, abs=0.05))


@pytest.mark.parametrize(
    ("folder", "command", "words"),
    [
        ("theta-is-elevation", "inspect el.csv", ["30.0 dB", "may be elevation", "element.angles"]),
        ("misleading-messages", "analyze m.toml", ["is XML", "give a table as CSV"]),
        ("misleading-messages", "analyze t.toml", ["row 'b' (line 3) and row 'd' (line 5)"]),
    ],
)
def test_refusals_name_their_cause(run, here, folder, command, words):
    shutil.copytree(INPUTS / folder, here, dirs_exist_ok=True)
    status, text = run(command)
    assert (status, [word for word in words if word not in text]) == (2, [])
