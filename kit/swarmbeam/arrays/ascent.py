"""Climbing a smooth pattern to its maxima, anywhere on the sphere."""

from collections.abc import Callable

import numpy as np

Level = Callable[[np.ndarray], np.ndarray]
"""From directions [3, ...] to a level in dB."""

PROBE = 1e-3
"""Lobes between the points from which slopes and curvatures are taken."""
ARRIVED_DB = 1e-4
"""A step that promises less than this is not worth taking."""
_STENCIL = PROBE * (np.indices((3, 3)) - 1.0)


def ascend(
    level: Level, starts: np.ndarray, size: np.ndarray, stride: float, steps: int
) -> tuple[np.ndarray, np.ndarray]:
    """The maxima uphill from `starts` [3, start], and their heights; −inf where none is reached.

    This is Newton's method, in `steps` of at most `stride` lobes of an array of this `size`. It
    follows a narrow ridge, on which a search along fixed axes would stall and report a false lobe.
    """
    lobes_per_radian = np.maximum(size, [4, 4, 1])[:, None]
    here, reach = starts.copy(), np.full(starts.shape[1], stride)
    axes, around = _survey(level, here, lobes_per_radian)
    for _ in range(steps):
        move, promised, hollow = _newton_step(around, reach)
        going = np.flatnonzero((promised > ARRIVED_DB) & (reach > PROBE / 10))
        if not len(going):
            break
        trial = _unit(here + np.einsum("na,acn->cn", move, axes))[:, going]
        trial_axes, trial_around = _survey(level, trial, lobes_per_radian)
        higher = trial_around[:, 1, 1] > around[going, 1, 1]
        taken, refused = going[higher], going[~higher]
        here[:, taken], around[taken] = trial[:, higher], trial_around[higher]
        axes[..., taken] = trial_axes[..., higher]
        reach[taken] = np.minimum(2 * reach[taken], stride)
        reach[refused] = np.abs(move[refused]).max(axis=1) / 4
    heights = np.where(hollow, -np.inf, around[:, 1, 1])
    heights[going] = -np.inf
    return here, heights


def _survey(
    level: Level, places: np.ndarray, lobes_per_radian: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Two axes along the sphere at each place, a lobe long, and the level on 3 × 3 points there."""
    u, v, w = places
    # Round the y axis and towards it; near that axis, the same for z.
    near_y = np.abs(v) > 0.9
    zero = np.zeros_like(u)
    first = np.where(near_y, [v, -u, zero], [w, zero, -u])
    second = np.where(near_y, [[0], [0], [1]] - w * places, [[0], [1], [0]] - v * places)
    # Made square to each other in units of lobes, so that a long array's hills look round.
    first, second = _unit(first * lobes_per_radian), second * lobes_per_radian
    second = _unit(second - first * (first * second).sum(axis=0))
    axes = np.array([first, second]) / lobes_per_radian
    points = places[..., None, None] + np.einsum("acn,aij->cnij", axes, _STENCIL)
    return axes, level(_unit(points))


def _newton_step(around: np.ndarray, reach: np.ndarray) -> tuple[np.ndarray, ...]:
    """The move along the two axes, the rise that it promises, and whether the place is a dip."""
    first, centre, second = around[:, :, 1], around[:, 1, 1], around[:, 1, :]
    slope = np.array([line[:, 2] - line[:, 0] for line in (first, second)]).T / (2 * PROBE)
    curvature = np.empty((len(around), 2, 2))
    curvature[:, 0, 0] = first[:, 2] - 2 * centre + first[:, 0]
    curvature[:, 1, 1] = second[:, 2] - 2 * centre + second[:, 0]
    twist = (around[:, 2, 2] - around[:, 2, 0] - around[:, 0, 2] + around[:, 0, 0]) / 4
    curvature[:, 0, 1] = curvature[:, 1, 0] = twist
    bends, principal = np.linalg.eigh(curvature / PROBE**2)
    slope = np.einsum("nap,na->np", principal, slope)
    # Where the hill does not bend down, there is no top to aim at: go as far as is allowed.
    move = np.clip(slope / np.maximum(-bends, 1e-9), -reach[:, None], reach[:, None])
    hollow = bends[:, 1] > 0.5
    return np.einsum("nap,np->na", principal, move), (slope * move).sum(axis=1), hollow


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.sqrt(np.square(vectors).sum(axis=0))
