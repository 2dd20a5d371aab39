"""Closed forms are from Balanis, Antenna Theory, chapter 6."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize_scalar

from swarmbeam import Study, analyze


def metrics(elements, spacing=0.5, weights=None, mask=None, **design):
    study = Study(array={"elements": elements, "spacing": spacing}, mask=mask or {}, design=design)
    return analyze(study, weights).beams[0].metrics


def uniform_field(psi, count):
    return abs(np.sin(count * psi / 2) / (count * np.sin(psi / 2)))


@pytest.mark.parametrize("count", [3, 4, 10, 15, 64, 301])
def test_uniform_array(count):
    found, null = metrics(count), 2 * np.pi / count
    lobe = minimize_scalar(lambda psi: -uniform_field(psi, count), bounds=(null, 2 * null))
    half_power = brentq(lambda psi: uniform_field(psi, count) ** 2 - 0.5, 1e-9, null)
    assert found.directivity_dbi == pytest.approx(10 * np.log10(count), abs=1e-6)
    assert found.sidelobe_db == pytest.approx(20 * np.log10(-lobe.fun), abs=0.002)
    assert found.beamwidth_deg == pytest.approx(2 * np.degrees(np.arcsin(half_power / np.pi)), 1e-4)


@given(st.integers(4, 60), st.floats(15, 80))
def test_dolph_chebyshev(count, depth):
    found = metrics(count, taper="chebyshev", sidelobe_db=-depth)
    ratio = 10 ** (depth / 20)
    edge, half = (np.cosh(np.arccosh(r) / (count - 1)) for r in (ratio, ratio / np.sqrt(2)))
    width = 2 * np.degrees(np.arcsin(2 * np.arccos(half / edge) / np.pi))
    assert found.beamwidth_deg == pytest.approx(width, 1e-4)
    assert found.sidelobe_db == pytest.approx(-depth, abs=0.005)


def test_taylor_holds_its_near_lobes_at_the_level():
    assert metrics(60, taper="taylor", sidelobe_db=-30).sidelobe_db == pytest.approx(-30, abs=0.4)


def test_endfire_beam_continues_through_the_axis():
    found = metrics(10, 0.25, steer_deg=90)
    assert found.directivity_dbi == pytest.approx(10, abs=1e-6)  # 4·N·d
    assert found.beamwidth_deg == pytest.approx(69.4, abs=0.3)
    assert found.sidelobe_db == pytest.approx(-12.97, abs=0.02)


def test_grating_lobe_is_a_side_lobe_and_the_wanted_lobe_is_the_beam():
    found = metrics(8, 1.0, mask={"lower": [[20, -3]]}, steer_deg=20)
    assert found.sidelobe_db == pytest.approx(0, abs=1e-6)
    assert found.peak_deg == pytest.approx(20, abs=0.01)


def test_ripple_on_a_flat_top_is_no_side_lobe():
    found = metrics(40, mask={"lower": [[-20, -1], [20, -1]]}, taper="woodward-lawson")
    assert found.sidelobe_db < -12
    assert found.beamwidth_deg == pytest.approx(40, abs=4)


def test_one_element_has_no_beam():
    found = metrics(1)
    assert found.directivity_dbi == pytest.approx(0)
    assert (found.sidelobe_db, found.beamwidth_deg, found.peak_deg) == (None, None, None)


def test_binomial_array_has_no_side_lobes():
    assert metrics(5, weights=[1, 4, 6, 4, 1]).sidelobe_db is None


@given(st.integers(0, 10**6))
def test_directivity_of_uneven_arrays_equals_the_integral(seed):
    rng = np.random.default_rng(seed)
    x = np.cumsum(rng.uniform(0.1, 1.3, rng.integers(2, 12)))
    weights = rng.normal(size=len(x)) + 1j * rng.normal(size=len(x))
    u = np.linspace(-1, 1, 20001)
    power = np.abs(np.exp(2j * np.pi * np.outer(u, x)) @ weights) ** 2
    found = analyze(Study(array={"positions": x}), weights).beams[0].metrics.directivity_dbi
    assert found == pytest.approx(10 * np.log10(2 * power.max() / np.trapezoid(power, u)), abs=1e-3)
