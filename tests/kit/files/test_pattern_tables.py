"""Tables as chambers and people make them, and the keys that settle the unclear ones."""

import re

import numpy as np
import pytest

import pattern_files as write
from saved_files import WAYS_TO_SAVE
from swarmbeam import InputError
from swarmbeam.files.patterns import read_pattern
from swarmbeam.files.patterns.pattern import angles, cosines
from swarmbeam.files.reading import Ambiguous, Reading

ANGLES = np.arange(-90, 91, 30)
LEVELS = np.array([-30, -14, -6, -1, 0, -4, -20.0])
OTHER = np.array([-25, -18, -9, 0, -2, -12, -22.0])
THETA, PHI = np.arange(0, 181, 30.0), np.arange(0, 360, 45.0)


def table(header, *columns):
    return (f"{header}\n" if header else "") + write.rows(*columns, separator=",", form="{:.7g}")


def read(text, **keys):
    data = text.encode() if isinstance(text, str) else text
    return read_pattern(data, "file", None, Reading(**keys))


def level_db(pattern, theta, phi):
    return write.total_db(np.stack(pattern.lookup(theta, phi), -1))


def xz_cut(pattern):
    return level_db(pattern, abs(ANGLES), 180 * (ANGLES < 0))


ONE_CUT = {
    "loss": table("Angle,Loss", ANGLES, -LEVELS),
    "attenuation": table("Theta (deg),Relative attenuation [dB]", ANGLES, -LEVELS),
    "dB down": table("Angle,dB down", ANGLES, 3 - LEVELS),
    "path loss": table("Azimuth,Path loss (dB)", ANGLES, 60 - LEVELS),
    "a cable's loss": table("Angle,Cable loss (dB),Level (dBm)", ANGLES, -OTHER, LEVELS - 40),
    "twins": table("Angle,Norm. gain (dB),Gain (dB)", ANGLES, LEVELS, LEVELS + 7),
    "a clipped twin": table("Angle,S21 (dB),Normalized (dB)", ANGLES, LEVELS - 9, LEVELS.clip(-22)),
    "linear twins": table(
        "Angle,Field (V),Normalised field (V)", ANGLES, *np.outer([3, 1], 10 ** (LEVELS / 20))
    ),
    "discrimination": table("Degrees,Discrimination (dB)", ANGLES, 0.2 - LEVELS),
    "a gain with its loss": table("Angle,Level with cable loss (dB)", ANGLES, LEVELS + 50),
    "a power's twin": table("Angle,Power (mW),Norm. (dB)", ANGLES, 3 * 10 ** (LEVELS / 10), LEVELS),
    "an axial ratio beside it": table("Angle,RSSI,AR (dB)", ANGLES, LEVELS - 60, -OTHER),
    "bare": table("", ANGLES, LEVELS),
    "bare, with blanks": "# a horn\n" + table("", ANGLES, LEVELS + 5).replace(",", "  "),
}


@pytest.mark.parametrize("kind", ONE_CUT)
def test_one_cut_of_levels(kind):
    pattern = read(ONE_CUT[kind])
    assert xz_cut(pattern) == pytest.approx(LEVELS, abs=1e-4)
    assert pattern.warnings == []
    assert pattern.peak_dbi == (7 if kind == "twins" else None)


@pytest.mark.parametrize("digits", [0, 2])
def test_a_long_bare_table_is_no_list_of_levels(digits):
    degrees = np.arange(-180, 180)
    levels = (-abs(degrees - 20) / 2.03).round(digits) + 50
    assert read(table("", degrees % 360, levels), unit="db").peak_deg == pytest.approx(
        (20, 0), abs=1
    )


def test_a_bad_first_row_of_a_bare_table_is_named():
    with pytest.raises(InputError, match="line 1: column 2 should be a finite number, not 'n/a'"):
        read(ONE_CUT["bare"].replace("-90,-30", "-90,n/a"))


def test_of_three_bare_columns_phi_is_the_one_that_goes_round():
    levels = write.total_db(FIELD)
    for axes in ((THETA[:, None], PHI), (PHI, THETA[:, None])):
        found = level_db(read(table("", *axes, levels), unit="db"), THETA[:, None], PHI)
        assert found == pytest.approx(levels - levels.max(), abs=1e-4)


@pytest.mark.parametrize(
    "header", ["Theta,Gain_phi90 (dB)", "Theta,YZ plane (dB)", "Cut: φ = 90°\nTheta,Gain (dB)"]
)
def test_a_heading_or_a_title_gives_the_plane_of_a_cut(header):
    pattern = read(table(header, ANGLES, LEVELS))
    assert pattern.peak_deg == (30, 90)
    assert "not the array's plane" in pattern.warnings[0]
    assert xz_cut(pattern) == pytest.approx(LEVELS, abs=1e-4)


def test_columns_that_are_headed_by_their_planes_alone():
    pattern = read(table("Theta,Phi=90,Phi=0", ANGLES, OTHER - 1, LEVELS))
    assert xz_cut(pattern) == pytest.approx(LEVELS, abs=1e-4)
    assert level_db(pattern, 60, 90) == pytest.approx(-13)


SETTLED = [
    (table("Angle,A (dB),B (dB)", ANGLES, OTHER, LEVELS), "column", "b (db)"),
    (table("Angle,Gain (dB),Gain (dB)", ANGLES, OTHER, LEVELS), "column", 3),
    (table("Angle,Run 1,Run 2", ANGLES, OTHER, LEVELS), "column", "Run 2"),
    (table("", ANGLES, OTHER, LEVELS), "column", 3),
    (table("Winkel,Pegel", ANGLES, LEVELS), "column", "Pegel"),
    (table("Angle,Horizontal (dB),Vertical (dB)", ANGLES, OTHER, LEVELS), "column", "3"),
    (table("Angle,Gain", ANGLES, LEVELS + 35), "unit", "db"),
    (table("Angle,Gain", ANGLES, 10 ** (LEVELS / 10)), "unit", "power"),
    (table("", ANGLES, 10 ** (LEVELS / 20)), "unit", "field"),
    (table("", ANGLES, -LEVELS), "unit", "loss"),
    (table("Angle,Gain (dB)", np.radians(ANGLES), LEVELS), "angle_unit", "rad"),
]


@pytest.mark.parametrize(("text", "key", "value"), SETTLED, ids=range(len(SETTLED)))
def test_a_refusal_names_the_key_that_settles_it(text, key, value):
    with pytest.raises(Ambiguous, match=rf"element\.{key}\b"):
        read(text)
    assert xz_cut(read(text, **{key: value})) == pytest.approx(LEVELS, abs=1e-4)


DOUBTED = [
    (table("Angle,Pattern (dB)", ANGLES, -LEVELS), "unit", "loss"),
    (table("", ANGLES, -0.1 - LEVELS), "unit", "loss"),
    (table("Angle,Measured (dB),Model gain (dB)", ANGLES, LEVELS, OTHER), "column", 2),
    (table("Angle,Loss (dB)", ANGLES, LEVELS), "unit", "db"),
    (table("Angle,Amplitude", ANGLES, LEVELS + 60), "unit", "db"),
    (table("Angle,Gain (dB)", 90 - ANGLES, LEVELS), "angles", "elevation"),
]


@pytest.mark.parametrize(("text", "key", "value"), DOUBTED, ids=range(len(DOUBTED)))
def test_a_guess_warns_until_its_key_is_given(text, key, value):
    assert f"element.{key}" in " ".join(read(text).warnings)
    pattern = read(text, **{key: value})
    assert xz_cut(pattern) == pytest.approx(LEVELS, abs=1e-4)
    assert pattern.warnings == []


def test_a_key_that_cannot_apply_is_refused():
    with pytest.raises(InputError, match="should be one of 'Angle', 'Loss', or a number"):
        read(ONE_CUT["loss"], column="Gain")
    with pytest.raises(InputError, match="'Angle' is not one"):
        read(ONE_CUT["loss"], column=1)
    with pytest.raises(InputError, match="unit is for tables, and file is HFSS"):
        read(write.ffd(THETA, PHI, {1: write.random_source(0)(THETA, PHI)}), unit="db")


@pytest.mark.parametrize("azimuth", [np.arange(-180, 180, 30), ANGLES], ids=["all round", "front"])
def test_azimuth_and_elevation_are_turned_to_face_z(azimuth):
    # A short dipole along (forwards, left, up), in front of another that cancels it behind.
    dipole = np.array([0.3, 0.5j, 1])

    def vector(forwards):
        return np.multiply.outer(dipole, (1 + forwards) / 2)

    theta, phi = np.meshgrid(90 - ANGLES[1:-1], azimuth)
    along = np.array(cosines(theta + 90, phi)), np.array(cosines(90 + 0 * theta, phi + 90))
    field = np.stack([(vector(cosines(theta, phi)[0]) * unit).sum(0) for unit in along], -1)
    text = table(
        "theta,phi,Etheta re,Etheta im,Ephi re,Ephi im", 90 - theta, phi, *write.parts(field)
    )
    with pytest.raises(Ambiguous, match=r"may be elevation: give element\.angles"):
        read(text)
    assert read(text, angles="theta").warnings
    peak = np.linalg.norm(field, axis=-1).max()
    upright = np.stack(read(text, angles="elevation").lookup(theta, phi), -1)
    assert upright == pytest.approx(field / peak, abs=1e-5)

    pattern = read(text.replace("theta,phi", "Elevation,Azimuth", 1), angles="boresight")
    forwards, left, up = cosines(theta, phi)
    down, turn = angles(-up, left, forwards)
    e_theta, e_phi = pattern.lookup(down, turn)
    x, y, z = e_theta * cosines(down + 90, turn) + e_phi * cosines(90 + 0 * down, turn + 90)
    assert np.array([z, y, -x]) == pytest.approx(
        sum(field[..., at] * along[at] for at in (0, 1)) / peak, abs=1e-5
    )
    assert pattern.peak_deg[0] < 31
    assert (level_db(pattern, 120, 90) < -200) == (len(azimuth) == len(ANGLES))


def test_one_polarisation_shows_elevation_too():
    theta, phi = np.meshgrid(ANGLES[3:], PHI)
    with pytest.raises(Ambiguous, match="may be elevation"):
        read(table("theta,phi,copol (dB)", theta, phi, -(theta + abs(phi - 180)) / 9))


def test_an_omnidirectional_elevation_is_doubted():
    theta, phi = np.meshgrid(ANGLES, PHI)
    text = table("theta,phi,gain (dBi)", theta, phi, 2 - abs(theta) / 3)
    assert "may be elevation" in read(text).warnings[0]


TWO_CUTS = {
    "one angle": table("Angle,Elevation (dBi),Azimuth (dBi)", ANGLES, LEVELS + 9, OTHER + 8),
    "bare planes": table("Angle,Azimuth,Elevation", ANGLES, OTHER - 1, LEVELS),
    "losses": table("Angle,H loss,V loss", ANGLES, 1 - OTHER, -LEVELS),
    "side by side": table(
        "Az,Gain (dB),El,Gain (dB)", ANGLES, OTHER - 1, ANGLES[::-1], LEVELS[::-1]
    )
    + "120,-40,,\n",
    "stacked": "Plane,Angle,Level (dB)\n"
    + re.sub(r"(?m)^(?=.)", "H,", table("", ANGLES, OTHER - 1))
    + re.sub(r"(?m)^(?=.)", "V,", table("", ANGLES, LEVELS)),
}


@pytest.mark.parametrize("kind", TWO_CUTS)
def test_two_cuts_are_read_as_msi_has_them(kind):
    pattern = read(TWO_CUTS[kind])
    assert xz_cut(pattern) == pytest.approx(LEVELS, abs=1e-4)
    clockwise = level_db(pattern, abs(ANGLES), np.where(ANGLES < 0, 90, 270))
    assert clockwise == pytest.approx(OTHER - 1, abs=1e-4)
    assert pattern.peak_dbi == (9 if kind == "one angle" else None)
    assert level_db(pattern, 170, PHI).max() < -60
    assert xz_cut(read(TWO_CUTS[kind], angles="boresight")) == pytest.approx(LEVELS[::-1], abs=1e-4)


def test_horizontal_and_vertical_may_be_cuts():
    text = table("Angle,Horizontal (dB),Vertical (dB)", ANGLES, OTHER - 1, LEVELS)
    assert xz_cut(read(text, angles="cuts")) == pytest.approx(LEVELS, abs=1e-4)
    swapped = table("Angle,Gain V (dB),Gain H (dB)", ANGLES, LEVELS, OTHER - 1)
    assert xz_cut(read(swapped, angles="cuts")) == pytest.approx(LEVELS, abs=1e-4)
    both = 10 * np.log10(10 ** (OTHER / 10 - 0.1) + 10 ** (LEVELS / 10))
    assert xz_cut(read(text, angles="theta")) == pytest.approx(both - both.max(), abs=1e-4)


FIELD = write.random_source(3)(THETA, PHI) / 4
MATRIX = write.matrix(THETA, PHI, {1: FIELD}, "")


@pytest.mark.parametrize("theta_down", [False, True])
@pytest.mark.parametrize("corner", ["", "Phi (deg)", "Theta/Phi", "φ \\ θ", "Gain (dB)"])
def test_a_matrix_runs_the_way_that_its_poles_agree(corner, theta_down):
    text = "Frequency: 2450 MHz\n" + write.matrix(THETA, PHI, {1: FIELD}, corner, theta_down)
    pattern, levels = read(text), write.total_db(FIELD)
    assert level_db(pattern, THETA[:, None], PHI) == pytest.approx(levels - levels.max(), abs=1e-4)
    assert pattern.frequency_ghz == 2.45


LAID_OUT = {
    "blanks": MATRIX.replace(",", "  "),
    "a zero in the corner": f"0{MATRIX}",
    "a margin": re.sub(r"(?m)^(?=.)", ",", MATRIX),
    "losses": "Attenuation\n" + re.sub(r",-", ",", write.matrix(THETA, PHI, {1: FIELD / 9}, "")),
}


@pytest.mark.parametrize("kind", LAID_OUT)
def test_other_layouts_of_a_matrix(kind):
    found, levels = level_db(read(LAID_OUT[kind]), THETA[:, None], PHI), write.total_db(FIELD)
    assert found == pytest.approx(levels - levels.max(), abs=1e-4)


def test_a_matrix_of_phases_or_a_second_one_is_refused():
    with pytest.raises(Ambiguous, match="matrix of phases"):
        read(f"Phase (deg)\n{MATRIX}")
    with pytest.raises(InputError, match="line 12: a second matrix"):
        read(f"Vertical\n{MATRIX}Horizontal\n{MATRIX}")


SMALL = {"bare": ONE_CUT["bare"], "matrix": MATRIX, **TWO_CUTS}


@pytest.mark.parametrize("kind", SMALL)
def test_every_way_of_saving(kind):
    expected = level_db(read(SMALL[kind]), THETA[:, None], PHI)
    for way, save in WAYS_TO_SAVE.items():
        assert level_db(read(save(SMALL[kind])), THETA[:, None], PHI) == pytest.approx(expected), (
            way
        )
