import contextlib
import pickle

import numpy as np
import pytest
from hypothesis import given

from port_files import touchstone
from saved_files import damaged
from swarmbeam import InputError, Study, load_study
from swarmbeam.files.touchstone import parse_touchstone

S = np.array([[0.1 + 0.2j, 0.3], [-0.05j, -0.2 + 0.1j]])  # not reciprocal, to show the order
Z = (np.eye(2) + S) @ np.linalg.inv(np.eye(2) - S)
H = np.array([[np.linalg.det(Z), Z[0, 1]], [-Z[1, 0], 1]]) / Z[1, 1]
SWEEP = touchstone({ghz: S * np.exp(-1j * ghz) for ghz in np.arange(1, 3.1, 0.25)})


def read(text, name="a.s2p"):
    return parse_touchstone(text.encode(), name)


def version_2(matrix, parameter, *keywords):
    numbers = " ".join(f"{z.real} {z.imag}" for z in np.ravel(matrix))
    head = ["[Version] 2.0", f"# GHz {parameter} RI R 50", "[Number of Ports] 2", *keywords]
    return "\n".join(
        [*head, "[Number of Frequencies] 1", "[Network Data]", f"2 {numbers}", "[End]"]
    )


@pytest.mark.parametrize(
    ("parameter", "matrix"),
    [("S", S), ("Z", Z), ("Y", np.linalg.inv(Z)), ("H", H), ("G", np.linalg.inv(H))],
)
def test_version_1_is_normalised_and_its_options_come_in_any_order(parameter, matrix):
    network = read(touchstone({2000: matrix}, f"R 75 ri {parameter} MHZ")).at(2)
    assert network.s == pytest.approx(S)
    assert network.ohms.tolist() == [75, 75]


def test_version_2_is_in_ohms_with_a_reference_for_each_port():
    roots, order = np.diag(np.sqrt([50, 20])), "[Two-Port Data Order] 12_21"
    notes = "[Begin Information]\nanything\n[End Information]"
    text = version_2(roots @ Z @ roots, "Z", order, "[Reference] 50\n20", notes)
    network = read(text, "a.ts").at(None)
    assert network.s == pytest.approx(S)
    assert network.ohms.tolist() == [50, 20]
    lower = version_2([0.1, 0.2j, 0.3], "S", "[Two-Port Data Order] 21_12", "[Matrix Format] Lower")
    assert read(lower).at(None).s.tolist() == [[0.1, 0.2j], [0.2j, 0.3]]


def test_a_frequency_may_have_a_line_of_its_own():
    sweep = read("# GHz S RI\n1\n 0.1 0.2\n2 ! the second\n 0.3 0.4\n", "a.s1p")
    assert sweep.s.ravel().tolist() == [0.1 + 0.2j, 0.3 + 0.4j]


def test_a_complex_reference_keeps_the_impedance():
    text = "# GHz S MA\n1 0 0\n! Gamma ! 0 1\n! Port Impedance 40 -9\n"
    assert read(text, "a.s1p").at(1).impedances(np.ones(1)) == pytest.approx([40 - 9j])


@pytest.mark.parametrize("ghz", [1, 1.1, 2.13, 2.9, 3])
def test_between_frequencies(ghz):
    assert read(SWEEP).at(ghz).s == pytest.approx(S * np.exp(-1j * ghz), abs=1e-4)


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        (SWEEP[:-30], "a.s2p", "cut short"),
        (SWEEP, "a.s3p", "3 ports"),
        (SWEEP, "a.s1p", "1 ports"),
        (SWEEP, "a.txt", r"like \.s4p"),
        (SWEEP, "a.s99999p", "the limit is 1024"),
        (SWEEP.replace("1.25 ", "1,25 "), "a.s2p", "line 4: '1,25' is not a number"),
        (SWEEP.replace("1.5 ", "0.5 "), "a.s2p", "do not rise"),
        (SWEEP.replace("GHz", "THz"), "a.s2p", "should be like"),
        (SWEEP.replace("R 50", "R 0"), "a.s2p", "above zero"),
        ("# GHz S RI\n1 nan 0\n", "a.s1p", "no scattering parameter"),
        ("# GHz S RI\n", "a.s1p", "cut short"),
        ("1 0 0\n", "a.s1p", "not a Touchstone file"),
        (version_2(S, "S", "[Mixed-Mode Order] D1,2 C1,2"), "a.ts", "mixed-mode"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_named(text, name, words):
    with pytest.raises(InputError, match=f"{name}.*{words}"):
        read(text, name)


def test_a_pickle_is_not_run(here):
    class Touch:
        def __reduce__(self):
            return open, ("touched", "w")

    (here / "a.s2p").write_bytes(pickle.dumps(Touch(), 0))
    with pytest.raises(InputError, match="not a Touchstone file"):
        Study(array={"elements": 2}, ports={"path": "a.s2p"}).network()
    assert not (here / "touched").exists()


@given(damaged(SWEEP.encode()) | damaged(version_2(Z, "Z", "[Reference] 50 20").encode()))
def test_damage_gives_a_network_or_a_message(data):
    with contextlib.suppress(InputError):
        assert np.isfinite(parse_touchstone(data, "a.s2p").s).all()


@pytest.mark.parametrize(
    ("top", "count", "words"),
    [
        ("", 2, "give frequency_ghz"),
        ("frequency_ghz = 3.1", 2, "nothing at 3.1 GHz"),
        ("frequency_ghz = 2", 3, "the array has 3 elements"),
        ("search.band = true\nhardware.band_ghz = [2.6, 3.2]", 2, "nothing at 3.2 GHz"),
    ],
)
def test_a_study_that_does_not_fit_is_refused_as_it_loads(top, count, words, here):
    (here / "A.s2p").write_text(SWEEP)
    (here / "s.toml").write_text(f"{top}\n[array]\nelements = {count}\n[ports]\npath = 'A.s2p'")
    with pytest.raises(InputError, match=rf"A\.s2p has 2 ports at 1…3 GHz.*{words}"):
        load_study("s.toml")
