"""Lesson 09's pictures: an upright panel from the front, and the directions in front of it."""

import numpy as np

from swarmbeam.arrays.directions import to_elevation_azimuth
from swarmbeam_widgets.plots.elements import WHEEL
from swarmbeam_widgets.plots.linear import LEVEL_LABEL
from swarmbeam_widgets.plots.planar import FLOOR_DB, disc_axes
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Plot

SPACING = 0.5
ARROW = 3.0
"""Wavelengths: how long a unit arrow is drawn on the panel."""
PATCH_PIXELS = 16


def panel_plot(weights: np.ndarray) -> Plot:
    """A patch for each of `weights` [x, y]. Its area is the amplitude, and its colour the phase."""
    facing = weights[::-1].T  # as [across, up], since x points down
    from_middle = np.abs(np.linspace(-1, 1, PATCH_PIXELS))
    square = np.maximum.outer(from_middle, from_middle)
    block = np.ones_like(square)
    half_sides = np.kron(0.9 * np.sqrt(np.abs(facing) / np.abs(facing).max()), block)
    on_a_patch = np.tile(square, facing.shape) < half_sides
    phases = np.where(on_a_patch, np.kron(np.angle(facing, deg=True), block), np.nan)
    wide, tall = SPACING * np.array(facing.shape) / 2
    return marks.plot(
        "Panel",
        marks.axis("Across (λ)", -wide, wide),
        marks.axis("Up (λ)", -tall, tall),
        [marks.image(phases, -180, 180, "phase ±180°", shades=WHEEL, smooth=False)],
        square=wide.item() == tall.item(),
    )


def add_beam(panel: Plot, disc: Plot, beam: np.ndarray) -> None:
    """Put a grip on each picture for the unit vector `beam`, and its arrow on the panel."""
    across, up = beam[1], -beam[0]
    arrow = marks.arrows(0, ARROW * complex(across, up), 0.7, palette.MASK)
    panel["marks"] += [arrow | {"width": 8, "color": "#FFFFFF"}, arrow | {"width": 3}]
    panel["grips"] = [marks.grip("arrow", ARROW * across, ARROW * up)]
    disc["grips"] = [marks.grip("beam", across, up)]


def steering_to(across: float, up: float) -> dict[str, float]:
    """The angles, in degrees, of a point on the disc. A point beyond the rim counts as on it."""
    forwards = np.sqrt(max(1 - across**2 - up**2, 0))
    elevation, azimuth = to_elevation_azimuth(np.array([-up, across, forwards]))
    return {"elevation": float(elevation), "azimuth": float(azimuth)}


def level_plots(level_db: np.ndarray) -> dict[str, Plot]:
    """The disc, and both cuts through the peak, for levels [u, v] on even steps from −1 to 1."""
    u, v = (np.linspace(-1, 1, count) for count in level_db.shape)
    visible = np.where(np.hypot(u[:, None], v) <= 1, level_db, np.nan)
    row, column = np.unravel_index(np.nanargmax(visible), visible.shape)
    image = marks.image(visible[::-1].T, FLOOR_DB, 0, f"−{-FLOOR_DB}…0 dB")
    cuts = [
        marks.line(u, visible[:, column], name="along u"),
        marks.line(v, visible[row], palette.OTHERS[0], "along v", dashed=True),
    ]
    axes = marks.axis("Direction cosine", -1, 1), marks.axis(LEVEL_LABEL, -50, 3)
    return {
        "map": marks.plot("Every direction", *disc_axes(), [image], square=True),
        "cut": marks.plot("Two cuts", *axes, cuts),
    }
