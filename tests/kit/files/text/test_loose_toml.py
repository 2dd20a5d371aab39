import tomllib

import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

from saved_files import damaged
from swarmbeam import InputError
from swarmbeam.files.text.loose_toml import loads
from swarmbeam.study.loading import CASES

CLEAN = """title = "A – B, 5° Off"  # Don't touch “this”
[array]
spacing = 0.5
fixed = true
[mask]
angle = "axis"
upper = [[0,-20], [48, -20.5]]
"""


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("-20", "−20"),
        ("-20", "–20"),
        (" = ", "\xa0=\u202f"),
        ("48", "48°"),
        ('"axis"', "“axis”"),
        ('"axis"', "„axis“"),
        ('"axis"', "‘axis’"),
        ('"axis"', '"axis”'),
        ("[mask]\nangle", '[Mask]\n"ANGLE"'),
        ("true", "True"),
        ("= 0.5", "= 0,5"),
        ("title", "```toml\ntitle"),
    ],
)
def test_what_has_one_meaning_is_mended(old, new):
    assert loads(CLEAN.replace(old, new), "s") == tomllib.loads(CLEAN)


@pytest.mark.parametrize(
    "path", [r"C:\Users\new\patch.ffd", r"..\data\x.msi", r"\\host\share\a.ffd"]
)
@pytest.mark.parametrize("quotes", ['""', "“”", "''"])
def test_windows_paths(path, quotes):
    assert loads(f"Path = {quotes[0]}{path}{quotes[1]}", "s") == {"path": path}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("amplitudes = [0,5, 1,0]", "0,5 in a list may be one number or two"),
        ("upper = [[10, -20,5]]", "-20,5 in a list"),
        ("amplitudes = [0,5; 1]", "0,5 in a list"),
        ("evaluations = 10,000", "write 10.000 or 10000"),
        (r'path = "data\new.ffd"', "write the path with /"),
        ("SEED = 2", "Cannot overwrite"),
        ("spacing = half", "spacing = half"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_line(line, message):
    with pytest.raises(InputError, match=f"s.toml, line 2.*{message}"):
        loads(f"seed = 1\n{line}\n", "s.toml")


def test_valid_files_are_not_changed():
    odd = 'a = [1,2,3]\nb = {c = 1,d = 2}\npath = "C:\\\\x"\ne = """\nF = “−1°”\\""""\ng = 0xFF'
    for text in (odd, *(path.read_text("utf-8") for path in CASES.glob("*.toml"))):
        assert loads(text, "s") == tomllib.loads(text)


@given(st.lists(st.text("aB '\"\\\n#=,1−°“”‘’\xa0")), st.booleans())
def test_no_string_is_changed(strings, multiline):
    text = tomli_w.dumps({"title": strings}, multiline_strings=multiline)
    assert loads(text, "s") == {"title": strings}


@given(damaged(CLEAN.encode()))
def test_damage_gives_tables_or_a_clear_error(data):
    try:
        assert isinstance(loads(data.decode(errors="replace"), "s.toml"), dict)
    except InputError as error:
        assert str(error).startswith("s.toml")
