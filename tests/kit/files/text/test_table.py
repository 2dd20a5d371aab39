import io
import zipfile

import pytest

from saved_files import workbook
from swarmbeam import InputError
from swarmbeam.files import disk
from swarmbeam.files.text import table

COLUMNS = {
    "x": table.Column(("x",), ("mm", "m")),
    "phase": table.Column(("phase",), ("deg", "rad")),
}


def read(data):
    data = data.encode() if isinstance(data, str) else data
    found, keys = table.find_columns(table.texts(data, "t"), "t", COLUMNS, [("x", "phase")])
    return found.read(keys, COLUMNS)


def repacked(data, change):
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return file.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        'x,phase\n"1,250.5",1\n',
        "x;phase\n1.250,5;1\n",
        "x;phase\n1\xa0250,5;1\n",
        "x;phase\n1'250.5;1\n",
        "x and phase of the array\nx,phase\n1250.5,1\n",
        "x, phase, and more\n\nx;phase\n1250,5;1\n",
        "x [mm]   phase [deg]\n-------\n  1250.5   1\n",
        "// x, phase:\n1250.5  1\n",
        "# x phase\n1250.5 1\n",
        'x,"phase\n(deg)"\n1250.5 mm,1°\n',
        "```csv\nx,phase\n1250.5,1\n```\n",
    ],
)
def test_spellings_of_one_row(text):
    found = read(text)
    assert [*found["x"].numbers, *found["phase"].numbers] == [1250.5, 1]


def test_units_may_have_their_own_row():
    assert [values.unit for values in read("x,phase\n[m],rad\n1,2\n").values()] == ["m", "rad"]


def test_three_decimals_are_decimals_where_other_cells_show_it():
    assert read("x\tphase\n1,250\t0,5\n")["x"].numbers == [1.25]
    assert read(workbook(a=[["x", "phase"], [1.125, "0,5"]]))["x"].numbers == [1.125]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ('x,phase\n500,0\n"1,000",0\n', "line 3: '1,000' may have a decimal mark or a thousands"),
        ("x;phase\n1.000;0,5\n", "line 2: '1.000' may have"),
        ("x;phase\n1,000;0.5\n", "line 2: '1,000' may have"),
        ("x,phase\n1,0\n#N/A,0\n", "line 3: x should be a finite number"),
        ("x,phase\n1,0\n#REF!,0\n", "line 3: x should be a finite number"),
        ('x,phase,note\n1,0,"open\n2,0,b\n', "line 2: a quote is not closed"),
        ("x,phase\n", "no rows"),
        (b"x,phase\n1,\x002\n", "line 2 holds a NUL"),
        (" \n", "t is empty"),
        (b"\xd0\xcf\x11\xe0 an old workbook", "save it as .xlsx or CSV"),
        (workbook(a=[["x", "phase"], [1, "=A2*2"]]), "sheet 'a', line 2: phase is a formula"),
        (workbook(a=[["x", "phase"], [1, 2]], b=[["x", "phase"], [3, 4]]), "'a'.*'b'.*keep one"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_unclear_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        read(data)


def test_a_formula_gives_its_saved_value():
    data = workbook(a=[["x", "phase"], [4, "=A2*2"]])
    data = repacked(
        data,
        lambda xml: (
            xml.replace(b"<v />", b"<v/>")
            .replace(b"<v/>", b"<v>8</v>")
            .replace(b"<v></v>", b"<v>8</v>")
        ),
    )
    assert read(data)["phase"].numbers == [8]


def test_lines_are_counted_through_a_long_file():
    rows = "0.5,10\n\n" * 40_000
    assert len(read(f"x,phase\n{rows}")["x"].numbers) == 40_000
    with pytest.raises(InputError, match="line 80002: phase should"):
        read(f"x,phase\n{rows}1,?\n")


def test_limits():
    with pytest.raises(InputError, match="limit of 100000 rows"):
        read("x,phase\n" + "1,2\n" * 100_001)
    with pytest.raises(InputError, match="limit of 32 MB"):
        read(bytes(table.MAX_BYTES + 1))
    swollen = repacked(workbook(a=[["x"]]), lambda xml: xml + b" " * table.MAX_BYTES)
    with pytest.raises(InputError, match="unpacked, is larger than the limit"):
        read(swollen)


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("Größe “5°” – naïve\n", "cp1252"),
        ("Антенна 5°\n", "cp1251"),
        ("アンテナ 5°\n", "cp932"),
        ("안테나 5°\n", "cp949"),
        ("天线阵 5°\n", "gbk"),
        ("5°\n", "gbk"),
    ],
)
def test_windows_code_pages(text, page):
    assert disk.decode(text.encode(page), "t") == text
