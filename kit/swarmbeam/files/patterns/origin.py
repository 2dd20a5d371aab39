"""The point from which the phases in ports' files count.

Fields are [θ, φ, component], `vectors` are their directions as [θ, φ, xyz], and positions are in
wavelengths.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np

Origin = Literal["element", "array"]

_PORTS, _DIRECTIONS = 48, 2000
"""So many are enough to tell the origin."""
_SMALL_STEP = 0.3
"""Between two directions, in radians."""


def referred_to(position: np.ndarray, field: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """The same field, with its phase counted from `position`."""
    return field * np.exp(-2j * np.pi * (vectors @ position))[..., None]


def tell_origin(
    fields: Sequence[np.ndarray], vectors: np.ndarray, positions: np.ndarray
) -> Origin | None:
    """Counted from their own positions, the ports' patterns are alike. None if that is unclear."""
    if len(fields) == 1:
        return "element"
    listed = vectors.reshape(-1, 3)
    shares = np.hypot(listed[:, 0], listed[:, 1]) + 1e-9  # a grid is densest at its poles
    chosen = np.random.default_rng(0).choice(len(listed), _DIRECTIONS, p=shares / shares.sum())
    ports = np.unique(np.linspace(0, len(fields) - 1, _PORTS).round().astype(int))
    as_given = np.array([fields[port].reshape(-1, 2)[chosen] for port in ports])
    moved = [
        referred_to(positions[port], field, listed[chosen])
        for port, field in zip(ports, as_given, strict=True)
    ]
    element, array = _unlikeness(as_given), _unlikeness(np.array(moved))
    if min(element, array) > 0.5 or max(element, array) < 2 * min(element, array) + 0.02:
        return None
    return "element" if element < array else "array"


def _unlikeness(fields: np.ndarray) -> float:
    """Of [port, direction, component]: 0 if any two differ by the same phase in all directions."""
    sizes, rows = np.linalg.norm(fields, axis=2), fields.reshape(len(fields), -1)
    pairs = np.triu_indices(len(fields), 1)
    most = (sizes @ sizes.T)[pairs].sum()
    return float(1 - abs(rows.conj() @ rows.T)[pairs].sum() / most) if most else 1.0


def phase_centre(field: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """The position that best explains how the phase changes from each sample to the next."""
    down = (field[:-1].conj() * field[1:]).sum(axis=2)
    across = (field[:, :-1].conj() * field[:, 1:]).sum(axis=2)
    changes = np.append(down, across)
    steps = np.vstack([np.diff(vectors, axis=axis).reshape(-1, 3) for axis in (0, 1)])
    trust = np.sqrt(abs(changes)) * (np.linalg.norm(steps, axis=1) < _SMALL_STEP)
    turns = np.angle(changes) / (2 * np.pi)
    return np.linalg.lstsq(steps * trust[:, None], turns * trust, rcond=0.02)[0]
