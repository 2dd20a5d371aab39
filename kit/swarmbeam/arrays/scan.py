"""Where the verdict and the metrics look: a mask's region, sampled densely, with ways to refine."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from copy import copy
from functools import cached_property

import numpy as np

from swarmbeam.arrays.ascent import Level, ascend
from swarmbeam.arrays.directions import Directions, is_behind, on_side
from swarmbeam.arrays.masks import CutMask, Mask
from swarmbeam.arrays.model import Array, Response
from swarmbeam.arrays.peaks import local_maxima, refine
from swarmbeam.arrays.surface_masks import RoundMask, SurfaceMask

FRONT, BACK, WHOLE = 1, -1, 0
MOST_CANDIDATES = 3000
MARGINS_DB = (2.0, 0.7, 0.25, 0.1)
"""Before each zoom on a surface, how far below the mark a maximum may be and still get there."""
SHOULDER_DB = 0.25
"""A shallow lobe can hide between a surface's samples, but the rise across it is less than this."""

Found = tuple[np.ndarray, np.ndarray]
"""Places, a column each, and their heights in dB."""


class Scan(ABC):
    """Where its directions are in front, and it can matter, their mirror images are seen too."""

    side = FRONT
    """The key in `responses` of the directions that the mask covers."""
    spacing: float
    """From one sample to the next, as a share of a lobe's width."""

    def __init__(self, array: Array, mask: Mask, directions: Directions) -> None:
        self.array, self.mask, self.directions = array, mask, directions
        self.aim = mask.aim()
        self.responses: dict[int, Response] = {self.side: array.response(directions)}
        if array.may_peak_behind and mask.region in ("xz cut", "front"):
            self.responses[BACK] = array.response(directions.behind())

    @cached_property
    def angles(self) -> np.ndarray:
        """The mask's own angles, [angle, direction]."""
        return self.mask.angles(self.directions.vectors)

    @cached_property
    def limits(self) -> np.ndarray:
        return self.mask.limits_at(self.directions.vectors)

    def over(self, array: Array) -> "Scan":
        """The scan for another array, sharing what it can."""
        if (array.size > 1.1 * self.array.size + 0.3).any():
            return scan_for(array, self.mask)
        scan = copy(self)
        scan.array = array
        scan.responses = {side: each.of(array) for side, each in self.responses.items()}
        return scan

    @abstractmethod
    def sphere(self) -> "Scan":
        """A scan in which the highest power of the whole sphere can be found."""

    @abstractmethod
    def tops(self, values: np.ndarray) -> np.ndarray:
        """The samples that are as high as their neighbours."""

    def shoulders(self, level_db: np.ndarray) -> np.ndarray:
        """Samples beside which a lobe may hide."""
        return np.empty(0, int)

    @abstractmethod
    def summits(self, level: Level, samples: np.ndarray, side: int, nearby: bool = False) -> Found:
        """The maxima of a smooth `level` uphill from these samples, as unit vectors.

        A height is −inf where none was reached. `nearby` looks no further than the next sample, in
        steps too short to cross the slight dip between a shoulder and its beam.
        """

    @abstractmethod
    def worst(self, excess: Callable[[np.ndarray], np.ndarray], sampled: np.ndarray) -> Found:
        """The maxima of `excess(angles)` that are highest or near 0 dB; the highest first.

        It has the mask's corners and steps, so these are found by zooming, and given as angles.
        """


class CutScan(Scan):
    """An even grid in angle, with both sides of every corner."""

    PER_LOBE = 48
    spacing = 1 / PER_LOBE

    def __init__(self, array: Array, mask: CutMask) -> None:
        self.closed = mask.region == "xy cut"
        lobes = np.radians(np.ptp(mask.span)) * max(length_across(array, mask), 8)
        even = np.linspace(*mask.span, 2 * int(self.PER_LOBE * lobes / 2) + 1)
        # Rounded, since a maximum could not be bracketed between two samples that nearly coincide.
        self.degrees = np.unique(mask.sample(even, per_segment=48).round(10))
        super().__init__(array, mask, Directions(mask.directions(self.degrees[None])))

    def sphere(self) -> Scan:
        if self.array.axisymmetric:
            return self
        return SurfaceScan(self.array, RoundMask(), per_lobe=4, fine=False)

    def tops(self, values: np.ndarray) -> np.ndarray:
        tops = local_maxima(values)
        if self.closed and not values[1] <= max(values[0], values[-1]) >= values[-2]:
            return tops[(tops > 0) & (tops < len(values) - 1)]  # a slope runs through the seam
        return tops

    def summits(self, level: Level, samples: np.ndarray, side: int, nearby: bool = False) -> Found:
        def vectors(degrees: np.ndarray) -> np.ndarray:
            return self.mask.directions(degrees[None]) * [[1], [1], [side]]

        degrees, heights = refine(lambda degrees: level(vectors(degrees)), self.degrees, samples)
        return vectors(degrees), heights

    def worst(self, excess: Callable[[np.ndarray], np.ndarray], sampled: np.ndarray) -> Found:
        tops = local_maxima(sampled)
        tops = tops[sampled[tops] > min(sampled.max(), 0) - 3]
        degrees, heights = refine(lambda degrees: excess(degrees[None]), self.degrees, tops)
        order = np.argsort(-heights, kind="stable")
        return degrees[None, order], heights[order]


class SurfaceScan(Scan):
    """An even grid in u and v, then lines of points along the mask's corners and the rim."""

    mask: SurfaceMask

    def __init__(
        self, array: Array, mask: SurfaceMask, per_lobe: float = 8, fine: bool = True
    ) -> None:
        self.grid, self.spacing = array.grid(per_lobe), 1 / per_lobe
        self.finest, self.coarsest = sorted(2 / (len(x) - 1) for x in (self.grid.u, self.grid.v))
        lines = mask.lines(self.finest, fine) + mask.rings(array.low_thetas(per_lobe), self.finest)
        self.line_ends = np.cumsum([line.shape[1] for line in lines])
        super().__init__(array, mask, Directions.of_grid(self.grid, np.hstack(lines)))

    def sphere(self) -> Scan:
        return self

    def as_map(self, values: np.ndarray, outside: float = np.nan) -> np.ndarray:
        """The grid's share of `values`, as [u, v]."""
        image = np.full(self.grid.visible.shape, outside)
        image[self.grid.visible] = values[: self.directions.on_grid]
        return image

    def _rise(self, values: np.ndarray) -> np.ndarray:
        """For each sample of the grid, how much higher the highest of its neighbours is."""
        image = np.pad(self.as_map(values, -np.inf), 1, constant_values=-np.inf)
        around = np.maximum(np.maximum(image[:-2], image[2:]), image[1:-1])
        around = np.maximum(np.maximum(around[:, :-2], around[:, 2:]), around[:, 1:-1])
        return around[self.grid.visible] - values[: self.directions.on_grid]

    def tops(self, values: np.ndarray) -> np.ndarray:
        along = values[self.directions.on_grid :]
        before, after = np.roll(along, 1), np.roll(along, -1)
        # The ends of one line are no neighbours of the next line.
        before[self.line_ends % len(along)] = after[self.line_ends - 1] = -np.inf
        on_lines = (along > before) & (along >= after)
        return np.flatnonzero(np.concatenate([self._rise(values) == 0, on_lines]))

    def shoulders(self, level_db: np.ndarray) -> np.ndarray:
        return np.flatnonzero(self._rise(level_db) < SHOULDER_DB)

    def summits(self, level: Level, samples: np.ndarray, side: int, nearby: bool = False) -> Found:
        starts = on_side(self.directions.vectors[:, samples], side)
        stride, steps = (self.spacing / 4, 8) if nearby else (self.spacing, 24)
        return ascend(level, starts, self.array.size, stride, steps)

    def worst(self, excess: Callable[[np.ndarray], np.ndarray], sampled: np.ndarray) -> Found:
        tops = self.tops(sampled)
        tops = tops[np.argsort(-sampled[tops], kind="stable")[:MOST_CANDIDATES]]
        angles, heights = self.angles[:, tops], sampled[tops]
        steps = np.array([0, -3, -2, -1, 1, 2, 3]) / 3  # the centre first, so that it wins ties
        offsets = np.array([steps.repeat(7), np.tile(steps, 7)])[:, None]
        # A long, thin array has narrow lobes one way, which take more zooms to resolve.
        extra = int(np.log(self.coarsest / self.finest) / np.log(3) + 0.5)
        for zoom, margin in enumerate([MARGINS_DB[0]] * extra + list(MARGINS_DB)):
            # Far above the limit, only the very highest needs to be known exactly.
            near = np.flatnonzero((heights > heights.max() - margin) | (np.abs(heights) < margin))
            reach = self._reach(angles[:, near], self.coarsest / 3**zoom)
            trials = self.mask.clipped(angles[:, near, None] + reach[..., None] * offsets)
            found = excess(trials.reshape(2, -1)).reshape(trials.shape[1:])
            angles[:, near] = trials[:, np.arange(len(near)), found.argmax(axis=1)]
            heights[near] = found.max(axis=1)
        order = np.argsort(-heights, kind="stable")
        # Neighbouring candidates often climb the same hill.
        vectors = self.mask.directions(angles[:, order])
        cells = np.round(vectors[:2] / self.coarsest * 2) + 1e6 * is_behind(vectors)
        order = order[np.sort(np.unique(cells[0] + 1j * cells[1], return_index=True)[1])]
        return angles[:, order], heights[order]

    def _reach(self, angles: np.ndarray, step: float) -> np.ndarray:
        return self.mask.reach(angles, step)


class SphereScan(SurfaceScan):
    """A grid in the mask's own two angles, with its corners among the rows and the columns."""

    side, spacing = WHOLE, 1 / 5

    def __init__(self, array: Array, mask: SurfaceMask) -> None:
        self.finest = self.coarsest = self.spacing / max(array.size.max(), 4)
        count = int(np.pi / self.finest) + 1
        rows, columns = mask.corner_angles(fine=True)
        self.rows = np.union1d(np.linspace(*mask.spans[0], count + 1).round(9), rows)
        self.columns = np.union1d(np.linspace(-180, 180, 2 * count + 1).round(9), columns)[:-1]
        self.angles = np.reshape(np.meshgrid(self.rows, self.columns, indexing="ij"), (2, -1))
        Scan.__init__(self, array, mask, Directions(mask.directions(self.angles)))

    def as_map(self, values: np.ndarray, outside: float = np.nan) -> np.ndarray:
        """As [first angle, second angle]."""
        return values.reshape(len(self.rows), len(self.columns))

    def _rise(self, values: np.ndarray) -> np.ndarray:
        image = np.pad(self.as_map(values), [(1, 1), (0, 0)], mode="edge")
        around = np.maximum(np.maximum(image[:-2], image[2:]), image[1:-1])
        around = np.maximum(np.maximum(np.roll(around, 1, 1), np.roll(around, -1, 1)), around)
        around[[0, -1]] = around[[0, -1]].max(axis=1, keepdims=True)  # a pole is one direction
        return around.ravel() - values

    def tops(self, values: np.ndarray) -> np.ndarray:
        return np.flatnonzero(self._rise(values) == 0)

    def _reach(self, angles: np.ndarray, step: float) -> np.ndarray:
        radius = np.maximum(self.mask.circle_radius(angles[0]), step / 3)
        return np.degrees(step / np.array([np.ones_like(radius), radius]))


def length_across(array: Array, mask: Mask) -> float:
    """The array's longest side, of those that make lobes in a mask's region."""
    return float(array.size[0] if mask.region == "xz cut" else array.size[:2].max())


def scan_for(array: Array, mask: Mask) -> Scan:
    if isinstance(mask, SurfaceMask):
        return (SphereScan if mask.region == "sphere" else SurfaceScan)(array, mask)
    assert isinstance(mask, CutMask)
    return CutScan(array, mask)
