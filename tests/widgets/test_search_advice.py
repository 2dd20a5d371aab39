"""What a dashboard's line of status says while there is no verdict."""

from swarmbeam import Study, load_study
from swarmbeam_widgets.apps.follow_scene import LONG_SEARCH_SECONDS, FollowScene


def test_a_study_with_no_mask_says_how_to_draw_one():
    scene = FollowScene(Study(array={"elements": 8}), lambda run: {})
    assert "+ shape" in scene.frame().status
    scene.change(load_study("broadside-15"))
    assert scene.frame().status == "Press Play to search."


def test_a_long_search_says_how_long_it_may_go_on():
    study = load_study("steered-null-30").replace(search={"method": "pso", "evaluations": 9000})
    scene = FollowScene(study, lambda run: {})
    scene.step(1)
    scene.run.seconds = 0
    assert "Pause" not in scene.frame().status
    scene.run.seconds = LONG_SEARCH_SECONDS + 1
    assert "It may take 9,000 evaluations; Pause shows" in scene.frame().status
