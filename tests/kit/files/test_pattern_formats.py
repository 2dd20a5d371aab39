"""The solvers' formats: one field through all of them, their variants, and damage."""

import re
import shutil
import subprocess
import time
import tracemalloc
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pattern_files as write
import port_files
from swarmbeam import InputError, Study, analyze
from swarmbeam.files.patterns import FORMATS, blocks, read_pattern

THETA, PHI, SIGNED = np.arange(0, 181, 30.0), np.arange(0, 360, 45.0), np.arange(-180, 181, 30.0)
WRITERS = {
    "hfss": write.ffd,
    "ffs": write.ffs,
    "ffe": write.ffe,
    "ffe realised": partial(write.ffe, quantity="Realised Gain"),
    "nec": write.nec,
    "grasp": write.cut,
    "grasp theta": partial(write.cut, basis="theta"),
    "grasp circular": partial(write.cut, basis="ticra circular"),
    "grasp conical": partial(write.cut, conical=True),
    "cst": write.cst,
    "cst ludwig": partial(write.cst, basis="ludwig"),
    "cst circular": partial(write.cst, basis="circular"),
    "csv": write.csv,
}
NEW = ("ffs", "ffe", "nec", "grasp")
SOURCE = write.random_source(0)


def read(text, frequency=None):
    return read_pattern(text.encode() if isinstance(text, str) else text, "file", frequency)


def sample(kind, theta=THETA, phi=PHI, frequencies=(2, 3)):
    return WRITERS[kind](theta, phi, {ghz: ghz * SOURCE(theta, phi) for ghz in frequencies})


def looked_up(pattern, theta, phi):
    return np.stack(pattern.lookup(np.asarray(theta)[:, None], phi), -1)


@st.composite
def grids(draw):
    """A whole sphere in either usual range, or one cut in any plane."""
    plane = draw(st.integers(-12, 23)) * 15.0
    return draw(
        st.sampled_from(
            [
                (THETA, PHI),
                (THETA, np.arange(-180, 181, 45.0)),
                (SIGNED, PHI[:4]),
                (SIGNED, np.array([plane])),
                (SIGNED[3:-3], np.array([plane])),
                (THETA, np.array([plane % 180, plane % 180 + 180])),
            ]
        )
    )


@settings(max_examples=12)
@given(st.integers(0, 10**6), grids())
def test_one_random_field_comes_back_from_every_format_basis_and_plane(seed, grid):
    theta, phi = grid
    source, other = write.random_source(seed), write.random_source(seed + 1)
    fields = {1.5: other(theta, phi), 2.5: source(theta, phi)}
    peak = np.linalg.norm(fields[2.5], axis=-1).max()
    down = theta[theta >= 0]
    round_about = np.append(phi, phi + 180) if theta.min() < 0 else phi
    expected = source(down, round_about) / peak
    for kind, writer in WRITERS.items():
        pattern = read(writer(theta, phi, fields), 2.4)
        assert pattern.format == kind.split()[0]
        assert looked_up(pattern, down, round_about) == pytest.approx(expected, abs=2e-4), kind
        assert pattern.frequency_ghz == (None if "cst" in kind else 2.5), kind
        gain = None if kind == "hfss" else pytest.approx(20 * np.log10(peak), abs=0.006)
        assert pattern.peak_dbi == gain, kind
    if len(phi) > 2:
        for theta_down in (False, True):
            corner = "theta\\phi (dBi)" if theta_down else "phi\\theta (dBi)"
            pattern = read(write.matrix(theta, phi, fields, corner, theta_down))
            sizes = np.linalg.norm(looked_up(pattern, down, round_about), axis=-1)
            assert sizes == pytest.approx(np.linalg.norm(expected, axis=-1), abs=1e-6)
    pattern = read(write.msi(source))
    gains = write.total_db(looked_up(pattern, THETA, PHI[::2])) + pattern.peak_dbi
    assert gains == pytest.approx(write.total_db(source(THETA, PHI[::2])), abs=1e-4)


def test_every_format_has_a_writer_here():
    texts = [write.msi(SOURCE), *map(sample, WRITERS)]
    assert [each.TITLE for each in FORMATS if not any(map(each.recognises, texts))] == []


def huygens(theta, phi, x, y):
    """Facing +z, with the polarisation (x, y) in Ludwig's third definition."""
    size = (1 + np.cos(np.radians(theta)))[:, None] / 2
    cos, sin = np.cos(np.radians(phi)), np.sin(np.radians(phi))
    return np.stack([size * (x * cos + y * sin), size * (y * cos - x * sin)], -1).astype(complex)


@pytest.mark.parametrize("polarisation", [(1, 0), (0, 1), (0.6, 0.8), (0.5**0.5, -(0.5**0.5) * 1j)])
@pytest.mark.parametrize(
    ("theta", "phi"),
    [
        (SIGNED, [0]),
        (SIGNED, [90]),
        (SIGNED, [135]),
        (THETA, [30]),
        (SIGNED, [0, 90]),
        (THETA, [0, 45, 90]),
    ],
    ids=["xz", "yz", "slanted", "half a cut", "two cuts", "a quadrant"],
)
def test_cuts_keep_their_polarisation_all_round(theta, phi, polarisation):
    phi, anywhere = np.array(phi, float), np.arange(7, 360, 23.0)
    pattern = read(write.ffd(theta, phi, {1: huygens(theta, phi, *polarisation)}))
    expected = huygens(THETA, anywhere, *polarisation)
    assert looked_up(pattern, THETA, anywhere) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("theta", [THETA, SIGNED])
def test_one_cut_of_a_monopole_stays_vertical(theta):
    field = np.sin(np.radians(theta))[:, None, None] * np.array([1 + 0j, 0])
    found = looked_up(read(write.ffd(theta, [0], {1: field})), [90], PHI)
    assert found == pytest.approx(np.broadcast_to([1, 0], found.shape))


@pytest.mark.parametrize(("plane", "peak"), [(20, 30), (90, 30), (270, 30), (160, -30), (180, -30)])
def test_a_line_sees_a_lone_cut_and_not_its_mean_with_its_mirror(here, plane, peak):
    rows = (f"{at},{plane},{-3 * ((at - 30) / 10) ** 2 - 1}" for at in range(-90, 91))
    (here / "cut.csv").write_text("\n".join(["theta,phi,gain (dBi)", *rows]))
    result = analyze(Study(array={"elements": 1}, element={"path": "cut.csv"}))
    metrics = result.beams[0].metrics
    assert (metrics.peak_deg, metrics.beamwidth_deg) == pytest.approx((peak, 20), abs=0.1)
    assert ("not the array's plane" in str(result)) == (plane != 180)


def nec2c(here, *cards):
    if not shutil.which("nec2c"):
        pytest.skip("no nec2c")
    (here / "in.nec").write_text("\n".join(["CM", "CE", *cards, "EN", ""]))
    subprocess.run(["nec2c", "-i", "in.nec", "-o", "out.txt"], check=True, cwd=here)
    return (here / "out.txt").read_text()


SHORT_DIPOLE = ("GW 1 5 0 -0.02 0 0 0.02 0 0.0001", "GE 0", "EX 0 1 3 0 1 0")


@pytest.mark.parametrize(
    "cards",
    [
        ["RP 0 19 37 1000 0 0 10 10"],
        ["RP 0 19 37 0011 0 0 10 10 1000"],  # the ellipse's axes, an average, and a range
        ["RP 0 19 37 1500 0 0 10 10", "RP 0 1 37 1000 90 0 0 10"],  # normalised gains, and a cut
        [f"RP 0 37 1 1000 -180 {phi} 10 0" for phi in range(0, 180, 10)],
    ],
    ids=["plain", "range", "two tables", "a card for each cut"],
)
def test_nec2c_gives_a_short_dipole(here, cards):
    pattern = read(nec2c(here, *SHORT_DIPOLE, "FR 0 1 0 0 300 0", *cards))
    assert (pattern.frequency_ghz, pattern.warnings) == (0.3, [])
    assert pattern.directivity_dbi == pytest.approx(10 * np.log10(1.5), abs=0.03)
    assert pattern.peak_dbi == pytest.approx(10 * np.log10(1.5), abs=0.1)
    found, turn = looked_up(pattern, THETA, PHI[::2]), np.radians(PHI[::2])
    along_y = np.cos(np.radians(THETA))[:, None] * np.sin(turn), np.cos(turn)
    expected = np.stack(np.broadcast_arrays(*along_y), -1)
    assert found / found[0, 0, 1] == pytest.approx(expected, abs=0.003)


def test_nec2c_over_a_ground_and_a_sweep(here):
    wire = "GW 1 9 0 0 0 0 0 0.25 0.0001", "GE 1", "GN 1", "EX 0 1 1 0 1 0"
    text = nec2c(here, *wire, "FR 0 3 0 0 200 100", "RP 0 37 13 1000 0 0 5 30")
    pattern = read(text, 0.31)
    assert (pattern.frequency_ghz, pattern.peak_dbi) == pytest.approx((0.3, 5.16), abs=0.03)
    with pytest.raises(InputError, match="stop before the last frequency"):
        read(text[: text.rindex("WAVELENGTH:")])
    with pytest.raises(InputError, match="scattered field"):
        read(nec2c(here, *wire[:3], "EX 1 1 1 0 45 0 0", "RP 0 3 3 1000 0 0 30 30"))


@pytest.mark.parametrize("kind", ["ffs", "ffe", "ffe realised", "nec", "grasp"])
def test_they_serve_as_ports(here, kind):
    places, (theta, phi) = port_files.line(3), port_files.grid(10)
    fields = port_files.embedded(places, theta, phi) * np.reshape([1, 0.5, 2], (3, 1, 1, 1))
    for port, field in enumerate(fields):
        (here / f"{port}.far").write_text(WRITERS[kind](theta, phi, {2: field}))
    study = Study(array={"elements": 3}, element={"paths": [f"{port}.far" for port in range(3)]})
    weights = np.array([1, 1j, 0.5])
    result, power = analyze(study, weights), write.total_db(np.tensordot(weights, fields, 1))
    found = result.pattern(theta[:9])
    assert found - found[0] == pytest.approx(power[:9, 0] - power[0, 0], abs=0.01)
    gain = pytest.approx(power.max() - 10 * np.log10(2.25), abs=0.1)
    realised = result.beams[0].metrics.realised_gain_dbi
    assert realised == (gain if kind in ("ffs", "ffe realised") else None)


def numbers_changed(text, change):
    """Only in rows of numbers."""
    return re.sub(r"(?m)^[-+\d. \tEe]+$", lambda row: change(row[0]), text)


SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "CR": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: text.replace("\n", "\n\n"),
    "no last line end": str.rstrip,
    "a title in a code page": lambda text: f"Antenne réseau\n{text}".encode("cp1252"),
    "no-break spaces": lambda text: text.replace(" GHz", "\xa0GHz").replace(" MHZ", "\xa0MHZ"),
    "capitals": str.upper,
    "small letters": str.lower,
    "tabs": lambda text: re.sub(" {2,}", "\t", text),
    "minus signs": lambda text: text.replace("-", "−"),
    "commas": lambda text: numbers_changed(text, lambda row: ",".join(row.split())),
    "semicolons": lambda text: numbers_changed(
        text, lambda row: ";".join(row.replace(".", ",").split())
    ),
    "decimal commas": lambda text: numbers_changed(text, lambda row: row.replace(".", ",")),
}


@pytest.mark.parametrize("kind", NEW)
def test_every_way_of_saving(kind):
    text = sample(kind)
    plain = read(text, 3)
    for way, save in SAVED.items():
        if kind == "nec" and way in ("commas", "semicolons", "decimal commas"):
            continue  # its rows have words, so these leave them alone
        pattern = read(save(text), 3)
        assert pattern.summary() == plain.summary(), way
        assert looked_up(pattern, THETA, PHI) == pytest.approx(looked_up(plain, THETA, PHI)), way


def test_what_only_some_files_have():
    field = {2: SOURCE(THETA, PHI)}
    peak = write.total_db(field[2]).max()
    unknown_powers = read(write.ffs(THETA, PHI, field, watts=(0.25, -1, -1)))
    assert unknown_powers.peak_dbi == pytest.approx(peak + 10 * np.log10(2))
    assert read(write.ffs(THETA, PHI, field, watts=(-1, -1, -1))).peak_dbi is None
    older = "// Radiated Power [W]\n0.25\n// Accepted Power\n-1\n// Frequency[Hz]\n2e9\n\n"
    older = read(re.sub(r"// Radiated[^>]*(?=// >>)", older, write.ffs(THETA, PHI, field)))
    assert older.summary() == unknown_powers.summary()
    bare = read("// Total #phi" + write.ffs(THETA, PHI, field).partition("Total #phi")[2])
    assert (bare.format, bare.frequency_ghz, bare.peak_dbi) == ("ffs", None, None)
    assert read(re.sub("#Frequency.*", "", write.ffe(THETA, PHI, field))).frequency_ghz is None
    assert "axes are turned" in str(read(sample("ffs").replace("0 0 1 \n", "0 1 0 \n")).warnings)
    no_fields = re.sub(r"(?m)^(\d\S+  \S+)(  \S+){4}", r"\1 0 0 0 0", write.ffe(THETA, PHI, field))
    assert (read(no_fields).peak_dbi, read(no_fields).polarised) == (pytest.approx(peak), False)
    assert "2 far fields" in str(read(sample("ffe").replace("3.00000000E+09", "2E9")).warnings)
    untitled = read(write.cut(THETA, PHI, field | {3: 2 * field[2]}, titled=False), 3)
    assert untitled.peak_dbi == pytest.approx(peak)
    assert "2 sets of cuts" in str(untitled.warnings)
    power = read("\n0 90 3 0 9 1 2\n0.2D+01 0 7 7\n1 0 7 7\n0.1000-100 0 7 7\n")
    assert (power.peak_dbi, power.polarised) == (pytest.approx(6.0206), False)


@pytest.mark.parametrize("keywords", ["Freq 2|Frequency", "Freq 2|Freq", "frequencies: 2|FREQ"])
def test_hfss_keywords(keywords):
    count, each = keywords.split("|")
    text = sample("hfss").replace("Frequencies 2", count).replace("Frequency", each)
    assert read(text, 3).summary() == read(sample("hfss"), 3).summary()


@pytest.mark.parametrize("kind", NEW)
def test_a_lost_row_or_end_is_refused(kind):
    lines = sample(kind).splitlines(keepends=True)
    rows = [at for at, line in enumerate(lines) if len(re.findall(r"\dE[-+]\d", line)) > 1]
    for at in rows[3::7]:
        for kept in (lines[:at] + lines[at + 1 :], [*lines[:at], lines[at][:30]]):
            with pytest.raises(InputError, match=r"^file"):
                read("".join(kept))


REFUSED = {
    "fields for 1 of 2 frequencies": sample("ffs").rpartition("// >> Total")[0],
    "spherical modes": sample("ffs").replace("\nFarfield ", "\nMultipoles"),
    "scattered field": sample("ffe").replace("Type: Gain", "Type: RCS"),
    "spherical coordinates": sample("ffe").replace("Spherical", "Cartesian"),
    "FEKO file of 'Electric near field'": sample("ffe").replace("Far field", "Electric near field"),
    "no radiation pattern; add an RP card": sample("nec").partition("- - - RADIATION")[0],
    "near field": "title\n0 1 1 0 3 1 3\n1 0 0 0 0 0\n",
    "ratios of polarisations": sample("grasp").replace("3    1    2", "7    1    2"),
    "the first set has 8 cuts and the last has 7": sample("grasp").rpartition("Field")[0],
    "Radio Mobile .*MSI": "0\n" + "-1.5\n" * 719,
    "Radio Mobile .*angles": "0\n" + "-1,5\n-1,7\n" * 180,
    "Atoll .*MSI": "Name\tGain (dBi)\tPattern\nPanel\t17\t2 0 0 360 0 0 1 0.1 2 0.1\n",
    "spherical modes.*export the far field": (
        "a\nb\n 4 8 2 2\nc\n" + " 0.0 0.0 0.0 0.0 0.0\n" * 2 + "d\ne\n 0 0.1E-3\n 1.0 0.0 0.0 0.0\n"
    ),
    "GRASP grid": "Field data in grid\n++++\n1\n1 3 2 1\n0 0\n",
    "is XML": '<?xml version="1.0"?>\n<antenna>\n<theta gain="3"/>\n</antenna>\n',
    "NEC deck": "CE\n" + "\n".join(SHORT_DIPOLE),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_not_read_is_named(message):
    with pytest.raises(InputError, match=message):
        read(REFUSED[message])


OVERSIZED = {
    "ffs grid": lambda: sample("ffs").replace("\n8 7\n", "\n900000 900000\n"),
    "ffs count": lambda: sample("ffs").replace("Frequencies\n2", "Frequencies\n2000000000"),
    "ffs blocks": lambda: sample("ffs") + "// Total #phi samples\n1 1\n" * 80_000,
    "ffe grid": lambda: sample("ffe").replace("Samples: 7", "Samples: 700000000"),
    "ffe blocks": lambda: sample("ffe") + "#Frequency: 1\n0 0 0\n" * 100_000,
    "nec grid": lambda: sample("nec").replace("    7     8", " 70000 80000"),
    "nec blocks": lambda: sample("nec") + "FREQUENCY= 1 MHZ\n" * 100_000,
    "grasp grid": lambda: sample("grasp").replace("E+01 7 ", "E+01 7000000000 "),
    "grasp cuts": lambda: "t\n0 1 1 0 3 1 2\n1 0 0 0\n" * 80_000,
}


@pytest.mark.parametrize("kind", OVERSIZED)
def test_too_much_is_refused_before_it_is_read(kind):
    data, started = OVERSIZED[kind]().encode(), time.process_time()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="more than the limit of"):
            read(data)
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()
    assert time.process_time() - started < 3


@pytest.mark.parametrize("kind", NEW)
def test_far_more_rows_than_announced_are_not_read(kind):
    lines = sample(kind).splitlines(keepends=True)
    last = max(at for at, line in enumerate(lines) if len(re.findall(r"\dE[-+]\d", line)) > 1)
    lines[last] *= 5000
    with pytest.raises(InputError, match="far more follows than the"):
        read("".join(lines))


@pytest.mark.parametrize("kind", NEW)
def test_the_rows_of_all_frequencies_count_together(kind, monkeypatch):
    monkeypatch.setattr(blocks, "MAX_ROWS", 100)
    assert read(sample(kind, frequencies=[2])).frequency_ghz == 2
    with pytest.raises(InputError, match="limit of 100 rows"):
        read(sample(kind))
