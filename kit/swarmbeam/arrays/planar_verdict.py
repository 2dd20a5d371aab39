"""The verdict on a planar array, and the search for maxima over a half-space that it rests on."""

from collections.abc import Callable
from copy import copy

import numpy as np

from swarmbeam.arrays.masks import TOLERANCE_DB
from swarmbeam.arrays.planar import PlanarArray
from swarmbeam.arrays.planar_masks import PlanarMask
from swarmbeam.arrays.units import from_db, to_db
from swarmbeam.arrays.verdict import Miss, Verdict

PER_LOBE = 8
MOST_CANDIDATES = 3000
MARGINS_DB = (2.0, 0.7, 0.25, 0.1)
"""Before each zoom, how far below the mark a maximum may be and still get there."""

Surface = Callable[[np.ndarray, np.ndarray], np.ndarray]


class Scan:
    """An even grid in u and v, then points along the mask's corners, with the limits at each."""

    def __init__(
        self, array: PlanarArray, mask: PlanarMask, per_lobe: float = PER_LOBE, fine: bool = True
    ) -> None:
        self.array, self.mask = array, mask
        self.grid_u, self.grid_v = array.cosines(per_lobe)
        self.visible = np.hypot.outer(self.grid_u, self.grid_v) <= 1
        self.on_grid = int(self.visible.sum())
        self.step = 2 / (min(len(self.grid_u), len(self.grid_v)) - 1)
        finest = 2 / (max(len(self.grid_u), len(self.grid_v)) - 1)
        lines = mask.lines(finest, fine) + mask.rings(array.low_thetas(per_lobe), finest)
        self.line_ends = np.cumsum([len(a) for a, _ in lines])
        rows, columns = np.nonzero(self.visible)
        parts = [mask.angles(self.grid_u[rows], self.grid_v[columns]), *lines]
        self.a, self.b = np.concatenate(parts, axis=1)
        self.u, self.v = mask.cosines(self.a, self.b)
        self.element = array.element_powers(self.u, self.v)[:2].copy()
        self.limits = self._limits(self.a, self.b)

    def over(self, array: PlanarArray) -> "Scan":
        """The scan for another array with the same element, sharing what it can."""
        if not np.allclose(array.size, self.array.size, rtol=0.1, atol=0.3):
            return Scan(array, self.mask)
        scan = copy(self)
        scan.array = array
        return scan

    def _limits(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return np.array([*self.mask.limits(a, b), self.mask.cross_limit(*self.mask.cosines(a, b))])

    def powers(self, weights: np.ndarray) -> np.ndarray:
        """Co- and cross-polar power at every point of the scan."""
        grid = self.array.factor_on_grid(weights, self.grid_u, self.grid_v)[self.visible]
        lines = self.array.factor(weights, self.u[self.on_grid :], self.v[self.on_grid :])
        field = np.concatenate([grid, lines])
        return (field.real**2 + field.imag**2) * self.element

    def as_map(self, values: np.ndarray, outside: float = np.nan) -> np.ndarray:
        """The grid's share of `values`, as [u, v]."""
        image = np.full(self.visible.shape, outside)
        image[self.visible] = values[: self.on_grid]
        return image

    def tops(self, values: np.ndarray, lines: bool = True) -> np.ndarray:
        """The points that are as high as their neighbours, on the grid or along their line."""
        image = np.pad(self.as_map(values, -np.inf), 1, constant_values=-np.inf)
        around = np.maximum(np.maximum(image[:-2], image[2:]), image[1:-1])
        around = np.maximum(np.maximum(around[:, :-2], around[:, 2:]), around[:, 1:-1])
        on_grid = values[: self.on_grid] >= around[self.visible]
        along = values[self.on_grid :]
        before, after = np.roll(along, 1), np.roll(along, -1)
        before[self.line_ends % len(along)] = after[self.line_ends - 1] = -np.inf
        return np.flatnonzero(np.r_[on_grid, (along > before) & (along >= after) & lines])

    def climb(
        self, surface: Surface, values: np.ndarray, tops: np.ndarray, mark: float = np.inf
    ) -> np.ndarray:
        """Zoom in on the `tops` that may be the highest, or may pass `mark`; all in dB.

        Returns their two angles and their heights as three rows, highest first.
        """
        tops = tops[np.argsort(-values[tops], kind="stable")[:MOST_CANDIDATES]]
        found = np.array([self.a[tops], self.b[tops], values[tops]])
        offsets = np.array([0, -3, -2, -1, 1, 2, 3]) / 3  # the centre first, so that it wins ties
        for zoom, margin in enumerate(MARGINS_DB):
            # Far above the mark, only the very highest needs to be known exactly.
            near = (found[2] > found[2].max() - margin) | (np.abs(found[2] - mark) < margin)
            a, b = found[:2, near]
            reach_a, reach_b = self.mask.reach(a, b, self.step / 3**zoom)
            a = (a[:, None] + reach_a[:, None] * offsets.repeat(7)).clip(*self.mask.spans[0])
            b = (b[:, None] + reach_b[:, None] * np.tile(offsets, 7)).clip(*self.mask.spans[1])
            heights = surface(a.ravel(), b.ravel()).reshape(a.shape)
            found[:, near] = np.array([a, b, heights])[:, np.arange(len(a)), heights.argmax(axis=1)]
        return found[:, np.argsort(-found[2], kind="stable")]

    def level(self, weights: np.ndarray) -> Surface:
        """Co-polar power in dB, by the mask's two angles."""
        return lambda a, b: to_db(self.array.powers(weights, *self.mask.cosines(a, b))[0])

    def peak(self, weights: np.ndarray, powers: np.ndarray) -> np.ndarray:
        """The two angles and the level in dB of the peak. Of equal lobes, the one meant."""
        level = to_db(powers[0])
        tops = self.tops(level)
        tops = tops[level[tops] > level.max() - MARGINS_DB[0]]
        found = self.climb(self.level(weights), level, tops)
        found = found[:, found[2] > found[2, 0] - 2e-3]
        away = np.hypot(*(np.array(self.mask.cosines(*found[:2])).T - self.mask.aim()).T)
        return np.append(found[:2, away.argmin()], found[2, 0])

    def judge(self, weights: np.ndarray) -> Verdict:
        powers = self.powers(weights)
        peak = self.peak(weights, powers)

        def excesses(a: np.ndarray, b: np.ndarray) -> np.ndarray:
            found = self.array.powers(weights, *self.mask.cosines(a, b))
            return over_limits(to_db(found[:2]) - peak[2], self._limits(a, b))

        sampled = over_limits(to_db(powers) - peak[2], self.limits).max(axis=0)
        found = self.climb(lambda a, b: excesses(a, b).max(axis=0), sampled, self.tops(sampled), 0)
        failing = found[:, found[2] > TOLERANCE_DB]
        # Neighbouring candidates often climb the same hill.
        cells = np.round(np.array(self.mask.cosines(*failing[:2])) / self.step * 2)
        failing = failing[:, np.sort(np.unique(cells, axis=1, return_index=True)[1])]
        broken = excesses(*failing[:2, :10]).argmax(axis=0) if failing.size else []
        misses = [
            Miss(a, ("upper", "lower", "cross")[limit], excess, b)
            for (a, b, excess), limit in zip(failing.T.tolist(), broken, strict=False)
        ]
        u, v = map(float, self.mask.cosines(*peak[:2]))
        worst, directions = max(float(found[2, 0]), 0.0), np.c_[peak, failing][:2].T
        return Verdict(worst, misses, directions, float(from_db(peak[2])), (u, v))


def over_limits(levels: np.ndarray, limits: np.ndarray) -> np.ndarray:
    """Co- and cross-polar levels against the upper, lower and cross-polar limits, in dB."""
    return np.array([levels[0] - limits[0], limits[1] - levels[0], levels[1] - limits[2]])
