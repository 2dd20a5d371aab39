"""Pairs of polarisations, turned into Eθ and Eφ. Fields are [..., component]; φ is in degrees."""

import numpy as np
from numpy.typing import ArrayLike


def length(field: np.ndarray) -> np.ndarray:
    """The magnitude of both components together."""
    return np.hypot(abs(field[..., 0]), abs(field[..., 1]))


def from_ludwig_3(field: np.ndarray, phi: ArrayLike) -> np.ndarray:
    """Ludwig's third pair lies along x and y at θ = 0, and does not turn with φ."""
    x, y = field[..., 0], field[..., 1]
    cos, sin = np.cos(np.radians(phi)), np.sin(np.radians(phi))
    return np.stack([x * cos + y * sin, y * cos - x * sin], axis=-1)


def to_ludwig_3(field: np.ndarray, phi: ArrayLike) -> np.ndarray:
    return from_ludwig_3(field, np.negative(phi))


def from_circular(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The linear pair (a, b) of which right-hand is (a − jb)/√2: IEEE's, with exp(+jωt)."""
    return np.stack([left + right, 1j * (left - right)], axis=-1) / np.sqrt(2)
