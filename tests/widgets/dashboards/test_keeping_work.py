"""Undo, the address and opened results: no work is lost, and no answer is stale."""

import json
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from driving import download, named, notes, upload
from saved_files import cosine_element
from swarmbeam import InputError, analyze, load_study, solve
from swarmbeam_widgets import DipoleArray, Race, SectorDesigner, Workbench
from swarmbeam_widgets.lessons.capstone import Capstone
from swarmbeam_widgets.ui import address

STEPPED = {"phase_bits": 5, "failed": [1]}


def play(app):
    named(app, "Speed").label = "flat out"
    named(app, "Play").click()
    return app.result


def status(app):
    return app._view.frame["status"]


def undo(app):
    named(app, "Undo").click()


def reopened(app, page, stored=()):
    for content in stored:
        page._memory.receive({"stored": str(id(content))}, [content])
    page._memory.open_address(app._memory.fragment)
    return page


def storage_of(app):
    """What the browser would be asked to store from now on."""
    stored = []
    app._memory.send = lambda message, buffers=(): stored.extend(buffers)
    return stored


@pytest.fixture
def bench():
    return Workbench("broadside-15")


def test_every_kind_of_change_is_undone_and_redone(bench):
    changes = [
        lambda: play(bench),
        lambda: named(bench, "Pin").click(),
        lambda: setattr(named(bench, "Spacing (λ)"), "value", 0.6),
        lambda: bench._view.on_click("array", 0.6, 0.5),
        lambda: setattr(named(bench, "Steer by (°)"), "value", 20),
        lambda: named(bench, "Apply").click(),
        lambda: setattr(named(bench, "Upper"), "value", "nonsense"),
        lambda: setattr(named(bench, "Elements"), "value", 0),
        lambda: setattr(named(bench, "Case"), "value", "steered-null-30"),
        lambda: named(bench, "Step").click(),
        lambda: named(bench, "Reset").click(),
        lambda: named(bench, "Clear pins").click(),
    ]

    def seen():
        boxes = [named(bench, name).value for name in ("Upper", "Elements", "Steer by (°)", "Case")]
        return bench.study, bench.result.weights.round(9).tolist(), list(bench._pins), boxes

    states = [seen()]
    for change in changes:
        change()
        assert seen() != states[-1]
        states.append(seen())
    for state in reversed(states[:-1]):
        undo(bench)
        assert seen() == state
    assert named(bench, "Undo").disabled
    for state in states[1:]:
        named(bench, "Redo").click()
        assert seen() == state
    assert named(bench, "Redo").disabled


def test_a_drag_is_one_step_even_while_the_design_follows(bench):
    named(bench, "Follow").value = True
    before = bench.result
    bench._view.receive({"holding": True})
    for level in (-26, -28, -30):
        upper = [[[0, level], [75, level]], [[105, level], [180, level]]]
        bench._view.receive({"edit": ["pattern", {"upper": upper, "lower": []}]})
    bench._view.receive({"holding": False})
    assert bench.result.pattern(np.arange(76)).max() < -29.9
    undo(bench)
    assert bench.result == before


def test_the_weights_outlast_edits_of_the_array_and_are_judged_afresh(bench):
    weights = play(bench).weights
    named(bench, "Spacing (λ)").value = 1.0
    assert bench.result.weights == pytest.approx(weights)
    assert bench.result.facts() == analyze(bench.study, weights).facts()
    assert status(bench).startswith("Verdict: not met")
    named(bench, "Elements").value = 24
    assert "does not fit this array" in status(bench)
    assert download(bench, "Study")[0] == "array-of-24.toml"
    assert (bench.study.title, bench.study.source, named(bench, "Case").value) == (
        "",
        "",
        "your study",
    )
    named(bench, "Elements").value, named(bench, "Spacing (λ)").value = 15, 0.5
    assert bench.result.weights == pytest.approx(weights)
    assert bench.study == load_study("broadside-15")


def test_a_title_of_ones_own_stays(bench):
    named(bench, "Title").value = "Roof array"
    named(bench, "Elements").value = 9
    assert download(bench, "Result")[0] == "roof-array.json"


def test_a_clicked_element_fails_and_is_mended(bench):
    weights = play(bench).weights
    bench._view.on_click("array", -3.1, 0.5)
    assert bench.study.hardware.failed == [2]
    assert bench.result.weights == pytest.approx(weights * (np.arange(15) != 1))
    bench._view.on_click("array", -2.9, 0.5)
    assert bench.result.weights == pytest.approx(weights)
    assert bench.study == load_study("broadside-15")

    designer = SectorDesigner("planar-8x8")
    designer._view.on_click("phase", 99, 99)  # the top right: the first row's last element
    assert designer.study.hardware.failed == [8]


def test_the_table_and_the_plots_tell_one_truth(bench):
    seen = []
    bench._view.observe(
        lambda _: seen.append((status(bench), bench._figures._dom_classes)), "frame"
    )
    named(bench, "Method").value = "pso"
    for _ in range(3):
        named(bench, "Step").click()
    result = bench.result
    assert {"sb-waiting" in classes for said, classes in seen if "Iteration" in said} == {True}
    assert "sb-waiting" not in bench._figures._dom_classes
    assert result.facts()["Directivity"] in bench._figures.table.value
    drawn = np.frombuffer(bench._view.frame["plots"]["amplitude"]["marks"][0]["y"], "<f4")
    assert drawn[1::3] == pytest.approx(abs(result.weights) / abs(result.weights).max(), abs=1e-6)


@pytest.mark.parametrize(
    ("page", "study"),
    [
        (Workbench, load_study("dual-beam-20").replace(search={"evaluations": 600})),
        (Workbench, load_study("broadside-15").replace(hardware=STEPPED, search={"goal": "met"})),
        (SectorDesigner, load_study("wimax-16x16").replace(search={"goal": "met"})),
        (DipoleArray, load_study("dipoles-10-at-100").replace(search={"evaluations": 300})),
    ],
)
def test_an_address_and_a_result_file_bring_back_the_design(page, study):
    app = page(study)
    found = play(app)
    by_link, by_file = reopened(app, page()), page()
    upload(by_file, "Open…", *download(app, "Result"))
    assert app._memory.lacks == ""
    for other in (by_link, by_file):
        assert other.study == app.study
        assert other.result.facts() == found.facts()
        assert other.result.headline() == found.headline()
        assert status(other).startswith(f"Verdict: {found.headline()}")


def test_a_files_verdict_is_not_taken_on_trust(bench):
    saved = json.loads(solve("broadside-15").to_json())
    for element in saved["beams"][0]["elements"]:
        element["amplitude"] = 1.0
    upload(bench, "Open…", "r.json", json.dumps(saved))
    assert not bench.result.met
    assert "Ceiling" not in bench.result.facts()
    del saved["beams"][0]["elements"][0]
    upload(bench, "Open…", "r.json", json.dumps(saved))
    assert "r.json is damaged" in notes(bench)
    upload(bench, "Open…", "r.json", json.dumps(saved)[:500])
    assert "r.json is not valid JSON" in notes(bench)
    upload(bench, "Open…", "r.json", analyze("planar-8x8").to_json())
    assert "takes a linear array" in notes(bench)


def test_what_is_too_large_for_a_link_stays_in_the_browser(bench):
    stored, noise = storage_of(bench), np.random.default_rng(0).bytes(9000).hex()
    upload(bench, "Element…", "mine.csv", f"# {noise}\n{cosine_element(2)}")
    found = play(bench)
    named(bench, "Pin").click()
    assert bench._memory.lacks == "the element's pattern"
    assert len(bench._memory.fragment) <= address.LONGEST

    here = reopened(bench, Workbench(), stored)
    assert (here.study, here.result.facts()) == (bench.study, found.facts())
    assert [pin.facts() for pin in here._pins.values()] == [found.facts()]
    elsewhere = reopened(bench, Workbench())
    assert "lacks the element's pattern" in notes(elsewhere)
    assert elsewhere.result.weights == pytest.approx(found.weights)
    assert elsewhere.result.facts() == analyze(elsewhere.study, found.weights).facts()


def test_the_capstone_and_the_race_keep_their_settings():
    capstone = Capstone()
    named(capstone, "Your number").value = "4711"
    named(capstone, "Spacing (λ)").value = 0.61
    other = reopened(capstone, Capstone())
    assert (other.study, download(other, "Result")[0]) == (capstone.study, "capstone-4711.json")
    undo(capstone), undo(capstone)
    assert "Brief 1:" in notes(capstone)

    race = Race()
    named(race, "Case").value, named(race, "Seed").value = "thinning-40", 7
    named(race, "Method B").value = "boolean"
    other = reopened(race, Race())
    assert (other.study, other._scene.methods) == (race.study, race._scene.methods)
    for _ in range(3):
        undo(race)
    assert (race.study, race._scene.methods) == (Race().study, ["pso", "tournament"])


def test_a_race_says_where_its_loser_misses():
    race = Race("steered-null-30", ("auto", "ga"))
    named(race, "Evaluations").value = 3000
    winner, loser = play(race), solve(race.study, method="ga")
    assert (winner.method, winner.met) == ("auto", True)
    assert f"not met after {loser.evaluations:,} evaluations: {loser.beams[0].misses[0]}" in status(
        race
    )


STUDY = {"tables": {"array": {"elements": 4}}}


def fragment(**parts):
    return address.encode(
        "workbench", {k: json.dumps(v).encode() for k, v in parts.items()}
    ).fragment


@pytest.mark.parametrize(
    ("damaged", "why"),
    [
        (fragment(study=STUDY)[:-5], "cut short"),
        ("workbench&study=%%é", "cut short"),
        ("workbench&study=" + "A" * 50_000, "longer than"),
        ("workbench&study=~0123", "too large for a link"),
        (fragment(study=[1]), "not one that swarmbeam"),
        (fragment(study={"tables": {"array": {"elements": 10**9}}}), "array.elements"),
        (fragment(study={"tables": {"array": {"path": "x.csv"}}}), "cannot follow a path"),
        (
            fragment(study=STUDY, design={"design": {"path": "x"}, "search": {"method": ""}}),
            "a path",
        ),
        (fragment(study={"tables": {"dipoles": {"count": 3}}}), "takes a linear array"),
    ],
    ids=range(9),
)
def test_a_damaged_address_is_explained_and_changes_nothing(bench, damaged, why):
    bench._memory.open_address(damaged)
    assert "could not be opened" in notes(bench)
    assert why in notes(bench)
    assert bench.study == load_study("broadside-15")


def test_an_address_unpacks_to_a_bounded_size(monkeypatch):
    monkeypatch.setattr(address, "MOST_BYTES", 2**20)
    with pytest.raises(InputError, match="more than 1 MB"):
        address.decode("page&study=~key", {"key": zlib.compress(bytes(2**21))})


KEYS = st.sampled_from(
    ["design", "search", "method", "name", "study", "file", "Beam", "Steer by (°)"]
)
JSON = st.recursive(
    st.none() | st.integers() | st.floats() | st.text(max_size=3) | st.just(STUDY),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(KEYS, inner, max_size=4),
    max_leaves=8,
)


def test_no_address_ends_in_a_traceback(bench):
    @settings(max_examples=30)
    @given(st.sampled_from(["study", "design", "pins", "controls", "history"]), JSON)
    def check(name, part):
        bench._memory.open_address(fragment(**{"study": STUDY} | {name: part}))
        assert "unexpectedly" not in notes(bench) + status(bench)

    check()


def test_a_link_that_was_sent_long_ago_still_opens(bench):
    """The file is never to be rewritten."""
    bench._memory.open_address((Path(__file__).parent / "link.txt").read_text().strip())
    assert (bench.study.array.elements, named(bench, "Steer by (°)").value) == (4, 10)
    assert (bench.result.met, bench.result.method) == (True, "auto")
    assert bench.result.goal.value_db == pytest.approx(-0.1687, abs=1e-3)
