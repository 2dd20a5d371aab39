"""A 3-D pattern estimated from a horizontal and a vertical cut.

Angles are MSI's, in degrees: `down` from the horizon, and `turn` clockwise from boresight as seen
from above. Boresight is +z and the ground is at +x, so a clockwise turn goes towards −y.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.files.patterns.pattern import Fields, cosines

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
