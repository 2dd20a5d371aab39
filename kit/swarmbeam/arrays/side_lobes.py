"""The side-lobe level: the highest maximum that a dip below half power cuts off from the peak.

So ripple on a flat top is no side lobe, and a grating lobe is one. Nor is ripple a side lobe on a
shaped beam that meets its mask, however far down the beam's slope it is.
"""

from itertools import product

import numpy as np

from swarmbeam.arrays.directions import (
    is_behind,
    on_side,
)
from swarmbeam.arrays.elements import CO
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.scan import BACK, FRONT, MOST_CANDIDATES, WHOLE
from swarmbeam.arrays.units import HALF_POWER_DB, to_db

ROUNDING_NOISE_DB = -200.0
"""Below this, a wiggle is rounding error and not a lobe."""
SAMPLING_DB = 0.7
"""How far below its lobe the nearest sample may be."""
BATCH = 200


class SideLobes:
    """A flat array has one array factor for both sides. Its pattern is folded, keeping the stronger
    side, so that the beam's own mirror image does not count. Any other has the whole sphere.
    """

    def __init__(self, far_field: FarField, met: bool) -> None:
        self.far_field, self.scan = far_field, far_field.scan
        self.sampled = {
            side: to_db(powers[CO]) - far_field.peak.power_db
            for side, powers in far_field.sampled.items()
        }
        self.shaped = met and self.scan.mask.is_shaped(self.scan.array.size)
        self.whole = self.scan.side == WHOLE
        self.folded = not self.whole and (self.scan.array.flat or BACK not in self.sampled)
        if self.folded:
            self.sampled = {FRONT: np.max(list(self.sampled.values()), axis=0)}

    def level(self, vectors: np.ndarray) -> np.ndarray:
        if not self.folded:
            return self.far_field.level_db(vectors)
        sides = [self.far_field.level_db(on_side(vectors, side)) for side in self.scan.responses]
        return np.max(sides, axis=0)

    def _counts(self, vectors: np.ndarray) -> np.ndarray:
        """Which of these directions could hold a side lobe."""
        if not self.shaped:
            return np.ones(vectors.shape[1], bool)
        vectors = on_side(vectors, FRONT) if self.folded else vectors
        return (is_behind(vectors) & (not self.whole)) | ~self.scan.mask.in_beam(vectors)

    def highest_db(self) -> float | None:
        highest = self._above_half_power()
        if highest == -np.inf:
            for nearby, side in product((False, True), self.sampled):
                highest = self._below_half_power(side, nearby, highest)
        return min(highest, 0.0) if highest > ROUNDING_NOISE_DB else None

    def _below_half_power(self, side: int, nearby: bool, highest: float) -> float:
        """Any maximum down here is a side lobe. The highest candidates are climbed first."""
        scan, sampled = self.scan, self.sampled[side]
        starts = scan.shoulders(sampled) if nearby else scan.tops(sampled)
        starts = starts[(sampled[starts] < HALF_POWER_DB) & (sampled[starts] > ROUNDING_NOISE_DB)]
        starts = starts[self._counts(on_side(scan.directions.vectors[:, starts], side))]
        starts = starts[np.argsort(-sampled[starts], kind="stable")[:MOST_CANDIDATES]]
        while len(starts := starts[sampled[starts] > highest - SAMPLING_DB]):
            batch = starts[:BATCH]
            if not nearby:  # the highest tops nearly always settle it
                batch = batch[sampled[batch] > sampled[batch[0]] - 2 * SAMPLING_DB]
            places, heights = scan.summits(self.level, batch, side, nearby)
            lobes = (heights < HALF_POWER_DB) & self._counts(places)
            highest = float(heights[lobes].max(initial=highest))
            starts = starts[len(batch) :]
        return highest

    def _above_half_power(self) -> float:
        """Up here, a maximum is a side lobe only if no path this high joins it to the peak."""
        found = []
        for side, sampled in self.sampled.items():
            tops = self.scan.tops(sampled)
            tops = tops[np.argsort(-sampled[tops], kind="stable")[:MOST_CANDIDATES]]
            tops = tops[self._counts(on_side(self.scan.directions.vectors[:, tops], side))]
            if len(tops := tops[sampled[tops] > HALF_POWER_DB - SAMPLING_DB]):
                found.append(self.scan.summits(self.level, tops, side)[0])
        places = np.hstack([self.far_field.peak.direction[:, None], *found])
        places = on_side(places, FRONT) if self.folded else places
        heights = self.level(places)
        places, heights = places[:, heights >= HALF_POWER_DB], heights[heights >= HALF_POWER_DB]
        apart = np.flatnonzero(~self._on_the_peaks_island(places) & self._counts(places))
        for index in apart[np.argsort(-heights[apart])]:
            # The samples cannot settle a dip that is very near half power. This can.
            if self._lowest_between(places[:, 0], places[:, index]) < HALF_POWER_DB:
                return float(heights[index])
        return -np.inf

    def _on_the_peaks_island(self, places: np.ndarray) -> np.ndarray:
        """Which places are joined to the first by a chain of samples, clearly above half power."""
        size = self.scan.array.size
        lobes_per_cosine = np.array([max(size[0], 4), max(size[1], 4), size[2]])
        link = 1.5 * self.scan.spacing
        if np.ptp(places.T * lobes_per_cosine, axis=0).max() < link:
            return np.ones(places.shape[1], bool)
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components
        from scipy.spatial import KDTree

        high = [
            on_side(self.scan.directions.vectors[:, sampled > HALF_POWER_DB + 0.1], side)
            for side, sampled in self.sampled.items()
        ]
        points = np.hstack([places, *high]).T * lobes_per_cosine
        pairs = KDTree(points).query_pairs(link, output_type="ndarray")
        links = coo_array((np.ones(len(pairs), bool), pairs.T), shape=(len(points), len(points)))
        islands = connected_components(links, directed=False)[1]
        return islands[: places.shape[1]] == islands[0]

    def _lowest_between(self, start: np.ndarray, end: np.ndarray) -> float:
        step = 1 / (64 * max(self.scan.array.size.max(), 4))
        return float(self.level(self.scan.mask.path(start, end, step)).min())
