from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from swarmbeam import InputError, minimize

BOX = [(-5, 5)] * 3
REAL = ["auto", "pso", "pso-jin", "tournament", "breeding", "ga", "boolean", "boolean-avm"]
EVERY = [*((method, {"bounds": BOX}) for method in REAL), ("binary", {"bits": 12})]


def bowl(x):
    return float(np.sum((x - 1) ** 2))


@pytest.mark.parametrize(("method", "space"), EVERY)
def test_every_method_finds_a_constrained_minimum(method, space):
    seen = []

    def cost(x):
        seen.append(x.copy())
        return np.nan if len(seen) % 7 == 1 else bowl(x)

    found = minimize(cost, **space, method=method, constraints=lambda x: -x[0], evaluations=4000)
    assert found.cost == bowl(found.x)
    assert 1 <= found.cost < 1.2 + (method == "binary")  # its memory keeps a NaN for good
    assert max(x[0] for x in seen) <= 0
    assert np.abs(seen).max() <= 5
    assert found.evaluations == len(seen) <= 4000


@pytest.mark.parametrize(("method", "space"), EVERY)
def test_a_start_position_is_used(method, space):
    size = space.get("bits", 3)
    found = minimize(bowl, **space, method=method, start=np.ones(size), evaluations=1)
    assert found.cost < 1e-3


@pytest.mark.parametrize(("method", "space"), EVERY)
def test_an_exception_arrives_with_the_best_point(method, space):
    costs = []

    def cost(x):
        costs.append(bowl(x))
        return costs[-1] / (len(costs) < 38)

    with pytest.raises(ZeroDivisionError) as caught:
        minimize(cost, **space, method=method)
    assert caught.value.best.cost == bowl(caught.value.best.x) == min(costs[:-1])


def test_the_binary_swarm_evaluates_no_string_twice():
    seen = []
    minimize(lambda x: seen.append(tuple(x)) or x.sum(), bits=8)
    assert len(set(seen)) == len(seen) < 256


def test_stopping_rules():
    assert minimize(bowl, BOX, target=0.01).stopped == "target"
    assert 1e-6 < minimize(bowl, BOX, target=0.01).cost <= 0.01
    assert minimize(bowl, BOX, evaluations=130)[2:4] == (130, "budget")
    assert minimize(bowl, BOX, seconds=0.05, evaluations=10**9).stopped == "time"
    assert minimize(lambda x: 1, BOX, stall=5, particles=10)[2:4] == (60, "stall")
    steps = []
    found = minimize(
        bowl, BOX, callback=lambda run: steps.append(run.iteration) or run.iteration == 4
    )
    assert (steps, found.stopped) == ([1, 2, 3, 4], "callback")


def test_any_executor_gives_the_same_answer():
    alone = minimize(bowl, BOX, update="synchronous", evaluations=600)
    with ThreadPoolExecutor(2) as pool:
        assert minimize(bowl, BOX, executor=pool, evaluations=600).history == alone.history


def test_a_checkpoint_outlives_a_failure(here, monkeypatch):
    monkeypatch.setattr("swarmbeam.runs.run.SAVE_EVERY_SECONDS", 0)
    with pytest.raises(ZeroDivisionError):
        minimize(
            bowl, BOX, evaluations=900, checkpoint="c", callback=lambda run: 1 / (run.iteration < 9)
        )
    calls = []
    resumed = minimize(lambda x: calls.append(1) or bowl(x), BOX, evaluations=900, checkpoint="c")
    assert len(calls) == 900 - 8 * 60 + 4  # four show that it is the same function
    assert resumed.history == minimize(bowl, BOX, evaluations=900).history


def elsewhere(x):
    """The same as `bowl` near its minimum, with a deeper one far away."""
    return min(bowl(x), float(np.sum((x + 3) ** 2)) - 5) if x.min() < 0 else bowl(x)


@pytest.mark.parametrize("other", [lambda x: bowl(x + 3), lambda x: 2 * bowl(x), elsewhere])
def test_a_checkpoint_of_another_function_is_refused_and_kept(other, here):
    minimize(bowl, BOX, checkpoint="c")
    before = (here / "c").read_bytes()
    with pytest.raises(InputError, match="the function differs") as refusal:
        minimize(other, BOX, checkpoint="c")
    assert refusal.value.best.cost == np.inf
    assert (here / "c").read_bytes() == before


def test_the_same_code_with_other_data_is_another_function(here):
    centre = np.ones(3)

    def distance(x):
        return np.linalg.norm(x - centre)

    minimize(distance, BOX, evaluations=300, checkpoint="c")
    centre[0] = 1.001
    with pytest.raises(InputError, match="the function differs"):
        minimize(distance, BOX, evaluations=300, checkpoint="c")


@pytest.mark.parametrize(("before", "now"), [(5, 0.5), (0.5, 5), (0.5, 0.9)])
def test_a_checkpoint_under_other_constraints_is_refused(before, now, here):
    minimize(bowl, BOX, constraints=lambda x: x[0] <= before, evaluations=900, checkpoint="c")
    with pytest.raises(InputError, match="a constraint differs"):
        minimize(bowl, BOX, constraints=lambda x: x[0] <= now, evaluations=900, checkpoint="c")


def test_a_noisy_function_resumes_and_is_still_told_from_another(here):
    rng = np.random.default_rng(0)
    first, again = (
        minimize(lambda x: bowl(x) + rng.normal(0, 0.01), BOX, evaluations=900, checkpoint="c")
        for _ in range(2)
    )
    assert again.cost == first.cost
    with pytest.raises(InputError, match="the function differs"):
        minimize(lambda x: bowl(-x) + rng.normal(0, 0.01), BOX, evaluations=900, checkpoint="c")


def hypervolume(front, corner):
    first, second = front[np.argsort(front[:, 0])].clip(max=corner).T
    return np.diff(first, append=corner) @ (corner - second)


def fonseca(x):
    return [1 - np.exp(-np.sum((x + sign / np.sqrt(len(x))) ** 2)) for sign in (-1, 1)]


def zdt1(x):
    spread = 1 + 9 * x[1:].mean()
    return x[0], spread * (1 - np.sqrt(x[0] / spread))


@pytest.mark.parametrize("seed", range(2))
def test_mopso_reaches_the_true_front(seed):
    true = np.array([fonseca(np.full(3, t / np.sqrt(3))) for t in np.linspace(-1, 1, 2000)])
    found = minimize(fonseca, [(-4, 4)] * 3, method="mopso", seed=seed, evaluations=8000)
    assert hypervolume(found.front, 1) > 0.95 * hypervolume(true, 1)
    assert found.front == pytest.approx(np.array([fonseca(x) for x in found.archive]))
    # This front lies on the box's walls, where an invisible wall lets no particle rest.
    found = minimize(
        zdt1, [(0, 1)] * 30, method="mopso", wall="absorbing", seed=seed, evaluations=20_000
    )
    assert hypervolume(found.front, 1) > 0.95 * 2 / 3


def test_mopso_takes_three_objectives():
    corners = np.eye(3)
    found = minimize(
        lambda x: ((x - corners) ** 2).sum(axis=1), BOX, method="mopso", evaluations=4000
    )
    assert np.median(np.abs(found.archive.sum(axis=1) - 1)) < 0.15  # the triangle between them


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"bounds": [(1, 0)]}, "finite low < high"),
        ({"bounds": [1, 2, 3]}, "pairs of"),
        ({"bounds": None}, "give bounds"),
        ({"method": "binary"}, "needs bits.*choose from auto, pso"),
        ({"method": "mopso"}, "several objectives"),
        ({"function": lambda x: "a"}, "real numbers"),
        ({"function": lambda x: np.nan, "evaluations": 99}, "finite cost"),
        ({"constraints": lambda x: False, "method": "auto"}, "kept the constraints"),
        ({"start": [9, 0, 0]}, "outside the bounds"),
        ({"particels": 9}, "did you mean 'particles'"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        minimize(**{"function": bowl, "bounds": BOX} | arguments)
