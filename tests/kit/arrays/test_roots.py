import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from swarmbeam.arrays.roots import evenest, flipped, roots_of


def pattern(weights):
    return np.abs(np.fft.fft(weights, 256))


@given(st.integers(0, 10**6), st.integers(3, 24))
def test_flipping_roots_changes_the_weights_and_not_the_pattern(seed, count):
    rng = np.random.default_rng(seed)
    weights = rng.normal(size=(count, 2)) @ [1, 1j]
    roots = roots_of(weights)
    one, even = flipped(weights, roots[:1]), evenest(weights, rng)
    assert np.abs(roots_of(one) - 1 / roots[0].conj()).min() < 1e-5
    assert pattern(one) == pytest.approx(pattern(weights), abs=1e-6)
    assert pattern(even) == pytest.approx(pattern(weights), abs=1e-6)


def test_the_evenest_of_all_flips_is_found_for_a_short_line():
    rng = np.random.default_rng(0)
    weights = rng.normal(size=(7, 2)) @ [1, 1j]
    roots = roots_of(weights)
    every = [flipped(weights, roots[np.array(chosen, bool)]) for chosen in np.ndindex((2,) * 6)]
    assert np.abs(evenest(weights, rng)).max() == pytest.approx(np.abs(every).max(axis=1).min())
