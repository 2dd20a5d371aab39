"""The convergence plot, where it has no curve to draw."""

from swarmbeam_widgets.plots.run import convergence_plot


def test_a_cost_of_zero_from_the_start_is_said_in_words():
    assert "zero from the start" in convergence_plot([("", [(30, 0.0)], 30)])["empty"]


def test_beside_a_cost_that_falls_it_lies_on_the_floor():
    plot = convergence_plot([("lucky", [(30, 0.0)], 30), ("slow", [(30, 5.0), (60, 0.2)], 60)])
    assert not plot["empty"]
    assert [mark["name"] for mark in plot["marks"]] == ["lucky", "slow"]
    assert plot["y"]["low"] < 0.2
