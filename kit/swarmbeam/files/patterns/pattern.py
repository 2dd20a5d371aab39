"""A pattern that was read from a file, and what a user needs to see that it was read rightly."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.files.patterns.notes import Notes

MAX_BYTES = 256 * 2**20
MAX_DIRECTIONS = 4_500_000
"""A sphere in steps of 0.25° has 1.04 million, or twice that where θ runs all the way round."""
MAX_FREQUENCIES = 2000
MAX_ROWS = 12_000_000
"""Over all frequencies."""
DIPOLE_DBI = 2.15
OTHER_FREQUENCY = 0.05
"""A pattern that is further than this share from the wanted frequency gets a warning."""
_FAR_DEG = 45

Fields = tuple[np.ndarray, np.ndarray]
_BLOCK = 2**15
"""Directions looked up at a time: few enough for the work to stay in the processor's cache."""


@dataclass(eq=False)
class Pattern:
    """Without `polarised`, the whole magnitude is given as Eθ, with no phase."""

    format: str
    fields: Callable[[np.ndarray, np.ndarray], Fields] = field(repr=False)
    grid: dict[str, dict[str, float]]
    """The file's own angles: `start`, `stop` and `count` for each."""
    peak_deg: tuple[float, float]
    """θ and φ."""
    polarised: bool
    notes: list[str]
    """How the file was read."""
    warnings: list[str]
    """Why a verdict with this pattern may be wrong."""
    peak_dbi: float | None = None
    directivity_dbi: float | None = None
    frequency_ghz: float | None = None
    extras: dict[str, Any] = field(default_factory=dict)
    """What only this format knows, for the summary."""
    one_cut: bool = False
    """The file has a single cut, and the rest of the sphere is made up."""
    band_ghz: tuple[float, float] | None = None
    """Where the file says that it holds over a band."""

    def lookup(self, theta_deg: ArrayLike, phi_deg: ArrayLike) -> Fields:
        """Complex Eθ and Eφ, scaled so that |Eθ|² + |Eφ|² is 1 at the peak. θ is 0…180°."""
        theta, phi = np.broadcast_arrays(np.asarray(theta_deg, float), np.asarray(phi_deg, float))
        shape, theta, phi = theta.shape, theta.ravel(), phi.ravel()
        found = np.empty((2, theta.size), complex)
        for start in range(0, theta.size, _BLOCK):
            block = slice(start, start + _BLOCK)
            found[0, block], found[1, block] = self.fields(theta[block], phi[block])
        return found[0].reshape(shape), found[1].reshape(shape)

    def summary(self) -> dict[str, Any]:
        """What was read, as plain JSON values."""
        return {
            "format": self.format,
            "grid": self.grid,
            "frequency_ghz": self.frequency_ghz,
            "peak_dbi": self.peak_dbi,
            "directivity_dbi": self.directivity_dbi,
            "peak_theta_deg": self.peak_deg[0],
            "peak_phi_deg": self.peak_deg[1],
            "beamwidth_deg": self.extras.get("beamwidth_deg") or self._beamwidths(),
            "polarised": self.polarised,
            **self.extras,
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }

    def __str__(self) -> str:
        return "\n".join(f"{label:<18}{text}" for label, text in self.rows())

    def rows(self) -> list[tuple[str, str]]:
        """What was read, as labels and their words."""

        def shown(value: float | None, form: str, otherwise: str) -> str:
            return otherwise if value is None else form.format(value)

        grid = [
            f"{axis.removesuffix('_deg')} {at['start']:g}…{at['stop']:g}° ({at['count']})"
            for axis, at in self.grid.items()
        ]
        widths = [
            f"{cut} {shown(width, '{:.1f}°', 'never 3 dB down')}"
            for cut, width in self.summary()["beamwidth_deg"].items()
        ]
        rows = [
            ("format", self.format),
            ("name", self.extras.get("name")),
            ("grid", ", ".join(grid)),
            ("frequency", shown(self.frequency_ghz, "{:g} GHz", "not in the file")),
            ("peak gain", shown(self.peak_dbi, "{:.2f} dBi", "not in the file")),
            ("directivity", shown(self.directivity_dbi, "{:.2f} dBi", "needs the whole sphere")),
            ("peak at", "theta {:g}°, phi {:g}°".format(*self.peak_deg)),
            ("half-power width", ", ".join(widths)),
            ("downtilt", shown(self.extras.get("tilt_deg"), "{:g}°", "")),
            ("fields", "both polarisations, with phase" if self.polarised else "magnitude only"),
            *(("note", note) for note in self.notes),
            *(("warning", warning) for warning in self.warnings),
        ]
        return [(label, text) for label, text in rows if text]

    def doubts_at(self, wanted_ghz: float | None) -> list[str]:
        """A warning, if the pattern is for another frequency than this."""
        if not self.frequency_ghz:
            return []
        low, high = self.band_ghz or (self.frequency_ghz, self.frequency_ghz)
        return other_frequency(low, high, wanted_ghz)

    def check_facing(self) -> None:
        """Say so if the element does not face +z. A dipole's ring of peaks may pass through it."""
        if self.peak_deg[0] <= _FAR_DEG:
            return
        said = (
            f"The peak is {self.peak_deg[0]:g}° from +z, the way an array's elements face. "
            "The file's axes are kept; check that they are the ones you mean."
        )
        if self.format == "csv":
            said += " If its angles are elevation or azimuth, give element.angles."
        at_z = (abs(np.array(self.lookup(0, np.arange(0, 360, 45)))) ** 2).sum(axis=0).max()
        (self.notes if at_z > 0.5 else self.warnings).append(said)

    def _beamwidths(self) -> dict[str, float | None]:
        """Along two great circles through the peak: for a peak at +z, the xz and yz planes."""
        peak = np.array(cosines(*self.peak_deg))
        first = np.eye(3)[0 if abs(peak[0]) < 0.7 else 2]
        first = first - peak * (first @ peak)
        first /= np.linalg.norm(first)
        turn = np.radians(np.arange(7200) / 20)[:, None]
        widths = {}
        for along in (first, np.cross(peak, first)):
            e_theta, e_phi = self.lookup(*angles(*(peak * np.cos(turn) + along * np.sin(turn)).T))
            axis = next(a for i in np.argsort(-abs(along)) if (a := "xyz"[i]) not in widths)
            widths[axis] = half_power_width(abs(e_theta) ** 2 + abs(e_phi) ** 2)
        return widths


def cosines(theta_deg: ArrayLike, phi_deg: ArrayLike) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    theta, phi = np.radians(theta_deg), np.radians(phi_deg)
    return np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)


def angles(u: np.ndarray, v: np.ndarray, w: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """θ and φ in degrees."""
    return np.degrees(np.arctan2(np.hypot(u, v), w)), np.degrees(np.arctan2(v, u)) % 360


def half_power_width(power: np.ndarray) -> float | None:
    """Degrees, from even samples round a whole circle that start at the peak."""
    below = np.flatnonzero(power < power[0] / 2)
    if not len(below):
        return None
    return round(360 * float(len(power) - below[-1] + below[0] - 1) / len(power), 2)


def directivity_dbi(theta_deg: np.ndarray, phi_deg: np.ndarray, power: np.ndarray) -> float:
    """From power[θ, φ], with φ once round and its first value repeated last."""
    edges = np.radians([theta_deg[0], *(theta_deg[1:] + theta_deg[:-1]) / 2, theta_deg[-1]])
    total = -np.diff(np.cos(edges)) @ np.trapezoid(power, np.radians(phi_deg))
    return float(10 * np.log10(4 * np.pi * power.max() / total))


def span(angles_deg: np.ndarray) -> dict[str, float]:
    return {
        "start": float(angles_deg.min()),
        "stop": float(angles_deg.max()),
        "count": len(angles_deg),
    }


def choose_frequency(listed: Sequence[float], wanted: float | None, notes: Notes) -> int:
    """Which of a file's frequencies, in GHz, to take."""
    at = 0 if wanted is None else int(np.argmin(np.abs(np.subtract(listed, wanted))))
    if len(listed) > 1:
        why = "the first" if wanted is None else f"the nearest to {wanted:g} GHz"
        notes.add(
            f"Of {len(listed)} frequencies, {min(listed):g}…{max(listed):g} GHz, "
            f"{listed[at]:g} GHz is taken: {why}."
        )
    return at


def other_frequency(low: float, high: float, wanted: float | None) -> list[str]:
    """A warning, unless a pattern that holds from `low` to `high` serves at `wanted`. In GHz."""
    if not wanted or abs(np.clip(wanted, low, high) - wanted) <= OTHER_FREQUENCY * wanted:
        return []
    own = f"{low:g}" if low == high else f"{low:g}…{high:g}"
    return [f"The pattern is for {own} GHz, not {wanted:g} GHz."]
