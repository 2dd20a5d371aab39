"""How a point of the search space stands for an array's weights."""

from collections.abc import Sequence

import numpy as np

from swarmbeam.files.array_tables import WeightsTable


class Encoding:
    """Amplitudes in 0…1, shared by all beams, then each beam's phases in −π…π.

    Phases count from those that steer the beam to where the mask wants it. A swarm finds a
    steered beam far more often that way than with raw phases.
    """

    def __init__(
        self,
        feeds: Sequence[np.ndarray],
        steering: np.ndarray,
        free_phases: Sequence[bool],
        options: WeightsTable,
    ) -> None:
        """Each weight is a product of factors; `feeds` says, for each factor, which of its feeds
        each element hangs on. Feed i mirrors feed −1 − i. `steering` is [beam, element] radians.
        """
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
        searched = np.array(free_phases) & (options.vary != "amplitude")
        for beam in np.flatnonzero(searched):
            for factor, (feed, half) in enumerate(zip(feeds, halves, strict=True)):
                conjugate = options.symmetry == "conjugate"
                self.sign[factor, beam] = np.sign(feed.max() - 2 * feed) if conjugate else 1
                self.phase[factor, beam] = size + half
                size += half.max() + 1
        # A steering phase is odd about the centre, so it would undo mirror symmetry.
        steered = np.array(free_phases) & ~(searched & (options.symmetry == "mirror"))
        self.steering = steering * steered[:, None]
        is_phase = np.arange(max(size, 1)) >= self.amplitudes
        self.lower = np.where(is_phase, -np.pi, 0.0)
        self.upper = np.where(is_phase, np.pi, 1.0)

    def _factors(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each factor's amplitudes [factor, beam, element], and the weights' unit phasors."""
        amplitudes = np.where(self.amplitude >= 0, x[self.amplitude], 1.0)
        return amplitudes, np.exp(1j * (self.steering + (self.sign * x[self.phase]).sum(axis=0)))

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
            others = np.delete(amplitudes, factor, axis=0).prod(axis=0)
            gradient += np.bincount(
                self.amplitude[factor].ravel(), (others * turned.real).ravel(), len(x)
            )
        return gradient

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
        return self.boxed(x)

    def signed(self) -> np.ndarray:
        """Which variables are amplitudes whose sign a free phase can take over."""
        signed = np.arange(len(self.lower)) < self.amplitudes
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
        x[self.amplitudes :] = (x[self.amplitudes :] + np.pi) % (2 * np.pi) - np.pi
        return x
