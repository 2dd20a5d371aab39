"""A local search for slow simulations: it follows the slopes of complex echoes over a lattice.

S11 in dB has narrow dips in a flat plain. The complex number behind it changes smoothly with each
size, so a few simulations say where the dip is from some way off.
"""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import product

import numpy as np

from swarmbeam.problems.fullwave.problem import decibels

Steps = tuple[int, ...]
"""A design, as whole steps of the lattice."""
MOST_ROUNDS = 10
STALLED = 0.93
"""A round that leaves more than this share of the mismatch has stalled."""
DISTRUST = 0.003
"""The mismatch that a move is charged for the square of its length."""
MOST_LOOKED_AT = 1000


def mismatch(echoes: np.ndarray) -> np.ndarray:
    """artanh Γ, which is ½·ln(Z/Z₀). Near a match it is Γ; far from one it keeps its slope."""
    return np.arctanh(echoes * 0.999 / np.maximum(np.abs(echoes), 0.999))


class Descent:
    """Brings down the worst echo of a design, on one model.

    `simulate` gives [design, echo]. It may leave out the last designs, when its budget is spent.
    The first `sizes` steps of a design are moved, to designs that `fits` accepts.
    """

    def __init__(
        self,
        simulate: Callable[[list[Steps]], np.ndarray],
        fits: Callable[[Steps], bool],
        sizes: int,
    ) -> None:
        self._simulate, self._fits, self._sizes = simulate, fits, sizes
        self.seen: dict[Steps, np.ndarray] = {}
        """The `mismatch` of each design, as the model has it."""
        self.error: np.ndarray | float = 0.0
        """What to add to that, to have the truth."""

    def look_at(self, designs: Iterable[Steps]) -> None:
        new = [design for design in dict.fromkeys(designs) if design not in self.seen]
        self.seen |= zip(new, mismatch(self._simulate(new)), strict=False)

    def level_db(self, design: Steps) -> float:
        """The worst echo that is expected."""
        if design not in self.seen:
            return np.inf
        return float(decibels(np.tanh(self.seen[design] + self.error)).max())

    def run(self, here: Steps, stride: int, enough_db: float, shortest: int = 1) -> Steps:
        """Measure slopes over `stride` steps and leap. On a stall, halve it, down to `shortest`."""
        self.look_at([here])
        for _ in range(MOST_ROUNDS):
            if here not in self.seen or self.level_db(here) <= enough_db or stride < shortest:
                break
            neighbours, slopes = self._slopes(here, stride)
            leaps = self._leaps(here, slopes, stride)
            self.look_at(leaps)
            best = min([here, *leaps, *neighbours], key=self._worst)
            if self._worst(best) >= STALLED * self._worst(here):
                stride //= 2
            here = best
        return here

    def _worst(self, design: Steps) -> float:
        if design not in self.seen:
            return np.inf
        # Rounded, so that the last digits of another processor choose no other way.
        return round(float(np.abs(self.seen[design] + self.error).max()), 5)

    def _slopes(self, here: Steps, stride: int) -> tuple[list[Steps], np.ndarray]:
        """A neighbour along each size that has one, and the change in a step, as [size, echo]."""
        neighbours = {}
        for size, move in enumerate(stride * np.eye(self._sizes, dtype=int)):
            either_way = filter(self._fits, [_moved(here, move), _moved(here, -move)])
            if neighbour := next(either_way, None):
                neighbours[size] = neighbour
        self.look_at(neighbours.values())
        slopes = np.zeros((self._sizes, len(self.seen[here])), complex)
        for size, neighbour in neighbours.items():
            if neighbour in self.seen:
                change = self.seen[neighbour] - self.seen[here]
                slopes[size] = change / (neighbour[size] - here[size])
        return list(neighbours.values()), slopes

    def _leaps(self, here: Steps, slopes: np.ndarray, stride: int) -> list[Steps]:
        """The best move of all the sizes at once, if the slopes held: short, middling and long."""
        leaps, unit = [], _moves(self._sizes)
        for reach in sorted({max(stride // 2, 1), stride, 2 * stride}):
            expected = np.abs(self.seen[here] + self.error + reach * unit @ slopes).max(axis=1)
            expected += DISTRUST * (unit**2).sum(axis=1)
            order = expected.round(5).argsort(kind="stable")[:MOST_LOOKED_AT]
            designs = (_moved(here, reach * move) for move in unit[order])
            leaps.append(next(filter(self._fits, designs), here))
        return leaps


@cache
def _moves(sizes: int) -> np.ndarray:
    return np.array(list(product(range(-2, 3), repeat=sizes)))


def _moved(design: Steps, move: np.ndarray) -> Steps:
    steps = np.array(design)
    steps[: len(move)] += move
    return tuple(steps.tolist())
