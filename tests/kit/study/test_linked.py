"""Studies that name files, and the files that results become."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import swarmbeam
from saved_files import cosine_element
from swarmbeam import InputError, Study, analyze, export, load_result, load_study, solve
from swarmbeam.cli import app
from swarmbeam.study.loading import parse_study

MASK = """Angle (°);Upper (dB);Lower (dB)
-90;−20;
-12;-20;
-12;0;
0;0;-0,5
12;0;
12;-20;
90;-20;
"""


@pytest.fixture
def job(here):
    folder = here / "my job"
    (folder / "data").mkdir(parents=True)
    (folder / "data/element.csv").write_text(cosine_element(2))
    (folder / "mask.csv").write_text(MASK, "utf-16")
    (folder / "places.csv").write_text("x (mm)\n" + "\n".join(str(15 * n) for n in range(16)))
    (folder / "study.toml").write_text(
        'Frequency_GHz = 10\n[array]\npath = "places.csv"\n[mask]\npath = "mask.csv"\n'
        '[element]\nkind = "File"\npath = "data\\element.csv"\n'
    )
    return folder


def test_a_study_of_files_equals_the_one_that_is_typed(job):
    study = load_study(job / "study.toml")
    assert study.array.positions == pytest.approx(np.arange(16) * 15 / 29.9792458)
    assert (len(study.mask.upper), study.mask.lower) == (7, [[0, -0.5]])
    result = solve(study)
    typed = analyze(
        study.replace(element=None).replace(element={"kind": "cosine", "exponent": 2}),
        result.weights,
    )
    angles = np.arange(-70, 71)
    assert result.met
    assert result.pattern(angles) == pytest.approx(typed.pattern(angles), abs=0.1)
    assert result.beams[0].metrics.directivity_dbi == pytest.approx(
        typed.beams[0].metrics.directivity_dbi, abs=0.05
    )


def test_a_file_element_serves_a_panel(job):
    panel = Study(array={"elements": [4, 6]}, design={"steer_deg": [30, 20]})
    read = analyze(panel.replace(element={"path": job / "data/element.csv"})).beams[0].metrics
    typed = analyze(panel.replace(element={"kind": "cosine", "exponent": 2})).beams[0].metrics
    assert read.model_dump() == pytest.approx(typed.model_dump(), abs=0.15)


def test_a_folder_can_move_and_a_result_opens_without_its_element(job, here):
    result = solve(job / "study.toml")
    result.save(job / "r.json")
    result.study.save(job / "again.toml")
    assert (
        json.loads((job / "r.json").read_text())["study"]["element"]["path"] == "data/element.csv"
    )
    moved = Path(shutil.move(job, here / "elsewhere"))
    assert load_result(moved / "r.json").pattern([20]) == pytest.approx(
        analyze(moved / "again.toml", result.weights).pattern([20])
    )
    shutil.rmtree(moved / "data")
    export(moved / "r.json", "w.csv")
    with pytest.raises(InputError, match=r"cannot read .*element\.csv"):
        export(moved / "r.json", "r.msi")
    with pytest.raises(InputError, match=r"study\.toml: cannot read .*element\.csv"):
        load_study(moved / "study.toml")


def test_weights_and_planar_positions_from_files(here):
    Path("p.csv").write_text("x,y\n0,0\n0.5,0.2\n0.1,0.7\n")
    Path("w.csv").write_text("real,imag\n1,0\n0,2\n-1,0\n")
    result = analyze(Study(array={"path": "p.csv"}, design={"path": "w.csv"}))
    assert result.weights == pytest.approx([1, 2j, -1])
    assert [element.y for element in result.beams[0].elements] == [0, 0.2, 0.7]
    Path("z.csv").write_text("x,y,z\n0,0,0\n1,0,1\n")
    assert Study(array={"path": "z.csv"}).array.positions == [[0, 0, 0], [1, 0, 1]]
    with pytest.raises(InputError, match="path or elements"):
        Study(array={"path": "p.csv", "elements": 3})


@pytest.mark.parametrize("table", ["mask", "design", "element"])
def test_an_uploaded_study_opens_no_file(job, table):
    text = f"[array]\nelements = 4\n[{table}]\npath = '{job / 'mask.csv'}'"
    with pytest.raises(InputError, match="upload"):
        parse_study(text.encode(), "sent.toml")


@pytest.mark.parametrize("case", ["steered-null-30", "dual-beam-20", "planar-8x8"])
def test_exported_weights_read_back(here, case):
    result = solve(case)
    export(result, "w.csv")
    for before, after in zip(result.beams, analyze(case, "w.csv").beams, strict=True):
        assert after.weights == pytest.approx(before.weights, abs=1e-12)


def test_an_exported_msi_reads_back(here):
    result = solve(
        load_study("wimax-16x16").replace(
            frequency_ghz=3.5, title="=1+1\n<b>", element={"polarisation": "total"}
        )
    )
    export(result, "sector.msi")
    read = swarmbeam.inspect("sector.msi")
    assert read.peak_dbi == pytest.approx(result.beams[0].metrics.directivity_dbi, abs=0.01)
    assert read.frequency_ghz == 3.5
    assert not Path("sector.msi").read_text().startswith("NAME =")
    elevation = np.arange(-60, 61)
    fields = read.lookup(np.abs(elevation), 180 * (elevation < 0))
    level = 10 * np.log10(np.sum(np.abs(fields) ** 2, axis=0))
    assert level.clip(-40) == pytest.approx(result.pattern(elevation, 0).clip(-40), abs=0.05)


def test_inspect(job):
    done = CliRunner().invoke(app, ["inspect", str(job / "data/element.csv"), "--out", "p.json"])
    summary = json.loads(Path("p.json").read_text())
    assert done.exit_code == 0
    assert "10.00 dBi" in done.output
    assert (summary["peak_dbi"], summary["grid"]["theta_deg"]["count"]) == (10, 91)


@pytest.mark.parametrize(
    "array",
    [{"elements": 7}, {"elements": [4, 3]}, {"positions": [[1, 0], [0, 2], [0, 1], [2, 1]]}],
)
def test_rows_that_were_sorted_in_a_spreadsheet_find_their_elements(here, array):
    study, rng = Study(array=array), np.random.default_rng(0)
    result = analyze(study, rng.normal(size=(study.radiators().count, 2)) @ [1, 1j])
    header, *rows = result.to_csv().splitlines()
    Path("w.csv").write_text("\n".join([header, *rng.permutation(rows)]))
    assert analyze(study, "w.csv").weights == pytest.approx(result.weights)
    assert analyze(study.replace(design={"path": "w.csv"})).weights == pytest.approx(result.weights)


def test_weights_that_could_be_misread(here):
    Path("w.csv").write_text("element,amplitude,phase\n3,3,0\n1,1,0\n2,2,0")
    assert analyze(Study(array={"elements": 3}), "w.csv").weights == pytest.approx([1, 2, 3])
    Path("w.csv").write_text("element,amplitude,phase\nleft,-10,0\nmiddle,0,0\nright,-10,0")
    with pytest.raises(InputError, match="dB"):
        analyze(Study(array={"elements": 3}), "w.csv")
    with pytest.raises(InputError, match="transpose"):
        analyze(Study(array={"elements": [4, 3]}), np.ones((3, 4)))


@pytest.mark.parametrize("column", ["x", "element"])
@pytest.mark.parametrize("cell", ["", "n/a", "#REF!"])
def test_one_damaged_place_is_refused_because_the_order_rests_on_it(here, column, cell):
    Path("w.csv").write_text(f"{column},amplitude,phase\n3,3,0\n{cell},1,0\n2,2,0")
    with pytest.raises(InputError, match=f"line 3: {column}"):
        analyze(Study(array={"elements": 3}), "w.csv")


def test_labels_do_not_hide_the_places(here):
    rows = ["wide,E2,0.5,2,0", "narrow,1-2,0.5,4,0", "wide,E1,0,1,0", "narrow,1-1,0,3,0"]
    Path("w.csv").write_text("\n".join(["beam,element,x,amplitude,phase", *rows]))
    study = Study(array={"elements": 2}, beam=[{"name": name, "mask": {}} for name in "ab"])
    assert [beam.weights.tolist() for beam in analyze(study, "w.csv").beams] == [[1, 2], [3, 4]]


def test_another_frequency_on_the_command_line_keeps_the_millimetres(job):
    CliRunner().invoke(
        app, ["analyze", str(job / "study.toml"), "--set", "frequency_ghz=20", "--out", "r.json"]
    )
    assert load_result("r.json").study.array.positions[1] == pytest.approx(1, abs=0.001)


def test_a_checkpoint_is_refused_once_the_elements_file_has_changed(job):
    searches = {
        "run": lambda path: solve(job / "study.toml", evaluations=60, checkpoint=path),
        "runs": lambda path: swarmbeam.compare(
            job / "study.toml", "pso", 1, evaluations=60, workers=1, checkpoint=path
        ),
    }
    for path, search in searches.items():
        search(path)
        search(path)
    (job / "data/element.csv").write_text(cosine_element(10))
    for path, search in searches.items():
        with pytest.raises(InputError, match="pattern file differs"):
            search(path)
