import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from swarmbeam import InputError
from swarmbeam.files.corners import format_corners, parse_corners
from swarmbeam.files.weights import parse_weights

CLEAN = "amplitude,phase_deg\n1,0\n0.5,-90\n"


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        "My array\n\nAmplitude;Phase (°)\n1;0°\n;\n0,5;-90°\n".encode("cp1252"),
        "n\tPHASE [deg]\tAmp\n1\t0\t1\n2\t−90\t0.5\n".encode(),
        b"real,imag\n1,0\n0,-0.5\n",
        b"amplitude (dB),phase (rad)\n0,0\n-6.0206,-1.570796\n",
    ],
)
def test_files_as_people_save_them(data):
    assert parse_weights(data, "w.csv") == pytest.approx([1, -0.5j], abs=1e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,0\n1,0\n", "no header row"),
        (CLEAN + "nan,0\n", "line 4: amplitude should be a finite number"),
        (CLEAN + "1\n", "line 4: phase_deg is empty"),
        (CLEAN + "0,5,10\n", "line 4: more values.*decimal commas"),
        ("amplitude (W),phase\n1,0\n", "amplitude is in 'w'"),
    ],
)
def test_what_is_unclear_is_refused_with_its_line(text, message):
    with pytest.raises(InputError, match=message):
        parse_weights(text.encode(), "w.csv")


@given(st.integers(0, len(CLEAN)), st.integers(0, 5), st.binary(max_size=6))
def test_damage_gives_weights_or_a_clear_error(at, cut, junk):
    try:
        weights = parse_weights(CLEAN[:at].encode() + junk + CLEAN[at + cut :].encode(), "w.csv")
    except InputError as error:
        assert str(error).startswith("w.csv")
    else:
        assert np.isfinite(weights).all()


@pytest.mark.parametrize(
    "text", ["-5, -20.5\n5,-3", "−5°\t-20,5 dB\n5; -3\n", "[[-5, -20.5], [5, -3]]"]
)
def test_typed_corners(text):
    assert parse_corners(text, "upper") == [[-5, -20.5], [5, -3]]


def test_pieces_survive_being_typed():
    limit = [[[-90, -20], [-10, -20]], [[10, -30.25], [90, -30]]]
    assert parse_corners(format_corners(limit), "upper") == limit
