import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from saved_files import WAYS_TO_SAVE, damaged, workbook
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
        ("amplitude (mm),phase\n1,0\n", "amplitude is in 'mm'"),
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


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_every_way_of_saving_with_other_columns(way):
    text = "beam,element,x,amplitude,phase_deg\nsum,1,-0.25,1,0\nsum,2,0.25,0.5,-90\n"
    assert parse_weights(WAYS_TO_SAVE[way](text), "w") == pytest.approx([1, -0.5j])


@given(damaged(workbook(data=[["real", "imag"], [1, 0]])))
def test_a_damaged_workbook_gives_its_weights_or_a_clear_error(data):
    try:
        assert parse_weights(data, "w.xlsx") == [1]
    except InputError as error:
        assert str(error).startswith("w.xlsx")


@pytest.mark.parametrize(
    "text",
    [
        "-5\t-20,5\t\r\n5\t-3\t\r\n",
        "Angle (°)\tLevel (dB)\n-5\t-20,5\n5\t-3\n",
        "Mask 2\n\ndB,angle\n-20.5,-5\n-3,5\n",
        "Winkel;Pegel\n-5;-20,5\n5;-3",
        "angle\tlower\tupper\n-5\t\t-20.5\n5\t-9\t-3\n",
    ],
)
def test_corners_pasted_from_a_spreadsheet(text):
    assert parse_corners(text, "upper limit") == [[-5, -20.5], [5, -3]]


def test_an_empty_row_in_a_paste_parts_pieces():
    text = "angle\tdB\n0\t-1\n1\t-1\n\t\n2\t-3\n3\t-3\n"
    assert parse_corners(text, "lower") == [[[0, -1], [1, -1]], [[2, -3], [3, -3]]]


def test_a_paste_of_the_other_limit_is_refused():
    with pytest.raises(InputError, match="line 1: this column is the lower limit"):
        parse_corners("angle\tlower\n0\t-3\n", "upper limit")


@given(damaged(b"angle\tlevel\n-5\t-20.5\n5\t-3\n"))
def test_a_damaged_paste_gives_corners_or_a_clear_error(data):
    try:
        assert isinstance(parse_corners(data.decode("latin-1"), "upper"), list)
    except InputError as error:
        assert str(error).startswith("upper")


@pytest.mark.parametrize(
    "text",
    [
        "Source,Magnitude,Phase\nP1:1,1W,0deg\nP2:1,4W,90deg\nP10:1,0W,0deg\n",
        "Source,Magnitude,Phase\nP1:1,1000mW,0deg\nP10:1,0W,0deg\nP2:1,4 W,1.5707963rad\n",
        "Source;Magnitude;Phase\nA;30dBm;0deg\nB;36,0206dBm;90deg\nC;0;0\n",
        "Source,Magnitude,Phase,Terminated\nA,1V,0deg,0\nB,2000mV,90deg,0\nC,0V,0deg,1\n",
        "Power (W),Phase\n1,0\n4,90\n0,0\n",
    ],
    ids=["watts", "listed as text sorts", "dBm", "volts", "in the heading"],
)
def test_the_sources_of_hfss(text):
    assert parse_weights(text.encode(), "w") == pytest.approx([1, 2j, 0], abs=1e-5)


@pytest.mark.parametrize(("cell", "message"), [("2V", "powers and others"), ("-1W", "below zero")])
def test_sources_that_make_no_sense_are_refused(cell, message):
    with pytest.raises(InputError, match=message):
        parse_weights(f"Source,Magnitude,Phase\nA,1W,0deg\nB,{cell},0deg\n".encode(), "w")
