"""How `auto` searches real variables under a cost of which it knows nothing.

A short swarm and its polish solve a smooth cost at once. Then come rounds of three turns: L-SHADE,
a wide CMA-ES, and a narrow one near the best point. Each is strong where another is weak. The
rounds double in length, so that a huge budget does not put off a good answer.
"""

from typing import Any

import numpy as np

from swarmbeam.optimize.cma import Cma, usual_population
from swarmbeam.optimize.optimiser import Optimiser
from swarmbeam.optimize.shade import Shade
from swarmbeam.problems.problem import Judged, Problem

SWARM_SHARE, SHADE_SHARE = 0.02, 0.3
"""Of the whole budget, and of a round."""
FIRST_ROUND, SHORTEST_ROUND = 2000, 700
"""In evaluations for each variable. With fewer than the shortest, CMA-ES needs them all."""
WIDE = 0.2
"""As a share of each variable's range."""
MOST_PARTICLES = 500


class BlackBox(Problem):
    SAVED: tuple[str, ...] = ("turn", "rounds")
    turn: dict[str, Any] | None = None
    """The present attempt's `name`, `budget` and settings. None while a swarm flies."""
    rounds = 0

    def optimiser(self, rng: np.random.Generator, left: int, start: np.ndarray | None) -> Optimiser:
        if self.turn:
            kind = Shade if self.turn["name"] == "shade" else Cma
            return kind(self.objective(), self.turn, rng, self.turn["budget"], start)
        if self.search.method == "auto" and not (self.bits or self.search.iterations):
            left = min(left, max(round(SWARM_SHARE * left), self.settings()["particles"]))
        return super().optimiser(rng, left, start)

    def plan_attempt(self, best: Judged, left: int, rng: np.random.Generator) -> None:
        if self.bits:
            return
        last, n = self.turn["name"] if self.turn else "swarm", len(self.lower)
        length, shortest = FIRST_ROUND * n * 2**self.rounds, SHORTEST_ROUND * n
        if left < 2 * length:  # there is no room for another round after this one
            length = left
        if last in ("swarm", "narrow") and length >= shortest:
            self.turn = _shade_turn(n, int(SHADE_SHARE * length))
        elif last in ("swarm", "shade"):
            self.turn = _cma_turn(n, length, best) | {"name": "wide", "spread": WIDE}
            self.rounds += 1
        else:
            narrow = {"name": "narrow", "spread": WIDE * 10 ** rng.uniform(-2, 0)}
            self.turn = _cma_turn(n, min(length, shortest), best) | narrow
        self.turn.setdefault("budget", min(2 * length, left))  # as a rule, CMA-ES ends sooner


def _shade_turn(n: int, budget: int) -> dict[str, Any]:
    """The paper's 18 individuals for each variable, if that leaves enough generations."""
    count = max(min(18 * n, budget // 100, MOST_PARTICLES), 18)
    return {"name": "shade", "budget": budget, "particles": count}


def _cma_turn(n: int, evaluations: int, best: Judged) -> dict[str, Any]:
    """The largest cloud that can settle in so many evaluations, since it sees past more ripples."""
    generations = 100 + 12 * n
    count = max(min(evaluations // generations, MOST_PARTICLES), usual_population(n))
    return {"particles": count, "centre": best.x, "to_beat": best.shortfall}
