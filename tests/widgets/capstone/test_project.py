"""The final project. `python run.py bench project` tries fifty briefs, and these a few."""

import hashlib
import math
import re
from pathlib import Path

import numpy as np
import pytest

import worked_project
from driving import cells_of, download, named, notes
from project_catalogue import BRIEFS, best_design
from swarmbeam import InputError, Study, analyze
from swarmbeam_widgets.capstone.project.acceptance import judge
from swarmbeam_widgets.capstone.project.antenna import DEGREES, RADIUS, antenna, limits_db
from swarmbeam_widgets.capstone.project.briefs import brief, catalogue
from swarmbeam_widgets.capstone.project.design import CALIBRATIONS, checked, read_design
from swarmbeam_widgets.capstone.project.synthesis import Choices, synthesise
from swarmbeam_widgets.lessons.final_project import Project, controls
from swarmbeam_widgets.ui import address


def changed(design, **changes):
    return checked(design.model_dump() | changes)


def figures(asked, design):
    return {check.name: check.value for check in judge(asked, design).requirements}


def test_briefs_differ_and_never_change():
    assert len({brief(2026_0000 + n) for n in range(BRIEFS)}) == len(catalogue()) == BRIEFS
    assert (
        hashlib.sha256(str([tuple(b) for b in catalogue()]).encode()).hexdigest()[:8] == "d46a489b"
    )


def test_every_best_price_has_a_design_and_the_defaults_pass_no_brief():
    for number in range(BRIEFS):
        report = judge(brief(number), best_design(number))
        assert (report.passed, report.score) == (True, 100), number
        assert not judge(brief(number), synthesise(brief(number), Choices())).passed, number


def test_no_one_choice_of_parts_is_always_best():
    designs = [best_design(number) for number in range(BRIEFS)]
    for part in ("phase_bits", "calibration", "delay_lines"):
        chosen = [getattr(design, part) for design in designs]
        assert max(map(chosen.count, chosen)) < 0.8 * BRIEFS, part


def test_no_single_change_passes():
    asked = brief(0)
    assert Choices().price < asked.budget
    for name, control in controls().items():
        for value in worked_project.every_value(control)[::2]:
            assert not judge(asked, synthesise(asked, Choices(**{name: value}))).passed


@pytest.mark.parametrize("number", [3, 5])
def test_the_worked_solution_passes_on_the_page(number):
    page = Project()
    named(page, "Your number").value = str(number)
    assert page.view.frame["status"].startswith("Not passed")
    for name, value in worked_project.solve(brief(number))._asdict().items():
        assert value in worked_project.every_value(page.controls[name])
        page.controls[name].value = value
    assert page.view.frame["status"].startswith("Passed")
    name, text = download(page, "Design")
    assert name == f"project-{number}.json"
    assert judge(brief(number), read_design(text)).passed


@pytest.mark.parametrize("delay_lines", [False, True])
def test_the_figures_are_those_of_the_same_array_as_a_study(delay_lines):
    """The engine's coupled ports, at the band's upper edge, with the delays put in by hand."""
    asked, design = brief(3), changed(best_design(3), delay_lines=delay_lines)
    ratio, x = 1 + asked.band_percent / 200, np.array(design.positions)
    sizes = {"length": design.length, "height": design.height, "radius": RADIUS}
    element = {"kind": "dipole", "coupled": True} | {k: v * ratio for k, v in sizes.items()}
    lag = delay_lines * (ratio - 1) * x * math.sin(math.radians(asked.beam_deg))
    weights = design.weights * np.exp(-2j * np.pi * lag)
    study = Study(array={"positions": x * ratio}, element=element)
    (beam,) = analyze(study, weights).beams

    built = antenna(asked, x, design.length, design.height, delay_lines)
    waves = design.weights / np.linalg.norm(design.weights)
    gains_dbi = 20 * np.log10(np.abs(built.fields[2] @ waves) + 1e-12)
    assert gains_dbi.max() == pytest.approx(beam.metrics.realised_gain_dbi, abs=0.05)
    assert DEGREES[gains_dbi.argmax()] == pytest.approx(beam.metrics.peak_deg, abs=0.3)
    swr = np.array(beam.metrics.active_swr)
    ours = np.abs(built.scattering[2] @ waves / waves)
    assert ours == pytest.approx((swr - 1) / (swr + 1), abs=0.005)


def test_the_yield_is_that_of_other_builds():
    asked, design = brief(3), changed(best_design(3), calibration="none")
    built = antenna(
        asked, np.array(design.positions), design.length, design.height, design.delay_lines
    )
    errors, chance, kept = CALIBRATIONS["none"], np.random.default_rng(1), 0
    for _ in range(1000):
        db = chance.normal(0, errors.amplitude_db, len(design.weights))
        degrees = chance.normal(0, errors.phase_deg, len(design.weights))
        weights = design.weights * 10 ** (db / 20) * np.exp(1j * np.radians(degrees))
        levels = 20 * np.log10(np.abs(built.fields @ weights) + 1e-12)
        kept += np.all(levels - levels[:, asked.beam_deg == DEGREES] <= limits_db(asked))
    assert 100 < kept < 850
    assert figures(asked, design)["Yield"] == pytest.approx(kept / 10, abs=8)


def test_weights_are_rounded_to_the_shifters_that_were_paid_for():
    fine = synthesise(brief(3), Choices(phase_bits=7))
    steps = np.angle(judge(brief(3), changed(fine, phase_bits=4)).weights, deg=True) / 22.5
    assert steps == pytest.approx(np.rint(steps))


def test_a_dear_design_that_works_has_a_score_and_does_not_pass():
    design = changed(best_design(3), calibration="laboratory", phase_bits=7)
    report = judge(brief(3), design)
    assert (report.works, report.passed) == (True, False)
    assert report.score == 100 * brief(3).best_price // design.price
    assert "price" in str(report)


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"positions": []}, "6 to 24 dipoles"),
        ({"positions": [0.3 * n for n in range(16)]}, "steps of 0.4"),
        ({"amplitudes": [1] * 15}, "16 amplitudes"),
        ({"amplitudes": [0] * 16}, "no dipole is fed"),
        ({"phases_deg": [math.nan] * 16}, "finite"),
        ({"phase_bits": 12}, "phase_bits"),
        ({"calibration": "perfect"}, "calibration"),
        ({"height": 0}, "height"),
    ],
)
def test_what_cannot_be_built_is_refused(changes, why):
    with pytest.raises(InputError, match=why):
        changed(synthesise(brief(3), Choices()), **changes)


def test_the_page_keeps_the_number_and_the_choices():
    page, other = Project(), Project()
    named(page, "Your number").value = "4711"
    named(page, "Calibration").value = "fine"
    page.view.receive({"grip": ["mast", 4.5, 0.2]})
    page.view.receive({"grip": ["tip", 4.5, 0.22]})
    assert (page.design.positions[-1], page.design.height, page.design.length) == pytest.approx(
        (4.5, 0.2, 0.44)
    )
    other._memory.open_address(page._memory.fragment)
    assert download(other, "Design") == download(page, "Design")
    assert "Brief 4711:" in notes(other)

    other._memory.open_address(address.encode("project", {"work": b"[]"}).fragment)
    assert "could not be opened" in notes(other)
    named(page, "Your number").value = "x"
    assert "digits" in notes(page)


def test_the_example_in_the_text_writes_a_design(here):
    prose = "".join(text for _, _, text in cells_of("21-final-project"))
    exec(re.search(r"```python\n(.*?)```", prose, re.S)[1], {})
    assert len(read_design(Path("project-1.json").read_text()).positions) == 14
