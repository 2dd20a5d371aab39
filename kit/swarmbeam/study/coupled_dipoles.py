"""An array's dipoles as coupled ports, from the method of moments in place of files."""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from swarmbeam.arrays.directions import from_theta_phi
from swarmbeam.arrays.elements import Field, Polarisation
from swarmbeam.arrays.match import Network
from swarmbeam.arrays.own_patterns import Ports
from swarmbeam.solvers.mom import Wires, wire_modes

CHUNK = 400_000
"""Directions × point sources that are held at once."""


class Dipole(NamedTuple):
    """One of them, in wavelengths at the design's frequency."""

    length: float
    radius: float
    axis: str
    height: float | None
    """Of the plane z = 0 above a perfect ground."""
    ohms: float


class CoupledDipoles:
    """At `ratio` times the design's frequency."""

    def __init__(self, positions: np.ndarray, dipole: Dipole, ratio: float) -> None:
        self.positions, self.dipole, self.ratio = positions, dipole, ratio
        ground = None if dipole.height is None else -dipole.height * ratio
        sizes = dipole.length * ratio, dipole.radius * ratio
        # One count of modes serves the whole band, or its figures would jump.
        modes = wire_modes(dipole.radius)
        self.wires = Wires(positions * ratio, *sizes, dipole.axis, ground, modes)
        self._ports: dict[tuple[str, int], Ports] = {}

    @cached_property
    def network(self) -> Network:
        ohms = self.dipole.ohms
        return Network(self.wires.scattering(ohms), np.full(self.wires.count, ohms))

    @cached_property
    def _kinks(self) -> np.ndarray:
        return self.wires.kinks(self.wires.embedded(self.dipole.ohms))

    def _fields(self, vectors: np.ndarray) -> np.ndarray:
        """[direction, port], with each phase counted from the port's own place."""
        parts = np.array_split(vectors, 1 + vectors.shape[1] * len(self._kinks) // CHUNK, axis=1)
        fields = np.vstack([self.wires.field(self._kinks, part) for part in parts])
        return fields * np.exp(-2j * np.pi * vectors.T @ self.wires.centres.T)

    @cached_property
    def peak_gain(self) -> float:
        """The strongest port's realised gain, as a power ratio; at the design's frequency."""
        if self.ratio != 1:
            return coupled_dipoles(self.positions, self.dipole).peak_gain
        sphere = from_theta_phi(np.arange(0, 181, 5)[:, None], np.arange(0, 360, 5)).reshape(3, -1)
        across = 1 - sphere[self.wires.axis, :, None] ** 2
        return float((np.abs(self._fields(sphere)) ** 2 * across).max())

    def _lookup(self, theta_deg: np.ndarray, phi_deg: np.ndarray) -> Field:
        fields = self._fields(from_theta_phi(theta_deg, phi_deg)) / np.sqrt(self.peak_gain)
        along_theta, along_phi = (
            from_theta_phi(theta_deg + 90, phi_deg),
            from_theta_phi(90, phi_deg + 90),
        )
        axis = self.wires.axis
        return fields * along_theta[axis, :, None], fields * along_phi[axis, :, None]

    def ports(self, polarisation: Polarisation, ludwig: int) -> Ports:
        if (polarisation, ludwig) not in self._ports:
            gain_dbi = float(10 * np.log10(self.peak_gain))
            found = Ports(self._lookup, gain_dbi, polarisation=polarisation, ludwig=ludwig)
            self._ports[polarisation, ludwig] = found
        return self._ports[polarisation, ludwig]


def coupled_dipoles(positions: np.ndarray, dipole: Dipole, ratio: float = 1.0) -> CoupledDipoles:
    """The same object for the same array, since a study is made anew at every edit."""
    kept = _at_the_centre if ratio == 1 else _in_the_band
    return kept(positions.tobytes(), dipole, ratio)


def _made(positions: bytes, dipole: Dipole, ratio: float) -> CoupledDipoles:
    return CoupledDipoles(np.frombuffer(positions).reshape(-1, 3), dipole, ratio)


_at_the_centre, _in_the_band = lru_cache(maxsize=4)(_made), lru_cache(maxsize=80)(_made)
