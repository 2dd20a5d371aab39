"""Parallel straight wires anywhere, each with a port at its centre: Z, S, currents and fields.

Lengths are in wavelengths. The arithmetic is in kernels.py, which is imported on first use so that
reading a study does not wait for numba.
"""

from functools import cached_property
from types import ModuleType

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.errors import InputError

MOST_WIRES, MOST_MODES = 256, 2400
THINNEST, THICKEST = 1e-6, 0.005
SHORTEST, LONGEST, FURTHEST = 0.1, 0.95, 500
TOUCHING = 1e-4
"""Tips closer than this count as joined."""
SLENDERNESS = 50
"""The fewest radii in a dipole's length."""
CLOSEST_RADII = 4
"""From axis to axis. Any closer, and a wire's current would crowd to one side of it."""


def compiled() -> ModuleType:
    from swarmbeam.solvers.mom import kernels

    return kernels


def fine_modes(radius: float) -> int:
    """The modes of a verdict. More would leave the pieces at the tips only a few radii long."""
    return 9 if radius <= 0.002 else 7


def wire_modes(radius: float) -> int:
    """The same, where a wire may be a parasite, which shows an error in its length far more.

    These keep the pieces at the tips about five radii long or more, as a thin wire's kernel needs.
    """
    return 9 if radius <= 0.0007 else 7 if radius <= 0.0038 else 5


def decibels(power: ArrayLike) -> np.ndarray:
    return 10 * np.log10(np.maximum(power, 1e-30))


def reflection(impedances: ArrayLike, feed_ohms: float) -> np.ndarray:
    """Zaharis's equation (2)."""
    return (np.asarray(impedances) - feed_ohms) / (np.asarray(impedances) + feed_ohms)


def swr(impedances: ArrayLike, feed_ohms: float) -> np.ndarray:
    """Equation (1). It is infinite at a feed that takes in more power than it gives out."""
    size = np.abs(reflection(impedances, feed_ohms))
    return np.divide(1 + size, 1 - size, out=np.full(size.shape, np.inf), where=size < 1)


def check_wire(length: float, radius: float) -> None:
    if not THINNEST <= radius <= THICKEST:
        raise InputError(
            f"a radius of {radius:g} wavelengths is outside the thin-wire range, "
            f"{THINNEST:g} to {THICKEST:g}"
        )
    if not SHORTEST <= length <= LONGEST:
        raise InputError(
            f"a dipole should be {SHORTEST:g} to {LONGEST:g} wavelengths long, not {length:g}"
        )
    if length < SLENDERNESS * radius:
        raise InputError(
            f"a dipole {length:g} long with a radius of {radius:g} is no thin wire: "
            f"it should be at least {SLENDERNESS} radii long"
        )


def check_modes(count: int, modes: int, what: str, most: int, most_in_all: int) -> None:
    if modes not in range(1, 32, 2):
        raise InputError(f"modes should be an odd number from 1 to 31, not {modes}")
    if count > most or count * modes > most_in_all:
        raise InputError(
            f"{count} {what} of {modes} modes are too many: the most is {most} {what}, and "
            f"{most_in_all} modes in all"
        )


class Wires:
    """Wires along one `axis`, with their `centres` [wire, xyz]. `ground` is the z of a perfect
    ground plane below them.

    `lengths` and `radii` have a value for each wire, or one for all. `modes` is the number of basis
    functions on each: odd, so that one peaks at the port.
    """

    def __init__(
        self,
        centres: ArrayLike,
        lengths: ArrayLike,
        radii: ArrayLike = 0.001,
        axis: str = "z",
        ground: float | None = None,
        modes: int | None = None,
    ) -> None:
        self.centres = numbers(centres, float, "centres", dimensions=2)
        self.count = len(self.centres)
        if self.centres.shape[1] != 3 or not self.count or axis not in ("x", "y", "z"):
            raise InputError("each centre should be [x, y, z], and the axis 'x', 'y' or 'z'")
        self.lengths, self.radii = (
            self._each(lengths, float, "lengths"),
            self._each(radii, float, "radii"),
        )
        self.axis, self.ground = "xyz".index(axis), ground
        self.modes = wire_modes(self.radii.max()) if modes is None else modes
        check_modes(self.count, self.modes, "wires", MOST_WIRES, MOST_MODES)
        for length, radius in set(zip(self.lengths, self.radii, strict=True)):
            check_wire(length, radius)
        self._check_places()

    def _each(self, values: ArrayLike, kind: type, name: str) -> np.ndarray:
        given = numbers(values, kind, name)
        if len(given) not in (1, self.count):
            raise InputError(f"there are {len(given)} {name} for {self.count} wires")
        return np.broadcast_to(given, self.count).copy()

    def _check_places(self) -> None:
        if np.ptp(self.centres, axis=0).max() > FURTHEST:
            raise InputError(f"the wires spread over more than {FURTHEST} wavelengths")
        apart = self.centres[:, None] - self.centres
        gaps = np.abs(apart[..., self.axis]) - np.add.outer(self.lengths, self.lengths) / 2
        sideways = np.linalg.norm(np.delete(apart, self.axis, axis=2), axis=2)
        least = CLOSEST_RADII * np.add.outer(self.radii, self.radii) / 2
        for a, b in np.argwhere(np.triu((gaps < TOUCHING) & (sideways < least), 1))[:1]:
            raise InputError(
                f"wires {a + 1} and {b + 1} touch or overlap: their axes are {sideways[a, b]:.4g} "
                f"wavelengths apart, and should be {least[a, b]:.4g}, or their tips clear"
            )
        if self.ground is None:
            return
        needed = self.lengths / 2 + TOUCHING if self.axis == 2 else CLOSEST_RADII * self.radii
        heights = self.centres[:, 2] - self.ground
        for a in np.flatnonzero(~((heights >= needed) & (heights < FURTHEST)))[:1]:
            raise InputError(
                f"wire {a + 1} touches the ground, or is far from it: its centre is "
                f"{heights[a]:.4g} wavelengths up, and should be from {needed[a]:.4g} to {FURTHEST}"
            )

    @cached_property
    def nodes(self) -> np.ndarray:
        """[wire, node]: the tips and the modes' peaks, measured from the port."""
        sizes = zip(self.lengths, self.radii, strict=True)
        return np.array([compiled().nodes(*size, int(self.modes)) for size in sizes])

    def _places(self, image: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """Of the nodes along the axis, [wire, node]; and of the wires across it, [wire, 2]."""
        centres, nodes = self.centres.copy(), self.nodes
        if image and self.ground is not None:
            centres[:, 2] = 2 * self.ground - centres[:, 2]
            nodes = -nodes if self.axis == 2 else nodes
        return centres[:, self.axis, None] + nodes, np.delete(centres, self.axis, axis=1).copy()

    @property
    def _image_sign(self) -> int:
        """A vertical current's image flows the same way, and a horizontal one's the other way."""
        return 1 if self.axis == 2 else -1

    @cached_property
    def _per_volt(self) -> np.ndarray:
        """The amperes [wire, mode, port] for a volt at one port, with the others shorted."""
        core, places = compiled(), self._places()
        matrix = core.fill_any(*places, self.radii, *places)
        if self.ground is not None:
            matrix += self._image_sign * core.fill_any(*places, self.radii, *self._places(True))
        row = core.rows(self.count, int(self.modes)).astype(int)
        volts = np.zeros((row.size, self.count))
        volts[row[:, self.modes // 2], np.arange(self.count)] = 1
        return np.linalg.solve(matrix[0] + 1j * matrix[1], volts)[row]

    def port_impedances(self) -> np.ndarray:
        """Z [port, port] in ohms, such that the ports' voltages are Z times their currents."""
        return np.linalg.inv(self._per_volt[:, self.modes // 2])

    def scattering(self, ohms: float = 50) -> np.ndarray:
        """S [out, in], on lines of this impedance."""
        z, lines = self.port_impedances(), ohms * np.eye(self.count)
        return np.linalg.solve(z + lines, z - lines)

    def currents(self, volts: ArrayLike, loads: ArrayLike = 0) -> np.ndarray:
        """The peak amperes [wire, mode], for sources of these peak volts behind `loads` in ohms.

        A wire with no volts is loaded, and one with neither is a plain parasite.
        """
        sources = self._each(volts, complex, "volts")[:, None]
        return self._driven(sources, self._each(loads, complex, "loads"))[..., 0]

    def embedded(self, ohms: float = 50) -> np.ndarray:
        """[wire, mode, port]: the currents for half a watt into one port, with all matched."""
        return self._driven(2 * np.sqrt(ohms) * np.eye(self.count), np.full(self.count, ohms))

    def _driven(self, sources: np.ndarray, loads: np.ndarray) -> np.ndarray:
        admittances = self._per_volt[:, self.modes // 2]
        volts = np.linalg.solve(np.eye(self.count) + loads[:, None] * admittances, sources)
        return self._per_volt @ volts

    @cached_property
    def _jumps(self) -> np.ndarray:
        return np.array([mode_kinks(x) for x in self.nodes])

    def kinks(self, currents: np.ndarray) -> np.ndarray:
        """Point sources [wire and node, ...] that radiate as `currents` [wire, mode, ...] do."""
        strengths = np.einsum("wmn,wm...->wn...", self._jumps, currents)
        return strengths.reshape(-1, *currents.shape[2:])

    def field(self, kinks: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        """The far field is this times the part of the wires' axis that is square to each direction.

        `vectors` is [3, direction]. The field's square is the gain, if half a watt is fed.
        """
        core, along, sideways = (
            compiled(),
            vectors[self.axis],
            np.delete(vectors, self.axis, axis=0),
        )

        def waves(image: bool) -> np.ndarray:
            nodes, across = self._places(image)
            rows, which = np.unique(nodes, axis=0, return_inverse=True)  # many wires are alike
            lengthwise = np.exp(2j * np.pi * along[:, None, None] * rows)[:, which.ravel()]
            return lengthwise * np.exp(2j * np.pi * sideways.T @ across.T)[..., None]

        table = waves(False)
        if self.ground is not None:
            table += self._image_sign * waves(True)
            table[vectors[2] < -1e-12] = 0
        scale = np.sqrt(core.ETA / (2 * core.K)) / np.maximum(1 - along**2, 1e-9)
        return ((table.reshape(len(along), len(kinks)) @ kinks).T * scale).T

    def gain_dbi(self, volts: ArrayLike, vectors: ArrayLike, loads: ArrayLike = 0) -> np.ndarray:
        """In directions [3, direction], over the power that the sources give, loads and all."""
        currents, looks = self.currents(volts, loads), np.asarray(vectors, float)
        fed = np.vdot(currents[:, self.modes // 2], self._each(volts, complex, "volts")).real
        power = np.abs(self.field(self.kinks(currents), looks)) ** 2 * (1 - looks[self.axis] ** 2)
        return decibels(power / fed)


def mode_kinks(nodes: np.ndarray) -> np.ndarray:
    """The kinks of each mode as a matrix [mode, node]."""
    mode = np.arange(len(nodes) - 2)[:, None]
    jumps = np.zeros((len(mode), len(nodes)))
    jumps[mode, mode + np.arange(3)] = compiled().kinks(nodes)
    return jumps


def mode_shapes(nodes: np.ndarray, z: np.ndarray) -> np.ndarray:
    """The basis functions as [mode, z]: sine arcs that rise to 1 at a node, and fall again."""
    start, peak, end = nodes[:-2, None], nodes[1:-1, None], nodes[2:, None]
    rising = np.sin(2 * np.pi * (z - start)) / np.sin(2 * np.pi * (peak - start))
    falling = np.sin(2 * np.pi * (end - z)) / np.sin(2 * np.pi * (end - peak))
    return np.where(z < peak, rising, falling) * ((start < z) & (z < end))


def numbers(values: ArrayLike, kind: type, name: str, dimensions: int = 1) -> np.ndarray:
    try:
        found: np.ndarray = np.array(values, kind, ndmin=1)
    except (TypeError, ValueError):
        found = np.array([np.nan])
    if found.ndim != dimensions or not np.isfinite(found).all():
        raise InputError(f"{name} should be a list of finite numbers")
    return found
