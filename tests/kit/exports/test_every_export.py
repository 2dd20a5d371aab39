"""Every kind of result against every format: a file, or a refusal that says why."""

import re
from pathlib import Path

import numpy as np
import pytest

from swarmbeam import InputError, Study, analyze, cases, export, inspect, load_result
from swarmbeam.exports.formats import suffixes
from swarmbeam.study.study import KINDS

SAVED = Path(__file__).parents[2] / "formats" / "1"
ARRAY = {".csv", ".html", ".msi"}
WRITTEN = {
    "beams": ARRAY,
    "dipoles": {".html", ".nec"},
    "e-patch": {".ffd", ".html", ".s1p"},
    "front": ARRAY,
    "function": {".html"},
    "ground-plane": {".html"},
    "hardware": ARRAY,
    "planar": ARRAY,
    "thinning": ARRAY,
    "tradeoff": ARRAY,
    "yagi-2m": {".csv", ".html", ".nec", ".s1p"},
}


def result_of(name):
    if name in cases():  # of a kind that no release has saved yet
        return analyze(name)
    return load_result(SAVED / f"result-{name}.json")


def test_no_kind_of_study_is_left_out():
    assert {result_of(name).study.kind for name in WRITTEN} == {*KINDS, "planar"}


@pytest.mark.parametrize("suffix", suffixes())
@pytest.mark.parametrize("name", WRITTEN)
def test_every_result_against_every_format(name, suffix, here):
    result, path = result_of(name), here / f"out{suffix}"
    result = result.model_copy(update={"study": result.study.replace(title="Réseau 8 × 8 天线")})
    if suffix not in WRITTEN[name]:
        with pytest.raises(InputError, match="result"):
            export(result, path)
        assert not path.exists()
        return
    export(result, path)
    if suffix == ".csv":
        rows = sum(len(beam.elements) for beam in result.beams) or result.study.yagi.count
        assert len(path.read_text().splitlines()) == 1 + rows
    elif suffix == ".html":
        assert "Réseau 8 × 8 天线" in path.read_text("utf-8")
    elif suffix == ".ffd":  # the format has no place for a title
        assert path.read_text().startswith("0 180 37\n0 360 73\nFrequencies 2\n")
    else:
        assert "Reseau 8 x 8" in path.read_bytes().decode("ascii")
    if suffix == ".msi":
        gain = result.beams[0].metrics.directivity_dbi
        assert inspect(path).peak_dbi == pytest.approx(gain, abs=0.05)


@pytest.mark.parametrize("array", [{"elements": 128}, {"elements": [128, 2]}])
def test_msi_losses_count_from_the_gain_when_the_peak_falls_between_degrees(array, here):
    design = {"steer_deg": 2.5}
    line = array["elements"] == 128
    export(analyze(Study(array=array, design=design if line else {"x": design})), "a.msi")
    vertical = Path("a.msi").read_text().partition("VERTICAL 360\n")[2]
    losses = np.array(re.findall(r"\d+ (\S+)", vertical), float)[:4]
    half_step = np.pi / 2 * (np.sin(np.radians(np.arange(4))) - np.sin(np.radians(2.5)))
    field = np.sin(128 * half_step) / (128 * np.sin(half_step))
    assert losses == pytest.approx(-20 * np.log10(abs(field)), abs=0.01)


def test_weights_that_do_not_fit_their_study_are_refused(here):
    result = analyze(Study(array={"elements": 4}))
    edited = result.model_copy(update={"study": Study(array={"elements": [5, 2]})})
    for suffix in (".msi", ".html"):
        with pytest.raises(InputError, match="do not fit"):
            export(edited, f"a{suffix}")
