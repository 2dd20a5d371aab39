"""Proofs, for any array, that no weights can do better than so much.

Take any prices λ ≥ 0 on upper limits and μ ≥ 0 on lower ones, in any directions, and any β ≥ 0 on
the elements. Weights w that meet the mask, with a peak power t, then satisfy

    Σ β|w|² + Σ (λ − μ)|F|²  ≤  Σ β|w|² + t·(Σ λ·upper − Σ μ·lower).

The left side is a quadratic form wᴴMw. If M is positive definite, it is at least t/q for a peak in
the direction whose row of the array's matrix is a, where q = a·M⁻¹·aᴴ. That leaves an inequality
for t alone. It is Lagrangian duality: it holds whoever chose the prices, and is tight for the best.

A peak also has no slope. Away from where the prices were set, that makes the least form larger.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from swarmbeam.arrays.ascent import Level
from swarmbeam.arrays.directions import Directions
from swarmbeam.arrays.elements import CO
from swarmbeam.arrays.goals import element_peak
from swarmbeam.arrays.model import CHUNK, Array
from swarmbeam.arrays.scan import Scan
from swarmbeam.arrays.units import FLOOR_DB, to_db

MOST_ELEMENTS = 1024
SHARES = np.array([1e-6, 1e-3, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.85, 1, 1.2, 1.5, 2, 4])
NUDGE, CLOSER_LOOKS = 1e-5, 6
RULED_OUT_DB = -100.0
MOST_WORK = 2e9
"""Multiplications, over all the directions in which the peak may be."""


class Prices(NamedTuple):
    vectors: np.ndarray
    """[3, limit]"""
    signed: np.ndarray
    """λ for an upper limit, and −μ for a lower one."""
    limits: np.ndarray
    """As powers, relative to the peak."""
    on_elements: np.ndarray
    """β. For a limit on the gain they must be equal."""


@lru_cache(maxsize=8)  # every certificate of a proof asks for the same directions in turn
def _components(array: Array, vectors: bytes) -> np.ndarray:
    directions = Directions(np.frombuffer(vectors).reshape(3, -1))
    return array.response(directions).components(slice(None))


class Certificate:
    def __init__(self, scan: Scan, prices: Prices) -> None:
        self.array, self.prices, self.mask = scan.array, prices, scan.mask
        # In the basis of its eigenvectors, with β as the unit, the form is a sum of squares.
        beta = prices.on_elements + 2e-4 * prices.on_elements.mean()
        rows = self._rows(prices.vectors) / np.sqrt(beta)
        form = sum(each.conj().T @ (prices.signed[:, None] * each) for each in rows)
        self.values, vectors = np.linalg.eigh(form)
        self.basis, self.feeds = vectors / np.sqrt(beta)[:, None], float(beta.sum())

    def _rows(self, vectors: np.ndarray) -> np.ndarray:
        """[component, direction, element]"""
        return _components(self.array, vectors.tobytes())

    def least_form(self, vectors: np.ndarray, shares: np.ndarray) -> np.ndarray:
        """For a peak of one, as [direction, share], with each of these shares of β."""
        parts = np.array_split(vectors, 1 + vectors.shape[1] * self.array.count // CHUNK, axis=1)
        return np.vstack([self._least_form(part, shares) for part in parts])

    def _least_form(self, vectors: np.ndarray, shares: np.ndarray) -> np.ndarray:
        inverse = 1 / np.add.outer(self.values, shares)

        def inner(first: np.ndarray, second: np.ndarray) -> np.ndarray:
            return (first * second.conj()) @ inverse

        rows = self._rows(vectors) @ self.basis
        # With two components, q is the larger eigenvalue of a 2 × 2 matrix: at most its trace.
        row, q = rows[0], np.sum([inner(each, each).real for each in rows], axis=0) + 1e-300
        least, earlier = 1 / q, None
        if len(rows) > 1:
            return least
        for slope in self._slopes(vectors):
            # The weights that give 1/q have this slope. What takes it away adds to the form.
            overlap = inner(slope, row)
            tilt, freedom = overlap.real / q, inner(slope, slope).real - np.abs(overlap) ** 2 / q
            if earlier:  # less what the first axis has done already
                other, other_overlap, other_tilt, other_freedom = earlier
                shared = (inner(slope, other) - overlap * other_overlap.conj() / q).real
                tilt = tilt - other_tilt * shared / other_freedom
                freedom = freedom - shared**2 / other_freedom
            freedom = np.maximum(freedom, 0) + 1e-6 * q
            least, earlier = least + tilt**2 / freedom, (slope, overlap, tilt, freedom)
        return least

    def _slopes(self, vectors: np.ndarray) -> list[np.ndarray]:
        """How the rows change along the mask's region."""
        steps = NUDGE * self.mask.tangents(vectors)
        changes = (self._rows(vectors + step)[0] - self._rows(vectors - step)[0] for step in steps)
        return [change @ self.basis / (2 * NUDGE) for change in changes]

    def ceiling_db(self, vectors: np.ndarray) -> np.ndarray:
        """The most gain, or EIRP, with the peak in each of these directions."""
        # Any multiple of β that keeps the form definite makes a proof, so several are tried.
        shares = 1.002 * max(-self.values[0], 0) + SHARES
        spare = self.least_form(vectors, shares) - self.prices.signed @ self.prices.limits
        uniform = self.array.count**2 * element_peak(self.array.element)
        return to_db(self.feeds / uniform / np.maximum((spare / shares).max(axis=1), 1e-200))


def can_certify(scan: Scan) -> bool:
    count, places = scan.array.count, int(np.count_nonzero(scan.limits[0] >= 0))
    return count <= MOST_ELEMENTS and 0 < places * count**2 <= MOST_WORK


def ceiling_db(scan: Scan, certificates: Sequence[Certificate]) -> tuple[float, np.ndarray]:
    """The most gain or EIRP, wherever the peak is; and the place that allows that much."""
    element = scan.array.element

    def ceiling(vectors: np.ndarray) -> np.ndarray:
        lowest = to_db(element.powers(vectors)[CO] / element_peak(element))
        for certificate in certificates:
            open_still = lowest > RULED_OUT_DB
            found = certificate.ceiling_db(vectors[:, open_still])
            lowest[open_still] = np.minimum(lowest[open_still], found)
        return lowest

    return highest_in_window(scan, ceiling)


def highest_in_window(scan: Scan, height: Level, rise_db: float = 0.0) -> tuple[float, np.ndarray]:
    """The maximum of a function in dB, and its place, over the places that a peak may have.

    With `rise_db`, those are the places that it could have if the limits were raised so far.
    """

    def inside(vectors: np.ndarray) -> np.ndarray:
        allowed = scan.mask.limits_at(vectors)[0] >= -rise_db
        heights = np.full(len(allowed), FLOOR_DB)
        heights[allowed] = height(vectors[:, allowed])
        return heights

    sampled = inside(scan.directions.vectors)
    # It is smooth, so only the few highest samples are worth a closer look.
    sampled[np.argsort(sampled)[:-CLOSER_LOOKS]] = FLOOR_DB
    # Lowered, since the scan refines whatever is near 0 dB as well as the highest.
    shift = sampled.max() + 10
    angles, heights = scan.worst(
        lambda at: inside(scan.mask.directions(at)) - shift, sampled - shift
    )
    return float(heights[0] + shift), scan.mask.directions(angles[:, 0])
