"""What each port of a driven array sees. The weights are the waves that go in."""

from typing import NamedTuple

import numpy as np


class Network(NamedTuple):
    """The ports at one frequency."""

    s: np.ndarray
    """The scattering matrix, [out, in]."""
    ohms: np.ndarray
    """The real reference impedance of each port."""

    def reflections(self, weights: np.ndarray) -> np.ndarray:
        """The active reflection (S·w)ₙ / wₙ, as [..., port]; NaN for a port that is off."""
        on = weights != 0
        return np.where(on, weights @ self.s.T / np.where(on, weights, 1), np.nan)

    def swr(self, weights: np.ndarray) -> np.ndarray:
        """Infinite for a port that takes in more power than it is fed."""
        size = np.abs(self.reflections(weights))
        return np.where(size >= 1, np.inf, (1 + size) / np.maximum(1 - size, 1e-300))

    def impedances(self, weights: np.ndarray) -> np.ndarray:
        reflected = self.reflections(weights)
        return self.ohms * (1 + reflected) / np.where(reflected == 1, 1e-12, 1 - reflected)
