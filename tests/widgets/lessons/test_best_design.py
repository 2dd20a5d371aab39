"""The figures in the prose of lesson 16, and its NumPy against the engine."""

from functools import partial
from itertools import combinations

import numpy as np
import pytest

import lesson_cells
from driving import named, notes, run_notebook, tried
from swarmbeam import analyze
from swarmbeam.arrays.roots import flipped, roots_of
from swarmbeam_widgets import recorded
from swarmbeam_widgets.lessons import best_design, root_circle
from swarmbeam_widgets.lessons.root_circle import FLAT_TOP, START, design

NAME = "16-met-is-not-good"
edited = partial(lesson_cells.edited, cells=None)
ANGLES = np.linspace(-90, 90, 361)


@pytest.fixture
def names():
    return run_notebook(NAME)[0]


def metrics(result):
    return result.beams[0].metrics


def with_a_flip(index):
    roots = [list(root) for root in START]
    roots[index][0] = 1 / roots[index][0]
    return roots


def test_the_numpy_flip_and_eirp_are_the_engines(names):
    before, after = names["before"], names["after"]
    second_innermost = sorted(roots_of(before), key=abs)[1]
    engine = flipped(before, np.array([second_innermost]))
    assert after / after[0] == pytest.approx(engine / engine[0])
    for weights in (before, after):
        expected = metrics(analyze(FLAT_TOP, weights)).eirp_db
        assert names["eirp_db"](weights) == pytest.approx(expected, abs=1e-3)


def test_the_first_design_needs_amplifiers_twice_as_large():
    first, best = recorded.result(best_design.FIRST), recorded.result("best-eirp")
    assert first.met
    assert best.met
    assert metrics(best).eirp_db - metrics(first).eirp_db == pytest.approx(3, abs=0.5)
    assert best_design.watts(first, 22).max() < best_design.RATING_W
    assert best_design.watts(first, 25).max() > best_design.RATING_W
    assert best_design.watts(best, 25).max() < best_design.RATING_W


def test_at_18_km_only_the_green_design_is_overloaded():
    def overloaded(figure):
        plots = figure.view.frame["plots"]
        return [plots[panel]["marks"][-1]["name"] == "overloaded" for panel in ("first", "best")]

    with tried(NAME, "link:distance_km=18") as figure:
        assert overloaded(figure) == [True, False]
    assert overloaded(figure) == [False, False]
    # The amplifier passes its rating just where the receiver leaves the drawn beam.
    edge = best_design.reach_km(recorded.result(best_design.FIRST), [best_design.RECEIVER_DEG])[0]
    for km, over in ((edge - 0.2, False), (edge + 0.2, True), (10, False)):
        receiver = km * np.exp(1j * np.radians(best_design.RECEIVER_DEG))
        figure.view.receive({"grip": ["receiver", receiver.real, receiver.imag]})
        assert overloaded(figure)[0] == over
    assert "needs 20.0 dBW" in figure.view.frame["status"]


def test_the_changes_to_the_cells(names):
    assert analyze(FLAT_TOP, names["before"]).weights == pytest.approx(design(START).weights)
    assert analyze(FLAT_TOP, edited(NAME, "0.55", "1")["before"]).pattern([0])[0] < -100
    turned = edited(NAME, "[1])", "[0, 1, 2])")["after"]
    assert abs(turned / turned[0]) == pytest.approx(abs(names["before"][::-1]))
    found = names["eirp_db"](names["first"])
    wide, near = names["ranked"], edited(NAME, ", 0.5\n", ", 0.05\n")["ranked"]
    assert np.ptp(wide) > 2
    assert [round(each.max() - found, 1) for each in (wide, near)] == [0.6, 0.2]


def test_the_watts_add_up_to_the_eirp_asked_for():
    result = recorded.result("best-gain")
    feeds = np.sqrt(best_design.watts(result, 24)) * np.exp(1j * np.angle(result.weights))
    peak = np.abs(np.fft.fft(feeds, 1 << 14)).max()
    assert 20 * np.log10(peak) == pytest.approx(24, abs=0.01)


def test_a_flip_keeps_the_pattern_and_the_efficiency_and_changes_the_eirp():
    before, after = design(START), design(with_a_flip(0))
    assert before.met
    assert after.pattern(ANGLES).clip(-60) == pytest.approx(
        before.pattern(ANGLES).clip(-60), abs=1e-6
    )
    assert metrics(after).efficiency_db == pytest.approx(metrics(before).efficiency_db)
    assert metrics(after).eirp_db - metrics(before).eirp_db == pytest.approx(2.5, abs=0.05)
    assert sum(radius != 1 for radius, _ in START) == 3


def test_a_root_on_the_circle_is_a_null_where_the_prose_puts_it():
    moved = design([*START[:3], [1, -90], *START[4:]])
    assert moved.pattern([-30])[0] < -100  # π·sin(−30°) is −90°
    assert moved.pattern([30])[0] > -20


def test_the_bench_follows_its_circle_and_can_be_reset():
    bench = root_circle.RootBench()
    first = bench.view.frame
    bench.circle.value = [[1, 0], *START[1:]]
    assert bench.view.frame["status"].startswith("Mask not met")
    named(bench, "Reset").click()
    assert bench.circle.value == START
    assert bench.view.frame["status"] == first["status"]


def test_the_roots_exercise_needs_more_than_a_flip_and_says_where_a_design_misses():
    exercise = best_design.exercises().children[2]
    assert not exercise.check(roots=with_a_flip(0))
    assert "The mask is met" in exercise.feedback.text
    assert not exercise.check(roots=[[1, 0], *START[1:]])
    assert "below the lower limit" in exercise.feedback.text


def test_the_readers_function_is_marked(names):
    def every_choice(w):
        choices = [list(each) for count in range(4) for each in combinations(range(3), count)]
        return max((names["flip"](w, which) for which in choices), key=names["eirp_db"])

    def always_the_second(w):
        return names["flip"](w, [1])

    assert notes(best_design.mark_flips(every_choice)).startswith("Right")
    assert "flips can give" in notes(best_design.mark_flips(names["best_flips"]))
    assert "On design 1" not in (always := notes(best_design.mark_flips(always_the_second)))
    assert "flips can give" in always
    assert "one design" in notes(best_design.mark_flips(lambda w: [w, w]))
    assert "pattern has changed" in notes(best_design.mark_flips(np.ones_like))


def below_the_ceiling(name):
    """The median distance of each method, in dB."""
    ceiling = recorded.result(name).goal.ceiling_db
    methods = recorded.comparison(f"{name}-swarms").methods
    for summary in methods.values():
        values = [run.value_db for run in summary.runs if run.met]
        assert len(values) >= 5
        assert max(values) <= ceiling + 0.01
    return {method: ceiling - summary.median_value_db for method, summary in methods.items()}


def test_the_swarms_beside_the_ceiling():
    line, eirp, panel = (below_the_ceiling(name) for name in best_design.RACES.values())
    assert line["pso"] < 0.1
    assert 0.15 < panel["pso"] < 1
    assert panel["ga"] > panel["pso"]
    assert max(line["auto"], panel["auto"]) < 0.1
    assert min(eirp.values()) > 1
    for name in ("best-line-gain-swarms", "best-panel-gain-swarms"):
        comparison = recorded.comparison(name)
        assert comparison.study.search.evaluations == 50_000
        assert comparison.methods["auto"].mean_evaluations < 1000


def test_the_price_of_margin():
    points = recorded.curve("best-curve").points
    prices = -np.diff([p.value_db for p in points]) / np.diff([p.margin_db for p in points])
    pressed = best_design.with_margin(0)
    assert pressed.pattern([107.5, 112.5]).min() == pytest.approx(-3, abs=0.1)
    assert metrics(pressed).sidelobe_db < -21
    assert prices.min() > 0
    assert prices.max() < 0.1
    assert max(p.ceiling_db - p.value_db for p in points) < 0.1
    with tried(NAME, "margin:margin_db=6") as figure:
        assert round(metrics(best_design.with_margin(**figure.values())).sidelobe_db) == -26
