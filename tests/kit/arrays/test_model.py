"""Every kind of array is the same linear map, whatever short cuts it takes."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from swarmbeam.arrays.directions import Directions, Grid, from_theta_phi
from swarmbeam.arrays.elements import CO, CROSS, ISOTROPIC, Dipole
from swarmbeam.arrays.flat import FlatArray, Lattice
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.model import Array

ARRAYS = {
    "even line": lambda rng, e: Line.evenly_spaced(rng.integers(1, 20), rng.uniform(0.1, 2), e),
    "uneven line": lambda rng, e: Line(np.cumsum(rng.uniform(0.2, 1, 7)), e),
    "lattice": lambda rng, e: Lattice(tuple(rng.integers(1, 9, 2)), rng.uniform(0.1, 2, 2), e),
    "flat": lambda rng, e: FlatArray(rng.uniform(0, 3, (9, 3)) * [1, 1, 0], e),
    "cloud": lambda rng, e: Array(rng.uniform(0, 3, (9, 3)), e),
}
any_array = given(st.sampled_from(list(ARRAYS)), st.integers(0, 10**6))


def complex_normal(rng, *shape):
    return rng.normal(size=(*shape, 2)) @ [1, 1j]


@any_array
def test_the_response_is_the_plain_sum_and_has_its_adjoint(kind, seed):
    rng = np.random.default_rng(seed)
    array = ARRAYS[kind](rng, Dipole(0.5, "x", polarisation="left"))
    anywhere = from_theta_phi(rng.uniform(0, 180, 120), rng.uniform(0, 360, 120))
    directions = Directions.of_grid(Grid(*np.sort(rng.uniform(-1, 1, (2, 6)))), anywhere)
    vectors, response = directions.vectors, array.response(directions)
    weights = complex_normal(rng, 2, array.count)
    centre = (array.positions.min(axis=0) + array.positions.max(axis=0)) / 2
    factor = weights @ np.exp(2j * np.pi * (array.positions - centre) @ vectors)

    assert array.factor(weights[0], vectors) == pytest.approx(factor[0], abs=1e-9)
    for polarisation in (CO, CROSS):
        field = factor * array.element.components(vectors)[polarisation]
        assert response.field(weights, polarisation) == pytest.approx(field, abs=1e-9)
        assert response.powers(weights[0])[polarisation] == pytest.approx(abs(field[0]) ** 2)
        probe = complex_normal(rng, *field.shape)
        backwards = response.adjoint(probe, polarisation)
        assert np.vdot(probe, field) == pytest.approx(np.vdot(backwards, weights))


@any_array
def test_another_frequency_is_a_larger_array(kind, seed):
    rng = np.random.default_rng(seed)
    array = ARRAYS[kind](rng, ISOTROPIC)
    weights, vectors = complex_normal(rng, array.count), from_theta_phi([20, 130], [0, 70])
    larger = Array(1.3 * array.positions)
    assert array.at_frequency(1.3).powers(weights, vectors) == pytest.approx(
        larger.powers(weights, vectors)
    )


@any_array
def test_the_integral_over_the_sphere_equals_the_closed_form(kind, seed):
    """Short parallel dipoles overlap by spherical Bessel functions of their distance."""
    from scipy.special import spherical_jn

    rng = np.random.default_rng(seed)
    array = ARRAYS[kind](rng, Dipole(1e-4, "y"))
    weights = complex_normal(rng, array.count)
    between = array.positions[:, None] - array.positions
    distance = np.linalg.norm(between, axis=2)
    along = between[..., 1] / np.maximum(distance, 1e-12)
    j0, j2 = (spherical_jn(order, 2 * np.pi * distance) for order in (0, 2))
    overlap = (2 * j0 + (3 * along**2 - 1) * j2) / 3
    expected = (weights.conj() @ overlap @ weights).real
    assert array.mean_power(weights) == pytest.approx(expected, rel=1e-3)
