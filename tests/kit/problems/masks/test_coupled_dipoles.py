"""Arrays of coupled dipoles with no files, judged by NEC from their exported decks."""

import numpy as np
import pytest
import skrf

import nec
import plain
from swarmbeam import InputError, Study, analyze, export, load_study, solve
from swarmbeam.exports.formats import to_text
from swarmbeam.study.coupled_dipoles import CoupledDipoles
from swarmbeam.study.ideal import ideal

LINE = load_study("coupled-12")


def by_nec(result):
    """The gains along the deck's pattern, and the active reflections."""
    found = nec.executed(to_text(result, ".nec"))
    ohms = np.array(found.get_input_parameters(0).get_impedance())
    return np.ravel(found.get_radiation_pattern(0).get_gain()), (ohms - 50) / (ohms + 50)


def violation(gains):
    upper = plain.limit(LINE.mask.upper, np.linspace(-90, 90, 1801).round(1), np.minimum, 0)
    return (gains - gains.max() - upper).max()


def test_the_design_that_knows_the_coupling_holds_in_nec_and_the_ideal_one_does_not(here):
    result = solve(LINE)
    gains, reflections = by_nec(result)
    metrics, waves = result.beams[0].metrics, result.weights
    assert result.met
    assert violation(gains) < 0.5
    assert reflections == pytest.approx(LINE.network().reflections(waves), abs=0.02)
    assert gains.max() == pytest.approx(metrics.directivity_dbi, abs=0.1)
    accepted = 1 - np.sum(abs(reflections * waves) ** 2) / np.sum(abs(waves) ** 2)
    assert metrics.realised_gain_dbi == pytest.approx(
        gains.max() + 10 * np.log10(accepted), abs=0.1
    )

    unaware = analyze(LINE, solve(ideal(LINE)).weights)
    assert unaware.worst_violation_db > 3
    assert violation(by_nec(unaware)[0]) == pytest.approx(unaware.worst_violation_db, abs=0.5)

    export(result, "array.s12p")
    assert skrf.Network("array.s12p").s[0] == pytest.approx(LINE.network().s, abs=1e-6)
    with pytest.raises(InputError, match=r"should end in \.s12p"):
        export(result, "array.s2p")


@pytest.mark.parametrize(
    "tables",
    [
        {"array": {"elements": [3, 3], "spacing": 0.6}, "element": {"axis": "x", "height": 0.25}},
        {
            "array": {"shape": "ring", "elements": 8},
            "element": {"axis": "z"},
            "mask": {"angle": "phi"},
        },
        {"array": {"elements": 3}, "element": {"axis": "z", "height": 0.4}, "frequency_ghz": 2.4},
    ],
)
def test_panels_and_rings(tables):
    study = Study(**tables | {"element": tables["element"] | {"kind": "dipole", "coupled": True}})
    result = analyze(study, np.exp(0.7j * np.arange(study.radiators().count)))
    gains, reflections = by_nec(result)
    assert reflections == pytest.approx(study.network().reflections(result.weights), abs=0.02)
    far_field = result.far_field()  # its peak is that of the deck's cut
    mean_db = 10 * np.log10(study.radiators().mean_power(far_field.weights))
    assert gains.max() == pytest.approx(far_field.peak.power_db - mean_db, abs=0.1)


@pytest.mark.parametrize("axis", ["x", "y", "z"])
def test_a_lone_dipole_is_the_ideal_one(axis):
    alone = Study(
        array={"elements": 1},
        element={"kind": "dipole", "axis": axis, "height": 0.35, "coupled": True},
    )
    ours, formula = (analyze(each).beams[0].metrics for each in (alone, ideal(alone)))
    assert ours.directivity_dbi == pytest.approx(formula.directivity_dbi, abs=0.06)


def test_a_band_is_searched_with_the_coupling_at_each_frequency():
    study = LINE.replace(
        frequency_ghz=1,
        hardware={"band_ghz": [0.98, 1.02]},
        search={"band": True},
        ports={"max_active_swr": 3},
    )
    result = solve(study, goal="met")
    assert result.met
    scaled = {"length": 0.46 * 1.02, "height": 0.2 * 1.02, "radius": 0.00102}
    edge = LINE.replace(array={"spacing": 0.51}, element=scaled, ports={"max_active_swr": 3})
    assert analyze(edge, result.weights).met


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"element": {"axis": "x"}, "array": {"spacing": 0.45}}, "wires 1 and 2 touch"),
        ({"element": {"axis": "z"}}, "touches the ground"),
        ({"element": {"length": 1.2}}, "0.1 to 0.95"),
        ({"array": {"elements": 300}}, "too many"),
        ({"array": {"facing": [10, 0]}}, "array.facing does not go"),
        ({"element": {"coupled": None}}, "needs the path of a Touchstone file"),
    ],
)
def test_wires_that_cannot_be_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        LINE.replace(**change)


def test_loading_a_study_solves_no_wires(monkeypatch):
    """Every dashboard loads all the cases, and must not wait for the compiler to do so."""
    monkeypatch.setattr(CoupledDipoles, "network", property(lambda _: pytest.fail("solved")))
    assert load_study("coupled-12").element.coupled


@pytest.mark.filterwarnings("error")
def test_a_failed_port_has_no_swr():
    metrics = analyze(LINE.replace(hardware={"failed": [3]})).beams[0].metrics
    assert [port for port, swr in enumerate(metrics.active_swr, 1) if swr is None] == [3]
    assert metrics.active_ohms[2] is None
