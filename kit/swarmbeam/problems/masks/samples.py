"""What a search sees: the field in a few directions, and the limits there.

Over a band, each beam has a pattern at each of a few frequencies, with a peak of its own. The
patterns are listed a frequency at a time, the design's own first.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from swarmbeam.arrays.directions import Directions
from swarmbeam.arrays.elements import CO, CROSS
from swarmbeam.arrays.hardware import NEPERS_PER_DB
from swarmbeam.arrays.masks import Mask, with_margin
from swarmbeam.arrays.match import MatchLimit
from swarmbeam.arrays.model import Array, Response
from swarmbeam.arrays.real import RealResponse
from swarmbeam.arrays.units import to_db
from swarmbeam.errors import InputError

MOST_IN_TABLES = 12_000_000
"""Directions × elements × frequencies, where each has a phasor of its own."""


@dataclass(frozen=True, eq=False)
class Samples:
    responses: Sequence[Response]
    """One for each frequency."""
    upper_db: np.ndarray
    """[pattern, direction]"""
    lower_db: np.ndarray
    delays: np.ndarray | None = None
    """[frequency, beam, element]: what true time delay multiplies each weight by."""
    match: MatchLimit | None = None

    @classmethod
    def at(
        cls,
        directions: Directions,
        arrays: Sequence[Array],
        masks: Sequence[Mask],
        margin_db: float,
        with_cross: bool = True,
    ) -> "Samples":
        """`arrays` has the array at each frequency."""
        limits = np.stack([mask.limits_at(directions.vectors) for mask in masks], axis=1)
        limits = with_margin(limits, margin_db)
        if not with_cross:
            limits[2] = np.inf
        if arrays[0].layout is not arrays[0] or not (directions.grid or directions.paired):
            _check_size(directions, arrays)
        responses, uppers, lowers = zip(
            *(_limited(array.response(directions), *limits) for array in arrays), strict=True
        )
        if isinstance(responses[0], RealResponse):
            RealResponse.align(responses)
        return cls(responses, np.vstack(uppers), np.vstack(lowers))

    @property
    def response(self) -> Response:
        """At the design's own frequency."""
        return self.responses[0]

    def with_limits(self, upper_db: np.ndarray, lower_db: np.ndarray) -> "Samples":
        return replace(self, upper_db=upper_db, lower_db=lower_db)

    def fed(self, weights: np.ndarray) -> np.ndarray:
        """From [beam, element] to the weights at each frequency, [frequency, beam, element]."""
        if self.delays is not None:
            return weights * self.delays
        return np.broadcast_to(weights, (len(self.responses), *weights.shape))

    def gathered(self, by_fed: np.ndarray) -> np.ndarray:
        """The adjoint of `fed`."""
        return (by_fed if self.delays is None else by_fed * self.delays.conj()).sum(axis=0)

    def field(self, weights: np.ndarray) -> np.ndarray:
        """From [beam, element] to [pattern, direction], or to two components in turn."""
        if len(self.responses) == 1:
            return self.response.field(weights)
        pairs = zip(self.responses, self.fed(weights), strict=True)
        return np.vstack([response.field(fed) for response, fed in pairs])

    def adjoint(self, field: np.ndarray) -> np.ndarray:
        if len(self.responses) == 1:
            return self.response.adjoint(field)
        pairs = zip(self.responses, np.split(field, len(self.responses)), strict=True)
        return self.gathered(np.array([response.adjoint(part) for response, part in pairs]))

    def size(self, field: np.ndarray) -> np.ndarray:
        """The size of a `field`, as [pattern, direction]."""
        if field.shape == self.upper_db.shape:
            return np.abs(field)
        return np.hypot(*np.split(np.abs(field), 2, axis=1))

    def sizes(self, weights: np.ndarray) -> np.ndarray:
        return self.size(self.field(weights))

    def scaled(self, field: np.ndarray, factors: np.ndarray) -> np.ndarray:
        """A `field` times a factor for each pattern and direction."""
        return field * (factors if field.shape == factors.shape else np.tile(factors, 2))

    def mismatch_db(self, weights: np.ndarray) -> np.ndarray:
        """How far each active reflection is over its limit; empty if there is none."""
        if self.match is None:
            return np.empty(0)
        return self.match.excess(self.fed(weights))[0] / NEPERS_PER_DB


def _check_size(directions: Directions, arrays: Sequence[Array]) -> None:
    count = directions.vectors.shape[1]
    if count * arrays[0].count * len(arrays) > MOST_IN_TABLES:
        frequencies = f" at {len(arrays)} frequencies" if len(arrays) > 1 else ""
        raise InputError(
            f"a search of {arrays[0].count} elements in {count:,} directions{frequencies} is "
            f"beyond the limit of {MOST_IN_TABLES:,} in all; use a smaller array or a mask on a cut"
        )


def _limited(
    response: Response, upper: np.ndarray, lower: np.ndarray, cross: np.ndarray
) -> tuple[Response, np.ndarray, np.ndarray]:
    """The response and its two limits, with any cross-polar limit turned into an upper one."""
    if isinstance(response, RealResponse):
        crossed = np.flatnonzero((cross < 0).any(axis=0))
        if not len(crossed):
            return response, upper, lower
        upper = np.hstack([upper, np.minimum(cross[:, crossed], 0)])
        lower = np.hstack([lower, np.full_like(cross[:, crossed], -np.inf)])
        return response.with_cross_polar(crossed), upper, lower
    power = np.abs(response.element) ** 2
    # The element's phase changes no level. Its nulls are filled a little, so that a
    # cross-polar limit still has a hold there.
    co = np.maximum(power[CO], 1e-10 * power[CO].max())
    response.element = np.sqrt([co, *power[1:]])
    # Both polarisations share the array factor, so one limits the other.
    by_cross = cross + to_db(co) - to_db(power[CROSS])
    return response, np.minimum(upper, np.maximum(by_cross, lower)), lower
