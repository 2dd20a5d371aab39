"""Every picture of a result, on rings, spheres, elements that face their own ways, and a band."""

import numpy as np
import pytest

from swarmbeam import Study, analyze, load_study
from swarmbeam.problems.choose import problem_for
from swarmbeam_widgets.plots import elements
from swarmbeam_widgets.plots.choose import pictures_of
from swarmbeam_widgets.plots.linear import result_plot
from swarmbeam_widgets.plots.planar import Sky
from swarmbeam_widgets.reports.card import result_card
from swarmbeam_widgets.reports.html import to_html

COSINE = {"kind": "cosine"}
RING = load_study("ring-24").replace(design={"steer_deg": 175})
CYLINDER = load_study("cylinder-sector").replace(
    array={"elements": [3, 8]}, design={"steer_deg": [0, 135]}
)
TILTED = Study(array={"elements": 8, "facing": [40, 0]}, element=COSINE)
BAND = {"frequency_ghz": 10, "hardware": {"band_ghz": [9, 11]}, "search": {"band": True}}
SQUINTING = Study(
    array={"elements": 16},
    mask={"upper": [[-90, -10], [20, -10], [20, 0], [40, 0], [40, -10]], "lower": [[30, -0.1]]},
    design={"steer_deg": 30},
    **BAND,
)
KINDS = {
    "ring": RING,
    "cylinder": CYLINDER,
    "tilted line": TILTED,
    "line by phi": Study(array={"elements": 6}, mask={"angle": "phi"}),
    "tilted panel": Study(array={"elements": [3, 4], "facing": [20, 0]}, element=COSINE),
    "triangular, to the back, over a band": Study(
        array={"shape": "triangular", "elements": [3, 4]},
        element=COSINE,
        mask={"angle": "theta", "upper": [[60, -10], [180, -20]]},
        **BAND,
    ),
}


def curve(mark):
    return (np.frombuffer(mark[axis], "<f4")[:-1] for axis in "xy")


@pytest.mark.parametrize("study", KINDS.values(), ids=KINDS)
def test_every_picture_can_be_drawn(study):
    result, problem = analyze(study), problem_for(study)
    plot = pictures_of(study).design_plot(problem, problem.upper)
    whole = study.beams()[0].mask.build().region in ("xy cut", "sphere")
    assert (plot["x"]["high"] == 180) == whole
    assert result_card(result).children
    assert "z (λ)" in to_html(result)


@pytest.mark.parametrize("study", [RING, TILTED])
def test_a_cut_is_of_the_elements_own_patterns(study):
    result = analyze(study)
    angles, level = curve(result_plot(result)["marks"][-1])
    shown = level > -40
    assert level[shown] == pytest.approx(result.pattern(angles[shown]), abs=0.01)
    figure = pictures_of(study).result_figure({"it": result})
    assert figure.layout.polar.sector[1] == np.ptp(angles)
    assert figure.data[-2].y == pytest.approx(result.pattern(figure.data[-2].x))


def test_a_beam_behind_is_on_the_map_and_on_the_surface():
    result = analyze(CYLINDER)
    image = Sky.of(result).map_plot()["marks"][0]
    levels = np.frombuffer(image["levels"], "<u2").reshape(image["rows"], image["columns"])
    column = levels.max(axis=0).argmax()
    assert 360 * (column + 0.5) / image["columns"] - 180 == pytest.approx(135, abs=4)
    assert pictures_of(CYLINDER).result_figure({"it": result}).data[0].x.min() < -0.6


def test_a_ring_faces_outwards_and_a_cylinder_is_unrolled():
    ring = RING.radiators()
    x, y = curve(elements.plan_plot(ring, np.ones(24))["marks"][0])
    feet, tips = (x[end::3] + 1j * y[end::3] for end in (0, 1))
    assert np.angle((tips - feet) / feet) == pytest.approx(0, abs=1e-5)

    face = elements.Face.of(CYLINDER)
    assert np.unique(face.across) == pytest.approx(0.5 * np.arange(-3, 5))
    assert face.cells(np.arange(24))[:, -1].tolist() == [5, 6, 7, 0, 1, 2, 3, 4]  # the top row


def test_a_held_band_shows_its_edges():
    figure = pictures_of(SQUINTING).result_figure({"it": analyze(SQUINTING)})
    for ghz in (9, 11):
        edge = next(trace for trace in figure.data if trace.name == f"{ghz} GHz")
        squinted = np.degrees(np.arcsin(0.5 * 10 / ghz))
        assert edge.x[edge.y.argmax()] == pytest.approx(squinted, abs=0.2)
