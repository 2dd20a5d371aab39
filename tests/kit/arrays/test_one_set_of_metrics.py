"""Lines, panels and raised layouts get the same figures for the same pattern."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.ndimage import label, maximum_filter

from swarmbeam import Study, analyze, solve


def metrics(array, weights=None, **tables):
    return analyze(Study(array=array, **tables), weights).beams[0].metrics


def chirp(count, rate):
    return np.exp(1j * rate * (np.arange(count) - (count - 1) / 2) ** 2)


@pytest.mark.parametrize(("rate", "level"), [(0.039, -4.88), (0.035, -6.01)])
def test_a_shoulder_is_a_side_lobe_of_a_panel_too(rate, level):
    """The levels are from plain NumPy, on a fine grid."""
    weights = np.outer(chirp(16, rate), np.hamming(8))
    assert metrics({"elements": [16, 8]}, weights).sidelobe_db == pytest.approx(level, abs=0.01)


@given(st.integers(0, 10**6))
def test_a_separable_panels_cuts_have_the_figures_of_its_lines(seed):
    rng = np.random.default_rng(seed)
    counts, spacings = rng.integers(6, 25, 2), rng.uniform(0.35, 0.5, 2)
    # One side is defocused, uneven and perhaps steered; the other has its peak at broadside.
    shaped = chirp(counts[0], rng.uniform(0, 18) / counts[0] ** 2)
    shaped *= rng.uniform(0.7, 1, counts[0]) * np.exp(0.1j * rng.normal(size=counts[0]))
    shaped *= np.exp(1j * rng.uniform(-0.5, 0.5) * np.arange(counts[0]))
    tapered = np.kaiser(counts[1], rng.uniform(0, 6))
    first = metrics({"elements": counts[0], "spacing": spacings[0]}, shaped)
    second = metrics({"elements": counts[1], "spacing": spacings[1]}, tapered)
    levels = [line.sidelobe_db for line in (first, second) if line.sidelobe_db is not None]

    panel = metrics({"elements": counts, "spacing": spacings}, np.outer(shaped, tapered))
    assert panel.sidelobe_db == pytest.approx(max(levels), abs=0.01)
    for key in ("beamwidth_deg", "null_width_deg", "peak_deg"):
        assert getattr(panel, key) == pytest.approx(getattr(first, key), abs=0.05)

    turned = metrics(
        {"elements": counts[::-1], "spacing": spacings[::-1]}, np.outer(tapered, shaped)
    )
    assert turned.sidelobe_db == pytest.approx(max(levels), abs=0.01)
    assert turned.azimuth_beamwidth_deg == pytest.approx(first.beamwidth_deg, abs=0.05)
    assert turned.peak_azimuth_deg == pytest.approx(first.peak_deg, abs=0.05)


@settings(max_examples=10)
@given(st.integers(0, 10**6))
def test_shoulders_on_a_slanting_ridge_are_those_of_a_fine_grid(seed):
    rng = np.random.default_rng(seed)
    x, y = 0.5 * (np.arange(12) - 5.5), 0.5 * (np.arange(10) - 4.5)
    turned = np.add.outer(x, 1j * y) * np.exp(1j * rng.uniform(0, np.pi))
    weights = np.exp(1j * rng.uniform(0.15, 0.5) * turned.real**2 - (turned.imag / 2) ** 2)
    u = np.linspace(-1, 1, 1201)
    along_x, along_y = (np.exp(2j * np.pi * np.outer(u, places)) for places in (x, y))
    power = np.abs(along_x @ weights @ along_y.T) ** 2 * (np.hypot.outer(u, u) <= 1)
    power /= power.max()
    islands = label(power > 0.5)[0]
    lobes = (power == maximum_filter(power, 7)) & (islands != islands.flat[power.argmax()])
    found = metrics({"elements": [12, 10]}, weights).sidelobe_db
    assert found == pytest.approx(10 * np.log10(power[lobes].max()), abs=0.05)


def test_a_long_thin_panel_gets_the_verdict_of_its_line():
    design = {"taper": "chebyshev", "sidelobe_db": -30}
    mask = {"elevation": {"upper": [[3, -31], [90, -31]]}}
    study = Study(array={"elements": [128, 2]}, mask=mask, design={"x": design})
    assert analyze(study).worst_violation_db == pytest.approx(1, abs=0.005)


LAYERS = np.indices((4, 4, 2)).reshape(3, -1).T * [0.5, 0.5, 0.25]


def test_two_layers_steered_backwards_mirror_those_steered_forwards():
    backwards = np.exp(2j * np.pi * LAYERS[:, 2])
    behind, in_front = (
        analyze(Study(array={"positions": places}), backwards)
        for places in (LAYERS, LAYERS * [1, 1, -1])
    )
    overlap = np.sinc(2 * np.linalg.norm(LAYERS[:, None] - LAYERS, axis=2))
    expected = 10 * np.log10(32**2 / (backwards.conj() @ overlap @ backwards).real)
    found = behind.beams[0].metrics
    assert found.directivity_dbi == pytest.approx(expected, abs=0.01)
    assert abs(found.peak_azimuth_deg) == pytest.approx(180, abs=0.05)
    assert behind.pattern([0], 180) == pytest.approx(0, abs=1e-3)
    assert behind.pattern(np.arange(-90, 91)).max() < -10
    assert "behind the array" in str(behind)
    assert in_front.warnings == []


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.sampled_from([{}, {"kind": "dipole", "polarisation": "y"}]))
def test_a_mirror_image_has_the_same_figures(seed, element):
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 2, (12, 3))
    aim = rng.normal(size=3)
    weights = np.exp(-2j * np.pi * places @ aim / np.linalg.norm(aim))
    one, other = (
        metrics({"positions": places * [1, 1, side]}, weights, element=element) for side in (1, -1)
    )
    for key in ("directivity_dbi", "sidelobe_db", "beamwidth_deg", "peak_deg"):
        assert getattr(one, key) == pytest.approx(getattr(other, key), abs=0.05)


@pytest.mark.parametrize("array", [{"elements": 8}, {"elements": [8, 4]}])
def test_an_element_from_a_file_may_face_backwards(array, here):
    for name, side in (("forwards.csv", 1), ("backwards.csv", -1)):
        rows = [
            f"{theta},{phi},{20 * np.log10(0.55 + 0.45 * side * np.cos(np.radians(theta))):.4f}"
            for theta in range(0, 181, 2)
            for phi in range(0, 360, 30)
        ]
        Path(name).write_text("\n".join(["theta,phi,gain (dB)", *rows]))
    forwards, backwards = (
        analyze(Study(array=array, element={"path": name}))
        for name in ("forwards.csv", "backwards.csv")
    )
    for key in ("directivity_dbi", "sidelobe_db", "beamwidth_deg"):
        expected = getattr(forwards.beams[0].metrics, key)
        assert getattr(backwards.beams[0].metrics, key) == pytest.approx(expected, abs=0.02)
    assert backwards.pattern([0]) == pytest.approx(-20, abs=0.02)
    assert "behind the array" in backwards.warnings[-1]
    assert "180° from +z" in backwards.warnings[0]


@pytest.mark.parametrize("method", ["auto", "tournament"])
def test_a_search_gains_nothing_by_sending_its_beam_backwards(method):
    study = Study(array={"positions": LAYERS}, mask={"upper": [[45, -18], [90, -18]]})
    result = solve(study, method=method, evaluations=30_000)
    level = result.pattern(np.linspace(-90, 90, 361)[:, None], np.linspace(-90, 90, 361))
    assert result.met
    assert result.pattern(np.arange(45, 91)).max() - level.max() <= -18 + 0.06
