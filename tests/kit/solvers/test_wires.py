"""Any parallel wires, against NEC and against what physics demands."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nec_wires
from swarmbeam import InputError
from swarmbeam.arrays.directions import from_theta_phi
from swarmbeam.solvers.mom import Dipoles, Wires

SEEDS, AXES = st.integers(0, 10**6), st.sampled_from("xyz")


def random_wires(rng, axis, ground):
    """Two to six, at least a tenth of a wavelength apart."""
    count, centres = rng.integers(2, 7), []
    while len(centres) < count:
        centre = rng.uniform([-0.7, -0.7, 0.35], [0.7, 0.7, 1.2])
        sideways = np.delete(centre - np.reshape(centres, (-1, 3)), "xyz".index(axis), axis=1)
        if (np.linalg.norm(sideways, axis=1) > 0.1).all():
            centres.append(centre)
    sizes = rng.uniform(0.38, 0.56, count), rng.uniform(0.0005, 0.003, count)
    return Wires(centres, *sizes, axis, 0.0 if ground else None)


@settings(max_examples=24)
@given(SEEDS, AXES, st.booleans())
def test_nec_agrees_in_gain_and_in_every_s_parameter(seed, axis, ground):
    rng = np.random.default_rng(seed)
    wires = random_wires(rng, axis, ground)
    same = wires.centres, wires.lengths, wires.radii, axis
    assert abs(wires.scattering() - nec_wires.scattering(*same, ground)).max() < 0.02

    # The first is driven. Each other is driven, loaded or a parasite.
    roles = np.append(0, rng.integers(0, 3, wires.count - 1))
    volts, loads = (roles == 0) * np.exp(6j * rng.random(wires.count)), (roles == 1) * (60 - 40j)
    looks = rng.uniform([0, 0], [90, 360], (25, 2))
    theirs = nec_wires.run(*same, volts, looks, ground, loads)[1]
    ours = wires.gain_dbi(volts, from_theta_phi(*looks.T), loads)
    assert ours[theirs.argmax()] == pytest.approx(theirs.max(), abs=0.1)


@settings(max_examples=15)
@given(SEEDS, AXES, st.booleans())
def test_reciprocity_and_the_balance_of_power(seed, axis, ground):
    wires = random_wires(np.random.default_rng(seed), axis, ground)
    s = wires.scattering(75)
    assert s == pytest.approx(s.T, abs=1e-9)
    points, shares = np.polynomial.legendre.leggauss(40)
    cosines, shares = ((points + 1) / 2, shares / 2) if ground else (points, shares)
    looks = from_theta_phi(np.degrees(np.arccos(cosines))[:, None], np.arange(0, 360, 6)).reshape(
        3, -1
    )
    fields = wires.field(wires.kinks(wires.embedded(75)), looks)
    weights = (1 - looks[wires.axis] ** 2) * shares.repeat(60) / 120
    radiated = fields.conj().T @ (weights[:, None] * fields)
    assert radiated + s.conj().T @ s == pytest.approx(np.eye(wires.count), abs=1e-3)


def test_collinear_dipoles_are_a_special_case():
    dipoles, volts = Dipoles(0.48, [0.55, 0.9, 3.1]), [1, 1j, -1, 0.5]
    quick, degrees = dipoles.drive(volts, "voltage"), np.array([30.0, 80, 90])
    assert dipoles.wires().currents(volts) == pytest.approx(quick.currents, rel=1e-6)
    gain = dipoles.wires().gain_dbi(volts, from_theta_phi(degrees, 10))
    assert gain == pytest.approx(quick.gain_dbi(degrees), abs=1e-5)


def test_the_induced_emf_of_half_wave_dipoles_side_by_side():
    """Carter's values, as the textbooks print them: one sinusoid on each wire."""
    z = Wires([[0, 0, 0], [0.5, 0, 0]], 0.5, 1e-6, modes=1).port_impedances()
    assert z[0] == pytest.approx([73.1 + 42.5j, -12.5 - 29.9j], abs=0.1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[0, 0, 0], [0.003, 0, 0.2]], 0.5), "wires 1 and 2 touch"),
        (([[0, 0, 0], [0, 0, 0.5]], 0.5), "wires 1 and 2 touch"),
        (([[0, 0, 0.2]], 0.5, 0.001, "z", 0), "touches the ground"),
        (([[0, 0, -1]], 0.5, 0.001, "x", 0), "touches the ground"),
        (([[0, 0, 0]], 0.5, 0.02), "thin-wire range"),
        (([[0, 0, 0]], [0.5, 0.4]), "2 lengths for 1 wires"),
        (([[0, 0]], 0.5), r"should be \[x, y, z\]"),
        (([[0, 0, np.nan]], 0.5), "finite numbers"),
        ((np.outer(range(300), [1, 0, 0]), 0.5), "too many"),
    ],
)
def test_what_the_model_cannot_hold_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Wires(*arguments)
