"""The solver against closed forms, and its kernel against plain NumPy."""

import numpy as np
import pytest

from swarmbeam import InputError
from swarmbeam.solvers.fdtd.far_field import HuygensBox
from swarmbeam.solvers.fdtd.mesh import LIGHT, Mesh, lines_through, with_air
from swarmbeam.solvers.fdtd.simulation import Simulation, spectrum
from swarmbeam.solvers.fdtd.sources import PlaneWave, Port, Pulse
from swarmbeam.solvers.fdtd.structure import Structure

METAL, OPEN = ("electric", "electric"), ("absorbing", "absorbing")


def cubes(counts, walls):
    return Structure(Mesh([np.arange(count + 1.0) for count in counts], walls))


def ringing_ghz(simulation, near):
    simulation.step(int(simulation.pulse.duration / simulation.time_step) + 6000)
    ghz = near * np.linspace(0.9, 1.1, 2001)
    signal = simulation.voltages()[:, -6000:] * np.hanning(6000)
    return ghz[np.abs(spectrum(signal, ghz * simulation.time_step)[0]).argmax()]


def test_the_kernel_is_yees_leapfrog():
    rng = np.random.default_rng(1)
    lines = [rng.uniform(0.6, 1.4, count).cumsum() for count in (11, 7, 9)]
    structure = Structure(Mesh(lines, [("magnetic", "electric"), ("magnetic",) * 2, METAL]))
    structure.dielectric((0, 0, 0), (5, 4, 6), 3.0)
    structure.metal((3, 2, 4), (7, 5, 4))
    simulation = Simulation(structure, Port((8, 3, 3), 2, 1e12), Pulse(5, 60))
    simulation.step(len(Pulse(5, 60).samples(simulation.time_step)))
    gains, fields = structure.gains(), simulation.fields.astype(float)

    def curl(field, shift):
        step = [[field[c] - np.roll(field[c], shift, d) for d in range(3)] for c in range(3)]
        return np.array([step[a - 1][a - 2] - step[a - 2][a - 1] for a in range(3)])

    for _ in range(37):
        fields[3:] += gains[3:] * curl(fields[:3], -1)
        fields[:3] += gains[:3] * curl(fields[3:], 1)
    simulation.step(37)
    assert np.abs(fields).max() > 0.01
    assert simulation.fields == pytest.approx(fields, abs=1e-5 * np.abs(fields).max())


@pytest.mark.parametrize("permittivity", [1, 2.94])
def test_a_cavity_rings_at_its_closed_form(permittivity):
    structure = cubes((30, 20, 6), [METAL] * 3)
    structure.dielectric((0, 0, 0), (30, 20, 6), permittivity)
    exact = LIGHT / 2 * np.hypot(1 / 30, 1 / 20) / np.sqrt(permittivity)  # TM110
    simulation = Simulation(structure, Port((11, 8, 2), 2, 1e9), Pulse(0.5 * exact, 1.5 * exact))
    assert ringing_ghz(simulation, exact) == pytest.approx(exact, rel=0.002)


def test_magnetic_walls_and_uneven_cells_give_the_same_cavity():
    lines = [lines_through([0, 3.4, 15], 1), lines_through([0, 10], 0.7), np.arange(4.0)]
    mesh = Mesh(lines, [("magnetic", "electric"), ("electric", "magnetic"), METAL])
    exact = LIGHT / 2 * np.hypot(1 / 30, 1 / 20)
    simulation = Simulation(Structure(mesh), Port((4, 7, 1), 2, 1e9), Pulse(5, 13))
    assert ringing_ghz(simulation, exact) == pytest.approx(exact, rel=0.002)


@pytest.mark.parametrize(("height", "permittivity"), [(3, 2.94), (1.6, 4.4), (5, 1)])
def test_a_grounded_slab_reflects_as_a_shorted_line(height, permittivity):
    zs = with_air(lines_through([0, height, height + 1], 0.25), 0, 4, 1)
    walls = [METAL, ("magnetic", "magnetic"), ("electric", "absorbing")]
    structure = Structure(Mesh([np.arange(3.0), np.arange(3.0), zs], walls))
    structure.dielectric((0, 0, 0), (2, 2, height), permittivity)
    simulation = Simulation(structure, PlaneWave(zs[-10], height), Pulse(0, 15))
    simulation.run(60)
    ghz, index = np.linspace(1, 13, 25), np.sqrt(permittivity)
    line = 1j * np.tan(2 * np.pi * ghz / LIGHT * index * height) / index
    assert simulation.reflection(ghz) == pytest.approx((line - 1) / (line + 1), abs=0.01)


def test_the_absorber_reflects_less_than_minus_50_db():
    """Fields two cells from a face, an edge and a corner of it, against those in a mesh so large
    that no echo has had time to return.
    """
    traces = []
    for half in (20, 66):
        simulation = Simulation(
            cubes([2 * half] * 3, [OPEN] * 3), Port([half] * 3, 2, 50), Pulse(0, 30)
        )
        places = half + np.array([[10, 0, 0], [0, -10, 0], [0, 0, 9], [10, 10, 0], [-10, 10, 9]])
        trace = []
        for _ in range(48):
            simulation.step(4)
            trace.append(simulation.fields[2][tuple(places.T)])
        traces.append(np.array(trace))
    echo = np.abs(traces[0] - traces[1]).max(axis=0) / np.abs(traces[1]).max(axis=0)
    assert 20 * np.log10(echo.max()) < -50


def dipole(length, mirrored):
    """Along z, at 10 GHz. The port spans one cell, or one on each side of the mirror."""
    half = with_air(np.arange(0, 9.1, 0.5), 0, 6, 1.5)
    whole = np.r_[-half[:0:-1], half]
    if mirrored:
        lows = "magnetic", "magnetic", "electric"
        structure = Structure(Mesh([half] * 3, [(low, "absorbing") for low in lows]))
    else:
        structure = Structure(Mesh([whole] * 3, [OPEN] * 3))
        structure.metal((0, 0, -length / 2), (0, 0, 0))
    structure.metal((0, 0, 0.5), (0, 0, length / 2))
    simulation = Simulation(structure, Port((0, 0, 0), 2, 73 * (1 + mirrored)), Pulse(5, 15))
    far = HuygensBox(structure.mesh, 10)
    simulation.run(50, watch=far.watch)
    return simulation, far


@pytest.mark.parametrize("mirrored", [False, True])
def test_a_half_wave_dipole_has_the_textbooks_impedance_and_pattern(mirrored):
    simulation, far = dipole(14, mirrored)
    ghz = np.linspace(8, 12, 201)
    s11 = simulation.reflection(ghz)
    best = np.abs(s11).argmin()
    assert 14 * ghz[best] / LIGHT == pytest.approx(0.46, abs=0.02)  # resonant length
    assert abs(s11[best]) < 0.04  # 73 Ω
    theta = np.radians([20, 45, 70, 90, 130])
    exact = 1.64 * (np.cos(np.pi / 2 * np.cos(theta)) / np.sin(theta)) ** 2
    for phi in (0, 30, 225):
        assert far.directivity(np.degrees(theta), phi) == pytest.approx(exact, abs=0.03)
    assert far.directivity(0, 0) < 1e-4


def test_a_run_stops_when_the_energy_has_decayed_and_a_lossless_box_is_given_up_on():
    shares = []
    simulation = Simulation(cubes([22] * 3, [OPEN] * 3), Port([11] * 3, 0, 50), Pulse(5, 30))
    simulation.run(60, shares.append)
    assert simulation.decay_db >= 60
    assert simulation.time < 2 * simulation.pulse.duration
    assert 0 < min(shares) <= max(shares) <= 1
    box = Simulation(cubes((20, 20, 3), [METAL] * 3), Port((7, 8, 1), 2, 1e9), Pulse(5, 30))
    box.run(60)
    assert box.decay_db < 30


def test_fields_stay_bounded_and_clear_of_denormals_long_after_the_pulse():
    simulation = Simulation(cubes([20] * 3, [OPEN] * 3), Port([10] * 3, 1, 50), Pulse(5, 30))
    energies = []
    for count in (20, 100, 2000, 10_000):
        simulation.step(count)
        sizes = np.abs(simulation.fields)
        assert not ((sizes > 0) & (sizes < np.finfo(np.float32).tiny)).any()
        energies.append(simulation.energy())
    assert energies[-1] < 1e-9 * max(energies)


def test_how_a_simulation_is_stepped_changes_nothing():
    ends = []
    for counts in ([90], [1, 7, 8, 9, 65]):
        simulation = Simulation(cubes([19] * 3, [OPEN] * 3), Port([9] * 3, 2, 50), Pulse(5, 30))
        for count in counts:
            simulation.step(count)
        ends.append((simulation.fields.tobytes(), simulation.voltages().tobytes()))
    assert ends[0] == ends[1]


def test_lines_pass_through_edges_and_make_no_sliver():
    lines = lines_through([0, 7.3, 7.4, 20], 1)
    assert {0, 7.3, 20} <= set(lines.tolist())
    assert 0.85 < np.diff(lines).min() <= np.diff(lines).max() < 1.15


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: cubes([20_000] * 3, [METAL] * 3), "GB of memory"),
        (lambda: cubes([12] * 3, [OPEN] * 3), "too few cells along x"),
        (lambda: Mesh([[0, 1], [0, np.nan], [0, 1]], [METAL] * 3), "along y should be finite"),
        (lambda: HuygensBox(cubes([4] * 3, [METAL] * 3).mesh, 1), "needs an absorber"),
        (
            lambda: Simulation(cubes([4] * 3, [METAL] * 3), Port((0, 2, 2), 2, 50), Pulse(1, 9)),
            "lies on metal",
        ),
        (
            lambda: Simulation(cubes([4] * 3, [METAL] * 3), Port([2] * 3, 2, 50), Pulse(0, 1e-4)),
            "too small for so long a wave",
        ),
    ],
)
def test_what_cannot_be_simulated_is_refused(build, cause):
    with pytest.raises(InputError, match=cause):
        build()
