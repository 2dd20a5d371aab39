"""What the mask editor's messages do to a dashboard's study."""

import pytest

from swarmbeam import Study, solve
from swarmbeam_widgets.dashboards.draft import Draft
from swarmbeam_widgets.dashboards.mask_forms import draggable_masks
from swarmbeam_widgets.ui.live_view import LiveView


def editor(study, **paths):
    draft, view = Draft(study), LiveView({" ".join(paths): 200})
    draggable_masks(draft, view, {panel: path.format for panel, path in paths.items()})
    return draft, view


@pytest.mark.parametrize(
    ("down", "across"), [("cosecant", "flat top"), ("difference beam", "pencil")]
)
def test_a_panel_meets_a_shape_on_each_cut(down, across):
    cuts = {"elevation": {"upper": [[60, -5], [90, -5]]}, "floor_db": -23}
    panel = Study(array={"elements": [14, 10], "spacing": [0.5, 0.5]}, mask=cuts)
    draft, view = editor(panel, elevation="mask.elevation", azimuth="mask.azimuth")
    view.receive({"shape": ["elevation", down, 8, -10]})
    view.receive({"shape": ["azimuth", across, -10, -10]})
    view.receive({"shape": ["elevation", "notch", -50, -35]})
    mask = draft.checked().mask.build()
    assert mask.limits(-50, -10)[0] == -35
    assert mask.azimuth.limits(-10)[1] >= -3
    assert solve(draft.study.replace(search={"goal": "met"})).met


def test_a_shape_with_no_room_leaves_the_mask_and_says_why():
    draft, view = editor(Study(array={"elements": 3}), pattern="mask")
    view.receive({"shape": ["pattern", "flat top", 0, -10]})
    assert draft.study.mask.upper == []
    assert "No flat top was added" in view.frame["status"]


def test_a_drag_is_held_until_after_its_last_edit():
    draft, view = editor(Study(array={"elements": 8}), pattern="mask")
    released = []
    view.on_release = lambda: released.append((view.holding, draft.study.mask.upper))
    view.receive({"holding": True})
    view.receive({"edit": ["pattern", {"upper": [[[30, -20], [90, -20]]], "lower": []}]})
    assert view.holding
    view.receive({"holding": False})
    assert released == [(False, [[30, -20], [90, -20]])]
