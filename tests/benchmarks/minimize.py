"""`minimize(method="auto")` beside pycma with restarts and SciPy's differential evolution.

All get the same functions, budgets and seeds. `auto` is level with a peer unless a rank test
(Mann-Whitney, two-sided, 5%) tells their final costs apart.
"""

from contextlib import suppress
from functools import partial

import cma
import numpy as np
from rough_functions import OTHERS, TUNED_ON, instance
from scipy.optimize import differential_evolution
from scipy.stats import mannwhitneyu

import swarmbeam

SEEDS = range(5)
SOLVED = 1e-8
"""A standard function's run ends here, and any lower cost counts as this."""
SUITES = [
    # The functions, their dimensions and the budget. `auto` was tuned on the first two.
    (["circular array"], 12, 150_000),
    (TUNED_ON, 10, 20_000),
    (OTHERS, 20, 30_000),
    (TUNED_ON, 30, 6000),
    (TUNED_ON | OTHERS, 5, 4000),
]


def auto(cost, bounds, budget, seed):
    swarmbeam.minimize(cost, bounds, method="auto", evaluations=budget, seed=seed)


def pycma(cost, bounds, budget, seed, bipop):
    """In the unit cube, and from a fresh random point at each restart, as its manual advises."""
    (lower, upper), rng = np.transpose(bounds), np.random.default_rng(seed)
    cma.fmin2(
        lambda z: cost(lower + (upper - lower) * z),
        lambda: rng.uniform(0.1, 0.9, len(lower)),
        0.2,
        {"bounds": [0, 1], "seed": seed + 1, "verbose": -9},
        restarts=20,
        bipop=bipop,
    )


def scipy_de(cost, bounds, budget, seed):
    """Its defaults, with the last twentieth of the budget for its polish. It starts again if it
    converges early."""
    rng, generations = np.random.default_rng(seed), int(0.95 * budget / (15 * len(bounds))) - 1
    while True:
        differential_evolution(cost, bounds, maxiter=generations, rng=rng)


PEERS = {
    "IPOP": partial(pycma, bipop=False),
    "BIPOP": partial(pycma, bipop=True),
    "SciPy": scipy_de,
}


class Over(Exception):
    pass


def lowest_cost(optimiser, name, dimensions, budget, seed):
    """The count and the best are kept here, so that no optimiser's own word is taken."""
    function, bounds = instance(name, dimensions, seed)
    floor = -np.inf if name == "circular array" else SOLVED
    lowest, calls = np.inf, 0

    def cost(x):
        nonlocal lowest, calls
        value = function(x)
        lowest, calls = min(lowest, value), calls + 1
        if calls == budget or lowest <= floor:
            raise Over
        return value

    with suppress(Over):
        optimiser(cost, bounds, budget, seed)
    return max(lowest, floor)


def standing(ours, theirs):
    if len({*ours, *theirs}) == 1 or mannwhitneyu(ours, theirs).pvalue > 0.05:
        return "level"
    return "ahead" if np.mean(np.less.outer(ours, theirs)) > 0.5 else "behind"


def spread(costs):
    return "{:.4g} ({:.4g} to {:.4g})".format(*np.percentile(costs, [50, 0, 100]))


def measure():
    for names, dimensions, budget in SUITES:
        suite, standings = f"{dimensions} variables, {budget:,} evaluations", []
        for name in names:
            ours, *peers = (
                [lowest_cost(optimiser, name, dimensions, budget, seed) for seed in SEEDS]
                for optimiser in (auto, *PEERS.values())
            )
            standings.append([standing(ours, theirs) for theirs in peers])
            beside = map("{} {}, {}".format, PEERS, map(spread, peers), standings[-1])
            yield f"{name}, {suite}", "; ".join([f"auto {spread(ours)}", *beside])
        for peer, column in zip(PEERS, zip(*standings, strict=True), strict=True):
            counts = (f"{word} on {column.count(word)}" for word in ("ahead", "level", "behind"))
            yield f"{suite}, beside {peer}", ", ".join(counts)
