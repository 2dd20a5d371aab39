"""Lesson 10's pictures: a mast from the side, the ground and its users, and what they receive."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.arrays.units import to_db
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Mark, Plot

NEAREST, FARTHEST = 70, 400
USERS = np.linspace(NEAREST, FARTHEST, 100)
"""Metres from the foot of the mast."""
ROWS = {"site site cut": 240, "ground ground cut": 190}
DISTANCES, HEIGHTS = (-15, 450), (-12, 90)
"""Metres on show."""
LOWEST_DB, HIGHEST_DB = -40, 5
USER_COLOR = palette.OTHERS[1]


class Site(NamedTuple):
    """A pattern's elevation cut, in degrees and in dB, on a mast of so many metres."""

    elevation: np.ndarray
    level_db: np.ndarray
    mast: float

    def power_db(self, metres: ArrayLike, height: ArrayLike = 0) -> np.ndarray:
        """Received power, relative to the beam's peak at a distance of 100 m."""
        drop = self.mast - np.asarray(height)
        level = np.interp(np.degrees(np.arctan2(drop, metres)), self.elevation, self.level_db)
        return level - to_db((np.hypot(drop, metres) / 100) ** 2)

    def spread_db(self) -> float:
        return float(np.ptp(self.power_db(USERS)))

    def summary(self) -> str:
        return f"From {NEAREST} m to {FARTHEST} m the power varies by {self.spread_db():.1f} dB."

    def plots(self) -> dict[str, Plot]:
        across = marks.axis("Distance from the mast (m)", *DISTANCES)
        metres = np.linspace(1, DISTANCES[1], 450)
        received = [
            marks.band([NEAREST, FARTHEST], -100, 100, palette.SWARM, "users", 0.15),
            marks.line(metres, self.power_db(metres)),
        ]
        up = marks.axis("Height (m)", *HEIGHTS)
        power = marks.axis("Power (dB)", LOWEST_DB, HIGHEST_DB)
        return {
            "site": marks.plot("From the side", across, up, self._side_view()),
            "ground": marks.plot("Along the ground", across, power, received),
        }

    def _side_view(self) -> list[Mark]:
        metres, height = _pixels(DISTANCES, 310)[:, None], _pixels(HEIGHTS, 102)
        in_the_air = np.where((metres > 0) & (height > 0), self.power_db(metres, height), np.nan)
        key = f"power, −{-LOWEST_DB}…{HIGHEST_DB} dB"
        legs = [-7, -2, 3], [0, self.mast, 0]
        return [
            marks.image(in_the_air, LOWEST_DB, HIGHEST_DB, key),
            marks.band(DISTANCES, HEIGHTS[0], 0, palette.OTHERS[0], opacity=0.35),
            marks.line(*legs, palette.MASK, width=3),
            marks.line(0, [self.mast - 7, self.mast + 7], palette.PATTERN, width=6),
            *_people(np.linspace(NEAREST, FARTHEST, 7), "#FFFFFF"),
        ]


def add_user(plots: dict[str, Plot], site: Site, metres: float) -> str:
    """Mark one user on every picture, with grips for them and the mast. Says what they receive."""
    elevation, power = np.degrees(np.arctan2(site.mast, metres)), site.power_db(metres)
    level = np.interp(elevation, site.elevation, site.level_db)
    ray = marks.line([0, metres], [site.mast, 0], USER_COLOR, dashed=True)
    plots["site"]["marks"] += [ray, *_people(np.array([metres]), USER_COLOR)]
    plots["site"]["grips"] = [
        marks.grip("mast", 0, site.mast),
        marks.grip("user", metres, HEIGHTS[0] / 2, USER_COLOR),
    ]
    plots["ground"]["marks"].append(marks.dots(metres, power.clip(LOWEST_DB), USER_COLOR, size=10))
    plots["cut"]["marks"].append(marks.dots(elevation, level, USER_COLOR, size=10))
    return f"Your user is {elevation:.1f}° down, and receives {power:.1f} dB.".replace("-", "−")


def _pixels(span: tuple[int, int], count: int) -> np.ndarray:
    """The middle of each."""
    return span[0] + (np.arange(count) + 0.5) * (span[1] - span[0]) / count


def _people(metres: np.ndarray, color: str) -> list[Mark]:
    """Stick figures, far larger than life."""
    legs_and_arms = np.add.outer(metres, [-2, 0, 2, 0, 0, -2.5, 0, 2.5]), [0, 4, 0, 4, 8, 5, 8, 5]
    return [marks.line(*legs_and_arms, color, width=1.5), marks.dots(metres, 10, color, size=6)]
