"""Steering and sweeps of a given design, against the textbook's formulas."""

import numpy as np
import pytest

from driving import named, notes
from swarmbeam import Study
from swarmbeam_widgets import SectorDesigner, Workbench


def slide(app, **values):
    for start, value in values.items():
        label = next(name for name in app._what_if.sliders if name.lower().startswith(start))
        named(app, label).value = value
    return app._compared()["What if"].beams[0].metrics


def test_scan_loss_squint_and_grating_lobes():
    bench = Workbench(Study(array={"elements": 40}, frequency_ghz=10))
    assert slide(bench, steer=60).peak_deg == pytest.approx(60, abs=0.01)
    assert "no scan loss" in notes(bench)
    named(bench, "Element").value = "cosine"
    assert "The beam is at 60.0°, and its level changes by -6.0 dB" in notes(
        bench
    )  # cos 60° is a half

    squinted = np.degrees(np.arcsin(np.sin(np.radians(30)) / 1.1))
    assert slide(bench, steer=30, frequency=110).peak_deg == pytest.approx(squinted, abs=0.05)
    assert "11 GHz" in notes(bench)
    assert f"squinted by {squinted - 30:.1f}°" in notes(bench)
    assert "grating" not in notes(bench)

    slide(bench, frequency=100, spacing=200)
    assert "A grating lobe is at -30.0°, -1.2 dB" in notes(bench)
    assert bench.result.weights == pytest.approx(np.ones(40))  # the design is as it was

    named(bench, "Apply").click()
    assert bench.study.array.spacing == 1
    assert np.angle(bench.result.weights[1] / bench.result.weights[0]) % (
        2 * np.pi
    ) == pytest.approx(np.pi)
    assert not bench._what_if.active


def test_a_subarray_is_steered_as_one():
    bench = Workbench(Study(array={"elements": 16, "subarray": 2}))
    slide(bench, steer=20)
    weights = bench._compared()["What if"].weights
    assert weights[::2] == pytest.approx(weights[1::2])
    lobe = np.degrees(np.arcsin(np.sin(np.radians(20)) - 1))  # the pairs are a wavelength apart
    assert f"A grating lobe is at {lobe:.1f}°" in notes(bench)


def test_a_panel_is_steered_both_ways():
    designer = SectorDesigner(Study(array={"elements": [12, 12]}))
    metrics = slide(designer, tilt=10, pan=-25)
    assert (metrics.peak_deg, metrics.peak_azimuth_deg) == pytest.approx((10, -25), abs=0.02)
    named(designer, "Clear").click()
    assert "What if" not in designer._figures.table.value


def test_a_sweep_beyond_the_limits_is_explained():
    bench = Workbench(Study(array={"elements": 3, "spacing": 0.011}))
    named(bench, "Spacing (%)").value = 40
    assert "out of range: array.spacing" in notes(bench)
