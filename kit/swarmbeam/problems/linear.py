"""The weights of a linear array against a mask."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from swarmbeam.arrays.linear import LinearArray
from swarmbeam.arrays.masks import Mask
from swarmbeam.arrays.metrics import measure
from swarmbeam.arrays.units import from_db, from_u, to_u
from swarmbeam.arrays.verdict import Verdict, judge
from swarmbeam.errors import InputError
from swarmbeam.files.array_tables import ArrayDesign, WeightsTable
from swarmbeam.files.study import Study
from swarmbeam.problems.encoding import Encoding
from swarmbeam.problems.linear_samples import LinearSamples
from swarmbeam.problems.masked import MaskProblem, elements

if TYPE_CHECKING:
    from swarmbeam.arrays.bound import Room

BOUND_ATTEMPT = 2
"""The attempt of `auto` that starts from the bound's own weights."""


class LinearProblem(MaskProblem):
    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.array = study.line()
        self.masks = [study.mask.build()]
        self.aims = [mask.aim() for mask in self.masks]
        x = self.array.x - (self.array.x[0] + self.array.x[-1]) / 2
        steering = -2 * np.pi * np.outer(self.aims, x)
        self._encode(Encoding([np.arange(len(x))], steering, [True], study.weights))

    def _sample(self) -> LinearSamples:
        directions = self.study.search.directions
        return LinearSamples(self.array, self.masks, directions, np.array(self.learnt))

    def _directions(self, index: int, verdict: Verdict) -> list[Any]:
        return to_u(verdict.directions, self.masks[index].angle).tolist()

    def verdicts(self, weights: np.ndarray) -> list[Verdict]:
        return [judge(self.array, mask, w) for mask, w in zip(self.masks, weights, strict=True)]

    def given(self) -> np.ndarray:
        return (self.study.design or ArrayDesign()).build(self.array, self.masks[0])[None]

    def _beam(self, index: int, weights: np.ndarray, verdict: Verdict) -> dict[str, Any]:
        metrics = measure(self.array, weights / np.abs(weights).max(), self.aims[index])._asdict()
        peak_deg = float(from_u(metrics.pop("peak_u"), self.masks[index].angle))
        metrics["peak_deg"] = None if np.count_nonzero(weights) == 1 else peak_deg
        return {
            "name": "main",
            "elements": elements(self.array.x, 0 * self.array.x, weights),
            "metrics": metrics,
            "misses": [miss._asdict() for miss in verdict.misses[:10]],
        }

    @cached_property
    def room(self) -> "Room | None":
        """The feasibility bound, where it can be computed."""
        return self._room(self.array)

    def _room(self, array: LinearArray) -> "Room | None":
        from swarmbeam.arrays.bound import find_room

        try:
            return find_room(array, self.masks[0], self.tick)
        except InputError:
            return None

    def _guess(self, attempt: int, rng: np.random.Generator) -> np.ndarray:
        if attempt == BOUND_ATTEMPT and self.study.weights == WeightsTable() and self.room:
            return self.room.weights[None]
        # A shaped beam has many solutions, which differ in how the phase runs across the beam.
        wander = 0.0 if attempt == 0 else 1.0
        return np.array([fit(self.array, mask, wander * rng.normal(size=3)) for mask in self.masks])

    def hopeless(self, attempts: int) -> bool:
        return attempts > BOUND_ATTEMPT + 1 and self.room is not None and not self.room.possible

    def advice(self) -> list[str]:
        room, study = self.room, self.study
        if room and not room.possible and room.margin_db is not None:
            return [
                f"No weights can meet this mask with {self.array.count} elements.",
                f"Raise the upper limits below 0 dB by {-room.margin_db + 0.005:.2f} dB, or widen "
                f"the gaps between the beam and the side-lobe limits{self._more_elements()}.",
            ]
        advice = []
        if room and room.margin_db is not None:
            advice.append(
                f"Free complex weights can meet this mask ({room.margin_db:.2f} dB to spare)."
            )
        if study.weights != WeightsTable():
            advice.append("The [weights] table restricts the search; try without it.")
        if not room:
            advice.append("Looser limits or more elements may help.")
        return advice

    def _more_elements(self) -> str:
        for growth in (1.15, 1.5, 2):
            count = int(np.ceil(self.array.count * growth))
            larger = LinearArray.evenly_spaced(count, self.array.spacing or 0.5)
            room = self._room(larger) if count <= 64 else None
            if room and room.possible:
                return f", or use more elements: {count} are enough"
        return ""


def fit(array: LinearArray, mask: Mask, wander: np.ndarray) -> np.ndarray:
    """Weights by least squares, with each direction weighed by how tight the mask is there.

    The wanted field has the phase Σ wander[k]·t^(k+1) as t runs from −1 to 1 across the beam.
    """
    grid = np.linspace(-1, 1, 2 * int(4 * max(array.length, 4)) + 1)
    u = np.append(
        to_u(mask.sample(from_u(grid, mask.angle), 3, beside=False), mask.angle), mask.aim()
    )
    upper, lower = np.sqrt(from_db(mask.limits(from_u(u, mask.angle))))
    if not lower.any():
        upper[-1] = lower[-1] = 1.0
    beam = lower > 0
    half = max(np.ptp(u[beam]) / 2, 1e-9)
    t = (u - u[beam].min()) / half - 1
    turn = half * array.length * np.polyval(np.append(wander[::-1] * [0.5, 1, 0.5], 0), t)
    wanted = np.where(beam, (upper + lower) / 2 * np.exp(1j * turn), 0)
    tightness = 1 / np.maximum(np.where(beam, (upper - lower) / 2, upper), 0.01 * upper + 1e-3)
    centred = LinearArray(array.x - (array.x[0] + array.x[-1]) / 2)
    rows = centred.steering(u) * tightness[:, None]
    normal = rows.conj().T @ rows + 0.01 * len(u) * np.eye(array.count)
    return np.linalg.solve(normal, rows.conj().T @ (wanted * tightness))
