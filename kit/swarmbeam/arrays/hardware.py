"""Phase shifters and attenuators that move in steps, and the weights that they can really give."""

from typing import NamedTuple

import numpy as np

NEPERS_PER_DB = np.log(10) / 20


class Steps(NamedTuple):
    """Zero means continuous, or without a limit."""

    phase: float = 0.0
    """Radians."""
    amplitude_db: float = 0.0
    range_db: float = 0.0
    """How far the weakest feed may be below the strongest."""

    def floor(self, stages: int = 1) -> float:
        """The least amplitude of each of several attenuators in a row, which share the range."""
        share = self.range_db / stages
        if self.amplitude_db:
            share = self.amplitude_db * np.floor(share / self.amplitude_db + 1e-9)
        return float(10 ** (-share / 20)) if self.range_db else 0.0

    def round(self, weights: np.ndarray) -> np.ndarray:
        """The nearest settings for [beam, element], from the strongest down. Zero stays off."""
        strongest = np.abs(weights).max(axis=-1, keepdims=True)
        nepers = np.log(np.maximum(np.abs(weights) / strongest, max(self.floor(), 1e-300)))
        amplitude = np.exp(snap(nepers, self.amplitude_db * NEPERS_PER_DB))
        amplitude[weights == 0] = 0
        return strongest * amplitude * np.exp(1j * snap(np.angle(weights), self.phase))


def snap(values: np.ndarray, step: np.ndarray | float) -> np.ndarray:
    """The nearest multiple of `step`, wherever that is not zero."""
    return np.where(step, step * np.rint(values / np.where(step, step, 1)), values)
