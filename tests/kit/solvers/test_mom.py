"""The method of moments against closed forms, plain NumPy, conservation laws and NEC-2."""

import numpy as np
import pytest
from scipy.integrate import simpson
from scipy.special import sici

import nec
from swarmbeam import InputError
from swarmbeam.solvers.mom import Dipoles, kernels, swr
from swarmbeam.solvers.mom.slopes import Slopes

DRIVES = ["current", "voltage"]


def uneven(seed, modes=None):
    """Random dipoles, and random feeds for them."""
    rng = np.random.default_rng(seed)
    count, length = rng.integers(2, 8), rng.uniform(0.3, 0.7)
    feeds = rng.uniform(0.5, 1, count) * np.exp(2j * np.pi * rng.random(count))
    return Dipoles(length, length + rng.uniform(0.02, 0.6, count - 1), modes=modes), feeds


def plain_matrix(wires):
    """The moment matrix, dipole by dipole, with SciPy's integrals and no use of symmetry."""
    k, steps = 2 * np.pi, 2 * np.pi * np.diff(wires.nodes)
    kinks = np.zeros((wires.modes, wires.modes + 2))
    for m in range(wires.modes):
        rise, fall = steps[m : m + 2]
        kinks[m, m : m + 3] = np.array([1, -np.sin(rise + fall) / np.sin(fall), 0]) / np.sin(rise)
        kinks[m, m + 2] = 1 / np.sin(fall)
    z = np.add.outer(wires.centres, wires.nodes).ravel()
    d = np.abs(z[:, None] - z)
    far = np.hypot(d, wires.radius) + d
    (si1, ci1), (si2, ci2) = sici(k * far), sici(k * wires.radius**2 / far)
    between = np.exp(1j * k * d) * (ci1 - 1j * si1) + np.exp(-1j * k * d) * (ci2 - 1j * si2)
    kinks = np.kron(np.eye(wires.count), kinks)
    return 376.730313 / (4 * k) * kinks @ between @ kinks.T


def test_the_special_functions_are_scipys_and_numpys():
    t = np.geomspace(1e-12, 1e4, 500)
    si, ci = sici(t)
    assert list(map(kernels.exponential_integral, t)) == pytest.approx(ci - 1j * si, abs=1e-10)
    z = np.geomspace(kernels.FAR, 600, 200)
    assert list(map(kernels.far_log, z)) == pytest.approx(np.log(z), abs=1e-11)


def test_one_mode_gives_the_induced_emf_impedance_of_a_half_wave_dipole():
    si, ci = sici(2 * np.pi)
    closed_form = 376.730313 / (4 * np.pi) * (np.euler_gamma + np.log(2 * np.pi) - ci + 1j * si)
    driven = Dipoles(0.5, radius=1e-6, modes=1).drive()
    assert driven.impedances[0] == pytest.approx(closed_form, abs=0.01)
    assert driven.beam()[:2] == (pytest.approx(2.151, abs=0.001), None)


@pytest.mark.parametrize("modes", [1, 5, 9])
@pytest.mark.parametrize("seed", range(4))
def test_the_kernels_solve_what_plain_numpy_solves(seed, modes):
    wires, volts = uneven(seed, modes)
    sources = np.zeros((wires.count, modes), complex)
    sources[:, modes // 2] = volts
    currents = np.linalg.solve(plain_matrix(wires), sources.ravel()).reshape(sources.shape)
    assert wires.drive(volts, "voltage").currents == pytest.approx(currents, rel=1e-5)
    by_current = wires.drive(currents[:, modes // 2])
    assert by_current.voltages == pytest.approx(volts, rel=1e-5)
    assert by_current.currents == pytest.approx(currents, rel=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_reciprocity(seed):
    """A volt at a drives the current at b that a volt at b drives at a: two separate solutions."""
    wires, _ = uneven(seed)
    volts = np.eye(wires.count)
    admittances = np.array([wires.drive(each, "voltage").feed_currents for each in volts])
    assert admittances == pytest.approx(admittances.T, rel=1e-8)
    assert wires.port_impedances() @ admittances == pytest.approx(volts, abs=1e-8)


@pytest.mark.parametrize("by", DRIVES)
@pytest.mark.parametrize("seed", range(4))
def test_the_power_supplied_is_radiated(seed, by):
    """Gain is counted from the power supplied, so its mean over the sphere must be one."""
    wires, feeds = uneven(seed)
    theta = np.linspace(0, np.pi, 2001)
    gain = 10 ** (wires.drive(feeds, by).gain_dbi(np.degrees(theta)) / 10)
    assert simpson(gain * np.sin(theta), x=theta) / 2 == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_the_pattern_is_the_integral_of_the_currents(seed):
    wires, feeds = uneven(seed)
    driven = wires.drive(feeds)
    (z, current), (degrees, gain_dbi) = driven.along(401), driven.pattern(4)
    theta = np.radians(degrees)
    waves = np.exp(2j * np.pi * np.multiply.outer(np.cos(theta), z))
    field = np.sin(theta) * np.trapezoid(waves * current, z).sum(axis=1)
    watts = (driven.voltages @ driven.feed_currents.conj()).real / 2
    gain = 376.730313 * np.pi / 2 * np.abs(field) ** 2 / watts
    assert 10 ** (gain_dbi / 10) == pytest.approx(gain, abs=1e-3 * gain.max())


def test_the_beam_is_the_lobe_that_holds_the_wanted_direction():
    driven, theta = Dipoles(0.48, [0.7] * 7).drive(), np.linspace(0, 180, 18001)
    gain = driven.gain_dbi(theta)
    first_lobe = np.where((theta > 101) & (theta < 110), gain, -99)
    main, aside = driven.beam(92), driven.beam(104)
    assert main.gain_dbi == pytest.approx(driven.gain_dbi(92))
    assert main[1:] == pytest.approx((first_lobe.max() - gain.max(), gain.max(), 90), abs=0.002)
    assert aside.peak_deg == pytest.approx(theta[first_lobe.argmax()], abs=0.01)
    assert aside.sidelobe_db == pytest.approx(-main.sidelobe_db, abs=0.002)


def test_the_port_impedances_are_necs():
    wires = Dipoles(0.48, [0.52, 0.7, 1.1])
    theirs = np.linalg.inv(nec.admittances(wires.centres, 0.48, 0.001))
    assert wires.port_impedances() == pytest.approx(theirs, abs=1)


def test_a_sweep_follows_nec():
    frequencies, volts = [0.95, 1.05], np.array([1, 1j, -1])
    swept = Dipoles(0.48, [0.6, 0.8]).sweep(frequencies, volts, "voltage")
    for f, driven in zip(frequencies, swept, strict=True):
        theirs = nec.driven(f * np.array([0, 0.6, 1.4]), f * 0.48, f * 0.001, volts)
        assert driven.feed_currents == pytest.approx(theirs.currents, rel=0.02)


@pytest.mark.parametrize("by", DRIVES)
def test_the_slopes_are_those_of_finite_differences(by):
    (wires, feeds), cosines = uneven(1), np.array([-0.6, 0.05, 0.4])

    def figures(change):
        length, moves, turns = np.split(change, [1, 1 + wires.count])
        moved = Dipoles(wires.length + length[0], np.diff(wires.centres + moves))
        driven = moved.drive(feeds * np.exp(1j * turns), by)
        log_gains = driven.gain_dbi(np.degrees(np.arccos(cosines))) * np.log(10) / 10
        return np.r_[driven.impedances, log_gains]

    steps = 1e-5 * np.eye(1 + 2 * wires.count)
    expected = np.array([figures(step) - figures(-step) for step in steps]).T / 2e-5
    slopes = Slopes(wires.drive(feeds, by), by)
    found = np.r_[slopes.impedances, slopes.log_gains(cosines)]
    assert found == pytest.approx(expected, rel=0.01, abs=0.02)


def test_swr_of_a_load_of_an_open_feed_and_of_one_that_takes_in_power():
    assert swr([50, 100, 25, -5 + 10j], 50) == pytest.approx([1, 2, 2, np.inf])
    assert Dipoles(0.48, [0.6]).drive([1, 0]).swr()[1] == np.inf


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Dipoles(0.5, [0.7, 0.45]), "dipoles 2 and 3 touch or overlap"),
        (lambda: Dipoles(0.5, [0.5]), "touch or overlap"),
        (lambda: Dipoles(0.5, radius=0.02), "outside the thin-wire range"),
        (lambda: Dipoles(0.5, radius=0), "outside the thin-wire range"),
        (lambda: Dipoles(0.2, radius=0.005), "at least 50 radii"),
        (lambda: Dipoles(np.nan), "wavelengths long"),
        (lambda: Dipoles(0.5, [np.inf]), "finite numbers"),
        (lambda: Dipoles(0.5, "wide"), "finite numbers"),
        (lambda: Dipoles(0.5, [600]), "over 500 wavelengths"),
        (lambda: Dipoles(0.5, [0.6] * 200), "too many"),
        (lambda: Dipoles(0.5, modes=4), "odd number"),
        (lambda: Dipoles(0.5).drive([1, 1]), "2 feeds for 1 dipoles"),
        (lambda: Dipoles(0.5).drive([0]), "all zero"),
        (lambda: Dipoles(0.5).drive(by="power"), "'current' or by 'voltage'"),
        (lambda: Dipoles(0.5).drive().beam(np.nan), "an angle in degrees"),
        (lambda: Dipoles(0.5).sweep([3]), "wavelengths long"),
    ],
)
def test_refusals(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
