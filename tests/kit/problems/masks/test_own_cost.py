"""A student's own cost on a mask."""

import numpy as np
import pytest

from own_rules import excess, fly
from swarmbeam import InputError, Study, compare, load_result, load_study, solve, start

LIMITS = {"upper": [[[-90, -15], [-8, -15]], [[8, -15], [90, -15]]]}
BAND = {"hardware": {"band_ghz": [3.3, 3.7]}, "search": {"band": True}}
MATCH = {"ports": {"max_active_swr": 1.2}}


@pytest.mark.parametrize(
    ("case", "more"),
    [("dual-beam-20", {}), ("planar-8x8", {}), ("broadside-15", BAND), ("coupled-12", MATCH)],
)
def test_lanzas_cost_written_by_hand_is_the_compiled_one(case, more):
    study = load_study(case).replace(**more).replace(search={"goal": "met", "particles": 5})
    ours, theirs = (start(study, method="pso", cost=cost) for cost in ("db", excess))
    ours.step()
    theirs.step()
    assert theirs.swarm.cost == pytest.approx(ours.swarm.cost, rel=1e-3)


def test_it_meets_a_mask_and_its_result_opens_without_it(here):
    found = solve("broadside-15", method=fly, cost=excess, evaluations=20_000)
    assert (found.stopped, found.warnings) == ("met", [])
    found.save("r.json")
    study = load_result("r.json").study
    assert study.search.cost == "own:excess"
    with pytest.raises(InputError, match="pass cost=excess"):
        solve(study, method="pso")
    runs = compare(study, fly, 1, cost=excess, evaluations=60, workers=1).methods["own:fly"].runs
    assert runs[0].cost == found.history.cost[0]


def test_the_verdict_owes_nothing_to_it():
    assert not solve("broadside-15", method="pso", cost=lambda *_: 0, evaluations=700).met


@pytest.mark.parametrize(
    "table",
    [{"thinning": {"elements": 24}}, {"aperiodic": {"elements": 10, "aperture": 7.0}}],
)
def test_it_steers_switches_and_positions(table):
    def mean_side_lobe(level, upper, lower):
        return np.mean(10 ** (level[upper < 0] / 10))

    run = start(Study(**table, mask=LIMITS), method=fly, cost=mean_side_lobe, particles=10)
    run.step(9)
    found, angles = run.result(), np.degrees(np.arcsin(np.linspace(np.sin(np.radians(8)), 1, 999)))
    assert run.cost == pytest.approx(np.mean(10 ** (found.pattern(angles) / 10)), rel=0.05)
    assert run.cost < run.history[0][1]


def test_an_error_names_the_line_and_keeps_the_best():
    costs = []

    def tiring(level, upper, lower):
        costs.append(excess(level, upper, lower))
        return costs[-1] if len(costs) <= 300 else level[10**6]

    with pytest.raises(InputError, match=r"line \d+, `return costs.*IndexError") as caught:
        solve("steered-null-30", method="pso", cost=tiring)
    best = caught.value.best
    assert (best.evaluations, best.history.cost[-1]) == (300, min(costs[:300]))


@pytest.mark.parametrize(
    ("case", "search", "complaint"),
    [
        ("broadside-15", {"method": "auto"}, "would pass yours by; choose a method from pso"),
        ("sphere", {}, "needs a mask"),
        ("aperiodic-8", {}, "needs a mask"),
        ("broadside-15", {"cost": lambda level: 0}, r"\(level, upper, lower\)"),
        ("broadside-15", {"cost": lambda level, *_: level}, "should return one, such as their sum"),
        ("broadside-15", {"cost": lambda *_: None}, "one real number, not None"),
        ("broadside-15", {"cost": lambda *_: np.nan}, "returned nan"),
        ("broadside-15", {"cost": "liner"}, "did you mean 'linear'"),
    ],
)
def test_what_cannot_work_is_explained(case, search, complaint):
    with pytest.raises(InputError, match=complaint):
        solve(case, **{"method": "pso", "cost": excess} | search)
