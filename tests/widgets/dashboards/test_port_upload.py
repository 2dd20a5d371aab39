"""The files of coupled ports on a page: picked together or zipped, undone, and in the address."""

import numpy as np
import pytest

import port_files as make
from driving import download, named, notes, parts, upload
from swarmbeam import Study
from swarmbeam_widgets import SectorDesigner, Workbench
from swarmbeam_widgets.ui import transfer

LINE = make.line(11)
PATTERNS = make.port_texts(LINE, step=15)
NETWORK = {"line.s11p": make.touchstone({2.4: make.coupling(LINE)})}
PANEL = np.array([[x, y, 0] for y in (0, 0.6) for x in (0, 0.5)])


def pick(app, files):
    button = next(part for part in parts(app, transfer.Uploads) if part.label == "Ports…")
    for index, (name, content) in enumerate(files.items()):
        data = content if isinstance(content, bytes) else content.encode()
        button.receive(
            {"name": name, "size": len(data), "index": index, "count": len(files)}, [data]
        )


def bench_of(count=11):
    return Workbench(Study(array={"elements": count}))


def test_files_in_any_order_are_read_undone_and_kept_in_the_address():
    bench, stored = bench_of(), []
    bench._memory.send = lambda message, buffers=(): stored.extend(buffers)
    pick(bench, dict(sorted((PATTERNS | NETWORK | {"model.png": ""}).items())))
    study = bench.study
    assert [str(path) for path in study.element.paths] == list(PATTERNS)
    for words in (
        "11 ports, in the order of",
        "one point",
        "11 ports at 2.4 GHz",
        "used: model.png",
    ):
        assert words in notes(bench)
    named(bench, "Most active SWR").value = 3
    assert bench.study.ports.max_active_swr == 3

    stranger, owner = bench_of(3), bench_of(3)
    stranger._memory.open_address(bench._memory.fragment)
    assert "lacks the ports' patterns" in notes(stranger)
    assert stranger.study.element.kind == "isotropic"
    for at, content in enumerate(stored):
        owner._memory.receive({"stored": str(at)}, [content])
    owner._memory.open_address(bench._memory.fragment)
    assert owner.study == bench.study

    named(bench, "No Touchstone").click()
    named(bench, "Element").value = "isotropic"
    assert bench.study.files() == []
    for _ in range(3):
        named(bench, "Undo").click()
    assert bench.study == study


def test_a_zip_with_an_element_list():
    patterns = make.port_texts(PANEL, "element", step=15)
    names = ["port_2", "port_1", "port_3", "port_4"]
    files = patterns | {"eep.txt": make.element_list(names, PANEL[[1, 0, 2, 3]], 2.4)}
    archive = {"hfss.zip": make.zipped({f"export/{name}": text for name, text in files.items()})}
    designer, bench = SectorDesigner(Study(array={"elements": [2, 3]})), bench_of()
    pick(designer, archive)
    assert [str(path)[:-4] for path in designer.study.element.paths] == names
    assert designer.study.array.positions == pytest.approx(PANEL[[1, 0, 2, 3], :2])
    assert "positions of eep.txt" in notes(designer)
    pick(bench, archive)
    assert "for the sector designer" in notes(bench)
    pick(designer, {"eep.txt": files["eep.txt"]})
    assert "eep.txt names port_2.ffd" in notes(designer)


def test_the_page_asks_where_the_origin_is_unclear():
    bench = bench_of()
    pick(bench, dict(zip(PATTERNS, reversed(PATTERNS.values()), strict=True)))
    assert "Where do the phases" in notes(bench)
    assert bench.study.element.kind == "isotropic"
    named(bench, "Each element").click()
    assert bench.study.element.phase_origin == "element"
    assert "as you chose" in notes(bench)


def test_files_that_do_not_fit_wait_for_their_study():
    first, second = bench_of(), bench_of(4)
    pick(first, PATTERNS | NETWORK)
    upload(second, "Open…", "s.toml", download(first, "Study")[1])
    assert "upload port_1.ffd with the ports first" in notes(second)
    pick(second, PATTERNS | NETWORK)
    assert "11 files (port_1.ffd to port_11.ffd) for 4 elements" in notes(second)
    upload(second, "Open…", "s.toml", download(first, "Study")[1])
    assert second.study == first.study


def test_uploads_that_are_refused(monkeypatch):
    bench = bench_of()
    for files, words in [
        ({"a.zip": b"PK"}, "a.zip is damaged"),
        ({"photo.png": ""}, "found no pattern"),
        (NETWORK | {"other.s2p": ""}, "keep one"),
        ({"a.s1p": "# GHz S RI\n1 0 0\n"}, "the array has 11 elements"),
    ]:
        pick(bench, files)
        assert words in notes(bench)
    monkeypatch.setattr(transfer, "MOST_BYTES", sum(map(len, PATTERNS.values())) // 2)
    pick(bench, PATTERNS)
    assert "larger than the limit" in notes(bench)
    assert bench.study.files() == []
