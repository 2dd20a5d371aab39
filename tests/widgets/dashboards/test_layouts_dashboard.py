import numpy as np
import pytest

from driving import download, named, notes, upload
from swarmbeam import InputError, load_study, solve
from swarmbeam_widgets import Layouts


def short(case):
    return load_study(case).replace(search={"evaluations": 60})


def click(app, across, up=0.0):
    app._view.on_click("layout", across, up)


@pytest.mark.parametrize(
    "case", ["thinning-40", "thinning-20x20", "aperiodic-28", "aperiodic-panel"]
)
def test_play_gives_what_a_script_gives_and_it_can_be_opened_again(case):
    app = Layouts(short(case))
    before = app._view.frame["plots"]["layout"]
    named(app, "Speed").label = "flat out"
    named(app, "Play").click()
    assert app.result.design == solve(short(case)).design
    assert app._view.frame["plots"]["layout"] != before
    assert len(download(app, "Elements")[1].splitlines()) > len(app.result.weights)
    assert "plotly" in download(app, "Report")[1]
    other = Layouts("aperiodic-8")
    upload(other, "Open…", *download(app, "Result"))
    assert other.result.array().positions == pytest.approx(app.result.array().positions)
    assert other.result.weights == pytest.approx(app.result.weights)


def test_a_click_switches_a_place_and_its_mirror_image_and_can_be_undone():
    app = Layouts("thinning-40")
    click(app, -8.7)
    assert app.result.design["bits"] == "110" + "1" * 34 + "011"
    click(app, 8.8)
    assert "0" not in app.result.design["bits"]
    named(app, "Undo").click()
    assert app.result.metrics["elements_on"] == 38


def test_a_click_on_a_panel_finds_its_place():
    app = Layouts("thinning-20x20")
    click(app, 1.3, 2.2)
    (off,) = (e for e in app.result.beams[0].elements if not e.amplitude)
    assert (off.y, -off.x) == (1.25, 2.25)


def test_a_click_moves_the_nearest_element_and_a_broken_gap_is_named():
    app = Layouts("aperiodic-28")
    before = app.result.array().x
    click(app, before[5] + 0.25)
    assert app.result.array().x - before == pytest.approx(0.25 * (np.arange(28) == 5))
    assert "a gap is below 0.3" in app._view.frame["status"]


def test_the_controls_follow_the_kind_of_study():
    app = Layouts("aperiodic-8")
    named(app, "Use a mask").value = True
    assert app.study.mask.upper[1] == [[4.66, -9.9], [90, -9.9]]
    named(app, "Elements").value = 9
    assert app.result.array().count == 9
    named(app, "Case").value = "thinning-20x20"
    named(app, "Columns").value, named(app, "Steer to (°)").value = 8, 20
    named(app, "Method").value = "boolean"
    named(app, "Use a mask").value = False
    named(app, "Step").click()
    assert (app.study.thinning.elements, app.result.method) == ([20, 8], "boolean")
    named(app, "Fill (%)").value = 120
    assert "thinning.fill" in notes(app)
    with pytest.raises(InputError, match="thinned or an aperiodic"):
        Layouts("sphere")


def test_mopso_draws_its_front_and_a_click_shows_that_design():
    app = Layouts(load_study("aperiodic-8").replace(search={"evaluations": 2000}))
    named(app, "Method").value = "mopso"
    named(app, "Step").click()
    assert "on the front" in app._view.frame["status"]
    named(app, "Speed").label = "flat out"
    named(app, "Play").click()
    front = app.result.front
    assert app._view.frame["plots"]["convergence"]["title"] == "Pareto front"
    for point in front[0], front[-1]:
        width, level = point.metrics["null_width_deg"], point.metrics["sidelobe_db"]
        app._view.on_click("convergence", width, level)
        assert app.result.design == point.design
        assert app.result.metrics["sidelobe_db"] == pytest.approx(level, abs=0.05)
    assert front[0].design != front[-1].design
