"""The weights of a linear array against a mask."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from swarmbeam.arrays.linear import LinearArray
from swarmbeam.arrays.masks import Mask
from swarmbeam.arrays.metrics import measure
from swarmbeam.arrays.units import from_u, to_u
from swarmbeam.arrays.verdict import Verdict, judge
from swarmbeam.errors import InputError
from swarmbeam.problems.masks.first_guess import phase_across, target_field
from swarmbeam.problems.masks.linear_samples import LinearSamples
from swarmbeam.problems.masks.problem import Cut, MaskProblem, cut_angles
from swarmbeam.study.study import Study
from swarmbeam.study.tables.array import WeightsTable

if TYPE_CHECKING:
    from swarmbeam.arrays.bound import Room

BOUND_ATTEMPT = 2
"""The attempt of `auto` that starts from the bound's own weights."""


class LinearProblem(MaskProblem):
    def __init__(self, study: Study) -> None:
        super().__init__(study)
        x = self.array.x - (self.array.x[0] + self.array.x[-1]) / 2
        feeds = np.divmod(np.arange(len(x)), study.array.subarray or 1)
        self._encode(list(feeds), -2 * np.pi * np.outer(self.aims, x))
        self.unrestricted = study.weights == WeightsTable() and not study.array.subarray

    def _sample(self) -> LinearSamples:
        directions = self.study.search.directions
        return LinearSamples(self.array, self.masks, directions, np.array(self.learnt))

    def _directions(self, index: int, verdict: Verdict) -> list[Any]:
        return to_u(verdict.directions, self.masks[index].angle).tolist()

    def verdicts(self, weights: np.ndarray, array: Any = None) -> list[Verdict]:
        beams = zip(self.masks, weights, self.aims, strict=True)
        return [judge(array or self.array, *beam) for beam in beams]

    def cuts(self, index: int, array: Any, weights: np.ndarray) -> dict[str, Cut]:
        mask = self.masks[index]
        degrees = cut_angles(self.array.length) + mask.span[0] + 90
        return {"pattern": (degrees, array.power(weights, to_u(degrees, mask.angle)))}

    def turn_deg(self, index: int, before: Verdict, after: Verdict) -> float:
        first, second = from_u([before.peak_at[0], after.peak_at[0]], self.masks[index].angle)
        return float(second - first)

    def _metrics(self, index: int, weights: np.ndarray) -> dict[str, Any]:
        metrics = measure(self.array, weights, self.aims[index])._asdict()
        peak_deg = float(from_u(metrics.pop("peak_u"), self.masks[index].angle))
        flat = np.count_nonzero(weights) == 1 and not self.array.element
        return metrics | {"peak_deg": None if flat else peak_deg}

    @cached_property
    def room(self) -> "Room | None":
        """The feasibility bound, where it can be computed."""
        return None if self.study.beam else self._room(self.array)

    def _room(self, array: LinearArray) -> "Room | None":
        from swarmbeam.arrays.bound import find_room

        try:
            return find_room(array, self.masks[0], self.tick)
        except InputError:
            return None

    def _guess(self, attempt: int, rng: np.random.Generator) -> np.ndarray:
        if attempt == BOUND_ATTEMPT and self.unrestricted and self.room:
            return self.room.weights[None]
        wander = 1.0 if attempt or self.study.beam else 0.0
        return np.array([fit(self.array, mask, wander * rng.normal(size=3)) for mask in self.masks])

    def hopeless(self, attempts: int) -> bool:
        return attempts > BOUND_ATTEMPT + 1 and self.room is not None and not self.room.possible

    def advice(self) -> list[str]:
        room = self.room
        if room and not room.possible and room.margin_db is not None:
            return [
                f"No weights can meet this mask with {self.array.count} elements.",
                f"Raise the upper limits below 0 dB by {-room.margin_db + 0.005:.2f} dB, or widen "
                f"the gaps between the beam and the side-lobe limits{self._more_elements()}.",
            ]
        if room and room.margin_db is not None:
            possible = (
                f"Free complex weights on every element can meet this mask "
                f"({room.margin_db:.2f} dB to spare)."
            )
            return [possible, *super().advice()[1:]]
        return super().advice()

    def _more_elements(self) -> str:
        for growth in (1.15, 1.5, 2):
            count = int(np.ceil(self.array.count * growth))
            larger = LinearArray.evenly_spaced(count, self.array.spacing or 0.5)
            room = self._room(larger) if count <= 64 else None
            if room and room.possible:
                return f", or use more elements: {count} are enough"
        return ""


def fit(array: LinearArray, mask: Mask, wander: np.ndarray) -> np.ndarray:
    """Weights by least squares, with each direction weighed by how tight the mask is there."""
    grid = np.linspace(-1, 1, 2 * int(4 * max(array.length, 4)) + 1)
    u = np.append(
        to_u(mask.sample(from_u(grid, mask.angle), 3, beside=False), mask.angle), mask.aim()
    )
    upper, lower = mask.limits(from_u(u, mask.angle))
    if np.isinf(lower).all():
        upper[-1] = lower[-1] = 0.0
    wanted, tightness = target_field(upper, lower)
    wanted = wanted * np.exp(1j * phase_across(u, wanted > 0, array.length, wander))
    centred = LinearArray(array.x - (array.x[0] + array.x[-1]) / 2)
    element = array.element_power(u)
    rows = centred.steering(u) * (tightness * np.sqrt(element / element.max()))[:, None]
    normal = rows.conj().T @ rows + 0.01 * len(u) * np.eye(array.count)
    return np.linalg.solve(normal, rows.conj().T @ (wanted * tightness))
