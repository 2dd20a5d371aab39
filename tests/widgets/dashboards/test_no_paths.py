"""Nothing that a browser sends is ever used as a path."""

import builtins

import pytest

from driving import download, named, notes, upload
from saved_files import cosine_element
from swarmbeam import InputError, Study, load_study
from swarmbeam.files import disk
from swarmbeam_widgets import Race, SectorDesigner, Workbench


@pytest.fixture
def secret(tmp_path, monkeypatch):
    """A file on the server, which must never be opened."""
    path, real_open, opened = tmp_path / "secret.csv", builtins.open, []
    path.write_text("theta,phi,gain\n0,0,hunter2\n")

    def spy(file, *more, **options):
        opened.append(str(file))
        return real_open(file, *more, **options)

    monkeypatch.setattr(builtins, "open", spy)
    yield path
    assert [file for file in opened if "secret" in file] == []


@pytest.mark.parametrize("page", [Workbench, SectorDesigner])
@pytest.mark.parametrize("accepted", [False, True])
def test_an_uploads_name_opens_no_file(page, accepted, secret):
    app = page()
    # The first is a sound file that the study refuses: it sends nothing forwards.
    backwards = "\n".join(
        ["theta,phi,gain (dB)"]
        + [
            f"{t},{p},{0 if t > 120 else -300}"
            for t in range(0, 181, 10)
            for p in range(0, 360, 30)
        ]
    )
    upload(app, "Element…", str(secret), cosine_element(1) if accepted else backwards)
    text = download(app, "Study")[1].partition("[element]")[0] + f"[element]\npath = '{secret}'"
    upload(app, "Open…", "sent.toml", text)
    named(app, "Study").value = text
    assert "hunter2" not in notes(app)
    assert ("upload secret.csv" in notes(app)) != accepted


@pytest.mark.parametrize("page", [Workbench, Race])
@pytest.mark.parametrize(
    "table",
    ["[array]", "[mask]", "[mask.elevation]", "[design]", "[element]", "[[beam]]\n[beam.mask]"],
)
def test_no_table_of_a_sent_study_can_name_a_file(page, table, secret):
    app = page()
    upload(app, "Open…", "sent.toml", f"{table}\nPath = '{secret}'")
    assert "upload" in notes(app)


def test_one_page_does_not_see_anothers_upload():
    first, second = Workbench("broadside-15"), Workbench("broadside-15")
    upload(first, "Element…", "mine.csv", cosine_element(1))
    text = download(first, "Study")[1]
    upload(second, "Open…", "s.toml", text)
    assert "upload mine.csv" in notes(second)
    upload(first, "Open…", "s.toml", text.replace("elements = 15", "elements = 9"))
    assert first._draft.study.line().count == 9


def test_another_file_of_the_same_name_is_another_element():
    bench, gains = Workbench("broadside-15"), []
    for exponent in (1, 4):
        upload(bench, "Element…", "mine.csv", cosine_element(exponent))
        gains.append(bench.result.beams[0].metrics.directivity_dbi)
    assert gains[1] > gains[0] + 1


def test_the_pattern_that_a_notebook_chose_survives_an_edit_of_the_study(here):
    (here / "own.csv").write_text(cosine_element(1))
    bench = Workbench(Study(array={"elements": 8}, element={"path": "own.csv"}))
    named(bench, "Study").value = named(bench, "Study").value.replace("= 8", "= 6")
    assert (bench._draft.study.line().count, bench._draft.study.element.kind) == (6, "file")


def test_a_served_kernel_reads_only_what_is_built_in(secret, monkeypatch):
    from swarmbeam_widgets import recorded
    from swarmbeam_widgets.serving.hosting import confinement

    for name, value in confinement().items():
        monkeypatch.setenv(name, value)
    assert load_study("broadside-15").array
    assert disk.read_bytes(recorded.FOLDER / "sector.json")
    for path in (secret, recorded.FOLDER.joinpath(*[".."] * 20, *secret.parts[1:])):
        with pytest.raises(InputError, match="a served page"):
            Study(array={"elements": 2}, design={"path": path})
