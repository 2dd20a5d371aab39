"""The radiators of a panel, and their far field, which is summed a few directions at a time."""

from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.arrays.elements import Element
from swarmbeam.arrays.linear import LinearArray
from swarmbeam.arrays.units import forwards

CHUNK = 100_000
"""Phasors that are held at once: few enough for the processor's cache. With a power of two, the
rows of a table would compete for the same few places in it."""
_gauss = lru_cache(maxsize=4)(np.polynomial.legendre.leggauss)


class PlanarArray:
    """Radiators at `x` and `y`, in wavelengths. `shape` says that they form a lattice, x slowest.

    A direction is given by its cosines: u along x, v along y and, where it is left out, the w in
    front of the array. Only a layout with no lattice may have `z`; its elements still face +z.
    """

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        element: Element | None = None,
        shape: tuple[int, int] | None = None,
        z: ArrayLike = 0.0,
    ) -> None:
        self.x, self.y = np.array(x, float), np.array(y, float)
        self.z = np.full(len(self.x), z, float)
        self.element, self.shape = element, shape
        self.count = len(self.x)
        self.size = float(np.ptp(self.x)), float(np.ptp(self.y))
        self.height = float(np.ptp(self.z))
        places = np.array([self.x, self.y, self.z])
        self.centred = places - (places.min(axis=1) + places.max(axis=1))[:, None] / 2
        """Every element's x, y and z about the centre, as three rows."""
        x, y, _ = self.centred
        self.xs, self.ys = (x[:: shape[1]], y[: shape[1]]) if shape else (x, y)
        """The lattice's rows and columns, or else every element's place."""

    @classmethod
    def lattice(
        cls, shape: tuple[int, int], spacing: tuple[float, float], element: Element | None = None
    ) -> Self:
        xs, ys = (LinearArray.evenly_spaced(*side).x for side in zip(shape, spacing, strict=True))
        return cls(xs.repeat(len(ys)), np.tile(ys, len(xs)), element, shape)

    def moved(self, dx: np.ndarray, dy: np.ndarray) -> "PlanarArray":
        return PlanarArray(self.x + dx, self.y + dy, self.element, z=self.z)

    def scaled(self, factor: float) -> "PlanarArray":
        x, y, z = self.x * factor, self.y * factor, self.z * factor
        return PlanarArray(x, y, self.element, self.shape, z)

    def steering(self, u: np.ndarray, v: np.ndarray, w: np.ndarray | None = None) -> np.ndarray:
        """exp(+j2π(xu + yv + zw)), with a row for each direction and a column for each element."""
        phases = 2j * np.pi * (np.c_[u, v, forwards(u, v) if w is None else w] @ self.centred)
        return np.exp(phases, out=phases)

    def phasors(self, places: np.ndarray, cosines: np.ndarray) -> np.ndarray:
        """exp(+j2π·place·cosine), with a row for each direction. `places` is `xs` or `ys`."""
        if not self.shape or len(places) < 3:
            return np.exp(2j * np.pi * np.outer(cosines, places))
        outer = _beyond_the_centre(places, cosines)
        return np.vstack([outer[len(places) % 2 :][::-1].conj(), outer]).T

    def sum_along_x(self, weights: np.ndarray, along_x: np.ndarray) -> np.ndarray:
        """For each row of phasors, the weights of the line along y that the array amounts to."""
        return along_x @ weights.reshape(self.shape) if self.shape else along_x * weights

    def factor_on_grid(self, weights: np.ndarray, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        """The array factor at every pair of a `u` and a `v`, as [u, v]."""
        if self.height:  # w depends on both, so the sum does not split
            return self.factor(weights, u[:, None], v)
        return self.sum_along_x(weights, self.phasors(self.xs, u)) @ self.phasors(self.ys, v).T

    def factor(
        self, weights: np.ndarray, u: ArrayLike, v: ArrayLike, w: ArrayLike | None = None
    ) -> np.ndarray:
        """The array factor in these directions."""
        shape = np.broadcast(u, v).shape
        if w is None:
            w = forwards(u, v) if self.height else 0.0
        us, vs, ws = (np.broadcast_to(cosine, shape).ravel() for cosine in (u, v, w))
        field, step = np.empty(len(us), complex), CHUNK // (len(self.xs) + len(self.ys))
        for first in range(0, len(us), step):
            part = slice(first, first + step)
            if self.shape:
                field[part] = self._lattice_factor(weights, us[part], vs[part])
            else:
                field[part] = self.steering(us[part], vs[part], ws[part]) @ weights
        return field.reshape(shape)

    def _lattice_factor(self, weights: np.ndarray, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        """Places at ±x share a cosine and a sine, so the long sums need only real numbers."""
        rows, columns = len(self.xs), len(self.ys)
        shares = _mirror(rows).T @ weights.reshape(rows, columns) @ _mirror(columns)
        along_x, along_y = (
            np.vstack([outer.real, outer.imag])
            for outer in (_beyond_the_centre(self.xs, u), _beyond_the_centre(self.ys, v))
        )
        real, imag = np.einsum("cnp,np->cp", [shares.real.T, shares.imag.T] @ along_x, along_y)
        return real + 1j * imag

    def element_powers(self, u: ArrayLike, v: ArrayLike, w: ArrayLike | None = None) -> np.ndarray:
        """One element's co-polar, cross-polar and total power, stacked."""
        if self.element:
            return self.element.powers(u, v, w)
        return np.multiply.outer([1.0, 0.0, 1.0], np.ones(np.broadcast(u, v).shape))

    def powers(self, weights: np.ndarray, u: ArrayLike, v: ArrayLike) -> np.ndarray:
        """The same for the array, in front of it."""
        return np.abs(self.factor(weights, u, v)) ** 2 * self.element_powers(u, v)

    def cosines(self, per_lobe: float) -> tuple[np.ndarray, np.ndarray]:
        """Values of u and of v from −1 to 1, with `per_lobe` of them on each side lobe."""
        sizes = np.add(self.size, 0.5 + 2 * self.height).clip(4)
        u, v = (np.linspace(-1, 1, 2 * int(per_lobe * size) + 1) for size in sizes)
        return u, v

    def low_thetas(self, per_lobe: float) -> np.ndarray:
        """Values of θ beyond 60°, where w changes too quickly for that grid to follow a height."""
        w = np.linspace(0, 0.5, int(np.ceil(per_lobe * self.height / 2)) + 1)[1:]
        return np.degrees(np.arccos(w))

    def mean_power(self, weights: np.ndarray) -> float:
        """Total power averaged over the sphere, integrated in u and in the angle round x."""
        count = int(4 * np.hypot(*self.size)) + 90
        u, share = _gauss(count)
        turn, across = np.pi * (np.arange(count) + 0.5) / count, np.sqrt(1 - u**2)[:, None]
        v, w = across * np.cos(turn), across * np.sin(turn)
        front = np.abs(self.factor(weights, u[:, None], v, w)) ** 2
        back = np.abs(self.factor(weights, u[:, None], v, -w)) ** 2 if self.height else front
        ahead, behind = (self.element_powers(u[:, None], v, side)[2] for side in (w, -w))
        power = front * ahead + back * behind
        return float(share @ power.mean(axis=1)) / 4


def _beyond_the_centre(places: np.ndarray, cosines: np.ndarray) -> np.ndarray:
    """The phasors of a lattice's places from zero on, as [place, direction].

    Each is the last one turned by a fixed step, which is far quicker than an exponential.
    """
    table = np.empty(((len(places) + 1) // 2, len(cosines)), complex)
    half = np.exp(1j * np.pi * (places[-1] - places[0]) / max(len(places) - 1, 1) * cosines)
    table[0], step = 1 if len(places) % 2 else half, half * half
    for k in range(1, len(table)):
        np.multiply(table[k - 1], step, out=table[k])
    return table


@lru_cache(maxsize=8)
def _mirror(count: int) -> np.ndarray:
    """Times the cosines and then the sines of those places, it gives the phasors of all."""
    outer = np.kron([1, 1j], np.eye((count + 1) // 2))
    return np.vstack([outer[count % 2 :][::-1].conj(), outer])
