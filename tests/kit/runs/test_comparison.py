import json
import signal
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from scipy.stats import binomtest

from servers import PATIENCE, free_port
from swarmbeam import InputError, compare, load_comparison, solve
from swarmbeam.results.comparison import wilson_interval

METHODS = "pso,ga,auto"
TABLE_2 = {
    "griewank": {"pso": (1.0, 14818), "tournament": (0.96, 7895)},
    "rastrigin": {"pso": (0.99, 9153), "tournament": (0.88, 4423)},
    "rosenbrock": {"pso": (0.93, 170273), "tournament": (1.0, 36511)},
    "sphere": {"pso": (1.0, 27043), "tournament": (1.0, 14889)},
}


def outcome(comparison):
    timed = {"mean_seconds": True, "runs": {"__all__": {"seconds"}}}
    return {name: each.model_dump(exclude=timed) for name, each in comparison.methods.items()}


@pytest.fixture(scope="module")
def alone():
    return outcome(compare("broadside-15", METHODS, 12, evaluations=20_000, workers=1))


@pytest.mark.parametrize("case", TABLE_2)
def test_lanzas_table_2(case):
    methods = compare(case, "pso,tournament", 50, workers=1).methods
    for method, (rate, evaluations) in TABLE_2[case].items():
        assert methods[method].success_rate == pytest.approx(rate, abs=0.15)
        assert methods[method].mean_evaluations == pytest.approx(evaluations, rel=0.25)


@pytest.mark.parametrize(("successes", "runs"), [(0, 10), (7, 10), (100, 100)])
def test_the_interval_is_scipys(successes, runs):
    expected = binomtest(successes, runs).proportion_ci(method="wilson")
    assert wilson_interval(successes, runs) == pytest.approx(list(expected), abs=1e-5)


def test_each_run_is_the_run_that_solve_makes(alone):
    runs = alone["ga"]["runs"]
    again = [
        solve("broadside-15", method="ga", seed=seed, evaluations=20_000) for seed in range(12)
    ]
    assert [(r["met"], r["evaluations"]) for r in runs] == [(r.met, r.evaluations) for r in again]
    good = [result.evaluations for result in again if result.met]
    assert alone["ga"]["mean_evaluations"] == pytest.approx(sum(good) / len(good))


def test_two_workers_give_the_same(alone):
    assert outcome(compare("broadside-15", METHODS, 12, evaluations=20_000, workers=2)) == alone


def launch(stack, *command):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = stack.enter_context(subprocess.Popen([sys.executable, "-m", *command], **quiet))
    stack.callback(process.kill)
    return process


def test_dask_gives_the_same_even_when_a_worker_is_killed(alone, here):
    from distributed import Client

    port = free_port()
    address, local = f"tcp://127.0.0.1:{port}", ("--host", "127.0.0.1", "--no-dashboard")
    local += ("--dashboard-address", "127.0.0.1:0")
    with ExitStack() as stack:
        launch(stack, "dask", "scheduler", "--port", str(port), *local)
        worker = "dask", "worker", address, "--nthreads", "1", "--no-nanny", *local
        first, _ = launch(stack, *worker), launch(stack, *worker)
        with Client(address, timeout=PATIENCE, set_as_default=False) as client:
            client.wait_for_workers(2, PATIENCE)

        def progress(done, total):
            if done == 6:
                first.kill()

        found = compare(
            "broadside-15", METHODS, 12, evaluations=20_000, scheduler=address, progress=progress
        )
        assert first.wait(PATIENCE) != 0
    assert outcome(found) == alone


def test_an_experiment_that_is_killed_resumes_to_the_same_result(here):
    options = "compare rosenbrock --methods pso,ga --runs 10 --evaluations 100000 --workers 1"
    command = "swarmbeam", *options.split(), "--checkpoint", "c.json", "--out", "out.json"
    with ExitStack() as stack:
        launch(stack, *command)
        deadline = time.monotonic() + PATIENCE
        while not (here / "c.json").exists() and time.monotonic() < deadline:
            time.sleep(0.02)
    assert 0 < len(json.loads(json.loads((here / "c.json").read_text())["state"])) < 20
    subprocess.run([sys.executable, "-m", *command], check=True)
    whole = compare("rosenbrock", "pso,ga", 10, evaluations=100_000, workers=1)
    assert outcome(load_comparison("out.json")) == outcome(whole)


def test_ctrl_c_keeps_the_finished_runs():
    def press(done, total):
        if done == 3:
            signal.raise_signal(signal.SIGINT)

    found = compare("sphere", "pso", 50, workers=1, progress=press)
    assert (found.complete, len(found.methods["pso"].runs)) == (False, 3)


@pytest.mark.parametrize(
    ("case", "methods", "options", "message"),
    [
        ("sphere", "mopso", {}, "several objectives.*choose from auto, pso, pso-jin, tournament"),
        ("thinning-40", "binary,ga", {}, "choose from auto, binary, boolean, boolean-avm$"),
        ("sphere", "pso", {"runs": 0}, "runs should be"),
        ("sphere", "", {}, "at least one method"),
        ("sphere", "pso", {"workers": 0}, "workers should be"),
        ("sphere", "pso", {"workers": 2, "scheduler": "x"}, "not both"),
    ],
)
def test_what_does_not_suit_is_refused(case, methods, options, message):
    with pytest.raises(InputError, match=message):
        compare(case, methods, **options)


def test_a_missing_scheduler_gets_a_plain_message(monkeypatch):
    monkeypatch.setattr("swarmbeam.runs.workers.CONNECT_SECONDS", 1)
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        compare("sphere", "pso", scheduler=f"tcp://127.0.0.1:{free_port()}")
