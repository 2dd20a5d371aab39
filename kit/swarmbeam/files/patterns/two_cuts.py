"""A 3-D pattern estimated from a horizontal and a vertical cut.

Angles are MSI's, in degrees: `down` from the horizon, and `turn` clockwise from boresight as seen
from above. Boresight is +z and the ground is at +x, so a clockwise turn goes towards −y.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.files.patterns import pattern
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.pattern import Fields, Pattern, cosines

PLACES = "horizontal cut at {:g} deg down, vertical cut at {:g} deg clockwise"
_NOTHING_DB = 200
_JOIN_DEG = 5
"""Where the cuts cross and disagree, the horizontal one gives way over this angle."""


class Cut(NamedTuple):
    """Loss in dB against angles that rise within 0…360°."""

    angles: np.ndarray
    losses: np.ndarray

    def __call__(self, angle: ArrayLike) -> np.ndarray:
        return np.interp(np.asarray(angle, float), self.angles, self.losses, period=360)

    def peak(self, within: float = 180) -> float:
        """The angle of least loss, ±`within`; the middle one if rounding made a flat top."""
        angles = np.union1d(signed(self.angles), [0])
        angles = angles[abs(angles) <= within]
        best = np.flatnonzero(self(angles) <= self(angles).min() + 1e-9)
        runs = np.split(best, np.flatnonzero(np.diff(best) > 1) + 1)
        run = angles[min(runs, key=lambda run: abs(angles[run]).min())]
        return 0.0 if len(run) == len(angles) else float(run[0] + run[-1]) / 2


def signed(angle: ArrayLike) -> np.ndarray:
    return 180 - (180 - np.asarray(angle)) % 360


def direction(down: ArrayLike, turn: ArrayLike) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """u, v and w. Past 90°, `down` goes on under the antenna and behind it."""
    down, turn = np.broadcast_arrays(np.radians(down), np.radians(turn))
    return np.sin(down), -np.cos(down) * np.sin(turn), np.cos(down) * np.cos(turn)


@dataclass(eq=False)
class TwoCuts:
    """The horizontal cut lies at `down`, and the vertical one at `turn`."""

    horizontal: Cut
    vertical: Cut
    down: float
    turn: float

    def __call__(self, theta: np.ndarray, phi: np.ndarray) -> Fields:
        u, v, w = cosines(theta, phi)
        size = self.size(np.degrees(np.arctan2(u, np.hypot(v, w))), np.degrees(np.arctan2(-v, w)))
        return size, np.zeros_like(size)

    @property
    def least_loss(self) -> float:
        return float(min(self.horizontal.losses.min(), self.vertical.losses.min()))

    def disagreements(self) -> np.ndarray:
        """Horizontal less vertical loss in dB where the cuts cross, in front and behind."""
        return self.horizontal([self.turn, self.turn + 180]) - self.vertical(
            [self.down, 180 - self.down]
        )

    def size(self, down: np.ndarray, turn: np.ndarray) -> np.ndarray:
        """The field's magnitude, 1 at the peak."""
        aside = abs(signed(turn - self.turn))
        in_front, behind = self.disagreements()
        across = self.horizontal(turn) - in_front * (1 - aside / _JOIN_DEG).clip(0)
        across -= behind * (1 - (180 - aside) / _JOIN_DEG).clip(0)
        # The two losses add. The horizontal one fades towards the poles, where every turn is the
        # same direction.
        fade = (np.cos(np.radians(down)) / np.cos(np.radians(max(60, abs(self.down))))).clip(0, 1)
        front, crossing = self.vertical(down), self.vertical(self.down)
        summed = 10 ** (-(front + fade * (across - crossing)) / 20)
        # Behind, the sum is bent to meet the back of the vertical cut. What is lacking is added
        # and not multiplied, or a deep null in one cut would make a false lobe beside it.
        at_back = 10 ** (-(front + fade * (self.vertical(180 - self.down) - crossing)) / 20)
        back, share = (
            10 ** (-self.vertical(180 - down) / 20),
            np.cos(np.radians(aside)).clip(-1, 0) ** 2,
        )
        size = summed * np.minimum(back / at_back, 1) ** share + share * (back - at_back).clip(0)
        return np.minimum(size * 10 ** (self.least_loss / 20), 1)


@dataclass(eq=False)
class CutPair:
    """`places` is how far down the horizontal cut lies, and how far round the vertical one."""

    horizontal: Cut
    vertical: Cut
    peak_dbi: float | None
    frequency_ghz: float | None
    places: tuple[float, float] | None = None


@dataclass(eq=False)
class CutFile:
    """A file with two cuts in place of a grid. With `whole`, both are known to go all round."""

    name: str
    format: str
    blocks: list[CutPair]
    """One for each frequency."""
    notes: Notes
    whole: bool = True
    band_ghz: tuple[float, float] | None = None
    extras: dict[str, Any] = field(default_factory=dict)

    @property
    def frequencies_ghz(self) -> list[float]:
        return [block.frequency_ghz for block in self.blocks if block.frequency_ghz]

    def pattern(self, frequency_ghz: float | None) -> Pattern:
        """At the nearest frequency, or else the first."""
        notes, listed = self.notes.copy(), self.frequencies_ghz
        pair = self.blocks[pattern.choose_frequency(listed, frequency_ghz, notes) if listed else 0]
        notes.add(
            "The 3-D pattern is interpolated from two cuts, so the directivity is an estimate."
        )
        notes.add("Boresight is +z, down is +x, and clockwise from above is towards −y.")
        given = pair.horizontal, pair.vertical
        horizontal, vertical = given if self.whole else _all_round(*given, notes)
        cuts = TwoCuts(horizontal, vertical, *(pair.places or _crossing(horizontal, vertical)))
        _describe(cuts, notes)
        tilt, turn = vertical.peak(within=90), horizontal.peak()
        down, round_about = np.linspace(-90, 90, 361), np.arange(361.0)
        power = cuts.size(down[:, None], round_about) ** 2
        peaks = np.array([(tilt, cuts.turn), (cuts.down, turn), (vertical.peak(), cuts.turn)])
        theta, phi = pattern.angles(*direction(*peaks.T))
        best = cuts(theta, phi)[0].round(9).argmax()
        spans = [pattern.span(cut.angles if self.whole else signed(cut.angles)) for cut in given]
        found = Pattern(
            self.format,
            cuts,
            dict(zip(("horizontal_deg", "vertical_deg"), spans, strict=True)),
            (round(float(theta[best]), 2), round(float(phi[best]), 2) % 360),
            False,
            notes.routine,
            notes.warnings,
            pair.peak_dbi,
            pattern.directivity_dbi(down + 90, round_about, power),
            pair.frequency_ghz,
            band_ghz=self.band_ghz,
        )
        widths = {"horizontal": _width(horizontal, turn), "vertical": _width(vertical, tilt)}
        found.extras = self.extras | {"tilt_deg": tilt, "beamwidth_deg": widths}
        found.warnings += found.doubts_at(frequency_ghz)
        found.check_facing()
        return found


def _width(cut: Cut, peak: float) -> float | None:
    return pattern.half_power_width(10 ** (-cut(peak + np.arange(7200) / 20) / 10))


def _crossing(horizontal: Cut, vertical: Cut) -> tuple[float, float]:
    """How far down the horizontal cut lies, and how far round the vertical one.

    Makers take each cut through the beam, and seldom say so. The cuts agree where they cross.
    """
    tilt = float(np.clip(vertical.peak(within=90), -89, 89))
    turn = horizontal.peak() if horizontal(0) - vertical(tilt) > 3 else 0.0
    at_horizon, at_tilt = abs(horizontal(turn) - vertical([0, tilt]))
    if turn and abs(horizontal(0) - vertical(0)) < min(at_horizon, at_tilt, 0.5):
        return 0.0, 0.0  # a chamber takes both through boresight, wherever the beam is
    return (0.0 if at_horizon <= at_tilt + 0.1 else tilt), turn


def _describe(cuts: TwoCuts, notes: Notes) -> None:
    if cuts.down or cuts.turn:
        notes.add(f"Taken through the beam: {PLACES.format(cuts.down, cuts.turn)}.")
    gaps = abs(cuts.disagreements())
    if gaps.max() > 0.5:
        say = notes.warn if gaps[0] > 3 else notes.add  # far below the beam, they often do
        say(
            f"The cuts differ by {gaps.max():.1f} dB where they cross; "
            "the vertical one holds there."
        )
    if abs(cuts.least_loss) > 0.005:
        notes.add(f"The least loss is {cuts.least_loss:g} dB, not 0; it is taken as the peak.")


def _all_round(horizontal: Cut, vertical: Cut, notes: Notes) -> tuple[Cut, Cut]:
    """Fill what a table's cuts leave out. Elevation is often given only in front."""
    horizontal = _closed(horizontal, "horizontal", notes)
    front = signed(vertical.angles)
    if abs(front).max() > 90:
        return horizontal, _closed(vertical, "vertical", notes)
    vertical = _closed(vertical, "vertical", notes, say_behind=False)
    front = signed(vertical.angles)
    front = front[abs(front) < 90]
    behind = vertical(front) + horizontal(180) - horizontal(0)
    angles = np.concatenate([front, [-90, 90], 180 - front]) % 360
    losses = np.concatenate([vertical(front), vertical([-90, 90]), behind])
    notes.add("Behind, the vertical cut is taken to have the shape that it has in front.")
    return horizontal, Cut(np.sort(angles), losses[angles.argsort()])


def _closed(cut: Cut, label: str, notes: Notes, say_behind: bool = True) -> Cut:
    """A cut with no radiation in its gap, if it has one."""
    gaps = np.diff(cut.angles, append=cut.angles[0] + 360)
    if len(gaps) > 1 and gaps.max() <= max(1.5 * np.sort(gaps)[-2], 30):
        return cut
    last = cut.angles[gaps.argmax()]
    edges = np.array([last + 1e-3, last + gaps.max() - 1e-3]) % 360
    said = (
        f"The {label} cut covers only {360 - gaps.max():g}°; nothing is taken to radiate elsewhere."
    )
    if (abs(signed(edges)) < 89).any():
        notes.warn(said)
    elif say_behind:
        notes.add(said)
    angles, first = np.unique(np.append(cut.angles, edges), return_index=True)
    return Cut(angles, np.append(cut.losses, [_NOTHING_DB] * 2)[first])
