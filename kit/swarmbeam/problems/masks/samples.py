"""What a search sees: the field in a few directions, and the limits there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from swarmbeam.arrays.directions import Directions
from swarmbeam.arrays.elements import CO, CROSS
from swarmbeam.arrays.masks import Mask, with_margin
from swarmbeam.arrays.model import Array, Response
from swarmbeam.arrays.units import to_db


@dataclass(frozen=True, eq=False)
class Samples:
    response: Response
    upper_db: np.ndarray
    """[beam, direction]"""
    lower_db: np.ndarray

    @classmethod
    def at(
        cls, directions: Directions, array: Array, masks: Sequence[Mask], margin_db: float
    ) -> "Samples":
        response = array.response(directions)
        power = np.abs(response.element) ** 2
        # The element's phase changes no level. Its nulls are filled a little, so that a
        # cross-polar limit still has a hold there.
        co = np.maximum(power[CO], 1e-10 * power[CO].max())
        response.element = np.sqrt([co, *power[1:]])
        limits = np.stack([mask.limits_at(directions.vectors) for mask in masks], axis=1)
        upper, lower, cross = with_margin(limits, margin_db)
        # Both polarisations share the array factor, so a cross-polar limit is an upper one.
        by_cross = cross + to_db(co) - to_db(power[CROSS])
        return cls(response, np.minimum(upper, np.maximum(by_cross, lower)), lower)

    def with_limits(self, upper_db: np.ndarray, lower_db: np.ndarray) -> "Samples":
        return replace(self, upper_db=upper_db, lower_db=lower_db)

    def field(self, weights: np.ndarray) -> np.ndarray:
        """Co-polar, from [beam, element] to [beam, direction]."""
        return self.response.field(weights)

    def adjoint(self, field: np.ndarray) -> np.ndarray:
        return self.response.adjoint(field)
