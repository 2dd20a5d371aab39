"""Small files as people save them, and as accidents leave them."""

import io
import math
import re

import openpyxl
from hypothesis import strategies as st


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def _european(text):
    return text.replace(",", ";").replace(".", ",")


def _cells(text):
    return [
        [float(cell) if re.match(r"-?\d", cell) else cell or None for cell in line.split(",")]
        for line in text.splitlines()
    ]


WAYS_TO_SAVE = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "Unicode text": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "decimal commas": lambda text: _european(text).encode(),
    "sep line": lambda text: f"sep=;\n{_european(text)}".encode(),
    "Cyrillic title": lambda text: f"Антенна 2\n\n{text}".encode("cp1251"),
    "Japanese title": lambda text: f"アンテナ (°)\n{text}".encode("cp932"),
    "lone quote in title": lambda text: f'"12 inch dish\n{text}'.encode(),
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n").encode(),
    "capitals": lambda text: text.upper().encode(),
    "minus sign": lambda text: text.replace("-", "−").encode(),
    "quotes": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text).encode(),
    "trailing separators": lambda text: text.replace("\n", ",,\n").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "workbook": lambda text: workbook(notes=[["Read me"]], data=[[], *_cells(text)]),
    "numbers as text": lambda text: workbook(data=[r.split(",") for r in text.splitlines()]),
}
"""Each turns the text of a clean CSV file into bytes that mean the same."""

_JUNK = [
    b"nan",
    b"1e999",
    b"1e300",
    b"-",
    b'"',
    b"\n",
    b",",
    b";",
    b" ",
    b"0",
    b"9" * 30,
    b"[",
    b"=",
]


@st.composite
def damaged(draw, data):
    """`data` with a few stretches replaced, and perhaps cut short."""
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, min(len(data), draw(st.sampled_from([100, len(data)])))))
        junk = draw(st.sampled_from(_JUNK) | st.binary(max_size=4))
        data = data[:at] + junk + data[at + draw(st.sampled_from([0, 1, 2, 8, 60])) :]
    return data[: draw(st.none() | st.integers(0, len(data)))]


def cosine_element(exponent):
    """A pattern file of a field of cos(θ) to some power, with its true gain."""

    def gain_dbi(theta):
        field = max(math.cos(math.radians(theta)), 1e-3) ** exponent
        return 10 * math.log10(2 * (2 * exponent + 1) * field**2)

    rows = (
        f"{theta},{phi},{gain_dbi(theta):.4f}"
        for theta in range(0, 181, 2)
        for phi in range(0, 360, 30)
    )
    return "theta,phi,gain (dBi)\n" + "\n".join(rows)
