"""Keizer's iterative FFT: clip the side lobes, transform back, and keep the strongest places."""

from collections.abc import Callable

import numpy as np

from swarmbeam.problems.masks.layouts.limits import Limits

PADDING, ROUNDS = 4, 40


def ceiling_of(limits: Limits, shape: tuple[int, ...], spacing: np.ndarray) -> np.ndarray:
    """The most field, against the beam's, in each bin of a padded FFT of the places.

    The array factor repeats every 1/spacing in u, so one bin may stand for several directions.
    """
    size = np.multiply(shape, PADDING)
    upper = limits.slope > 0
    field = np.sqrt((1 - limits.offset[upper]) / limits.slope[upper])
    exact = np.array([limits.u[upper], limits.v[upper]])[: len(shape)].T * spacing * size
    bins = (np.sign(exact) * np.ceil(np.abs(exact) - 1e-6)).astype(int)  # away from the beam
    ceiling = np.full(size, np.inf)
    for side in (1, -1):
        np.minimum.at(ceiling, tuple((side * bins % size).T), field)
    ceiling.flat[0] = np.inf  # a grating lobe is as high as the beam, whatever is switched
    return ceiling[..., : size[-1] // 2 + 1]


def thin(
    on: np.ndarray,
    count: int,
    ceiling: np.ndarray,
    depth_db: float,
    strongest: Callable[[np.ndarray, int], np.ndarray],
) -> np.ndarray:
    """From the places `on`, a few fewer each round, down to `count`.

    Each round clips the lobes to `depth_db` below the highest. `strongest(feeds, count)` gives the
    places to keep.
    """
    size, axes = [PADDING * side for side in on.shape], range(on.ndim)
    limited = np.isfinite(ceiling)
    # A notch is always far over its limit, and would leave the other lobes unclipped.
    usual = limited & (ceiling > 0.3 * np.median(ceiling[limited])) if limited.any() else limited
    for keep in np.r_[np.linspace(on.size, count, ROUNDS)[1:].round(), [count] * 3]:
        pattern = np.fft.rfftn(on, size, axes)
        ratio = np.abs(pattern) / ceiling + 1e-30
        pattern *= np.minimum(ratio[usual].max(initial=1e-30) * 10 ** (-depth_db / 20) / ratio, 1)
        feeds = np.fft.irfftn(pattern, size, axes)[tuple(map(slice, on.shape))]
        on = strongest(feeds.ravel(), int(keep)).reshape(on.shape)
    return on
