"""Schelkunoff's view of an evenly spaced line: its weights are a polynomial in exp(jψ).

A root and its mirror image in the unit circle give the same power pattern. So each root off the
circle doubles the number of designs with one pattern, and they load their amplifiers differently.
"""

import numpy as np

ON_THE_CIRCLE = 1e-3
TRIES = 12


def roots_of(weights: np.ndarray) -> np.ndarray:
    return np.roots(weights[::-1])


def flipped(weights: np.ndarray, roots: np.ndarray) -> np.ndarray:
    """The weights with these of their roots moved to their mirror images."""
    return np.fft.fft(np.fft.ifft(weights) * _all_pass(roots, len(weights)).prod(axis=0))


def _all_pass(roots: np.ndarray, count: int) -> np.ndarray:
    """[root, ψ]: what flipping each root multiplies the field by. Its size is one everywhere."""
    z = np.exp(2j * np.pi * np.arange(count) / count)
    return (1 - roots.conj()[:, None] * z) / (z - roots[:, None])


def evenest(weights: np.ndarray, rng: np.random.Generator, tries: int = TRIES) -> np.ndarray:
    """Weights with the same pattern, and a strongest feed as weak as can be found."""
    roots = roots_of(weights)
    roots = roots[np.abs(np.abs(roots) - 1) > ON_THE_CIRCLE]
    if not len(roots):
        return weights
    found = []
    for _ in range(tries):
        flips = _all_pass(roots, len(weights))
        first = rng.random(len(roots)) < 0.5
        field = np.fft.ifft(weights) * flips[first].prod(axis=0)
        flips[first] = flips[first].conj()  # a second flip undoes the first
        while True:  # take the single flip that helps most, until none does
            strongest = np.abs(np.fft.fft(field * flips)).max(axis=1)
            best = strongest.argmin()
            if strongest[best] >= np.abs(np.fft.fft(field)).max() * (1 - 1e-9):
                break
            field, flips[best] = field * flips[best], flips[best].conj()
        found.append(np.fft.fft(field))
    return min(found, key=lambda each: np.abs(each).max())


def spectral_factor(coefficients: np.ndarray) -> np.ndarray:
    """Minimum-phase weights whose power pattern is this polynomial (Kolmogorov's method)."""
    count, size = (len(coefficients) + 1) // 2, 1 << 16
    harmonics = coefficients[:count] - 1j * np.append(0, coefficients[count:])
    power = np.fft.ifft(harmonics, size).real * size
    cepstrum = np.fft.fft(np.log(np.maximum(np.abs(power), 1e-14 * power.max())) / 2) / size
    cepstrum[1 : size // 2] *= 2
    cepstrum[size // 2 :] = 0
    weights = np.fft.fft(np.exp(np.fft.ifft(cepstrum) * size))[:count]
    return weights / np.abs(weights).max()
