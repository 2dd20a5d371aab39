import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from swarmbeam import InputError, cases, load_study
from swarmbeam.study.loading import CASES, parse_study

ARRAY = "[array]\nelements = 8\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[array\n", "line 1 is not valid TOML"),
        ("", "array"),
        ("[array]\nelemnts = 8", "unknown key 'elemnts'; did you mean 'elements'"),
        ("[array]\nelements = 0", "array.elements: should be greater than or equal to 1"),
        ("[array]\nelements = 1000000000", "array.elements.*1024"),
        ("[array]\nelements = '8'", "array.elements: should be a valid integer"),
        (ARRAY + "spacing = nan", "array.spacing: should be a finite number"),
        (ARRAY + "spacing = 500", "wavelengths, not millimetres"),
        (ARRAY + "[mask]\nupper = [[0, nan]]", "two finite numbers"),
        (ARRAY + "[mask]\nupper = [[0, 20]]", "did you mean -20"),
        (ARRAY + "[mask]\nupper = [[10, -3], [0, -3]]", "out of order"),
        (ARRAY + "[mask]\nupper = [[0, -3], [120, -3]]", "outside -90…90°"),
        (ARRAY + "[mask]\nupper = [[0, -9], [9, -9]]\nlower = [[5, -3]]", "above the upper.*5°"),
        (ARRAY + "[search]\nmethod = 'tornament'", "did you mean 'tournament'"),
        (ARRAY + "[design]\namplitudes = [1, 2]", "2 values for 8 elements"),
    ],
)
def test_bad_studies_get_one_clear_line(text, message):
    with pytest.raises(InputError, match=message) as caught:
        parse_study(text.encode(), "mine.toml")
    assert str(caught.value).startswith("mine.toml")
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("case", cases())
def test_a_saved_study_reads_back(case, here):
    study = load_study(case).replace(title='<b>"x"</b>\n=1 \\ °')
    study.save("copy.toml")
    assert load_study("copy.toml") == study


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(encoding):
    data = codecs.encode(f'title = "±5°"\n{ARRAY}'.replace("\n", "\r\n"), encoding)
    assert parse_study(data, "x").title == "±5°"


@given(st.sampled_from(cases()), st.integers(0, 900), st.integers(0, 9), st.binary(max_size=4))
def test_damage_gives_a_study_or_a_clear_error(case, at, cut, junk):
    data = (CASES / f"{case}.toml").read_bytes()
    at %= len(data)
    try:
        study = parse_study(data[:at] + junk + data[at + cut :], "x.toml")
    except InputError as error:
        assert str(error).startswith("x.toml")
    else:
        assert parse_study(study.to_toml().encode(), "again") == study


def test_a_misspelt_case_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'broadside-15'"):
        load_study("broadside15")
