"""What each port of a driven array sees. The weights are the waves that go in."""

from typing import NamedTuple

import numpy as np

from swarmbeam.arrays.hardware import NEPERS_PER_DB
from swarmbeam.arrays.masks import TOLERANCE_DB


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
        with np.errstate(invalid="ignore", divide="ignore"):  # a port that is off has none
            return self.ohms * (1 + reflected) / (1 - reflected)


class MatchLimit(NamedTuple):
    """A most active SWR, as a search sees it: in nepers over a limit, like a mask's levels."""

    matrices: np.ndarray
    """[frequency, out, in]"""
    most_swr: float
    alive: np.ndarray

    def excess(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For weights [frequency, beam, port]: how far each reflection is over, and the waves out.

        The limit is drawn in by the verdict's tolerance, so that a design within that is within it.
        """
        most = np.log((self.most_swr - 1) / (self.most_swr + 1)) - TOLERANCE_DB * NEPERS_PER_DB
        waves = weights @ self.matrices.transpose(0, 2, 1) + 1e-15
        over = np.log(np.abs(waves) / (np.abs(weights) + 1e-15)) - most
        return np.where(self.alive > 0, over, -1.0), waves

    def gradient(self, weights: np.ndarray, waves: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """By the weights, of something that has these slopes by each excess."""
        by_waves = (slopes / waves.conj()) @ self.matrices.conj()
        return by_waves - slopes / (weights.conj() + 1e-15)
