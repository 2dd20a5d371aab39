"""The weights of a planar array against a mask."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from swarmbeam.arrays.planar_masks import cut_paths
from swarmbeam.arrays.planar_metrics import measure
from swarmbeam.arrays.planar_verdict import Scan
from swarmbeam.arrays.units import forwards
from swarmbeam.arrays.verdict import Verdict
from swarmbeam.errors import InputError
from swarmbeam.optimize.local import one_thread
from swarmbeam.problems.masks.first_guess import phase_across, target_field
from swarmbeam.problems.masks.planar_samples import PlanarSamples
from swarmbeam.problems.masks.problem import Cut, MaskProblem, cut_angles
from swarmbeam.study.study import Study

MAX_ACROSS, MAX_RAISED_ACROSS = 1001, 301
"""The search grid's side. Where z varies, each direction keeps a phasor for every element."""
FIT_ITERATIONS = 60


class PlanarProblem(MaskProblem):
    def __init__(self, study: Study) -> None:
        super().__init__(study)
        most = MAX_RAISED_ACROSS if self.array.height else MAX_ACROSS
        if (study.search.directions or 0) > most:
            raise InputError(f"search.directions is the side of a grid here; at most {most}")
        self.attempts = None if study.search.evaluations else 10  # no bound can say when to stop
        aims = np.array([(u, v, forwards(u, v)) for u, v in self.aims])
        self._encode(self._feeds(), -2 * np.pi * aims @ self.array.centred)

    def _feeds(self) -> list[np.ndarray]:
        """Lanza's equation (8): each weight is its group's feed times a feed inside the group."""
        if not self.array.shape:
            return [np.arange(self.array.count)]
        inner = np.array(self.study.array.subarray or [1, 1])
        groups, inside = np.divmod(np.indices(self.array.shape).reshape(2, -1), inner[:, None])
        if self.study.weights.separable:
            return [*groups, *inside]
        return [groups[0] * (groups[1].max() + 1) + groups[1], inside[0] * inner[1] + inside[1]]

    @cached_property
    def scans(self) -> list[Scan]:
        return [Scan(self.array, mask) for mask in self.masks]

    def _sample(self) -> PlanarSamples:
        return PlanarSamples(self.array, self.masks, self.search.directions, self.learnt)

    def _directions(self, index: int, verdict: Verdict) -> list[Any]:
        return [[index, a, b] for a, b in verdict.directions[:400].tolist()]

    def verdicts(self, weights: np.ndarray, array: Any = None) -> list[Verdict]:
        scans = [scan.over(array) for scan in self.scans] if array else self.scans
        with one_thread():
            return [scan.judge(w) for scan, w in zip(scans, weights, strict=True)]

    def cuts(self, index: int, array: Any, weights: np.ndarray) -> dict[str, Cut]:
        degrees = cut_angles(max(self.array.size))
        paths = cut_paths(self.aims[index], degrees)
        return {cut: (degrees, array.powers(weights, *path)[0]) for cut, path in paths.items()}

    def turn_deg(self, index: int, before: Verdict, after: Verdict) -> float:
        arrows = [(u, v, float(forwards(u, v))) for u, v in (before.peak_at, after.peak_at)]
        return float(np.degrees(2 * np.arcsin(math.dist(*arrows) / 2)))

    def _metrics(self, index: int, weights: np.ndarray) -> dict[str, Any]:
        return measure(self.scans[index], weights)

    def _guess(self, attempt: int, rng: np.random.Generator) -> np.ndarray:
        """Least squares by conjugate gradients, which needs only the field and its adjoint."""
        from scipy.sparse.linalg import LinearOperator, cg

        samples, guesses = self.samples, []
        for upper, lower, (u, v) in zip(samples.upper_db, samples.lower_db, self.aims, strict=True):
            if np.isinf(lower).all():
                lower = np.where(np.hypot(samples.u - u, samples.v - v) < 1e-9, upper, lower)
            wanted, tightness = target_field(upper, lower)
            wander = rng.normal(size=(2, 3)) * bool(attempt or self.study.beam)
            for cosines, size, cubic in zip(
                (samples.u, samples.v), self.array.size, wander, strict=True
            ):
                wanted = wanted * np.exp(1j * phase_across(cosines, wanted != 0, size, cubic))

            def normal(w: np.ndarray, weight: np.ndarray = tightness**2) -> np.ndarray:
                return samples.adjoint(weight * samples.field(w[None]))[0] + 0.01 * len(weight) * w

            operator = LinearOperator((self.array.count,) * 2, normal, dtype=complex)
            with one_thread():
                right = samples.adjoint((tightness**2 * wanted)[None])[0]
                guesses.append(cg(operator, right, rtol=1e-3, maxiter=FIT_ITERATIONS)[0])
        return np.array(guesses)
