"""Samples in θ and φ, in any of the usual ranges, laid once over the sphere and interpolated."""

from dataclasses import dataclass

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns.pattern import Fields, Pattern, directivity_dbi, span

_FAR_DEG = 45


@dataclass(eq=False)
class Sphere:
    """`field` is [θ, φ, component] and `size` its magnitude. φ ends 360° after its start."""

    theta: np.ndarray
    phi: np.ndarray
    field: np.ndarray
    size: np.ndarray

    def __call__(self, theta: np.ndarray, phi: np.ndarray) -> Fields:
        row, down = _between(self.theta, theta)
        column, across = _between(self.phi, (phi - self.phi[0]) % 360 + self.phi[0])
        corners = (
            row * len(self.phi)
            + column
            + np.array([[0], [1], [len(self.phi)], [len(self.phi) + 1]])
        )
        shares = np.array(
            [(1 - down) * (1 - across), (1 - down) * across, down * (1 - across), down * across]
        )
        samples, sizes = self.field.reshape(-1, 2), shares * self.size.take(corners)
        size = sizes.sum(axis=0)
        field = np.einsum("kn,knc->nc", shares, samples.take(corners, axis=0))
        # The mean of two phasors is shorter than either, so it gives only the phase and the
        # polarisation. Where they cancel, the sample that counts most gives those.
        cancelled = np.flatnonzero(_length(field) < 1e-9 * size)
        field[cancelled] = samples[corners[sizes[:, cancelled].argmax(axis=0), cancelled]]
        covered = (theta > self.theta[0] - 1e-6) & (theta < self.theta[-1] + 1e-6)
        field *= (covered * size / np.maximum(_length(field), 1e-300))[:, None]
        return field[:, 0], field[:, 1]


def _length(field: np.ndarray) -> np.ndarray:
    return np.hypot(abs(field[..., 0]), abs(field[..., 1]))


def _between(axis: np.ndarray, at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The sample before each angle, and how far the angle is towards the next, 0…1."""
    before = (np.searchsorted(axis, at, "right") - 1).clip(0, len(axis) - 2)
    return before, ((at - axis[before]) / (axis[before + 1] - axis[before])).clip(0, 1)


def on_sphere(
    form: str,
    theta: np.ndarray,
    phi: np.ndarray,
    field: np.ndarray,
    polarised: bool,
    notes: list[str],
    name: str,
) -> Pattern:
    """The pattern of field[θ, φ, component], on the file's own axes in degrees."""
    grid = {"theta_deg": span(theta), "phi_deg": span(phi)}
    theta, phi, field = _fold(theta, phi, field / _largest(field, name), polarised, notes)
    if field.size == 2:
        raise InputError(f"{name}: one direction is not a pattern")
    size = _length(field)
    if not size.max():
        raise InputError(f"{name}: rows for the same direction disagree")
    row, column = np.unravel_index(size.round(9).argmax(), size.shape)
    peak = float(theta[row]), float(phi[column]) if 0 < theta[row] < 180 else 0.0
    whole = len(theta) > 2 and len(phi) > 2
    phi, field = _all_round(phi, field / size.max(), polarised, form, notes, name)
    theta, field = _to_the_poles(theta, field, notes)
    phi, field = np.append(phi, phi[0] + 360), np.concatenate([field, field[:, :1]], axis=1)
    size = _length(field)
    whole = whole and theta[0] == 0 and theta[-1] == 180 and np.diff(phi).max() <= 45
    if 90 in theta[1:-1] and size[theta > 90].max() < 1e-6:
        # Over an infinite ground plane the field stops at the horizon, not a step later.
        notes.append("Nothing radiates behind theta 90°.")
        theta, field, size = (array[theta <= 90] for array in (theta, field, size))
    if peak[0] > _FAR_DEG:
        notes.append(
            f"The peak is {peak[0]:g}° from +z, the way an array's elements face. "
            "The file's axes are kept; check that they are the ones you mean."
        )
    directivity = directivity_dbi(theta, phi, size**2) if whole else None
    sphere = Sphere(theta, phi, field, size)
    return Pattern(form, sphere, grid, peak, polarised, notes, directivity_dbi=directivity)


def on_whole_circle(
    theta: np.ndarray,
    phi: np.ndarray,
    field: np.ndarray,
    polarised: bool,
    notes: list[str],
    name: str,
) -> Sphere:
    """As `on_sphere`, for a port: it keeps its scale, and is not its own mirror image."""
    _largest(field, name)
    theta, phi, field = _fold(theta, phi, field, polarised, notes)
    if field.size == 2:
        raise InputError(f"{name}: one direction is not a pattern")
    phi, field = _all_round(phi, field, polarised, "port", notes, name)
    theta, field = _to_the_poles(theta, field, notes)
    phi, field = np.append(phi, phi[0] + 360), np.concatenate([field, field[:, :1]], axis=1)
    return Sphere(theta, phi, field, _length(field))


def _largest(field: np.ndarray, name: str) -> float:
    if not 1e-150 < (largest := _length(field).max()) < 1e150:
        raise InputError(f"{name}: the field is zero in every direction, or too large to be one")
    return float(largest)


def _fold(
    theta: np.ndarray, phi: np.ndarray, field: np.ndarray, polarised: bool, notes: list[str]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """To θ 0…180° and φ 0…360°: (−θ, φ) is (θ, φ + 180°), where both unit vectors are reversed."""
    theta = (180 - (180 - theta) % 360).round(4)
    parts = [(theta >= 0, phi, 1)]
    if (theta < 0).any():
        sign = -1 if polarised else 1
        poles = (theta == 0) | (theta == 180)
        parts.append((theta < 0, phi + 180, -sign if polarised and _jumps(theta, field) else sign))
        parts.append((poles, phi + 180, sign))
    parts = [(rows, (turn % 360).round(4) % 360, sign) for rows, turn, sign in parts if rows.any()]
    thetas, phis = np.unique(abs(theta)), np.unique([turn for _, turn, _ in parts])
    folded = np.full((len(thetas), len(phis), 2), np.nan, complex)
    for rows, turn, sign in reversed(parts):  # a direction given twice keeps its plainest row
        at = np.ix_(np.searchsorted(thetas, abs(theta[rows])), np.searchsorted(phis, turn))
        folded[at] = sign * field[rows]
    if len(parts) > 1:
        note = "Theta outside 0…180° is read as the other side of the z axis, at phi + 180°."
        if field.size > 1.5 * folded.size:
            note += " The file covers the sphere twice; it is counted once."
        notes.append(note)
    for column in np.flatnonzero(np.isnan(folded).any(axis=(0, 2))):
        # The two sides of the axis were sampled at different θ.
        known = ~np.isnan(folded[:, column, 0])
        reach = np.diff(thetas[known]).max(initial=0) + 1e-3
        near = (thetas >= thetas[known][0] - reach) & (thetas <= thetas[known][-1] + reach)
        for part in (0, 1):
            folded[:, column, part] = near * np.interp(
                thetas, thetas[known], folded[known, column, part]
            )
        if not near.all() and "further on one side" not in notes[-1]:
            notes.append("Theta goes further on one side; the other is taken to radiate nothing.")
    return thetas, phis, folded


def _jumps(theta: np.ndarray, field: np.ndarray) -> bool:
    """Whether the field changes sign through θ = 0: the file has reversed its vectors already."""
    if not (theta == 0).any():
        return False
    pole, beside = field[np.argmax(theta == 0)], field[np.where(theta < 0, theta, -999).argmax()]
    return bool(
        np.vdot(pole, beside).real < -0.25 * (np.vdot(pole, pole) + np.vdot(beside, beside)).real
    )


def _all_round(
    phi: np.ndarray, field: np.ndarray, polarised: bool, form: str, notes: list[str], name: str
) -> tuple[np.ndarray, np.ndarray]:
    """Fill the φ that a file leaves out, or refuse it if it looks cut short."""
    gaps = np.diff(phi, append=phi[0] + 360)
    start, covered = phi[(gaps.argmax() + 1) % len(phi)], round(360 - gaps.max(), 3)
    # A few cuts may be unevenly spaced; a grid is even.
    widest = np.sort(gaps)[(len(gaps) - 1) // 2] * (1.5 if len(phi) > 8 else 4)
    if len(phi) == 1:
        notes.append(
            f"One cut, at phi {phi[0]:g}°: the pattern is taken to be the same at every phi."
        )
    elif gaps.max() > widest or (covered <= 180 and gaps.min() < 180):
        # A CST export of more than a cut always goes all the way round.
        may_mirror = form != "port" and (form != "cst" or len(phi) < 4)
        if covered in (90, 180) and start % 90 == 0 and may_mirror:
            notes.append(
                f"Phi covers only {start:g}…{start + covered:g}°; the rest is its mirror image."
            )
            for plane in (start + covered, start)[: 1 + (covered == 90)]:
                mirrored = field * ([1, -1] if polarised else 1)
                phi, first = np.unique(
                    np.append(phi, (2 * plane - phi).round(4) % 360), return_index=True
                )
                field = np.concatenate([field, mirrored], axis=1)[:, first]
        elif form == "cst" or covered < 300:
            raise InputError(
                f"{name}: there are no rows between phi {(start + covered) % 360:g}° and "
                f"{start or 360:g}°, so the file looks cut short; export the whole circle of phi"
            )
        else:
            notes.append(f"Phi has a gap of {gaps.max():g}°, which is interpolated.")
    if len(phi) > 1 and np.diff(phi, append=phi[0] + 360).min() > 45:
        cuts = ", ".join(f"{angle:g}°" for angle in phi)
        notes.append(f"The 3-D pattern is interpolated between the cuts at phi {cuts}.")
    return phi, field


def _to_the_poles(
    theta: np.ndarray, field: np.ndarray, notes: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """Stretch θ to a pole that is within a step of it."""
    if len(theta) == 1:
        notes.append(f"One cut, at theta {theta[0]:g}°: it is taken to hold at every theta.")
    step = np.diff(theta).max() + 1e-3 if len(theta) > 1 else 180
    if 0 < theta[0] <= step:
        theta, field = np.append(0, theta), np.concatenate([field[:1], field])
    if 0 < 180 - theta[-1] <= step:
        theta, field = np.append(theta, 180), np.concatenate([field, field[-1:]])
    if theta[0] > 0 or theta[-1] < 180:
        notes.append(
            f"Theta covers only {theta[0]:g}…{theta[-1]:g}°; nothing is taken to radiate elsewhere."
        )
    return theta, field
