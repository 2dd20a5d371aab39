import numpy as np
import pytest
from hypothesis import given

from saved_files import WAYS_TO_SAVE, damaged
from swarmbeam import InputError
from swarmbeam.files.positions import parse_positions

CLEAN = "element,y,x\n1,0.5,2\n2,-0.25,-1.5\n"


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_every_way_of_saving_keeps_the_order(way):
    found = parse_positions(WAYS_TO_SAVE[way](CLEAN), "p")
    assert found.tolist() == [[2, 0.5, 0], [-1.5, -0.25, 0]]


@pytest.mark.parametrize(
    "text",
    [
        "x_mm\n254",
        "X (cm)\n25,4",
        "x in m\n0.254",
        "Position x [in]\n10",
        "x/λ\n2.54",
        "x\nmm\n254",
    ],
)
def test_units_at_a_wavelength_of_100_mm(text):
    found = parse_positions(text.encode(), "p", frequency_ghz=2.99792458)
    assert found == pytest.approx(np.array([[2.54, 0, 0]]))


@pytest.mark.parametrize(
    ("text", "frequency", "message"),
    [
        ("x (mm)\n1\n", None, "x is in mm; give a frequency"),
        ("x (mm),y\n1,2\n", 3, "give every column a unit"),
        ("x,y (ft)\n1,2\n", 3, "line 1: y is in 'ft'"),
        ("n,x\n1,1\n2,2\nTotal,3\n", None, "line 4: this is a row of totals"),
        ("x y z\n1 2 3\n1   3\n", None, "line 3: found 2 of 3 values"),
        ("x,y\n1,2\n3\n", None, "line 3: y is empty"),
    ],
)
def test_what_is_unclear_is_refused(text, frequency, message):
    with pytest.raises(InputError, match=message):
        parse_positions(text.encode(), "p", frequency)


@given(damaged(CLEAN.encode()))
def test_damage_gives_positions_or_a_clear_error(data):
    try:
        assert np.isfinite(parse_positions(data, "p.csv")).all()
    except InputError as error:
        assert str(error).startswith("p.csv")
