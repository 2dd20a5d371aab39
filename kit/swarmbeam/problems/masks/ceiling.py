"""How much gain or EIRP no design can pass.

The proofs are for free complex weights, so they hold for any others too. A search only says
where to begin.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from swarmbeam.arrays.certificate import Certificate, Prices, can_certify, ceiling_db
from swarmbeam.arrays.directions import in_front
from swarmbeam.arrays.elements import CO
from swarmbeam.arrays.masks import with_margin
from swarmbeam.arrays.sampling import search_directions
from swarmbeam.arrays.scan import Scan
from swarmbeam.arrays.units import from_db
from swarmbeam.optimize.local import one_thread
from swarmbeam.problems.masks.climb import Climb
from swarmbeam.problems.masks.encoding import Encoding
from swarmbeam.problems.masks.samples import Samples
from swarmbeam.study.tables.array import WeightsTable
from swarmbeam.study.tables.hardware import HardwareTable

CLOSE_DB = 0.05
"""This near to a ceiling, there is nothing left to look for."""
MOST_PINS, MOST_PINNED_ELEMENTS = 9, 100
"""On a cut. On a surface, a peak has too many places to try them in turn."""
FIRST_EVALUATIONS, LATER_EVALUATIONS = 1000, 60


class Proof(NamedTuple):
    ceiling_db: float
    weights: np.ndarray | None = None
    """Those that come nearest to it."""


class Ceiling:
    """Of one beam."""

    def __init__(self, scan: Scan, eirp: bool, margin_db: float, tick: Callable[[], None]) -> None:
        self.scan, self.eirp, self.margin_db, self.tick = scan, eirp, margin_db, tick
        self.shaped = scan.mask.is_shaped(scan.array.size)
        self.on_a_surface = len(scan.mask.angle_keys) > 1
        self._certificates: dict[bytes, Certificate] = {}
        self._found: dict[bytes, float] = {}
        self.work = {"linear_programmes": 0, "ceiling_evaluations": 0}

    def anywhere(self, value_db: float, peak: np.ndarray) -> float:
        """For a design with this value and this peak. Infinite if nothing is proved.

        The quicker proofs come first, and the others only if those are not close to the value.
        """
        if not can_certify(self.scan):
            return np.inf
        if peak.tobytes() not in self._found:
            self._found[peak.tobytes()] = (
                self.by_energy if self.shaped else self._by_cones(value_db, peak)
            )
        ceiling = self._found[peak.tobytes()]
        return (
            ceiling if ceiling < value_db + CLOSE_DB else min(ceiling, self.by_programme.ceiling_db)
        )

    def pinned(self, peak: np.ndarray) -> float:
        """For designs with their peak in this direction, by a cone programme."""
        if self.shaped or not can_certify(self.scan):
            return np.inf
        return float(self._certificate(peak, FIRST_EVALUATIONS).ceiling_db(peak[:, None])[0])

    @cached_property
    def by_programme(self) -> Proof:
        """On an evenly spaced line, the most gain there is. No EIRP is higher than its gain."""
        from swarmbeam.arrays.autocorrelation import most_gain

        if not (found := most_gain(self.scan.array, self.scan.mask, self.tick, self.margin_db)):
            return Proof(np.inf)
        self.work["linear_programmes"] = found.programmes
        return Proof(found.ceiling_db, found.weights)

    @cached_property
    def by_energy(self) -> float:
        """Power that must go everywhere in a shaped beam cannot go to its peak as well."""
        array, mask = self.scan.array, self.scan.mask
        grid = array.grid(per_lobe=4)
        vectors = grid.vectors() if self.on_a_surface else in_front(grid.u)
        if mask.region in ("xy cut", "sphere"):
            vectors = search_directions(array, [mask], None, np.empty((3, 0))).vectors
        lower = from_db(with_margin(mask.limits_at(vectors), self.margin_db)[1])
        vectors, lower = vectors[:, lower > 0], lower[lower > 0]
        # With these prices, the form adds up the array factor's power over the served directions.
        signed = -1 / np.maximum(array.element.powers(vectors)[CO], 1e-6)
        with one_thread():
            certificate = Certificate(
                self.scan, Prices(vectors, signed, lower, np.ones(array.count))
            )
            return ceiling_db(self.scan, [certificate])[0]

    def _by_cones(self, value_db: float, peak: np.ndarray) -> float:
        """Each pin's prices limit the places round it. The place least limited is pinned next."""
        certificates = [self._certificate(peak, FIRST_EVALUATIONS)]
        # More pins cannot bring the ceiling below what the first allows at its own place.
        enough = max(value_db, self.pinned(peak)) + CLOSE_DB
        few = self.on_a_surface or self.scan.array.count > MOST_PINNED_ELEMENTS
        while True:
            with one_thread():
                highest, place = ceiling_db(self.scan, certificates)
            if highest < enough or few or len(certificates) == MOST_PINS:
                return highest
            certificates.append(self._certificate(place, LATER_EVALUATIONS))

    def _certificate(self, pin: np.ndarray, budget: int) -> Certificate:
        """With its peak pinned and no lower limits, a beam has one optimum. A climb finds it."""
        if pin.tobytes() in self._certificates:
            return self._certificates[pin.tobytes()]
        self.tick()
        array, masks = self.scan.array, [self.scan.mask]
        directions = search_directions(array, masks, None, pin[:, None])
        samples = Samples.at(
            directions, [array], masks, self.margin_db, with_cross=array.layout is array
        )
        samples = samples.with_limits(samples.upper_db, np.full_like(samples.lower_db, -np.inf))
        steering = -2 * np.pi * (array.centred @ pin)[None]
        feeds, free = [np.arange(array.count)], np.array([True])
        code = Encoding(feeds, steering, free, WeightsTable(), HardwareTable())
        climb, uniform = Climb(), np.repeat([1.0, 0.0], array.count)
        self.work["ceiling_evaluations"] += climb.finish(
            samples, code, self.eirp, uniform, budget, pin
        )[1]
        with one_thread():
            certificate = Certificate(self.scan, climb.prices()[0])
        self._certificates[pin.tobytes()] = certificate
        return certificate
