"""A line of radiators along x, and its far field."""

from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.arrays.elements import Element
from swarmbeam.arrays.peaks import local_maxima, refine
from swarmbeam.arrays.units import SPANS, to_db, to_u


class LinearArray:
    """Radiators at the increasing positions `x`, in wavelengths; isotropic with no `element`.

    Its pattern is the co-polar one in the xz plane, in front of the array.
    """

    def __init__(self, x: ArrayLike, element: Element | None = None) -> None:
        self.x, self.element = np.asarray(x, dtype=float), element
        self.count = len(self.x)
        self.length = float(np.ptp(self.x))
        gaps = np.diff(self.x) if self.count > 1 else np.array([0.5])
        # The common gap, or None for an uneven array.
        self.spacing = float(gaps.mean()) if np.ptp(gaps) < 1e-9 else None

    @classmethod
    def evenly_spaced(
        cls, elements: int, spacing: float = 0.5, element: Element | None = None
    ) -> Self:
        """An array centred on the origin."""
        return cls((np.arange(elements) - (elements - 1) / 2) * spacing, element)

    def moved(self, dx: np.ndarray, dy: np.ndarray) -> "LinearArray":
        """Elements out of place. In the xz plane, a shift along y changes no path."""
        return LinearArray(self.x + dx, self.element)

    def scaled(self, factor: float) -> "LinearArray":
        return LinearArray(self.x * factor, self.element)

    def steering(self, u: ArrayLike) -> np.ndarray:
        """exp(+j2πxu), with a row for each direction and a column for each element."""
        return np.exp(2j * np.pi * np.multiply.outer(u, self.x))

    def element_power(self, u: ArrayLike) -> np.ndarray:
        return self.element.powers(u, 0.0)[0] if self.element else np.ones(np.shape(u))

    def power(self, weights: np.ndarray, u: ArrayLike) -> np.ndarray:
        """The element's power times the array factor's."""
        factor = self.factor_power(weights, u)
        return factor * self.element_power(u) if self.element else factor

    def factor_power(self, weights: np.ndarray, u: ArrayLike) -> np.ndarray:
        """|Σ wₙ·exp(+j2πxₙu)|² in the directions `u`, without a directions × elements matrix."""
        turn = 2j * np.pi * np.asarray(u)
        if self.spacing is None:
            field = sum(
                weight * np.exp(turn * x) for weight, x in zip(weights, self.x, strict=True)
            )
        else:  # a polynomial in the phase step from one element to the next
            field = np.polyval(weights[::-1], np.exp(turn * self.spacing))
        return np.abs(field) ** 2

    def angles(self, angle: str = "broadside", per_lobe: int = 24) -> np.ndarray:
        """A grid in degrees that puts `per_lobe` samples on a lobe at broadside."""
        lobes = np.pi * max(self.length, 8)
        return np.linspace(*SPANS[angle], 2 * int(per_lobe * lobes / 2) + 1)

    def peak(self, weights: np.ndarray, near_u: float = 0.0) -> tuple[float, float]:
        """Direction cosine and power of the peak. Of equal lobes, the one nearest `near_u`."""
        grid = to_u(self.angles(per_lobe=16))
        power = self.power(weights, grid)
        tops = local_maxima(power)
        tops = tops[power[tops] > 0.5 * power.max()]
        u, height = refine(lambda u: self.power(weights, u), grid, tops)
        equal = height > height.max() * (1 - 1e-6)
        return float(u[equal][np.abs(u[equal] - near_u).argmin()]), float(height.max())

    def pattern(
        self, weights: np.ndarray, degrees: ArrayLike, angle: str = "broadside"
    ) -> np.ndarray:
        """Level in dB below the pattern's own peak, wherever that peak is."""
        return to_db(self.power(weights, to_u(degrees, angle)) / self.peak(weights)[1])

    def directivity(self, weights: np.ndarray) -> float:
        """Peak power over its average on the sphere, as a ratio."""
        if not self.element:  # a closed form
            overlap = np.sinc(2 * np.subtract.outer(self.x, self.x))
            return self.peak(weights)[1] / float((weights.conj() @ overlap @ weights).real)
        # The array factor is the same all round the array's axis, so only the element is turned.
        tilt, highest, average = _round_the_axis(self.element)
        fine = np.radians(self.angles(per_lobe=64))
        factor = self.factor_power(weights, np.sin(fine))
        peak = (factor * np.interp(fine, tilt, highest)).max()
        mean = factor * np.interp(fine, tilt, average) * np.cos(fine) / 2
        return float(peak / np.trapezoid(mean, fine))


@lru_cache(maxsize=2)
def _round_the_axis(element: Element) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Angles from broadside in radians, and the element's highest and mean power on each cone."""
    tilt, turn = np.radians(np.linspace(-90, 90, 361)), np.radians(np.arange(0.5, 360))
    across = np.cos(tilt)[:, None]
    ring = element.powers(np.sin(tilt)[:, None], across * np.sin(turn), across * np.cos(turn))[2]
    return tilt, ring.max(axis=1), ring.mean(axis=1)
