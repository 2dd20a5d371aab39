"""The convolutional perfectly matched layer, which makes a small mesh behave as open space.

Inside it, each difference d across the layer has a fading memory added to it:
ψ ← keep·ψ + take·d. A wave enters without reflection, and dies away.
"""

from typing import NamedTuple

import numpy as np

from swarmbeam.solvers.fdtd.mesh import ABSORBER_CELLS, LIGHT, Mesh

LANES = 16
"""float32 numbers in a cache line, and in the widest vector register."""
GRADING = 3
"""The loss grows as this power of the depth."""


class Absorber(NamedTuple):
    """The layer as blocks of LANES nodes that are neighbours in memory."""

    blocks: np.ndarray
    """A row for each: its first node within its x plane, and where it starts in `profiles`."""
    first: np.ndarray
    """[plane, axis]: the first block of the layer across that axis; then one past the last."""
    profiles: np.ndarray
    """`keep` and `take` for the voltages, then for the currents."""
    memory: np.ndarray
    """ψ of the two voltages that lie along the layer, then of the two currents."""


def build_absorber(mesh: Mesh, plane_size: int, lowest_ghz: float) -> Absorber:
    """Waves below `lowest_ghz` are let through, which keeps static fields from drifting."""
    profiles: dict[bytes, int] = {}

    def cover(profile: np.ndarray) -> np.ndarray:
        """Blocks over the nodes of a plane at which anything is taken."""
        blocks, padded = [(-LANES, 0)], np.pad(profile, [(0, 0), (0, LANES)]).astype(np.float32)
        for node in np.flatnonzero(profile[1::2].any(axis=0)).tolist():
            if node >= blocks[-1][0] + LANES:
                piece = padded[:, node : node + LANES].tobytes()
                blocks.append((node, LANES * profiles.setdefault(piece, len(profiles))))
        return np.array(blocks, np.int32)[1:]

    across_x, across_y, across_z = (_profile(mesh, axis, lowest_ghz) for axis in range(3))
    j, k = np.indices(mesh.shape[1:]).reshape(2, -1)
    in_every_plane = cover(across_y[:, j]), cover(across_z[:, k])
    parts, nothing = [], np.zeros((0, 2), np.int32)
    for column in across_x.T:
        whole = cover(np.tile(column[:, None], plane_size)) if column[1::2].any() else nothing
        parts += [whole, *in_every_plane]
    starts = np.cumsum([0, *map(len, parts)])
    table = np.frombuffer(b"".join(profiles), np.float32).reshape(-1, 4, LANES)
    return Absorber(
        np.vstack(parts).astype(np.int32),
        np.column_stack([starts[:-1].reshape(-1, 3), starts[3::3]]),
        table.transpose(1, 0, 2).reshape(4, -1).copy(),
        aligned_zeros(4, starts[-1] * LANES),
    )


def aligned_zeros(*shape: int) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector straddles two."""
    count = int(np.prod(shape))
    store = np.zeros(count + LANES, np.float32)
    first = -store.ctypes.data // 4 % LANES
    return store[first : first + count].reshape(shape)


def _profile(mesh: Mesh, axis: int, lowest_ghz: float) -> np.ndarray:
    """The four rows of `Absorber.profiles` at each line of an axis."""
    count, thickness = mesh.shape[axis], ABSORBER_CELLS - 0.5
    place = np.arange(count) + np.array([[0], [0.5]])  # currents lie half a cell further on
    loss = np.zeros((2, count))
    for wall, distance, cell in zip(
        mesh.walls[axis], (place, count - 1 - place), mesh.widths[axis][[0, -1]], strict=True
    ):
        if wall == "absorbing":
            depth = np.clip(1 - distance / thickness, 0, 1)
            loss += 0.7 * (GRADING + 1) * LIGHT / cell * depth**GRADING
    rate = loss + 2 * np.pi * lowest_ghz
    keep = np.exp(-rate * mesh.time_step)
    take = loss / rate * (keep - 1)
    return np.array([keep[0], take[0], keep[1], take[1]])
