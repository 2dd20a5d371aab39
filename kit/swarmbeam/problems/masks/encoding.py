"""How a point of the search space stands for an array's weights."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

import numpy as np

from swarmbeam.arrays.hardware import NEPERS_PER_DB, snap
from swarmbeam.study.tables.array import WeightsTable
from swarmbeam.study.tables.hardware import HardwareTable

WEAKEST = 1e-6
"""The least amplitude of an attenuator whose range is not given."""


def feeds_of(
    shape: tuple[int, ...], subarray: int | list[int] | None, separable: bool
) -> list[np.ndarray]:
    """For each factor of a weight, which of its feeds each element hangs on.

    Lanza's equation (8): a weight is its group's feed times a feed inside the group.
    """
    inner = np.broadcast_to(subarray or 1, len(shape))
    groups, inside = np.divmod(np.indices(shape).reshape(len(shape), -1), inner[:, None])
    if separable:  # a feed for each row times a feed for each column
        feeds = [*groups, *inside]
    else:
        feeds = [np.ravel_multi_index(groups, shape // inner), np.ravel_multi_index(inside, inner)]
    # A factor with a single feed could only scale the pattern.
    return [feed for feed in feeds if feed.any()] or feeds[:1]


class Encoding:
    """Amplitudes in 0…1, shared by all beams, then each beam's phases in −π…π.

    Phases count from those that steer the beam to where the mask wants it. A swarm finds a
    steered beam far more often that way than with raw phases.
    """

    def __init__(
        self,
        feeds: Sequence[np.ndarray],
        steering: np.ndarray,
        free_phases: np.ndarray,
        options: WeightsTable,
        hardware: HardwareTable,
    ) -> None:
        """`steering` is [beam, element] radians. Of each factor, feed i mirrors feed −1 − i."""
        shape = (len(feeds), *steering.shape)
        self.amplitude, self.phase = np.full(shape, -1), np.zeros(shape, np.int64)
        self.sign = np.zeros(shape)
        symmetric = options.symmetry != "none"
        halves = [np.minimum(feed, feed.max() - feed) if symmetric else feed for feed in feeds]
        size = 0
        if options.vary != "phase":
            for factor, half in enumerate(halves):
                self.amplitude[factor] = size + half
                size += half.max() + 1
        self.amplitudes = int(size)
        searched = free_phases & (options.vary != "amplitude")
        for beam in np.flatnonzero(searched):
            for factor, (feed, half) in enumerate(zip(feeds, halves, strict=True)):
                conjugate = options.symmetry == "conjugate"
                self.sign[factor, beam] = np.sign(feed.max() - 2 * feed) if conjugate else 1
                self.phase[factor, beam] = size + half
                size += half.max() + 1
        # A steering phase is odd about the centre, so it would undo mirror symmetry.
        steered = free_phases & ~(searched & (options.symmetry == "mirror"))
        self.steering = np.where(steered[:, None], steering, 0.0)
        is_phase = np.arange(max(size, 1)) >= self.amplitudes
        steps = hardware.steps()
        self.floor = min(steps.floor(len(feeds)), 1 - 1e-9)
        self.lower = np.where(is_phase, -np.pi, self.floor)
        self.upper = np.where(is_phase, np.pi, 1.0)
        self.alive = hardware.alive(steering.shape[1])
        self.step = np.where(is_phase, steps.phase, steps.amplitude_db * NEPERS_PER_DB)
        """What each variable moves by in hardware, in radians or nepers; 0 if it is continuous."""
        self.origin = np.zeros(len(self.lower))
        """The steering phase that a phase shifter has to supply on top of its variable."""
        self._latest = b"", (np.empty(0), np.empty(0))
        if steps.phase:
            self._share_out_steering(feeds, steps.phase)

    def _share_out_steering(self, feeds: Sequence[np.ndarray], step: float) -> None:
        """Each factor's shifters steer their own feeds. Those that are not searched are set now."""
        for beam, steering in enumerate(self.steering.copy()):
            for factor, feed in enumerate(feeds):
                share = (np.bincount(feed, steering) / np.bincount(feed))[feed]
                sign = self.sign[factor, beam]
                self.origin[self.phase[factor, beam][sign != 0]] = (sign * share)[sign != 0]
                self.steering[beam] += np.where(sign == 0, snap(share, step) - share, 0.0)

    def to_settings(self, x: np.ndarray) -> np.ndarray:
        """What the attenuators and phase shifters are set to, in nepers and radians."""
        nepers = np.log(np.clip(x[..., : self.amplitudes], max(self.floor, WEAKEST), 1))
        return np.concatenate([nepers, x[..., self.amplitudes :]], axis=-1) + self.origin

    def from_settings(self, settings: np.ndarray) -> np.ndarray:
        nepers, phases = np.split(settings - self.origin, [self.amplitudes], axis=-1)
        return np.concatenate([np.exp(nepers).clip(self.floor, 1), _wrapped(phases)], axis=-1)

    def rounded(self, x: np.ndarray) -> np.ndarray:
        """The nearest point that the hardware can be set to."""
        if not (self.floor or self.step.any()):
            return x
        return self.from_settings(snap(self.to_settings(x), self.step))

    def _factors(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each factor's amplitudes [factor, beam, element], and the weights' unit phasors."""
        key, factors = self._latest  # a point's weights, gradient and Hessian come in a row
        if key != x.tobytes():
            amplitudes = np.where(self.amplitude >= 0, x[self.amplitude], 1.0)
            phases = self.steering + (self.sign * x[self.phase]).sum(axis=0)
            factors = amplitudes, self.alive * np.exp(1j * phases)
            self._latest = x.tobytes(), factors
        return factors

    def weights(self, x: np.ndarray) -> np.ndarray:
        """Complex weights, [beam, element]."""
        amplitudes, phasors = self._factors(x)
        return amplitudes.prod(axis=0) * phasors

    def gradient(self, x: np.ndarray, by_weight: np.ndarray) -> np.ndarray:
        """The chain rule: from ∂f/∂Re(w) + j·∂f/∂Im(w) to ∂f/∂x."""
        amplitudes, phasors = self._factors(x)
        turned = by_weight * phasors.conj()
        by_phase = self.sign * (amplitudes.prod(axis=0) * turned.imag)
        gradient = np.bincount(self.phase.ravel(), by_phase.ravel(), len(x))
        for factor in range(len(amplitudes) if self.amplitudes else 0):
            others = (
                np.delete(amplitudes, factor, axis=0).prod(axis=0) if len(amplitudes) > 1 else 1
            )
            gradient += np.bincount(
                self.amplitude[factor].ravel(), (others * turned.real).ravel(), len(x)
            )
        return gradient

    @cached_property
    def _wires(self) -> tuple[np.ndarray, np.ndarray]:
        """Which variable sets what: [factor, weight, variable] of amplitudes; phases with signs."""
        variables, factors = np.arange(len(self.lower)), len(self.amplitude)
        amplitudes = (self.amplitude.reshape(factors, -1, 1) == variables).astype(float)
        phases = self.sign.reshape(factors, -1, 1) * (
            self.phase.reshape(factors, -1, 1) == variables
        )
        return amplitudes, phases.sum(axis=0)

    def second_order(self, x: np.ndarray, by_weight: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """∂w/∂x as [beam, element, variable], and what their bending adds to a Hessian."""
        amplitudes, phasors = self._factors(x)
        amplitudes, phasors = amplitudes.reshape(len(amplitudes), -1, 1), phasors.reshape(-1, 1)
        wires, by_phase = self._wires
        size, turned = amplitudes.prod(axis=0), by_weight.reshape(-1, 1) * phasors.conj()

        def without(*factors: int) -> np.ndarray:
            return np.delete(amplitudes, factors, axis=0).prod(axis=0)

        by_size = wires[0] if len(wires) == 1 else sum(without(f) * w for f, w in enumerate(wires))
        half = (turned.imag * by_size - size * turned.real * by_phase / 2).T @ by_phase
        for first, second in combinations(range(len(wires)), 2):
            half += wires[first].T @ (without(first, second) * turned.real * wires[second])
        jacobian = phasors * (by_size + 1j * size * by_phase)
        return jacobian.reshape(*self.steering.shape, -1), half + half.T

    def polish_bounds(self, scale_is_free: bool) -> tuple[np.ndarray, np.ndarray]:
        """The widest box in which a local search may move: `boxed` brings its answer back."""
        is_amplitude = np.arange(len(self.lower)) < self.amplitudes
        if self.floor or not scale_is_free:
            return np.where(is_amplitude, self.floor, -np.inf), np.where(is_amplitude, 1, np.inf)
        return np.where(is_amplitude & ~self._signed, 0, -np.inf), np.full(len(self.lower), np.inf)

    def sensitivity(self, x: np.ndarray) -> np.ndarray:
        """Roughly how far the weights move for a unit change of each variable."""
        amplitudes, _ = self._factors(np.maximum(np.abs(x), 0.1))
        power = amplitudes.prod(axis=0) ** 2
        total = np.bincount(self.phase.ravel(), (self.sign**2 * power).ravel(), len(x))
        if self.amplitudes:
            total += np.bincount(self.amplitude.ravel(), (power / amplitudes**2).ravel(), len(x))
        return np.sqrt(np.where(total > 0, total, 1.0))

    def nearest(self, weights: np.ndarray) -> np.ndarray:
        """A point whose weights resemble `weights` [beam, element], one factor after another."""
        x = np.where(self.lower < 0, 0.0, 1.0)
        weights = weights * np.exp(-1j * self.steering)
        weights = weights * np.exp(-1j * np.angle(weights.sum(axis=1, keepdims=True)))
        for amplitude, phase, sign in zip(self.amplitude, self.phase, self.sign, strict=True):
            left = weights * np.exp(1j * self.steering) * np.exp(-1j * np.angle(self.weights(x)))
            phasors = np.zeros(len(x), complex)
            np.add.at(phasors, phase, np.where(sign < 0, left.conj(), left) * np.abs(sign))
            x += np.angle(phasors)
            if self.amplitudes:
                feeds = np.unique(amplitude)
                mean = np.bincount(amplitude.ravel(), np.abs(weights).ravel())[feeds]
                x[feeds] = mean / np.bincount(amplitude.ravel())[feeds]
        return np.maximum(self.boxed(x), self.lower)

    @cached_property
    def _signed(self) -> np.ndarray:
        """Which variables are amplitudes whose sign a free phase can take over."""
        signed = (np.arange(len(self.lower)) < self.amplitudes) & (self.floor == 0)
        signed[self.amplitude[(self.sign == 0) & (self.amplitude >= 0)]] = False
        return signed

    def boxed(self, x: np.ndarray) -> np.ndarray:
        """The point inside the bounds with the same pattern as x."""
        x = x.copy()
        if self.amplitudes:
            x[np.unique(self.phase[(x[self.amplitude] < 0) & (self.sign != 0)])] += np.pi
            for amplitude in self.amplitude:
                feeds = np.unique(amplitude)
                largest = np.abs(x[feeds]).max()
                x[feeds] = np.abs(x[feeds]) / largest if largest > 0 else 1.0
        x[self.amplitudes :] = _wrapped(x[self.amplitudes :])
        return x


def _wrapped(radians: np.ndarray) -> np.ndarray:
    return (radians + np.pi) % (2 * np.pi) - np.pi
