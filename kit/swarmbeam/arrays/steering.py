"""A beam that is steered over a range, as one broadside pattern.

Steering to u₀ slides the array factor: F(u − u₀). Over |u₀| ≤ s, every direction up to 1 + s from
the beam comes into view. An array that is 1 + s times as large shows just those at broadside. So
one pattern, of that array, answers for every steering angle, and none is left between samples.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from swarmbeam.arrays.directions import in_front, stacked
from swarmbeam.arrays.elements import CO, ISOTROPIC, Element, Field
from swarmbeam.arrays.flat import FlatArray, Lattice
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.masks import CutMask, Mask
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.surface_masks import RoundMask
from swarmbeam.arrays.units import from_u, to_u

STEPS_ALONG, STEPS_ROUND = 21, 24
"""Steering angles at which an element's pattern is tried: on a diameter, and round the rim."""
STEPS_ON_A_SLOPE = 8


@dataclass(frozen=True)
class WorstOverSteering(Element):
    """At each distance from the beam, the most that an element favours it over the beam itself."""

    behind = "nothing"
    element: Element
    reach: float
    """1 + s"""
    beam: float
    """The beam's half-width in direction cosine, within which the element counts as even."""

    def worst(self, vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """That ratio of powers, and the steering [uv, ...] that gives it."""
        offset, most = self.reach * vectors[:2], self.reach - 1
        distance = np.hypot(*offset)
        outwards = offset / np.maximum(distance, 1e-12)
        # Steered back by at least this much, the direction is in view.
        least = np.clip(distance - 1, -most, most)
        trials = [-outwards * (least + (most - least) * t) for t in np.linspace(0, 1, STEPS_ALONG)]
        if offset[1].any() and self.element != ISOTROPIC:
            for turn in np.linspace(0, 2 * np.pi, STEPS_ROUND, endpoint=False):
                trials.append(most * np.array([np.cos(turn), np.sin(turn)]))
        ratio, steering = np.zeros(distance.shape), np.zeros(offset.shape)
        for trial in trials:
            aim = trial.reshape(trial.shape + (1,) * (offset.ndim - trial.ndim))
            seen, beam = (self.element.powers(in_front(*at))[CO] for at in (aim + offset, aim))
            found = seen / np.maximum(beam, 1e-12) * (np.hypot(*(aim + offset)) <= 1 + 1e-9)
            ratio, steering = np.maximum(found, ratio), np.where(found > ratio, aim, steering)
        return np.where(distance < self.beam, 1.0, ratio), steering

    def components(self, vectors: np.ndarray) -> np.ndarray:
        size = np.sqrt(self.worst(vectors)[0]) * (vectors[2] > -1e-12)
        return stacked(size, 0, size)

    def field(self, theta: np.ndarray, phi: np.ndarray) -> Field:
        sine = np.sin(theta)
        vectors = stacked(sine * np.cos(phi), sine * np.sin(phi), np.cos(theta))
        return self.components(vectors)[CO], np.zeros(vectors.shape[1:])


def element_over(array: Array, reach: float) -> Element:
    if reach == 1 or array.element == ISOTROPIC:
        return array.element
    return WorstOverSteering(array.element, reach, 1 / max(array.size.max(), 1))


def enlarged(array: Array, reach: float, element: Element) -> Array:
    if reach == 1:
        return array
    if isinstance(array, Lattice):
        spacing = reach * array.spacing[0], reach * array.spacing[1]
        return Lattice((len(array.xs), len(array.ys)), spacing, element)
    if isinstance(array, Line):
        return Line(reach * array.x, element)
    return FlatArray(reach * array.positions, element)


def narrowed(mask: Mask, reach: float) -> Mask:
    """The mask, which moves with the beam, as the enlarged array sees it."""
    if reach == 1:
        return mask
    if isinstance(mask, RoundMask):
        return RoundMask(_narrowed_cut(mask.theta, reach))
    assert isinstance(mask, CutMask)
    return _narrowed_cut(mask, reach)


def _narrowed_cut(mask: CutMask, reach: float) -> CutMask:
    def moved(piece: np.ndarray, hold_ends: bool) -> np.ndarray:
        corners = [piece[0]]
        for before, corner in pairwise(piece):
            slopes = (corner != before).all()  # a straight line in angle bends as it moves
            corners += list(
                np.linspace(before, corner, 1 + (STEPS_ON_A_SLOPE if slopes else 1))[1:]
            )
        angles, levels = np.transpose(corners)
        now = np.column_stack([from_u(to_u(angles, mask.angle) / reach, mask.angle), levels])
        # What comes into view beyond the horizon is held to the limit at the horizon.
        first = piece[:1] if hold_ends and piece[0, 0] == mask.span[0] else piece[:0]
        last = piece[-1:] if hold_ends and piece[-1, 0] == mask.span[1] else piece[:0]
        return np.vstack([first, now, last])

    upper = [moved(piece, hold_ends=True) for piece in mask.upper]
    return CutMask(upper, [moved(piece, hold_ends=False) for piece in mask.lower], mask.angle)


def where_seen(array: Array, vector: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray]:
    """For a direction of the enlarged array: the worst steering, and the direction it then is."""
    steering = WorstOverSteering(array.element, reach, 0.0).worst(vector[:, None])[1][:, 0]
    return in_front(*steering), in_front(*(steering + reach * vector[:2]))
