import numpy as np
import pytest

from driving import CONTROLS, named, other_values, parts
from swarmbeam import InputError, analyze, load_study, solve
from swarmbeam_widgets import DipoleArray
from swarmbeam_widgets.ui.page import Note

CASE = "dipoles-10-at-90"


def notes(app):
    return " ".join(note.text for note in parts(app, Note))


def drag(app, dipole, by):
    centres = list(app._rail.wires["centres"])
    centres[dipole] += by
    app._rail.moved(centres)
    return centres


@pytest.fixture
def app():
    app = DipoleArray(CASE)
    named(app, "Speed").label = "flat out"
    return app


def test_play_gives_what_a_script_gives(app):
    named(app, "Evaluations").value = 600
    named(app, "Play").click()
    expected = solve(CASE, evaluations=600)
    assert app._view.frame["status"].startswith("Verdict: met")
    assert app._scene.result().design == expected.design
    assert np.diff(app._rail.wires["centres"]) == pytest.approx(expected.design["spacings"])
    assert named(app, "Length (λ)").value == round(expected.design["length"], 4)


def test_every_control_has_help_and_reaches_the_study_even_mid_run(app):
    named(app, "Dipoles").value = 4
    controls = parts(app, CONTROLS)
    assert [control.description for control in controls if not control.tooltip] == []
    untried = [each for each in controls if each.description not in ("Case", "Speed")]
    for method in ("tournament", "breeding", "boolean-avm"):  # between them they show every control
        for control in list(untried):
            named(app, "Method").value = method
            if control.layout.display == "none":
                continue
            untried.remove(control)
            named(app, "Step").click()
            before = app._draft.study
            control.value = other_values(control)[-1]
            assert app._draft.checked() != before, control.description
            assert app._scene.run.study == app._draft.study
    named(app, "Step").click()
    assert app._view.frame["status"].startswith("Iteration")
    assert untried == []


@pytest.mark.parametrize("dipole", [0, 4, 9])
def test_a_drag_moves_one_dipole_and_every_picture_follows(app, dipole):
    before = app._view.frame["plots"], app._rail.wires["plot"]
    centres = drag(app, dipole, 0.05)
    assert app._rail.wires["centres"] == pytest.approx(centres)
    assert app._draft.study.design.spacings == pytest.approx(np.diff(centres))
    assert app._rail.wires["plot"] != before[1]
    plots, metrics = app._view.frame["plots"], analyze(app._draft.study).metrics
    assert plots["swr"] != before[0]["swr"]
    assert plots["swr"]["title"] == f"Worst SWR {max(metrics['swr']):.2f}"
    assert f"side lobes −{-metrics['sidelobe_db']:.2f} dB" in plots["pattern"]["title"]


def test_a_dragged_dipole_stays_in_step_with_a_steered_beam(app):
    named(app, "Case").value = "dipoles-10-at-110"
    before = app._draft.study.design.phases_deg
    drag(app, 9, 0.25)
    turned = np.subtract(app._draft.study.design.phases_deg, before)
    assert turned == pytest.approx([0] * 9 + [-90 * np.cos(np.radians(110))], abs=0.01)


def test_the_swarm_takes_over_from_a_dragged_layout(app):
    centres = drag(app, 9, -0.2)
    assert named(app, "Start from my layout").value
    named(app, "Step").click()
    assert np.diff(app._rail.wires["centres"]) == pytest.approx(np.diff(centres), abs=0.1)


def test_a_drag_from_a_replaced_picture_is_dropped(app):
    app._rail.moved([0, 1, 2])
    assert app._draft.study == load_study(CASE)


def test_the_length_box_stretches_the_design_on_show(app):
    named(app, "Step").click()
    centres = app._rail.wires["centres"]
    named(app, "Length (λ)").value = 0.41
    assert app._rail.wires["length"] == app._draft.study.design.length == 0.41
    assert app._rail.wires["centres"] == centres


@pytest.mark.parametrize(
    ("label", "value", "message"),
    [
        ("Length (λ)", 0.6, "dipoles 4 and 5 touch or overlap"),
        ("Radius (λ)", 0.1, "thin-wire range"),
        ("SWR limit", 0.5, "dipoles.max_swr"),
        ("Direction (°)", 400, "dipoles.direction_deg"),
        ("Dipoles", 10**7, "128"),
    ],
)
def test_bad_input_is_explained_and_kept(app, label, value, message):
    control = named(app, label)
    good, control.value = control.value, value
    assert message in notes(app)
    assert control.value == value
    assert named(app, "Play").disabled
    control.value = good
    assert not named(app, "Play").disabled


def test_every_case_is_drawn_beside_the_pins(app):
    for case in named(app, "Case").options:
        named(app, "Case").value = case
        named(app, "Pin").click()
        assert len(app._rail.wires["centres"]) == app._draft.study.table.count
    names = [mark["name"] for mark in app._view.frame["plots"]["pattern"]["marks"]]
    assert sum(name.startswith("Pin") for name in names) == len(app._pins) > 1


def test_one_dipole_is_an_array_too(app):
    named(app, "Dipoles").value = 1
    assert app._view.frame["plots"]["pattern"]["title"] == "Gain 2.14 dBi, side lobes none"


def test_a_title_stays_text_in_the_report():
    page = DipoleArray(load_study(CASE).replace(title="<img src=x>"))._export(".html")
    assert "<img src=x>" not in page
    assert "<h1>&lt;img src=x&gt;</h1>" in page


def test_another_kind_of_study_is_refused():
    with pytest.raises(InputError, match="takes collinear dipoles"):
        DipoleArray("broadside-15")
