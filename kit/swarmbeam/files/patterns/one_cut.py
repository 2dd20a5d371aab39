"""One plane through the z axis, made into a pattern on the whole sphere.

A cut says nothing about other planes. Each of its halves is carried round z to the nearer half of
the xz plane, so that a line along x sees the cut itself, and never a mean of its two sides.
Fields are [θ, φ, component], with θ in 0…180° and φ in 0…360°.
"""

import numpy as np

from swarmbeam.files.patterns.bases import length
from swarmbeam.files.patterns.notes import Notes

_NULL = 0.2
"""Of the peak's field: −14 dB."""


def is_one_plane(phi: np.ndarray) -> bool:
    return len(phi) == 1 or (len(phi) == 2 and abs(phi[1] - phi[0] - 180) < 1e-3)


def turns_with_phi(theta: np.ndarray, field: np.ndarray) -> bool:
    """Whether this is like a monopole's field: a null on the axis, and the same Eθ all round it.

    Any other keeps its direction across the axis, as Ludwig's third pair does.
    """
    sizes = length(field)
    if sizes[theta.argmin()].max() > _NULL * sizes.max():
        return False
    near, far = field[:, 0], field[:, -1]
    return bool(np.vdot(near, far).real > 0.5 * np.linalg.norm(near) * np.linalg.norm(far))


def carried_round(
    phi: np.ndarray, field: np.ndarray, named_deg: float, notes: Notes
) -> tuple[np.ndarray, np.ndarray]:
    """The columns of the cut, and of the xz plane. `named_deg` is the φ that the file gives."""
    if len(phi) == 1:
        notes.add(f"One cut, at phi {phi[0]:g}°: the pattern is taken to be the same at every phi.")
    if phi[0] % 180 == 0:
        if len(phi) == 2:
            notes.add("One cut, in the xz plane: other planes are interpolated between its halves.")
        return phi, field
    said = f"The only cut is at phi {named_deg:g}°, which is not the array's plane, xz."
    if len(phi) == 1:
        notes.warn(f"{said} It is taken to hold there too.")
        return phi, field
    towards_x = np.cos(np.radians(phi)).round(9)
    # The halves of the yz plane are equally near, so the file's positive θ goes towards +x.
    front = int(towards_x.argmax() if towards_x.any() else abs(phi - named_deg % 360).argmin())
    notes.warn(f"{said} It is taken to hold there too, with its phi {phi[front]:g}° towards +x.")
    columns = np.append(phi, [0, 180])
    order = columns.argsort()
    return columns[order], field[:, np.array([0, 1, front, 1 - front])[order]]
