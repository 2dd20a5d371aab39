import json

import pytest
from hypothesis import given

from saved_files import WAYS_TO_SAVE, damaged, workbook
from swarmbeam import InputError
from swarmbeam.files.masks import parse_mask
from swarmbeam.study.tables.array import MaskTable

WIDE = "angle,upper,lower\n-90,-20.5,\n-10,-20.5,\n-5,,-3\n5,,-3\n10,-30,\n90,-30,\n"
LONG = (
    "limit,angle,level\nupper,-90,-20.5\nupper,-10,-20.5\nupper,0,\nupper,10,-30\n,90,-30\n"
    "lower,-5,-3\nlower,5,-3\n"
)
MASK = {
    "upper": [[[-90, -20.5], [-10, -20.5]], [[10, -30], [90, -30]]],
    "lower": [[-5, -3], [5, -3]],
    "angle": "broadside",
}


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
@pytest.mark.parametrize("text", [WIDE, LONG], ids=["wide", "long"])
def test_every_way_of_saving(text, way):
    assert parse_mask(WAYS_TO_SAVE[way](text), "m") == MASK


def test_a_study_takes_the_mask():
    assert MaskTable(**parse_mask(WIDE.encode(), "m")).upper == MASK["upper"]


@pytest.mark.parametrize(
    ("text", "angle"),
    [
        ("Angle (°),Upper limit (dB)\n0,-3\n90,-3", "broadside"),
        ("theta,max\n0,-3\n120,-3", "axis"),
        ("Angle from axis [deg],min dB\n0,-3\n90,-3", "axis"),
        ("angle (rad),upper\n-1.5708,-3\n1.5708,-3", "broadside"),
    ],
)
def test_the_angle_convention(text, angle):
    assert parse_mask(text.encode(), "m")["angle"] == angle


def test_falling_angles_are_turned_round_with_their_steps():
    found = parse_mask(b"angle,upper\n90,-30\n10,-30\n10,0\n", "m")
    assert found["upper"] == [[10, 0], [10, -30], [90, -30]]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"angle,upper\n-10,0\n120,0\n", "line 3: 120° is outside"),
        (b"angle,upper\n0,0\n20,0\n10,0\n", "line 4: the angles are out of order"),
        (b"angle,upper\n0,\n", "no level"),
        (b"angle,upper (linear)\n0,1\n", "upper is in 'linear'"),
        (b"limit,angle,level\ntop,0,1\n", "line 2: the limit should be upper or lower"),
        (workbook(a=[["angle", "upper"], [0, -3], [5, "=B2"]]), "line 3: upper is a formula"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_unclear_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        parse_mask(data, "m")


@given(damaged(WIDE.encode()) | damaged(LONG.encode()))
def test_damage_gives_a_mask_or_a_clear_error(data):
    try:
        assert json.dumps(parse_mask(data, "m.csv"), allow_nan=False)
    except InputError as error:
        assert str(error).startswith("m.csv")
