import random
import signal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from swarmbeam import InputError, Study, load_study, solve, start

SEARCHES = [
    {"method": "auto"},
    {"method": "tournament"},
    {"method": "pso", "update": "synchronous", "topology": "ring", "wall": "absorbing"},
    {"method": "pso", "inertia": 0.9, "final_inertia": 0.4, "wall": "invisible"},
    *({"method": method} for method in ("pso-jin", "breeding", "ga", "boolean", "boolean-avm")),
]


def outcome(result):
    return result.model_dump(exclude={"seconds"})


@pytest.mark.parametrize("search", SEARCHES)
@settings(max_examples=5)
@given(steps=st.lists(st.integers(1, 40), max_size=8), seed=st.integers(0, 99))
def test_stepping_and_looking_never_change_the_result(search, steps, seed):
    search = search | {"seed": seed, "evaluations": 6000}
    run = start("steered-null-30", **search)
    for count in steps:
        run.step(count)
        run.result()
    assert outcome(run.finish()) == outcome(solve("steered-null-30", **search))


def test_seeds_differ_and_no_global_random_state_is_touched():
    before = np.random.get_state()[1:3], random.getstate()  # noqa: NPY002
    first, second = (solve("broadside-15", method="pso", seed=seed) for seed in (1, 2))
    assert not np.allclose(first.weights, second.weights)
    np.testing.assert_equal((np.random.get_state()[1:3], random.getstate()), before)  # noqa: NPY002


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("budget", [1, 59, 1001])
def test_the_budget_is_never_overspent(search, budget):
    assert 0 < solve("steered-null-30", evaluations=budget, **search).evaluations <= budget


@pytest.mark.parametrize(("level", "noted"), [(None, True), (-5, False)])
def test_a_result_says_when_it_had_no_limit_to_meet(level, noted):
    study = Study(thinning={"elements": 20, "sidelobe_db": level})
    result = solve(study, method="binary", evaluations=200)
    assert result.met
    assert ("No limit was set" in str(result)) == noted


def test_ctrl_c_keeps_the_best_design():
    def press(run):
        if run.evaluations > 1000:
            signal.raise_signal(signal.SIGINT)

    result = solve("steered-null-30", method="pso", progress=press)
    assert (result.stopped, result.met, len(result.weights)) == ("interrupted", False, 30)
    assert 1000 < result.evaluations < 200_000


def test_the_mask_and_the_swarm_can_change_mid_run():
    run = start("steered-null-30", method="tournament")
    run.step(20)
    easier = load_study("broadside-15").to_dict()["mask"] | {"lower": []}
    run.change(run.study.replace(mask=easier, search={"particles": 25}))
    assert (run.iteration, len(run.swarm.cost)) == (20, 25)
    result = run.finish()
    assert result.met
    assert result.changed_mid_run
    assert result.study.mask.upper == easier["upper"]


@pytest.mark.parametrize(
    ("case", "method"),
    [
        *(("broadside-15", method) for method in ("pso", "breeding", "ga", "boolean-avm")),
        ("thinning-40", "binary"),
        ("thinning-200", "auto"),
        ("aperiodic-8", "mopso"),
        ("aperiodic-8", "auto"),
        ("rastrigin", "auto"),
        ("steered-null-30", "auto"),
        ("wimax-16x16-subarrays", "auto"),
    ],
)
def test_a_run_resumes_from_its_checkpoint_to_the_same_result(case, method, here):
    search = {"method": method, "evaluations": 1500 if "wimax" in case else 4000, "seed": 3}
    sittings = 0
    while True:  # each sitting is interrupted after one iteration, or a few
        sittings += 1
        calls = iter(range(1 + (method != "auto") * 2, 0, -1))

        def press(run, calls=calls):
            if next(calls, 0) == 1:
                signal.raise_signal(signal.SIGINT)

        result = solve(case, checkpoint="c.json", progress=press, **search)
        if result.stopped != "interrupted":
            break
    assert sittings > 1
    assert outcome(result) == outcome(solve(case, **search))


def test_a_checkpoint_resumes_nothing_else_and_overwrites_nothing_else(here):
    solve("sphere", checkpoint="c.json").save("r.json")
    with pytest.raises(InputError, match=r"another search \(search.seed differs\)"):
        solve("sphere", seed=1, checkpoint="c.json")
    with pytest.raises(InputError, match="not a swarmbeam checkpoint"):
        solve("sphere", checkpoint="r.json")
    (here / "c.json").write_text((here / "c.json").read_text().replace("budget", "gudget"))
    with pytest.raises(InputError, match="damaged"):
        solve("sphere", checkpoint="c.json")
