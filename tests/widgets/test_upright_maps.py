"""A positive elevation is towards +x, which is down on the panel and on every map."""

import numpy as np
import pytest

from lesson_cells import brightest
from swarmbeam import Study, analyze
from swarmbeam_widgets.plots.elements import Face
from swarmbeam_widgets.plots.planar import Sky

PANEL = Study(
    array={"elements": [10, 10]},
    element={"kind": "patch", "a": 0.25, "b": 0.32},
    design={"steer_deg": [30, 20]},
)


def test_the_disc_is_the_same_way_up_as_the_panel():
    result = analyze(PANEL)
    across, up = brightest(Sky.of(result).map_plot())
    assert (across, up) == pytest.approx((0.296, -0.5), abs=0.04)
    face = Face.of(PANEL)
    in_phase = result.weights @ np.exp(2j * np.pi * (face.across * across + face.up * up))
    assert abs(in_phase) > 0.9 * np.abs(result.weights).sum()


def test_the_map_of_a_whole_sphere_is_too():
    all_round = PANEL.replace(mask={"azimuth": {"upper": [[-180, 0], [180, 0]]}})
    plot = Sky.of(analyze(all_round)).map_plot()
    assert plot["x"]["high"] == 180
    assert brightest(plot) == pytest.approx((20, -30), abs=3)
