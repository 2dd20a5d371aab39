"""Eight parallel dipoles over ground. NEC writes the files, and then judges the design."""

import numpy as np
import pytest
from PyNEC import nec_context

import port_files
from nec import MHZ
from swarmbeam import Study, analyze, solve
from swarmbeam.study.ideal import ideal

OHMS, SEGMENTS, COUNT = 75, 11, 8
# NEC's origin is under the first dipole, and the study's in the middle of the line.
X = 0.5 * np.arange(COUNT)
THETA, PHI = port_files.grid(3, last_theta=90)
CUT = np.linspace(-90, 90, 1801)
UPPER = [
    [-90, -18], [-14, -18], [-14, 0], [30, 0], [30, -18],
    [43, -18], [43, -40], [53, -40], [53, -18], [90, -18],
]  # fmt: skip
MASK = {"upper": UPPER, "lower": [[6, -1], [10, -1]]}


def driven(waves, theta, phi):
    """rE as [θ, φ, component], and the waves that come back. A wave of one brings half a watt."""
    nec, feed = nec_context(), SEGMENTS // 2 + 1
    for tag, x in enumerate(X, 1):
        nec.get_geometry().wire(tag, SEGMENTS, x, -0.232, 0.25, x, 0.232, 0.25, 0.002, 1.0, 1.0)
    nec.geometry_complete(1)
    nec.gn_card(1, 0, 0, 0, 0, 0, 0, 0)
    for tag in range(1, COUNT + 1):  # each generator's own resistance
        nec.ld_card(4, tag, feed, feed, OHMS, 0, 0)
    nec.fr_card(0, 1, MHZ, 0)
    for tag, volts in enumerate(2 * np.sqrt(OHMS) * waves.astype(complex), 1):
        if volts:
            nec.ex_card(0, tag, feed, 0, volts.real, volts.imag, 0, 0, 0, 0)
    steps = [np.diff(axis)[0] if len(axis) > 1 else 0 for axis in (theta, phi)]
    nec.rp_card(0, len(theta), len(phi), 0, 0, 0, 0, theta[0], phi[0], *steps, 0, 0)
    pattern = nec.get_radiation_pattern(0)
    parts = [
        np.reshape(part, (len(phi), -1)) for part in (pattern.get_e_theta(), pattern.get_e_phi())
    ]
    currents = np.array(nec.get_structure_currents(0).get_current())[feed - 1 :: SEGMENTS]
    return np.transpose(parts), waves - np.sqrt(OHMS) * currents


def judged(weights):
    """The levels along the cut, the realised gain at its peak, and the active reflections."""
    field, back = driven(weights, CUT, [0.0])
    power = (abs(field[:, 0]) ** 2).sum(axis=1)
    gain = 4 * np.pi * power.max() / 376.73 / (abs(weights) ** 2).sum()
    return 10 * np.log10(power / power.max() + 1e-30), 10 * np.log10(gain), back / weights


def excess_db(levels):
    return (levels - np.interp(CUT, *np.transpose(UPPER))).max()


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    fields, columns = zip(*(driven(wave, THETA, PHI) for wave in np.eye(COUNT)), strict=True)
    texts = {
        f"dipole-{at}.txt": port_files.cst(THETA, PHI, field * np.sqrt(4 * np.pi / 376.73))
        for at, field in enumerate(fields)
    }
    texts["dipoles.s8p"] = port_files.touchstone({MHZ: np.transpose(columns)}, "MHz S RI R 75")
    *paths, network = port_files.written(tmp_path_factory.mktemp("nec"), texts)
    return Study(
        array={"elements": COUNT},
        element={"kind": "ports", "paths": paths},
        ports={"path": network},
        mask=MASK,
        search={"seed": 1},
    )


@pytest.fixture(scope="module")
def design(study):
    return solve(study)


def test_nec_agrees_with_the_design_from_its_files(study, design):
    levels, gain_dbi, reflections = judged(design.weights)
    assert design.met
    assert excess_db(levels) < 0.06
    vectors = port_files.vectors(CUT, [0])[:, 0].T
    power = study.radiators().powers(design.weights, vectors)[0]
    heard = levels > -50
    assert 10 * np.log10(power[heard] / power.max()) == pytest.approx(levels[heard], abs=0.05)
    assert study.network().reflections(design.weights) == pytest.approx(reflections, abs=1e-4)
    metrics = design.beams[0].metrics
    assert metrics.active_swr == pytest.approx((1 + abs(reflections)) / (1 - abs(reflections)))
    assert metrics.realised_gain_dbi == pytest.approx(gain_dbi, abs=0.02)


def test_the_ideal_design_fails_there(study):
    assumed = solve(ideal(study))
    miss_db = excess_db(judged(assumed.weights)[0])
    assert assumed.met
    assert miss_db > 3
    assert analyze(study, assumed.weights).worst_violation_db == pytest.approx(miss_db, abs=0.1)


def test_nec_finds_a_limit_on_active_swr_held(study, design):
    free = max(design.beams[0].metrics.active_swr)
    limit = 1 + 0.8 * (free - 1)
    held = solve(study.replace(ports={"max_active_swr": limit}))
    levels, _, reflections = judged(held.weights)
    swr = (1 + abs(reflections)) / (1 - abs(reflections))
    assert held.met
    assert excess_db(levels) < 0.06
    assert limit - 0.05 < swr.max() < limit + 1e-4
