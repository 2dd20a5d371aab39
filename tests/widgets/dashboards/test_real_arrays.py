"""The workbench and the sector designer on rings, cylinders, a band and coupled ports."""

import numpy as np
import pytest

from driving import download, named, notes, parts, upload
from swarmbeam import Study, load_study, solve
from swarmbeam.problems.masks.what_if import swr_against_scan
from swarmbeam_widgets import SectorDesigner, Workbench
from swarmbeam_widgets.dashboards.snapshot import to_parts
from swarmbeam_widgets.reports.card import result_card
from swarmbeam_widgets.ui.figure import Figure

COSINE = {"kind": "cosine"}
RING = load_study("ring-24").replace(search={"goal": "met"})
CYLINDER = load_study("cylinder-sector").replace(array={"elements": [3, 8]})


@pytest.fixture(autouse=True)
def no_badge(monkeypatch):
    """With no kernel, each edit would wait for the bound."""
    monkeypatch.setattr(Workbench, "_update_badge", lambda _: None)


def plot(app, name):
    return app._view.frame["plots"][name]


def what_if(app, label, value):
    named(app, label).value = value
    return app._compared()["What if"]


def test_a_ring_is_edited_failed_and_laid_out_afresh():
    bench = Workbench(RING)
    assert "ring-24" in named(bench, "Case").options
    assert named(bench, "Taper").options == ("Uniform",)
    named(bench, "Pin this taper").click()
    (pin,) = bench._pins.values()
    assert pin.beams[0].metrics.peak_deg == pytest.approx(175, abs=0.5)

    named(bench, "Elements").value, named(bench, "Spacing (λ)").value = 20, 0.4
    radius = 20 * 0.4 / (2 * np.pi)
    bench._view.receive({"click": ["array", 0.05, radius]})
    assert bench.study.hardware.failed == [6]  # a quarter of the way round

    for layout, angle in (("arc", "phi"), ("line", "broadside"), ("ring", "phi")):
        named(bench, "Layout").value = layout
        study = bench._draft.checked()
        assert (study.radiators().count, study.mask.angle) == (20, angle)
        assert named(bench, "Spacing (λ)").value == pytest.approx(0.4)
        assert solve(study.replace(hardware=None)).met
    named(bench, "Undo").click()
    assert (named(bench, "Layout").value, plot(bench, "pattern")["x"]["high"]) == ("line", 90)


def test_a_ring_is_steered_all_round_with_no_loss():
    bench = Workbench(RING)
    named(bench, "Play").click()
    design = bench.result
    assert what_if(bench, "Steer by (°)", 150).weights == pytest.approx(np.roll(design.weights, 10))
    assert "moved round the array" in notes(bench)

    before, after = design.beams[0].metrics, what_if(bench, "Steer by (°)", 127).beams[0].metrics
    assert after.peak_deg == pytest.approx(before.peak_deg + 127 - 360, abs=0.3)
    assert after.directivity_dbi == pytest.approx(before.directivity_dbi, abs=0.1)
    assert after.sidelobe_db < -20

    other = Workbench()  # whose slider stops at 90°
    other._open_address(to_parts(bench._undo.state, design))
    assert (other.study, named(other, "Steer by (°)").value) == (bench.study, 127)


@pytest.mark.parametrize("shape", ["pencil", "flat top", "cosecant", "difference beam"])
def test_shapes_go_on_the_seam_and_leave_a_notch_opposite(shape):
    bench = Workbench(RING)
    bench._view.receive({"shape": ["pattern", "notch", 0, -35]})
    bench._view.receive({"shape": ["pattern", shape, 180, -10]})
    mask = bench._draft.checked().mask.build()
    assert mask.limits([-4, 4, 90])[0].tolist() == [-35, -35, -20]
    assert mask.limits([-174, 174])[0].min() > -6
    assert solve(bench.study).met


def test_a_notch_on_the_seam_has_a_half_at_each_end():
    bench = Workbench(RING.replace(mask={"upper": [[-180, -9], [180, -9]], "lower": []}))
    bench._view.receive({"shape": ["pattern", "notch", -179, -40]})
    upper = bench.study.mask.build().limits([170, 178, 180, -175, -170])[0]
    assert upper.tolist() == [-9, -40, -40, -40, -9]


def test_a_mask_that_runs_all_round_is_uploaded():
    text = "angle,upper\n-180,-20\n100,-20\n120,0\n180,-20"
    bench, panel = Workbench(RING), SectorDesigner(CYLINDER)
    upload(bench, "Mask…", "round.csv", text)
    upload(panel, "Azimuth mask…", "round.csv", text)
    for mask in (bench.study.mask.build(), panel.study.mask.build().azimuth):
        assert mask.limits([-170, 120])[0].tolist() == [-20, 0]


def test_the_sector_designer_takes_a_cylinder():
    panel = SectorDesigner(CYLINDER)
    assert named(panel, "Subarrays").disabled
    assert named(panel, "Limit the back too").value
    assert plot(panel, "azimuth")["x"]["high"] == 180
    named(panel, "Columns").value = 10
    named(panel, "Across (mm)").value *= 0.8
    assert panel.study.array.spacing == pytest.approx([0.5, 0.4], abs=1e-4)
    panel._view.receive({"click": ["phase", -0.4, 0.5]})
    assert panel.study.hardware.failed == [10]  # the last of the top row is next to its first
    panel._view.receive({"shape": ["azimuth", "notch", 180, -50]})
    assert panel.study.mask.build().limits(0, -179)[0] == -50
    named(panel, "Sector (°)").value = 90
    assert panel.study.mask.build().region == "sphere"
    named(panel, "Limit the back too").value = False
    assert plot(panel, "azimuth")["x"]["high"] == 90
    named(panel, "Undo").click()
    assert named(panel, "Limit the back too").value


def test_a_cylinder_pans_by_moving_its_weights():
    panel = SectorDesigner(CYLINDER.replace(design={"steer_deg": [0, 0]}))
    moved = np.roll(panel.result.weights.reshape(3, 8), 3, axis=1).ravel()
    assert what_if(panel, "Pan by (°)", 135).weights == pytest.approx(moved)


@pytest.mark.parametrize(
    "array",
    [
        {"shape": "triangular", "elements": [3, 4]},
        {"elements": [3, 4], "facing": [30, 0]},
        {"shape": "ring", "elements": 8, "radius": 0.7},
    ],
)
def test_other_panels_under_a_mask_to_the_back(array):
    mask = {"angle": "theta", "upper": [[100, -10], [180, -20]]}
    panel = SectorDesigner(Study(array=array, element=COSINE, mask=mask))
    assert panel._view.masks == {}
    assert named(panel, "Rows").disabled == (array.get("shape") == "ring")
    size = panel.study.radiators().size
    named(panel, "Frequency (GHz)").value = 4.2
    assert panel._draft.checked().radiators().size == pytest.approx(1.2 * size)
    assert what_if(panel, "Tilt by (°)", 10).beams
    named(panel, "Tilt (°)").value = 8
    assert set(panel._view.masks) == {"elevation", "azimuth"}


def test_a_held_band_is_drawn_and_delay_lines_do_not_squint():
    mask = {"upper": [[-90, -9], [15, -9], [15, 0], [45, 0], [45, -9]], "lower": [[30, -0.2]]}
    line = Study(array={"elements": 24}, mask=mask, design={"steer_deg": 30}, frequency_ghz=10)
    bench = Workbench(line)
    assert named(bench, "Hold over the band").disabled
    named(bench, "Band (GHz)").value = "9 11"
    named(bench, "Hold over the band").value = True
    assert {"9 GHz", "11 GHz"} <= {mark["name"] for mark in plot(bench, "pattern")["marks"]}
    assert bench.result.beams[0].misses[0].frequency_ghz in (9, 11)
    assert what_if(bench, "Frequency (%)", 130).beams[0].metrics.peak_deg < 23

    named(bench, "True time delay").value = True
    assert bench.result.met
    assert what_if(bench, "Steer by (°)", 10).beams[0].metrics.peak_deg == pytest.approx(
        40, abs=0.02
    )
    assert "The beam is at 40.0°" in notes(bench)
    assert "squinted" not in notes(bench)


@pytest.fixture
def coupled(tmp_path):
    """Six ports whose patterns differ in gain, and of which neighbours couple by 0.15."""
    s = 0.15 * (np.eye(6, k=1) + np.eye(6, k=-1))
    rows = "\n".join(" ".join(f"{value} 0" for value in row) for row in s)
    (tmp_path / "line.s6p").write_text(f"# GHz S RI R 50\n10 {rows}\n")
    theta, phi = (each.ravel() for each in np.mgrid[0:181:10, 0:361:30])
    paths = [str(tmp_path / f"port{number}.csv") for number in range(6)]
    for path, gain in zip(paths, (1, 0.6, 1, 1, 1.3, 0.8), strict=True):
        size = gain * np.maximum(np.cos(np.radians(theta)), 0)
        fields = size * np.cos(np.radians(phi)), 0 * size, -size * np.sin(np.radians(phi)), 0 * size
        header = "theta_deg,phi_deg,re(Etheta),im(Etheta),re(Ephi),im(Ephi)"
        table = np.column_stack([theta, phi, *fields])
        np.savetxt(path, table, delimiter=",", header=header, comments="")
    return Study(
        frequency_ghz=10,
        array={"elements": 6},
        element={"kind": "ports", "paths": paths, "phase_origin": "element"},
        ports={"path": str(tmp_path / "line.s6p"), "max_active_swr": 4},
        mask={"upper": [[[-90, -22], [-32, -22]], [[32, -22], [90, -22]]]},
    )


def test_ports_show_their_match_and_the_ideal_design_fails_on_them(coupled):
    bench = Workbench(coupled)
    angles, swr = swr_against_scan(bench.result)["pattern"]
    turn = np.pi * np.sin(np.radians(angles))
    reflection = np.maximum(0.3 * abs(np.cos(turn)), 0.15)  # of an inner port, or of an end one
    assert swr == pytest.approx((1 + reflection) / (1 - reflection), abs=1e-3)

    named(bench, "Play").click()
    named(bench, "Ideal array's design").click()
    (pin,) = bench._pins.values()
    assert (bench.result.met, pin.met, pin.study) == (True, False, coupled)
    assert "On the ideal array: met. On this one: not met" in notes(bench)
    by_port, by_scan = (figure.figure for figure in parts(bench, Figure))
    assert "Pin 1" in by_port
    assert '"limit"' in by_scan
    assert len(parts(result_card(pin), Figure)) == 3
    assert "Worst active SWR" in download(bench, "Report")[1]

    named(bench, "Spacing (%)").value = 120
    assert "hold only for the spacing" in notes(bench)
