"""Closed forms are from Balanis, Antenna Theory, chapters 2, 4 and 6."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from swarmbeam import Study, analyze
from swarmbeam.arrays.directions import in_front
from swarmbeam.arrays.elements import Dipole, Patch


def metrics(array, weights=None, **tables):
    return analyze(Study(array=array, **tables), weights).beams[0].metrics


@pytest.mark.parametrize("array", [{"elements": 1}, {"elements": [1, 1]}])
@pytest.mark.parametrize(
    ("element", "directivity"),
    [
        ({"kind": "dipole"}, 1.641),
        ({"kind": "dipole", "length": 0.01, "axis": "x"}, 1.5),
        ({"kind": "cosine"}, 6),
        ({"kind": "cosine", "exponent": 2.5}, 12),
    ],
)
def test_one_element(array, element, directivity):
    found = metrics(array, element=element).directivity_dbi
    assert found == pytest.approx(10 * np.log10(directivity), abs=0.01)


@settings(max_examples=10)
@given(st.integers(0, 10**6))
def test_the_integral_equals_the_closed_form_for_isotropic_elements(seed):
    rng = np.random.default_rng(seed)
    places, weights = rng.uniform(-6, 6, (20, 2)), rng.uniform(0.2, 1, 20)
    overlap = np.sinc(2 * np.linalg.norm(places[:, None] - places, axis=2))
    expected = 10 * np.log10(weights.sum() ** 2 / (weights @ overlap @ weights))
    assert metrics({"positions": places}, weights).directivity_dbi == pytest.approx(
        expected, abs=0.01
    )


def test_a_large_aperture_over_a_ground_plane():
    found = metrics({"elements": [40, 30]}, element={"kind": "cosine", "exponent": 0.5})
    assert found.directivity_dbi == pytest.approx(10 * np.log10(4 * np.pi * 20 * 15), abs=0.05)


def test_a_separable_taper_has_the_figures_of_its_two_lines():
    taper = {"taper": "chebyshev", "sidelobe_db": -27}
    panel = metrics({"elements": [9, 14]}, design=taper | {"steer_deg": [20, 0]})
    along_x = metrics({"elements": 9}, design=taper | {"steer_deg": 20})
    assert panel.sidelobe_db == pytest.approx(-27, abs=0.01)
    assert panel.beamwidth_deg == pytest.approx(along_x.beamwidth_deg, abs=0.01)
    assert (panel.peak_deg, panel.peak_azimuth_deg) == pytest.approx((20, 0), abs=0.02)
    square_on = metrics({"elements": [9, 14]}, design=taper).azimuth_beamwidth_deg
    assert square_on == pytest.approx(
        metrics({"elements": 14}, design=taper).beamwidth_deg, abs=0.01
    )


def test_a_line_of_patches_is_a_panel_one_element_wide():
    element = {"kind": "patch", "a": 0.3, "b": 0.4}
    line, panel = (metrics({"elements": count}, element=element) for count in (12, [12, 1]))
    for key in ("directivity_dbi", "sidelobe_db", "beamwidth_deg"):
        assert getattr(line, key) == pytest.approx(getattr(panel, key), abs=0.01)


@given(st.floats(-0.7, 0.7), st.floats(-0.7, 0.7))
def test_polarisations(u, v):
    co, cross, _ = Patch(0.25, 0.3, polarisation="y", ludwig=1).powers(in_front(u, v))
    field = np.sqrt(1 - u**2 - v**2) * np.sinc(0.25 * u) * np.cos(np.pi * 0.3 * v)
    assert (co, cross) == pytest.approx((field**2, 0), abs=1e-12)
    co, cross, total = Dipole(0.5, "x", polarisation="x").powers(in_front(u, v))
    assert co + cross == pytest.approx(total)
    assert co > cross
    assert Dipole(0.5, "x", polarisation="left").powers(in_front(u, v))[0] == pytest.approx(
        total / 2
    )
