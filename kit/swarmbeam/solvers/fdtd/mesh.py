"""The mesh: lines along x, y and z, and what lies beyond its six faces."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import pairwise
from math import prod
from pathlib import Path
from typing import Literal

import numpy as np

from swarmbeam.errors import InputError

LIGHT = 299.792458
"""mm/ns, so that LIGHT / GHz is a wavelength in mm."""
FREE_SPACE_OHMS = 376.730313
ABSORBER_CELLS = 8
GROWTH = 1.4
"""The most by which a cell of air exceeds its neighbour. A sudden step would reflect."""
BYTES_PER_CELL = 140

Wall = Literal["electric", "magnetic", "absorbing"]


class Mesh:
    """Yee's grid. Electric fields lie along the cells' edges; magnetic ones pierce their faces.

    `walls` has the low and the high face of each axis. An absorbing wall takes up the outermost
    ABSORBER_CELLS cells. The other two kinds are mirrors, and serve as planes of symmetry.
    """

    def __init__(self, lines: Sequence[np.ndarray], walls: Sequence[tuple[Wall, Wall]]) -> None:
        self.lines, self.walls = [np.asarray(along, float) for along in lines], walls
        self.shape = tuple(len(along) for along in self.lines)
        check_memory(self.shape)
        # Rounded, so that cells which are meant to be alike are exactly alike.
        self.widths = [np.diff(along).round(10) for along in self.lines]
        for name, widths, ends in zip("xyz", self.widths, walls, strict=True):
            if not (np.isfinite(widths) & (widths > 0)).all():
                raise InputError(f"the mesh lines along {name} should be finite, and should rise")
            if len(widths) <= ABSORBER_CELLS * ends.count("absorbing"):
                raise InputError(f"the mesh has too few cells along {name}")
        self.spans = [np.convolve(widths, [0.5, 0.5]) for widths in self.widths]
        """The stretch that belongs to each line: half a cell on each side of it."""

    @property
    def cells(self) -> int:
        return prod(len(widths) for widths in self.widths)

    @property
    def time_step(self) -> float:
        """Just under Courant's limit, beyond which the fields grow without bound."""
        return float(0.99 / LIGHT / np.sqrt(sum(widths.min() ** -2 for widths in self.widths)))

    def node(self, point: Sequence[float]) -> tuple[int, ...]:
        """The indices of the lines nearest to a point."""
        pairs = zip(self.lines, point, strict=True)
        return tuple(int(np.abs(a - min(max(at, a[0]), a[-1])).argmin()) for a, at in pairs)


def along(axis: int, values: np.ndarray) -> np.ndarray:
    """`values` laid along one axis of a three-dimensional array."""
    return values.reshape([-1 if other == axis else 1 for other in range(3)])


def lines_through(edges: Iterable[float], cell: float) -> np.ndarray:
    """Lines about `cell` apart that pass through the edges, so that no shape is rounded off.

    The smallest cell sets the time step. So an edge that is within a third of a cell of one
    listed before it gets no line of its own.
    """
    kept: list[float] = []
    for edge in edges:
        if all(abs(edge - other) >= cell / 3 - 1e-9 for other in kept):
            kept.append(edge)
    pieces = [
        np.linspace(low, high, max(int((high - low) / cell + 0.7), 1) + 1)[1:]
        for low, high in pairwise(sorted(kept))
    ]
    return np.concatenate([[min(kept)], *pieces])


def with_air(lines: np.ndarray, below: float, above: float, largest: float) -> np.ndarray:
    """Add this much air, and then an absorber, at each end where the amount is not 0.

    Fields vary slowly away from metal, so the cells there grow, up to `largest`.
    """

    def outwards(cell: float, air: float) -> np.ndarray:
        widths: list[float] = []
        while sum(widths) < air or len(widths) < 3:
            widths.append(cell := min(GROWTH * cell, largest))
        return np.cumsum(widths + [cell] * ABSORBER_CELLS if air else [])

    low = lines[0] - outwards(lines[1] - lines[0], below)[::-1]
    return np.concatenate([low, lines, lines[-1] + outwards(lines[-1] - lines[-2], above)])


def check_memory(shape: Sequence[int]) -> None:
    needed, limit = BYTES_PER_CELL * prod(shape), memory_limit()
    if needed > limit:
        raise InputError(
            f"a mesh of {' × '.join(f'{count - 1:,}' for count in shape)} cells needs "
            f"{needed / 1e9:,.1f} GB of memory, and the limit here is {limit / 1e9:.1f} GB; "
            "use larger cells"
        )


def memory_limit() -> int:
    """Bytes: half of what this machine has, or of what its container allows."""
    import psutil

    total = psutil.virtual_memory().total
    with suppress(OSError, ValueError):
        total = min(total, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return total // 2
