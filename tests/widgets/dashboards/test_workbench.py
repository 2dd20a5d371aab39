import ipywidgets as ui
import pytest

from driving import CONTROLS, named, notes, other_values, parts
from swarmbeam import load_study, solve
from swarmbeam_widgets import Workbench
from swarmbeam_widgets.apps.follow_scene import FollowScene
from swarmbeam_widgets.reports.card import result_card


@pytest.fixture
def bench():
    bench = Workbench("broadside-15")
    named(bench, "Speed").label = "flat out"
    return bench


def test_play_gives_what_a_script_gives(bench):
    named(bench, "Seed").value = 5
    named(bench, "Play").click()
    assert bench._view.frame["status"].startswith("Verdict: met")
    assert bench._scene.result().weights == pytest.approx(solve("broadside-15", seed=5).weights)


@pytest.mark.parametrize("method", ["auto", "breeding", "boolean-avm"])
def test_every_control_reaches_the_study_even_mid_run(bench, method):
    named(bench, "Method").value = method
    apart = ("Case", "Speed", "Follow", "Taper", "Side lobes (dB)") + ("Method", "Most margin") * (
        method != "auto"
    )
    apart += ("Element", "Coupling", "Layout", "Hold over the band", *bench._what_if.sliders)
    for control in parts(bench, CONTROLS):
        if control.description in apart or control.layout.display == "none":
            continue
        for value in other_values(control):
            named(bench, "Step").click()
            before, first = bench._draft.study, control.value
            control.value = value
            assert bench._draft.study != before, control.description
            assert bench._scene.run.study == bench._draft.study
            named(bench, "Step").click()
            control.value = first


def test_pins_and_classical_designs_are_compared(bench):
    named(bench, "Play").click()
    named(bench, "Pin").click()
    for taper in named(bench, "Taper").options:
        named(bench, "Taper").value = taper
        named(bench, "Pin this taper").click()
    assert len(bench._pins) == 5
    assert "Woodward-Lawson" in bench._figures.table.value
    named(bench, "Clear pins").click()
    assert "Pin" not in bench._figures.table.value


@pytest.mark.parametrize(
    ("label", "value", "message"),
    [
        ("Elements", 0, "array.elements"),
        ("Elements", 10**7, "1024"),
        ("Spacing (λ)", -1.0, "array.spacing"),
        ("Upper", "0, nan", "upper limit, line 1"),
        ("Lower", "10, -3", "above the upper limit"),
    ],
)
def test_bad_input_is_explained_and_kept(bench, label, value, message):
    control = named(bench, label)
    good, control.value = control.value, value
    assert message in notes(bench)
    assert control.value == value
    assert named(bench, "Play").disabled
    control.value = good
    assert bench._draft.checked() == load_study("broadside-15")


def test_edits_survive_a_look_at_another_case(bench):
    named(bench, "Elements").value = 19
    for case in named(bench, "Case").options:
        named(bench, "Case").value = case
    assert named(bench, "Elements").value == 19


def test_a_title_stays_text():
    card = result_card(solve(load_study("broadside-15").replace(title="<script>x</script>")))
    assert not any("<script>" in part.value for part in parts(card, ui.HTML))
    assert "<script>x</script>: met" in notes(card)


def test_a_page_offers_only_the_methods_own_parameters_and_keeps_the_others_aside(bench):
    def offered():
        return {c.description for c in parts(bench, CONTROLS) if c.layout.display != "none"}

    named(bench, "Method").value = "tournament"
    named(bench, "Tournament").value, named(bench, "Inertia").value = 3, 0.6
    named(bench, "Method").value = "pso"
    assert {"Inertia", "Topology"} <= offered()
    assert not {"Tournament", "Elitism", "Mutation"} & offered()
    assert bench._draft.study.search.chosen() == {"inertia": 0.6}
    named(bench, "Method").value = "ga"
    assert not {"Inertia", "Wall"} & offered()
    assert bench._draft.study.search.chosen() == {"tournament_size": 3}
    named(bench, "Method").value = "tournament"
    assert bench._draft.study.search.chosen() == {"tournament_size": 3, "inertia": 0.6}


def test_a_parameter_with_no_effect_is_pointed_out():
    bench = Workbench(load_study("broadside-15").replace(search={"method": "ga", "inertia": 0.1}))
    assert "Warning: see below" in bench._view.frame["status"]
    assert "search.inertia has no effect" in bench._warnings.text


def test_follow_keeps_the_best_design_and_says_what_an_edit_costs(bench):
    named(bench, "Method").value = "ga"
    named(bench, "Follow").value = True
    assert bench._draft.study.search.method == "auto"
    before = bench._scene.result().goal.value_db
    named(bench, "Margin (dB)").value = 4
    after = bench._scene.result().goal.value_db
    assert after == pytest.approx(solve("broadside-15", margin_db=4).goal.value_db, abs=0.05)
    assert f"costs {before - after:.2f} dB" in bench._view.frame["status"]
    named(bench, "Goal").label = "first met"
    assert not named(bench, "Follow").value


def test_the_cost_of_margin_is_plotted_until_the_next_edit(bench):
    named(bench, "Cost of margin").click()
    assert "curve" in bench._curve.view.frame["plots"]
    named(bench, "Elements").value = 16
    assert bench._curve.layout.display == "none"


def test_edits_that_come_faster_than_steps_keep_the_warm_start_and_the_cost():
    study = load_study("steered-null-30")
    scene = FollowScene(study, lambda run: {})
    best = scene.run.finish()
    for margin in (1, 2):
        scene.follow(study.replace(search={"margin_db": margin}))
    start = scene.run.problem.weights(scene.run.problem.warm)[0]
    assert abs(start) == pytest.approx(abs(best.weights), abs=1e-6)
    while not scene.done:
        scene.step(1)
    assert f"costs {best.goal.value_db - scene.run.value_db:.2f} dB" in scene.frame().status
