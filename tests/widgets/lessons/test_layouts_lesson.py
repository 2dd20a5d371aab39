"""Lesson 20's instructions and figures, on the seeds that a learner gets."""

import numpy as np
import pytest

from driving import notes, run_notebook, tried
from swarmbeam import analyze, solve
from swarmbeam_widgets import recorded
from swarmbeam_widgets.lessons import layouts as lesson


def test_the_four_rules():
    found = [lesson.thinned(lesson.by_rule(rule, 76, 0.3)).metrics for rule in lesson.RULES]
    assert [round(each["sidelobe_db"], 1) for each in found] == [-13.3, -10.6, -16.0, -17.3]
    assert [each["directivity_dbi"] for each in found] == pytest.approx([10 * np.log10(76)] * 4)
    assert found[0]["beamwidth_deg"] > max(each["beamwidth_deg"] for each in found[1:])


def test_the_mean_level_of_random_thinning():
    on = np.random.default_rng(0).random((40, 1000)) < 0.5
    field = np.abs(np.fft.rfft(on, 8000))
    far = (field[:, 400:] / field[:, :1]) ** 2
    assert 10 * np.log10(far.mean()) == pytest.approx(-30, abs=0.1)
    assert 10 * np.log10(far.max(axis=1).mean()) == pytest.approx(-22, abs=1)


def test_the_cells_beat_the_swarms_and_auto_beats_the_cells():
    names = run_notebook("20-where-to-put-the-elements")[0]
    runs = recorded.comparison("layouts-200").methods
    levels = {name: [run.cost - 30 for run in each.runs] for name, each in runs.items()}
    assert max(levels.pop("auto")) < min(names["levels_db"]) < np.min([*levels.values()])
    assert min(levels["binary"]) < min(names["levels_db"]) + 0.5
    greedy = names["thin"](0, goal_db=-40)
    assert names["side_lobes_db"](greedy) > -16
    assert greedy[40:160].all()


def test_a_swarm_ends_a_decibel_or_two_above_auto():
    with tried("20-where-to-put-the-elements", "search:method=binary") as figure:
        swarms = [solve(figure.study(), seed=seed).metrics["sidelobe_db"] for seed in range(2)]
    above = np.array(swarms) - solve(figure.study()).metrics["sidelobe_db"]
    assert above.min() > 0
    assert 0.5 < above.mean() < 3


def test_sliding_breaks_the_grating_lobe():
    study = lesson.position_search().study()
    assert analyze(study).metrics["steered_sidelobe_db"] == pytest.approx(0, abs=0.01)
    assert solve(study).metrics["steered_sidelobe_db"] < -12


@pytest.mark.parametrize(
    ("clip", "words"),
    [
        (lambda field, limit: field * np.minimum(limit / abs(field), 1), "Right"),
        (lambda field, limit: field * limit / abs(field), "already below"),
        (lambda field, limit: np.where(abs(field) > limit, limit, field), "lost its phase"),
        (lambda field, limit: np.where(abs(field) > limit, 0, field), "just that size"),
        (lambda field, limit: field.clipped, "raised AttributeError"),
        (lambda field, limit: None, "one complex number"),
    ],
)
def test_the_code_exercise_says_what_is_wrong(clip, words):
    assert words in notes(lesson.mark_clip(clip))
