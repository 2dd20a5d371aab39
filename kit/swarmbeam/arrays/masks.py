"""Pattern masks: upper and lower limits in dB, as straight lines between corners."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.arrays.units import SPANS, from_db, from_u, to_u
from swarmbeam.errors import InputError

TOLERANCE_DB = 0.05
"""A mask is met when the continuous pattern leaves it by no more than this."""

DEEPEST_DB = -150.0
HIGHEST_DB = 3.0
ON_CORNER_DEG = 1e-9
BESIDE_CORNER_DEG = 1e-6


class Mask:
    """`upper` and `lower` are lists of pieces; a piece is a list of [angle, dB] corners."""

    def __init__(
        self,
        upper: Sequence[ArrayLike] = (),
        lower: Sequence[ArrayLike] = (),
        angle: str = "broadside",
    ) -> None:
        self.angle, self.span = angle, SPANS[angle]
        self.upper = [self._checked("upper", piece) for piece in upper]
        self.lower = [self._checked("lower", piece) for piece in lower]
        self.corners = np.unique(
            np.concatenate([self.span, *(piece[:, 0] for piece in self.upper + self.lower)])
        )
        # The limits are straight between corners, so if they cross, it shows at a corner.
        angles = self.around_corners()
        top, bottom = self.limits(angles)
        worst = (bottom - top).argmax()
        if bottom[worst] > top[worst] + 1e-4:
            raise InputError(
                f"the lower limit ({bottom[worst]:.4g} dB) is above the upper limit "
                f"({top[worst]:.4g} dB) at {round(angles[worst], 4) + 0:g}°"
            )

    def _checked(self, name: str, corners: ArrayLike) -> np.ndarray:
        piece = np.array(corners, dtype=float)
        for index, (angle, level) in enumerate(piece):
            corner = f"{name} corner [{angle:g}, {level:g}]"
            if not self.span[0] <= angle <= self.span[1]:
                raise InputError(
                    f"{corner} is outside {self.span[0]:g}…{self.span[1]:g}°, "
                    f'the range of angle = "{self.angle}"'
                )
            if index and angle < piece[index - 1, 0]:
                raise InputError(f"{corner} is out of order: angles must not decrease")
            if level > HIGHEST_DB:
                raise InputError(f"{corner} is above the peak, 0 dB; did you mean {-level:g}?")
            if level < DEEPEST_DB:
                raise InputError(f"{corner} is below the deepest level, {DEEPEST_DB:g} dB")
        return piece

    def limits(self, degrees: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Upper and lower limit in dB at each angle; 0 and −inf where none is listed."""
        angles = np.atleast_1d(np.asarray(degrees, dtype=float))
        upper, lower = np.zeros(angles.shape), np.full(angles.shape, -np.inf)
        for piece in self.upper:
            upper = np.minimum(upper, -_highest(piece * [1, -1], angles))
        for piece in self.lower:
            lower = np.maximum(lower, _highest(piece, angles))
        return upper, lower

    def excess(self, degrees: ArrayLike, level_db: np.ndarray) -> np.ndarray:
        """How far each level is outside the mask, in dB; negative inside it."""
        upper, lower = self.limits(degrees)
        return np.maximum(level_db - upper, lower - level_db)

    def around_corners(self) -> np.ndarray:
        """Every corner's angle, and one just to each side of it."""
        offsets = [-BESIDE_CORNER_DEG, 0, BESIDE_CORNER_DEG]
        return np.unique(np.clip(np.add.outer(self.corners, offsets), *self.span))

    def sample(self, grid: np.ndarray, per_segment: int, beside: bool = True) -> np.ndarray:
        """`grid` with the corners added, and `per_segment` angles in any segment that had fewer.

        A narrow notch crowds its nulls together, so it needs samples of its own. `beside`
        adds an angle just to each side of every corner.
        """
        per_segment = min(per_segment, 2 + 1000 // len(self.corners))
        sparse = np.diff(np.searchsorted(np.sort(grid), self.corners)) < per_segment
        inside = np.linspace(self.corners[:-1][sparse], self.corners[1:][sparse], per_segment + 2)
        corners = self.around_corners() if beside else self.corners
        return np.unique(np.concatenate([grid, inside.ravel(), corners]))

    def aim(self) -> float:
        """Direction cosine at which the mask wants its beam."""
        u = np.concatenate([np.linspace(-1, 1, 2001), to_u(self.corners, self.angle)])
        u = np.unique(u.round(14))
        upper, lower = self.limits(from_u(u, self.angle))
        if np.isfinite(lower).any():
            high = u[lower >= lower.max() - 1]
            middle = float(np.round((high[0] + high[-1]) / 2, 12))
            gap = np.abs(high - middle)
            return middle if gap.min() < 0.002 else float(high[gap.argmin()])
        # With no lower limit, the beam belongs in the widest window that the upper one leaves.
        window = from_db(upper - upper.max()) > 0.999
        edges = np.flatnonzero(np.diff(window, prepend=False, append=False)).reshape(-1, 2)
        start, stop = max(((u[a], u[b - 1]) for a, b in edges), key=lambda w: w[1] - w[0])
        return float(np.round((start + stop) / 2, 12))


def _highest(piece: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """One piece's level at each angle: the higher one on a step, and −inf beyond its ends."""
    level = np.interp(angles, piece[:, 0], piece[:, 1], left=-np.inf, right=-np.inf)
    corners, first = np.unique(piece[:, 0], return_index=True)
    on_corner = np.maximum.reduceat(piece[:, 1], first)
    nearest = np.minimum(np.searchsorted(corners, angles - ON_CORNER_DEG), len(corners) - 1)
    return np.where(np.abs(angles - corners[nearest]) <= ON_CORNER_DEG, on_corner[nearest], level)
