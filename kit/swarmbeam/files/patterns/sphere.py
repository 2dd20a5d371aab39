"""Samples in θ and φ, in any of the usual ranges, laid once over the sphere and interpolated."""

from dataclasses import dataclass

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns import one_cut
from swarmbeam.files.patterns.bases import from_ludwig_3, length, to_ludwig_3
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.pattern import Fields, Pattern, directivity_dbi, span

_COARSE_DEG = 15
_EDGE_DEG = 1e-3


@dataclass(eq=False)
class Sphere:
    """`field` is [θ, φ, component] and `size` its magnitude. φ ends 360° after its start."""

    theta: np.ndarray
    phi: np.ndarray
    field: np.ndarray
    size: np.ndarray
    ludwig: bool = False
    """Whether `field` is Ludwig's third pair, and not Eθ and Eφ."""

    def __call__(self, theta: np.ndarray, phi: np.ndarray) -> Fields:
        row, down = _between(self.theta, theta)
        column, across = _between(self.phi, (phi - self.phi[0]) % 360 + self.phi[0])
        corners = (
            row * len(self.phi)
            + column
            + np.array([[0], [1], [len(self.phi)], [len(self.phi) + 1]])
        )
        samples = self.field.reshape(-1, 2)
        sizes = _shares(down, across) * self.size.take(corners)
        size = sizes.sum(axis=0)
        shares = _shares(down, self._along_the_arc(column, across))
        field = np.einsum("kn,knc->nc", shares, samples.take(corners, axis=0))
        # The mean of two phasors is shorter than either, so it gives only the phase and the
        # polarisation. Where they cancel, the sample that counts most gives those.
        cancelled = np.flatnonzero(length(field) < 1e-9 * size)
        field[cancelled] = samples[corners[sizes[:, cancelled].argmax(axis=0), cancelled]]
        covered = (theta > self.theta[0] - 1e-6) & (theta < self.theta[-1] + 1e-6)
        field *= (covered * size / np.maximum(length(field), 1e-300))[:, None]
        if self.ludwig:
            field = from_ludwig_3(field, phi)
        return field[:, 0], field[:, 1]

    def _along_the_arc(self, column: np.ndarray, across: np.ndarray) -> np.ndarray:
        """Near a pole, Eθ and Eφ go as cos φ and sin φ. These shares follow them between cuts."""
        gaps = np.diff(self.phi)
        if self.ludwig or not _COARSE_DEG < gaps.max() < 170:
            return across
        gap = np.radians(gaps[column])
        return np.sin(across * gap) / (np.sin(across * gap) + np.sin((1 - across) * gap))


def _shares(down: np.ndarray, across: np.ndarray) -> np.ndarray:
    """Of the four corners of a cell."""
    return np.array(
        [(1 - down) * (1 - across), (1 - down) * across, down * (1 - across), down * across]
    )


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
    notes: Notes,
    name: str,
) -> Pattern:
    """The pattern of field[θ, φ, component], on the file's own axes in degrees."""
    grid = {"theta_deg": span(theta), "phi_deg": span(phi)}
    named = _named_phi(phi)
    theta, phi, field = _fold(theta, phi, field / _largest(field, name), polarised, notes)
    size = length(field)
    if not size.max():
        raise InputError(f"{name}: rows for the same direction disagree")
    row, column = np.unravel_index(size.round(9).argmax(), size.shape)
    peak = float(theta[row]), float(phi[column]) if 0 < theta[row] < 180 else 0.0
    is_one_cut = len(theta) == 1 or one_cut.is_one_plane(phi)
    whole = len(theta) > 2 and not is_one_cut
    sphere = _filled(theta, phi, field / size.max(), named, polarised, form, notes, name)
    theta, phi = sphere.theta, sphere.phi
    whole = whole and theta[0] == 0 and theta[-1] == 180 and np.diff(phi).max() <= 45
    if 90 in theta[1:-1] and sphere.size[theta > 90].max() < 1e-6:
        # Over an infinite ground plane the field stops at the horizon, not a step later.
        notes.add("Nothing radiates behind theta 90°.")
        front = theta <= 90
        sphere = Sphere(theta[front], phi, sphere.field[front], sphere.size[front], sphere.ludwig)
    pattern = Pattern(form, sphere, grid, peak, polarised, notes.routine, notes.warnings)
    pattern.directivity_dbi = directivity_dbi(sphere.theta, phi, sphere.size**2) if whole else None
    pattern.one_cut = is_one_cut
    return pattern


def on_whole_circle(
    theta: np.ndarray,
    phi: np.ndarray,
    field: np.ndarray,
    polarised: bool,
    notes: Notes,
    name: str,
) -> Sphere:
    """As `on_sphere`, for a port: it keeps its scale, and is not its own mirror image."""
    _largest(field, name)
    folded = _fold(theta, phi, field, polarised, notes)
    return _filled(*folded, _named_phi(phi), polarised, "port", notes, name)


def _named_phi(phi: np.ndarray) -> float:
    """The φ by which a file that has one cut would name it."""
    return float(phi[0] if len(phi) == 1 else (phi % 360).min())


def _filled(
    theta: np.ndarray,
    phi: np.ndarray,
    field: np.ndarray,
    named_phi: float,
    polarised: bool,
    form: str,
    notes: Notes,
    name: str,
) -> Sphere:
    """Folded samples, with what the file leaves out."""
    if field.size == 2:
        raise InputError(f"{name}: one direction is not a pattern")
    ludwig = False
    if form == "upright":
        phi, field = _nothing_beyond(phi, field, notes)
    elif one_cut.is_one_plane(phi):
        if ludwig := polarised and not one_cut.turns_with_phi(theta, field):
            field = to_ludwig_3(field, phi)
        phi, field = one_cut.carried_round(phi, field, named_phi, notes)
    else:
        phi, field = _all_round(phi, field, polarised, form, notes, name)
    theta, field = _to_the_poles(theta, field, form, notes)
    phi, field = np.append(phi, phi[0] + 360), np.concatenate([field, field[:, :1]], axis=1)
    return Sphere(theta, phi, field, length(field), ludwig)


def _largest(field: np.ndarray, name: str) -> float:
    if not 1e-150 < (largest := length(field).max()) < 1e150:
        raise InputError(f"{name}: the field is zero in every direction, or too large to be one")
    return float(largest)


def _fold(
    theta: np.ndarray, phi: np.ndarray, field: np.ndarray, polarised: bool, notes: Notes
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
        notes.add(note)
    for column in np.flatnonzero(np.isnan(folded).any(axis=(0, 2))):
        # The two sides of the axis were sampled at different θ.
        known = ~np.isnan(folded[:, column, 0])
        reach = np.diff(thetas[known]).max(initial=0) + 1e-3
        near = (thetas >= thetas[known][0] - reach) & (thetas <= thetas[known][-1] + reach)
        for part in (0, 1):
            folded[:, column, part] = near * np.interp(
                thetas, thetas[known], folded[known, column, part]
            )
        if not near.all():
            notes.warn("Theta goes further on one side; the other is taken to radiate nothing.")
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
    phi: np.ndarray, field: np.ndarray, polarised: bool, form: str, notes: Notes, name: str
) -> tuple[np.ndarray, np.ndarray]:
    """Fill the φ that a file leaves out, or refuse it if it looks cut short."""
    gaps = np.diff(phi, append=phi[0] + 360)
    start, covered = phi[(gaps.argmax() + 1) % len(phi)], round(360 - gaps.max(), 3)
    # A few cuts may be unevenly spaced; a grid is even.
    widest = np.sort(gaps)[(len(gaps) - 1) // 2] * (1.5 if len(phi) > 8 else 4)
    if gaps.max() > widest or (covered <= 180 and gaps.min() < 180):
        # A CST export of more than a cut always goes all the way round.
        may_mirror = form != "port" and (form != "cst" or len(phi) < 4)
        if covered in (90, 180) and start % 90 == 0 and may_mirror:
            notes.warn(
                f"Phi covers only {start:g}…{start + covered:g}°; the rest is its mirror image."
            )
            for plane in (start + covered, start)[: 1 + (covered == 90)]:
                mirrored = _mirrored(phi, field, plane) if polarised else field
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
            notes.warn(f"Phi has a gap of {gaps.max():g}°, which is interpolated.")
    if np.diff(phi, append=phi[0] + 360).min() > 45:
        cuts = ", ".join(f"{angle:g}°" for angle in phi)
        notes.add(f"The 3-D pattern is interpolated between the cuts at phi {cuts}.")
    return phi, field


def _mirrored(phi: np.ndarray, field: np.ndarray, plane: float) -> np.ndarray:
    """Each column as it is beyond the plane at this φ, so that the field is continuous there."""
    in_plane = field[:, abs((phi - plane + 180) % 360 - 180).argmin()]
    along, square = (abs(in_plane) ** 2).sum(axis=0)
    if square <= 0.05 * along:  # the plane is a magnetic wall
        return field * [1, -1]
    if along <= 0.05 * square:  # an electric wall
        return field * [-1, 1]
    # A true mirror would reverse a circular or slanted polarisation, so only levels are mirrored.
    return from_ludwig_3(to_ludwig_3(field, phi), 2 * plane - phi)


def _nothing_beyond(
    phi: np.ndarray, field: np.ndarray, notes: Notes
) -> tuple[np.ndarray, np.ndarray]:
    """A scan in azimuth may stop anywhere, and what lies behind it is no mirror image."""
    gaps = np.diff(phi, append=phi[0] + 360)
    if len(phi) == 1:
        notes.warn(f"One cut, at azimuth {phi[0]:g}°: it is taken to hold at every azimuth.")
    if len(phi) == 1 or gaps.max() <= 1.5 * np.sort(gaps)[-2]:
        return phi, field
    covered, last = 360 - gaps.max(), phi[gaps.argmax()]
    say = notes.warn if covered < 180 else notes.add
    say(f"Azimuth covers only {covered:g}°; nothing is taken to radiate elsewhere.")
    edges = np.array([last + _EDGE_DEG, last + gaps.max() - _EDGE_DEG]) % 360
    phi, first = np.unique(np.append(phi, edges), return_index=True)
    return phi, np.concatenate([field, np.zeros_like(field[:, :2])], axis=1)[:, first]


def _to_the_poles(
    theta: np.ndarray, field: np.ndarray, form: str, notes: Notes
) -> tuple[np.ndarray, np.ndarray]:
    """Stretch θ to a pole that is within a step of it."""
    if len(theta) == 1:
        angle, at = ("elevation", 90 - theta[0]) if form == "upright" else ("theta", theta[0])
        notes.warn(f"One cut, at {angle} {at:g}°: it is taken to hold at every {angle}.")
    step = np.diff(theta).max() + 1e-3 if len(theta) > 1 else 180
    if 0 < theta[0] <= step:
        theta, field = np.append(0, theta), np.concatenate([field[:1], field])
    if 0 < 180 - theta[-1] <= step:
        theta, field = np.append(theta, 180), np.concatenate([field, field[-1:]])
    if theta[0] > 0 or theta[-1] < 180:
        covers = f"Theta covers only {theta[0]:g}…{theta[-1]:g}°"
        if form == "upright":
            covers = f"Elevation covers only {90 - theta[-1]:g}…{90 - theta[0]:g}°"
        # No mask reaches behind the array, but in front a missing level would pass any limit.
        in_front = theta[0] > 0 or theta[-1] < 89 or form == "upright"
        say = notes.warn if in_front else notes.add
        say(f"{covers}; nothing is taken to radiate elsewhere.")
    return theta, field
