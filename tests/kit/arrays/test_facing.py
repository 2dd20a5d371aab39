"""Elements that face their own ways, against vectors added in plain NumPy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from swarmbeam import InputError, Study, analyze

ELEMENTS = [
    {"kind": "cosine", "exponent": 2},
    {"kind": "dipole", "axis": "x", "length": 0.8},
    {"kind": "patch", "a": 0.4, "b": 0.3, "polarisation": "total"},
]


def directions(rng, count=50):
    vectors = rng.normal(size=(3, count))
    return vectors / np.linalg.norm(vectors, axis=0)


def array_of(positions, rotations, element):
    phi, theta, roll = rotations.as_euler("ZYZ", degrees=True).T
    return Study(array={"positions": positions, "facing": np.c_[theta, phi, roll]}, element=element)


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.sampled_from(ELEMENTS))
def test_turning_a_whole_array_turns_its_pattern_and_changes_nothing_else(seed, element):
    rng = np.random.default_rng(seed)
    positions, own = rng.uniform(-0.6, 0.6, (4, 3)), Rotation.random(4, seed)
    turn, weights = Rotation.random(None, seed + 1), rng.normal(size=(4, 2)) @ [1, 1j]
    studies = (
        array_of(positions, own, element),
        array_of(turn.apply(positions), turn * own, element),
    )
    looks = directions(rng)
    before = studies[0].radiators().powers(weights, looks)[2]
    after = studies[1].radiators().powers(weights, turn.as_matrix() @ looks)[2]
    assert after == pytest.approx(before, abs=1e-9)
    first, second = (analyze(study, weights).beams[0].metrics for study in studies)
    assert second.directivity_dbi == pytest.approx(first.directivity_dbi, abs=0.03)
    assert second.efficiency_db == pytest.approx(first.efficiency_db, abs=0.01)


def test_short_dipoles_add_as_vectors():
    rng = np.random.default_rng(0)
    positions, own = rng.uniform(-1, 1, (5, 3)), Rotation.random(5, 1)
    weights, looks = rng.normal(size=(5, 2)) @ [1, 1j], directions(rng)
    moments = (weights * np.exp(2j * np.pi * looks.T @ positions.T)) @ own.apply([0, 1, 0])
    field = moments - looks.T * (moments * looks.T).sum(axis=1, keepdims=True)
    along_phi = np.array([-looks[1], looks[0], 0 * looks[0]]).T / np.hypot(*looks[:2])[:, None]
    element = {"kind": "dipole", "length": 1e-4, "polarisation": "phi"}
    co, _, total = array_of(positions, own, element).radiators().powers(weights, looks)
    assert total == pytest.approx((abs(field) ** 2).sum(axis=1), rel=1e-5)
    assert co == pytest.approx(abs((field * along_phi).sum(axis=1)) ** 2, rel=1e-5)


@pytest.mark.parametrize("element", [*ELEMENTS, {"kind": "patch", "a": 0.4, "b": 0.3}])
def test_elements_that_all_face_forwards_are_the_ideal_array(element):
    ideal = Study(array={"elements": [3, 4]}, element=element, design={"steer_deg": [10, 20]})
    facing = ideal.replace(array={"facing": [0, 77]})
    assert analyze(facing).facts() == analyze(ideal).facts()


def test_an_arc_across_the_pole_keeps_its_polarisation():
    array = {"positions": [-0.25, 0.25], "facing": [[20, 180], [20, 0]]}
    result = analyze(Study(array=array, element=ELEMENTS[2]))
    assert result.beams[0].metrics.peak_deg == pytest.approx(0, abs=0.01)


def test_the_short_forms():
    def places(**array):
        return Study(array=array).radiators().positions

    ring = places(shape="ring", elements=12, spacing=0.5)
    assert np.hypot(*ring.T[:2]) == pytest.approx(6 / (2 * np.pi))
    arc = places(shape="arc", elements=3, radius=2, arc_deg=180)
    assert arc == pytest.approx(np.array([[0, -2, 0], [2, 0, 0], [0, 2, 0]]))
    lattice = places(shape="triangular", elements=[4, 4], spacing=0.6)
    gaps = np.linalg.norm(lattice - lattice[5], axis=1)
    assert np.isclose(gaps, 0.6).sum() == 6

    cylinder = Study(array={"shape": "cylinder", "elements": [2, 8]}, element={"kind": "cosine"})
    outwards = cylinder.radiators().positions * [0, 1, 1]
    outwards /= np.linalg.norm(outwards, axis=1, keepdims=True)
    assert np.diag(cylinder.radiators().element.each_power(outwards.T)[2]) == pytest.approx(1)


@pytest.mark.parametrize(
    ("array", "message"),
    [
        ({"elements": 3, "facing": [[0, 0], [1, 1]]}, "2 directions for 3 elements"),
        ({"elements": 3, "facing": [0]}, "each should be"),
        ({"shape": "arc", "elements": 3}, "needs arc_deg"),
        ({"shape": "ring", "elements": [3, 3]}, "one number"),
        ({"shape": "ring", "elements": 1}, "two or more"),
        ({"shape": "ring", "elements": 8, "radius": 1, "spacing": 1}, "not both"),
        ({"shape": "ring", "elements": 600, "spacing": 0.2}, "the limit is 512"),
        ({"shape": "cylinder", "elements": [2, 8], "radius": 40}, "where z varies"),
    ],
)
def test_a_layout_that_makes_no_sense_is_refused(array, message):
    with pytest.raises(InputError, match=message):
        analyze(Study(array=array, element={"kind": "cosine"}))


def test_a_ring_of_patches_is_the_same_all_round():
    ring = Study(
        array={"shape": "ring", "elements": 12},
        element={"kind": "patch", "a": 0.4, "b": 0.3},
        mask={"angle": "phi"},
    )
    assert np.ptp(analyze(ring).pattern([0, 30, 90, 180])) < 1e-6
