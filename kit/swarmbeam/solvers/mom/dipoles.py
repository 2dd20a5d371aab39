"""Collinear wire dipoles along z, with all their coupling: currents, impedances and pattern.

They are the special case of `Wires` for which the kernels are quickest. Lengths are in
wavelengths, and θ is in degrees from the axis.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.errors import InputError
from swarmbeam.solvers.mom.wires import (
    FURTHEST,
    TOUCHING,
    Wires,
    check_modes,
    check_wire,
    compiled,
    decibels,
    fine_modes,
    mode_shapes,
    numbers,
    swr,
)

Drive = Literal["current", "voltage"]

MOST_DIPOLES, MOST_UNKNOWNS = 128, 1500
SEARCH_MODES = 5
PER_LOBE = 64


class Dipoles:
    """Equal centre-fed dipoles. `spacings` run from centre to centre; with none there is one.

    `modes` is the number of basis functions on each dipole: odd, so that one peaks at the feed.
    """

    def __init__(
        self,
        length: float,
        spacings: ArrayLike = (),
        radius: float = 0.001,
        modes: int | None = None,
    ) -> None:
        check_wire(length, radius)
        self.length, self.radius = float(length), float(radius)
        self.spacings = numbers(spacings, float, "spacings")
        self.count = len(self.spacings) + 1
        self.modes = fine_modes(radius) if modes is None else modes
        check_modes(self.count, self.modes, "dipoles", MOST_DIPOLES, MOST_UNKNOWNS)
        for n in np.flatnonzero(self.spacings < length + TOUCHING)[:1]:
            raise InputError(
                f"dipoles {n + 1} and {n + 2} touch or overlap: they are {length:g} wavelengths "
                f"long, and their centres are {self.spacings[n]:g} apart"
            )
        if self.spacings.max(initial=0) > FURTHEST or self.spacings.sum() > FURTHEST:
            raise InputError(f"the array is over {FURTHEST} wavelengths long")
        self.centres = np.append(0, self.spacings.cumsum())

    @cached_property
    def nodes(self) -> np.ndarray:
        """The tips and the modes' peaks, measured from the feed."""
        return compiled().nodes(self.length, self.radius, int(self.modes))

    def port_impedances(self) -> np.ndarray:
        """Z [port, port] in ohms, such that the feed voltages are Z times the feed currents."""
        return self.wires().port_impedances()

    def wires(self) -> Wires:
        """The general case that these are."""
        return Wires(np.outer(self.centres, [0, 0, 1]), self.length, self.radius, modes=self.modes)

    def drive(self, feeds: ArrayLike | None = None, by: Drive = "current") -> "Driven":
        """Feed each dipole with these complex amperes, or volts; by default, 1 each."""
        given = np.ones(self.count, complex) if feeds is None else numbers(feeds, complex, "feeds")
        if by not in ("current", "voltage"):
            raise InputError(f"dipoles are driven by 'current' or by 'voltage', not {by!r}")
        if len(given) != self.count:
            raise InputError(f"there are {len(given)} feeds for {self.count} dipoles")
        if not 1e-100 < np.abs(given).max() < 1e100:
            raise InputError("the feeds are all zero, or of an absurd size")
        solved = compiled().solve(self.centres, self.nodes, self.radius, given, by == "voltage", 0j)
        return Driven(self, *solved)

    def sweep(
        self, frequencies: ArrayLike, feeds: ArrayLike | None = None, by: Drive = "current"
    ) -> list["Driven"]:
        """The same wires and feeds at each frequency, given as a multiple of the design's."""
        return [
            Dipoles(self.length * f, self.spacings * f, self.radius * f, self.modes).drive(
                feeds, by
            )
            for f in numbers(frequencies, float, "frequencies")
        ]


class BeamFigures(NamedTuple):
    """The beam is the lobe that holds the wanted direction. Every other lobe is a side lobe."""

    gain_dbi: float
    """In the wanted direction."""
    sidelobe_db: float | None
    """Relative to the beam's peak; None if there is only one lobe."""
    peak_dbi: float
    peak_deg: float


@dataclass(frozen=True)
class Driven:
    """Dipoles with the peak amperes of each [dipole, mode], and the peak volts at each feed."""

    dipoles: Dipoles
    currents: np.ndarray
    voltages: np.ndarray

    @property
    def feed_currents(self) -> np.ndarray:
        return self.currents[:, self.dipoles.modes // 2]

    @property
    def impedances(self) -> np.ndarray:
        """The active impedances: what each feed sees while all are driven. inf where it is open."""
        fed, open_ends = self.feed_currents, np.full(self.dipoles.count, np.inf, complex)
        return np.divide(self.voltages, fed, out=open_ends, where=fed != 0)

    def swr(self, feed_ohms: float = 50) -> np.ndarray:
        with np.errstate(invalid="ignore"):
            return swr(self.impedances, feed_ohms)

    @cached_property
    def radiators(self) -> tuple[np.ndarray, np.ndarray]:
        """Point sources, as places and strengths, that radiate as the currents do."""
        wires = self.dipoles
        return compiled().radiators(wires.centres, wires.nodes, self.currents, self.voltages)

    def gain_dbi(self, degrees: ArrayLike) -> np.ndarray:
        """The gain at each θ. The wires are lossless, and mismatch is left to the SWR."""
        (z, q), theta = self.radiators, np.radians(degrees)
        field = np.exp(2j * np.pi * np.multiply.outer(np.cos(theta), z)) @ q
        return decibels(np.abs(field) ** 2 / np.maximum(np.sin(theta) ** 2, 1e-12))

    def pattern(self, per_lobe: int = 16) -> tuple[np.ndarray, np.ndarray]:
        """θ and the gain in dBi over the whole range, with this many samples to a lobe."""
        z, q = self.radiators
        strides = 2 * int(per_lobe * max(z[-1] - z[0], 16))
        # Even steps of cos θ are quick, but near the axis they are many degrees wide.
        theta = np.degrees(np.arccos(np.linspace(1, -1, strides + 1)))[3:-3]
        gain = decibels(compiled().gains(z, q, 1.0, -2 / strides, strides + 1))[3:-3]
        first = np.linspace(0, theta[0], 10, endpoint=False)
        last = 180 - first[::-1]
        return np.r_[first, theta, last], np.r_[self.gain_dbi(first), gain, self.gain_dbi(last)]

    def beam(self, direction_deg: float = 90) -> BeamFigures:
        aim = float(np.cos(np.radians(direction_deg)))
        if not np.isfinite(aim):
            raise InputError(f"the direction should be an angle in degrees, not {direction_deg}")
        aimed, peak, cosine, side = compiled().lobes(*self.radiators, aim, PER_LOBE)
        level = float(decibels(side / peak)) if side else None
        peak_deg = float(np.degrees(np.arccos(cosine)))
        return BeamFigures(float(decibels(aimed)), level, float(decibels(peak)), peak_deg)

    def along(self, points: int = 41) -> tuple[np.ndarray, np.ndarray]:
        """z and the complex current there, each as [dipole, point]."""
        x = self.dipoles.nodes
        z = np.union1d(np.linspace(x[0], x[-1], points), x)
        return self.dipoles.centres[:, None] + z, self.currents @ mode_shapes(x, z)
