import json
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pattern_files as write
from saved_files import WAYS_TO_SAVE, damaged
from swarmbeam import InputError
from swarmbeam.files.patterns import read_pattern
from swarmbeam.files.patterns.msi import format_msi
from swarmbeam.files.patterns.pattern import angles, cosines
from swarmbeam.files.patterns.two_cuts import direction

THETA, PHI = np.arange(0, 181, 10.0), np.arange(0, 360, 10.0)
PROBES = np.array([0, 10, 40, 90, 130, 60]), np.array([20, 200, 350, 90, -80, 630])


def source(theta, phi, offset=0.2):
    """Eθ and Eφ of a Huygens source off the origin along y. Its directivity is exactly 3."""
    _, v, w = cosines(theta, phi)
    size = (1 + w) / 2 * np.exp(2j * np.pi * offset * v)
    return size * np.cos(np.radians(phi)), -size * np.sin(np.radians(phi))


def lines(columns, separator=" ", form="{:.5e}"):
    rows = np.column_stack([np.ravel(column) for column in columns])
    return "".join(separator.join(map(form.format, row)) + "\n" for row in rows)


def db(field):
    return 20 * np.log10(abs(field) + 1e-10)


def ffd(theta=THETA, phi=PHI, offsets=(0.2,)):
    text = f"{theta[0]:g} {theta[-1]:g} {len(theta)}\n{phi[0]:g} {phi[-1]:g} {len(phi)}\n"
    text += f"Frequencies {len(offsets)}\n"
    for ghz, offset in enumerate(offsets, 1):
        a, b = source(*np.meshgrid(theta, phi, indexing="ij"), offset)
        text += f"Frequency {ghz}e9\n" + lines([a.real, a.imag, b.real, b.imag])
    return text


def cst(theta=THETA, phi=PHI, basis=("Theta", "Phi  "), reversed_behind=False):
    theta, phi = np.meshgrid(theta, phi)
    a, b = (
        np.sqrt(3) * np.array(source(theta, phi)) * np.where(reversed_behind & (theta < 0), -1, 1)
    )
    cos, sin = np.cos(np.radians(phi)), np.sin(np.radians(phi))
    parts = {
        "Theta": (a, b),
        "Left ": ((a - 1j * b) / 2**0.5, (a + 1j * b) / 2**0.5),
        "Horiz": (a * cos - b * sin, a * sin + b * cos),
    }[basis[0]]
    header = "Theta [deg.]  Phi   [deg.]  Abs(Dir.)[dBi   ]   "
    header += "".join(f"Abs({name})[dBi   ]  Phase({name})[deg.]  " for name in basis)
    columns = [theta, phi, db(np.hypot(abs(a), abs(b)))]
    columns += [column for part in parts for column in (db(part), np.angle(part, deg=True))]
    return f"{header}Ax.Ratio[dB    ]  \n{'-' * 90}\n" + lines([*columns, 0 * phi + 40], "    ")


def gain_csv(header="theta,phi,gain_dbi", level=db, theta=THETA, phi=PHI):
    theta, phi = np.meshgrid(theta, phi)
    size = np.sqrt(3) * (1 + np.cos(np.radians(theta))) / 2
    return f"{header}\n" + lines([theta, phi, level(size)], ",", "{:.6f}")


def panel(u, v, w, down=6, turn=0):
    """A beam 10° high and 65° wide, with a shoulder on one side, over a floor of −30 dB."""
    el, az = np.degrees(np.arcsin(u)) - down, np.degrees(np.arctan2(-v, w)) - turn
    shoulder = 0.05 * np.exp(-(((az - 80) / 10) ** 2) - (el / 10) ** 2)
    return np.maximum(0.5 ** ((el / 5) ** 2 + (az / 32.5) ** 2) + shoulder, 1e-3)


def read(text, frequency=None):
    return read_pattern(text.encode() if isinstance(text, str) else text, "file", frequency)


def power(pattern, theta, phi):
    return (abs(np.array(pattern.lookup(theta, phi))) ** 2).sum(axis=0)


ROUND = np.arange(-180, 181, 10.0)
MSI = format_msi("Panel", 17, 1800, panel)
FIELDS = {
    "hfss": ffd(),
    "hfss, the sphere twice": ffd(ROUND, ROUND),
    "hfss, no frequency": ffd().replace("Frequencies 1\nFrequency 1e9\n", ""),
    "hfss, decimal commas": "Patch\n" + ffd().replace(" ", ";").replace(".", ","),
    "hfss, minus signs": ffd().replace("-", "−").replace(" ", "\t").upper(),
    "cst": cst(),
    "cst, circular": cst(ROUND[:-1], ROUND[9:28], ("Left ", "Right")),
    "cst, Ludwig 3": cst(basis=("Horiz", "Verti")),
    "cst, vectors reversed": cst(ROUND, PHI[:18], reversed_behind=True),
    "cst, decimal commas": cst().replace(".", ","),
}


@pytest.mark.parametrize("kind", FIELDS)
def test_fields_match_their_source(kind):
    pattern = pickle.loads(pickle.dumps(read(FIELDS[kind])))
    assert pattern.format == kind.partition(",")[0]
    assert pattern.polarised
    assert np.array(pattern.lookup(*PROBES)) == pytest.approx(np.array(source(*PROBES)), abs=1e-4)
    assert pattern.directivity_dbi == pytest.approx(4.77, abs=0.02)
    assert pattern.peak_dbi == (pytest.approx(4.771, abs=1e-3) if "cst" in kind else None)


def test_the_summary_shows_the_beam():
    pattern = read(ffd())
    summary = json.loads(json.dumps(pattern.summary()))
    width = 2 * np.degrees(np.arccos(2**0.5 - 1))
    assert summary["beamwidth_deg"] == pytest.approx({"x": width, "y": width}, abs=0.3)
    assert (summary["peak_theta_deg"], summary["frequency_ghz"]) == (0, 1)
    assert "theta 0…180° (19), phi 0…350° (36)" in str(pattern)


def test_a_fast_phase_does_not_dent_the_magnitude():
    theta, phi = np.arange(0, 180.1, 0.5)[:, None], np.arange(0, 360, 2.5)
    expected = np.broadcast_to((1 + np.cos(np.radians(theta))) ** 2 / 4, (361, 144))
    found = power(read(ffd(offsets=[0.5 / np.sin(np.radians(10))])), theta, phi)
    assert abs(found - expected).max() < 0.005


def test_the_nearest_frequency_is_taken():
    pattern = read(ffd(offsets=[0, 0.2, 0.4]), 2.2)
    assert pattern.frequency_ghz == 2
    assert pattern.lookup(40, 80) == pytest.approx(source(40, 80), abs=1e-4)
    assert "Of 3 frequencies" in pattern.notes[0]
    table = "Freq [MHz],Theta,dB(GainTotal)\n900,0,5\n900,90,0\n1800,0,8\n1800,90,0\n"
    assert (read(table).peak_dbi, read(table, 2).peak_dbi) == (5, 8)


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_every_way_of_saving_a_table(way):
    text = gain_csv(theta=THETA[::3], phi=PHI[::3])
    assert read(WAYS_TO_SAVE[way](text)).summary() | {"notes": 0} == read(text).summary() | {
        "notes": 0
    }


@pytest.mark.parametrize(
    "text",
    [
        gain_csv("Theta (°),Phi (°),Gain (linear)", np.square),
        gain_csv("θ,φ,Gain [dBd]", lambda size: db(size) - 2.15),
        gain_csv('"Theta [deg]","Phi [deg]","GainTotal []"', np.square),
        gain_csv('"Theta [deg]","Phi [deg]","dB(DirTotal) []"', phi=PHI[:10]),
        gain_csv("theta,phi,gain", phi=PHI[:19]),
    ],
    ids=lambda text: text.partition("\n")[0],
)
def test_units_and_symmetric_halves(text):
    pattern = read(text)
    assert (pattern.peak_dbi, pattern.directivity_dbi) == pytest.approx((4.77, 4.77), abs=0.02)
    assert power(pattern, 90, [10, 170, 250]) == pytest.approx(0.25, abs=1e-4)


@pytest.mark.parametrize(
    "header",
    [
        "theta,phi,Etheta_re,Etheta_im,Ephi_re,Ephi_im",
        "Theta[deg],Phi[deg],re(rETheta)[mV],im(rETheta)[mV],re(rEPhi)[mV],im(rEPhi)[mV]",
        "θ,φ,Re(Eθ),Im(Eθ),Re(Eφ),Im(Eφ)",
        "theta,phi,E_theta dB,E_theta phase,E_phi dB,E_phi phase",
    ],
)
def test_tables_of_field_parts(header):
    grid = np.meshgrid(THETA, PHI)
    parts = [
        (db(e), np.angle(e, deg=True)) if "dB" in header else (e.real, e.imag)
        for e in source(*grid)
    ]
    pattern = read(f"{header}\n" + lines([*grid, *parts[0], *parts[1]], ","))
    assert np.array(pattern.lookup(*PROBES)) == pytest.approx(np.array(source(*PROBES)), abs=1e-4)
    assert pattern.peak_dbi is None


def test_cuts_and_what_they_leave_out():
    cut = read("Angle (deg),Gain (dB)\n-90,-20\n-45,-10\n0,0\n45,-3\n90,-20\n")
    assert power(cut, [45, 45, 120], [0, 180, 0]) == pytest.approx([0.501, 0.1, 0], abs=1e-3)
    assert (cut.peak_dbi, cut.directivity_dbi, cut.polarised) == (None, None, False)
    assert "nothing is taken to radiate elsewhere" in str(cut)
    wide = read(
        "Theta,dB(Gain) - Phi='0deg',dB(Gain) - Phi='90deg'\n-40,-5,-15\n0,5,5\n40,-5,-15\n"
    )
    assert power(wide, 40, [0, 90, 180, 270]) == pytest.approx([0.1, 0.01, 0.1, 0.01])


def test_a_polar_cut_gives_each_pole_once():
    text = cst(THETA, [90]) + without(cst(THETA[-2:0:-1], [270]), 0, 2)
    assert read(text).lookup(40, 270) == pytest.approx(source(40, 270), abs=1e-4)


def test_a_peak_far_from_z_is_pointed_out():
    pattern = read(gain_csv(level=lambda size: db(size * (3**0.5 - size))))
    assert "The peak is 90° from +z" in str(pattern)


def test_a_ground_plane_ends_the_pattern_at_the_horizon():
    pattern = read(gain_csv(level=lambda size: np.where(size > 0.86, 3, -200)))
    assert pattern.directivity_dbi == pytest.approx(10 * np.log10(2))


@pytest.mark.parametrize("comment", ["COMMENT", "OTHER"])
@pytest.mark.parametrize(("down", "turn"), [(0, 0), (6, 0), (-12, 50)])
def test_msi_reads_back_to_its_cuts(down, turn, comment):
    def beam(u, v, w):
        return panel(u, v, w, down, turn)

    pattern = read(format_msi("Panel", 17, 1800, beam).replace("COMMENT", comment))
    circle = np.arange(360)
    for cut in (direction(down, circle), direction(circle, turn)):
        assert db(power(pattern, *angles(*cut)) / beam(*cut)) / 2 == pytest.approx(0, abs=0.011)
    summary = pattern.summary()
    assert (summary["peak_dbi"], summary["frequency_ghz"], summary["tilt_deg"]) == (17, 1.8, down)
    assert summary["beamwidth_deg"] == pytest.approx({"horizontal": 65, "vertical": 10}, abs=0.2)


def test_msi_axes():
    pattern = pickle.loads(pickle.dumps(read(MSI)))
    assert pattern.peak_deg == (6, 0)  # downtilt is towards +x
    assert power(pattern, 80, 276) > 3 * power(pattern, 80, 84)  # clockwise is towards −y
    assert np.ptp(power(pattern, *angles(*direction(90, PHI)))) < 1e-5
    assert "interpolated from two cuts" in str(pattern)


@pytest.mark.parametrize(
    "text",
    [
        "\n\n" + MSI.lower().replace(" ", "\t").replace("\n", "\r\n\r\n"),
        MSI.replace("17.00 dBi", "14.85 dBd").replace("1800", "1.8 GHz"),
        MSI.replace("17.00 dBi", "14.85").replace("1800", "1710-1890"),
        MSI.replace(" ", ";").replace(".", ","),
        MSI.replace(" ", ",").replace("\n", ",\n"),
        MSI.replace(".", ","),
        MSI + "360 4.33\n",
    ],
    ids=range(7),
)
def test_msi_as_makers_write_it(text):
    pattern = read(text)
    assert (pattern.peak_dbi, pattern.frequency_ghz) == pytest.approx((17, 1.8))
    assert power(pattern, *PROBES) == pytest.approx(power(read(MSI), *PROBES))


def test_a_name_stays_harmless_text():
    text = format_msi("=1+1\nGAIN 99\u2028<b>x</b>", 3, None, lambda u, v, w: np.ones_like(u))
    assert text.splitlines()[0] == "NAME 1+1 GAIN 99 b x /b"
    pattern = read(text)
    assert (pattern.peak_dbi, pattern.frequency_ghz) == (3, None)
    assert pattern.directivity_dbi == pytest.approx(0, abs=1e-9)


def without(text, start, stop=None):
    rows = text.splitlines(keepends=True)
    return "".join(rows[:start] + (rows[stop:] if stop else []))


REFUSED = {
    "683 rows end here": without(ffd(), 20, 21),
    "line 688: the file is cut short inside": ffd()[:-6],
    "fields for 1 of 2 frequencies": without(ffd(offsets=[0, 1]), 688),
    "no row for theta 180°, phi 350°": without(cst(), -1),
    "between phi 180° and 360°": without(cst(), 2 + 19 * 19),
    "between phi 0° and 90°": without(cst(ROUND, ROUND[9:28]), 2 + 37 * 10),
    "between phi 230° and 360°": without(gain_csv(), 1 + 19 * 24),
    "VERTICAL should have 360 angles, but has 359": without(MSI, -1),
    "no VERTICAL cut": without(MSI, 300),
    "line 727: the file is cut short inside": MSI[:-2],
    "limit of 4500000 directions": "0 180 100000\n0 360 100000\n1 0 0 0\n",
    "could be in dB or linear": "angle,gain\n0,5\n10,4\n",
    "may be in radians": "theta,gain_db\n0,5\n1.57,4\n3.14,0\n",
    "line 4: theta 0°, phi 0° is given twice": "angle,gain_db\n0,5\n10,4\n0,1\n",
    "could each be the one": "angle,gain A (dB),gain B (dB)\n0,5,5\n10,4,3\n",
    "zero in every direction": "0 180 2\n0 0 1\n0 0 0 0\n0 0 0 0\n",
    "no header row with theta": "0,0,5\n10,0,4\n20,0,3\n",
    "is not an HFSS": "amplitude,phase_deg\n1,0\n",
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_cut_short_or_unclear_is_refused(message):
    with pytest.raises(InputError, match=message):
        read(REFUSED[message])


SMALL = {
    "hfss": ffd(THETA[::9], PHI[::9], [0, 1]),
    "cst": cst(ROUND[::9], PHI[:18:9]),
    "csv": gain_csv(theta=THETA[::9], phi=PHI[::9]),
    "msi": "NAME a\nGAIN 3\nHORIZONTAL 3\n0 0\n120 9\n240 8\nVERTICAL 3\n0 0\n120 7\n240 20\n",
    "bare": "-90,-20\n0,0\n45,-4\n90,-25\n",
    "two cuts": "Az,Gain (dB),El,Gain (dB)\n-90,-9,-60,-20\n0,0,0,0\n90,-8,60,-15\n180,-30,,\n",
    "stacked": "Plane,Angle,Loss\nH,-90,9\nH,0,0\nH,90,8\nV,-60,20\nV,0,0\nV,60,15\n",
}
COARSE = THETA[::9], PHI[::9]
for writer in (write.ffs, write.ffe, write.nec, write.cut, write.matrix):
    SMALL[writer.__name__] = writer(*COARSE, dict.fromkeys([2, 3], write.random_source(0)(*COARSE)))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", SMALL)
@given(st.data())
def test_damage_gives_a_pattern_or_a_clear_error(kind, data):
    try:
        pattern = read(data.draw(damaged(SMALL[kind].encode())))
    except InputError as error:
        assert str(error).startswith("file")
    else:
        assert json.dumps(pattern.summary(), allow_nan=False)
        assert power(pattern, *PROBES).max() < 1 + 1e-9
