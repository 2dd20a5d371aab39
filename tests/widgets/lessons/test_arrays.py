"""The figures in the prose of lessons 07 and 08, and their NumPy against the engine."""

import numpy as np
import pytest

from driving import run_notebook
from swarmbeam.optimize import breeding, mopso
from swarmbeam_widgets import recorded
from swarmbeam_widgets.lessons import (
    dual_beam,
    pareto_fronts,
)


def test_lesson_07():
    names, (first, second, share) = (
        run_notebook("07-breeding-dual-beam")[0],
        np.random.default_rng(0).random((3, 5)),
    )
    engine = breeding.cross_positions(np.array([[first, second]]), share)[0]
    assert np.array(names["children"](first, second, share)) == pytest.approx(engine)
    assert np.exp(2 * np.diff(np.log(names["scatter"])).mean()) == pytest.approx(2 / 3, abs=0.02)
    printed, inside = dual_beam.design("printed", 0), np.linspace(-10, 0, 101)
    assert inside[printed.pattern(inside, beam=1).argmin()] == pytest.approx(-7, abs=0.5)
    one_sided = dual_beam.design("half", dual_beam.half_a_cost().controls["seed"].value)
    assert one_sided.pattern(np.linspace(-90, -25, 651), beam=1).max() > -15
    found = recorded.comparison("dual-beam").methods
    assert [(len(s.runs), s.success_rate) for s in found.values()] == [(15, 0), (15, 0), (15, 1)]
    assert found["auto"].mean_evaluations < 2000


def test_lesson_08():
    names = run_notebook("08-pareto-fronts")[0]
    for gaps in names["arrays"][:5]:
        engine = pareto_fronts.figures(pareto_fronts.spaced([*gaps[:0:-1], *gaps]))
        assert names["width_and_side_lobes"](gaps) == pytest.approx(engine, abs=0.06)
    kept = mopso.survivors(np.empty((0, 2)), names["f"], 100)
    assert np.flatnonzero(names["on_front"](names["f"])).tolist() == kept.tolist()
    front = [point.metrics for point in recorded.result("front").front]
    assert min(m["sidelobe_db"] for m in front if m["null_width_deg"] <= 9.35) < -10.12 + 0.2
