"""The far field, from the near field on a box round the antenna (Huygens' principle)."""

from itertools import permutations, product

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.errors import InputError
from swarmbeam.solvers.fdtd.mesh import ABSORBER_CELLS, LIGHT, Mesh
from swarmbeam.solvers.fdtd.simulation import Simulation

MARGIN = ABSORBER_CELLS + 1
"""Cells between the box and the end of the mesh."""


class HuygensBox:
    """Give `watch` to `Simulation.run`; then ask for `directivity` or `field`.

    The box lies just inside the absorbers. It is left open at a mirror wall, and closed by its
    image there: directivity is that of the whole symmetric antenna in free space.
    """

    def __init__(self, mesh: Mesh, ghz: float) -> None:
        if any(high != "absorbing" for _, high in mesh.walls):
            raise InputError("a far field needs an absorber at the high end of every axis")
        self.mesh, self.ghz = mesh, ghz
        first = [MARGIN if low == "absorbing" else 0 for low, _ in mesh.walls]
        last = [count - 1 - MARGIN for count in mesh.shape]
        self._faces = []
        """The sign of the outward normal, the axes of E and H, and where those are sampled."""
        for (normal, e, h), sign in product(permutations(range(3)), (-1, 1)):
            if line := (first if sign < 0 else last)[normal]:
                where = {e: slice(first[e], last[e]), h: slice(first[h], last[h] + 1)}
                on, behind = (
                    tuple(where.get(d, slice(at, at + 1)) for d in range(3))
                    for at in (line, line - 1)
                )
                self._faces.append((sign, e, h, on, behind))
        self._phasors: list[np.ndarray] = [np.zeros(1, complex)] * len(self._faces)

    def watch(self, simulation: Simulation) -> None:
        """Add this moment to the Fourier transform of the fields on the box."""
        times = simulation.time - np.array([0, simulation.time_step / 2])
        turn, fields = np.exp(-2j * np.pi * self.ghz * times), simulation.fields
        for n, (_, e, h, on, behind) in enumerate(self._faces):
            current = (fields[3 + h][on] + fields[3 + h][behind]) / 2
            sample = np.array([fields[e][on] * turn[0], current * turn[1]])
            self._phasors[n] = self._phasors[n] + sample

    def directivity(self, theta_deg: ArrayLike, phi_deg: ArrayLike) -> np.ndarray:
        """As a ratio, at angles from the z axis and round it from x."""
        return (np.abs(self.field(theta_deg, phi_deg)) ** 2).sum(axis=-1)

    def field(self, theta_deg: ArrayLike, phi_deg: ArrayLike) -> np.ndarray:
        """[..., component]: Eθ and Eφ, scaled so that their squares add up to the directivity.

        The phase is that of exp(+jωt), seen from the origin, with t = 0 at the start of the run.
        """
        theta, phi = np.broadcast_arrays(np.radians(theta_deg), np.radians(phi_deg))
        sine, k = np.sin(theta).ravel(), 2 * np.pi * self.ghz / LIGHT
        way = np.array(
            [sine * np.cos(phi).ravel(), sine * np.sin(phi).ravel(), np.cos(theta).ravel()]
        )
        mesh, power = self.mesh, 0.0
        electric, magnetic = np.zeros((2, *way.shape), complex)
        for (sign, e, h, on, _), (voltage, current) in zip(self._faces, self._phasors, strict=True):
            outward = sign * (1 if (h - e) % 3 == 1 else -1)  # of E × H
            points = [mesh.lines[d][on[d]] for d in range(3)]
            points[e] = points[e] + mesh.widths[e][on[e]] / 2
            share = np.ones(len(points[h]))  # a line on the rim has half its strip on this face
            share[[0, -1] if mesh.walls[h][0] == "absorbing" else -1] = 0.5
            strips, lengths = [np.ones(1)] * 3, [np.ones(1)] * 3
            strips[h], lengths[h] = share * mesh.spans[h][on[h]], share
            lengths[e] = mesh.widths[e][on[e]]
            flow = (voltage * current.conj()).real
            power += outward / 2 * float(np.moveaxis(flow, h, -1).sum(axis=(0, 1)) @ share)
            # J = n × H lies along E, and M = E × n along H.
            electric[e] -= outward * self._sum(current, points, lengths, e, 1, k * way)
            magnetic[h] -= outward * self._sum(voltage, points, strips, h, -1, k * way)
        power *= 2 ** sum(low != "absorbing" for low, _ in mesh.walls)
        field = np.cross(way, np.cross(way, electric, axis=0) + magnetic, axis=0)
        x, y, z = (1j * k * field / np.sqrt(8 * np.pi * power)).reshape(3, *theta.shape)
        e_theta = (x * np.cos(phi) + y * np.sin(phi)) * np.cos(theta) - z * np.sin(theta)
        return np.stack([e_theta, y * np.cos(phi) - x * np.sin(phi)], axis=-1)

    def _sum(
        self,
        values: np.ndarray,
        points: list[np.ndarray],
        sizes: list[np.ndarray],
        axis: int,
        kind: int,
        k: np.ndarray,
    ) -> np.ndarray:
        """The radiation integral of a current along `axis`: electric (`kind` 1) or magnetic."""
        factors = []
        for d, (low, _) in enumerate(self.mesh.walls):
            factor = np.exp(1j * np.outer(points[d], k[d]))
            if low != "absorbing":
                # An electric wall reverses the image of an electric current that lies along it.
                image = kind * (1 if low == "electric" else -1) * (1 if d == axis else -1)
                mirrored = 2 * self.mesh.lines[d][0] - points[d]
                factor += image * np.exp(1j * np.outer(mirrored, k[d]))
            factors.append(sizes[d][:, None] * factor)
        return np.einsum("xyz,xn,yn,zn->n", values, *factors, optimize=True)
