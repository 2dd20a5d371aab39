"""The pattern that one set of weights gives, and its peak."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from swarmbeam.arrays.directions import on_side
from swarmbeam.arrays.elements import CO
from swarmbeam.arrays.scan import BACK, MOST_CANDIDATES, Scan
from swarmbeam.arrays.units import to_db

EQUAL_DB = 2e-3
"""Lobes that differ by less than this are equally high."""


class Peak(NamedTuple):
    direction: np.ndarray
    """A unit vector."""
    power_db: float


class FarField:
    def __init__(self, scan: Scan, weights: np.ndarray) -> None:
        self.scan, self.weights = scan, weights
        self.sampled = {side: each.powers(weights) for side, each in scan.responses.items()}
        """For each side of the scan, the powers as [polarisation, direction]."""

    def power_db(self, vectors: np.ndarray, polarisation: int = CO) -> np.ndarray:
        return to_db(self.scan.array.powers(self.weights, vectors)[polarisation])

    def level_db(self, vectors: np.ndarray) -> np.ndarray:
        """Co-polar level below the peak, in directions [3, ...]."""
        return self.power_db(vectors) - self.peak.power_db

    @cached_property
    def front_peak(self) -> Peak:
        """The co-polar peak on the side that a mask covers."""
        return self.peak_on(self.scan.side)

    @cached_property
    def peak(self) -> Peak:
        """The co-polar peak, from which all levels count."""
        if BACK in self.sampled:
            behind = self.peak_on(BACK)
            if behind.power_db > self.front_peak.power_db + EQUAL_DB:
                return behind
        return self.front_peak

    def peak_on(self, side: int, polarisation: int = CO) -> Peak:
        """Of equal lobes, it is the one nearest to where the mask wants its beam."""
        scan, sampled = self.scan, self.sampled[side][polarisation]
        tops = scan.tops(sampled)
        tops = tops[sampled[tops] >= 0.7 * sampled.max()]
        tops = tops[np.argsort(-sampled[tops], kind="stable")[:MOST_CANDIDATES]]

        def level(vectors: np.ndarray) -> np.ndarray:
            return self.power_db(on_side(vectors, side), polarisation)

        places = on_side(scan.summits(level, tops, side)[0], side)
        heights = level(places)
        equal = places[:, heights > heights.max() - EQUAL_DB]
        return Peak(equal[:, (scan.aim @ on_side(equal, scan.side)).argmax()], float(heights.max()))
