"""The array itself, with its weights on it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam import Study
from swarmbeam.arrays.directions import to_elevation_azimuth
from swarmbeam.arrays.flat import Lattice
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.own_patterns import Turned
from swarmbeam.study.tables.shapes import ShapeTable
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Mark, Plot

TIP = "Click an element to fail it, or to mend it"
WHEEL = ("#5B3F8C", "#0072B2", "#8FD0F2", "#F0E442", "#D9822B", "#5B3F8C")
"""For phases from −180° to 180°, so its ends meet."""
SHADE_STEPS = 24


def _shaded(shares: np.ndarray, shades: Sequence[str]) -> list[str]:
    """A colour for each value from 0 to 1."""
    stops = np.array([list(bytes.fromhex(shade[1:])) for shade in shades])
    places = np.round(shares * SHADE_STEPS) / SHADE_STEPS * (len(shades) - 1)
    channels = [np.interp(places, np.arange(len(shades)), channel) for channel in stops.T]
    return [f"#{int(r):02x}{int(g):02x}{int(b):02x}" for r, g, b in zip(*channels, strict=True)]


def _amplitudes(weights: np.ndarray) -> np.ndarray:
    return np.abs(weights) / np.abs(weights).max()


def _phases_deg(weights: np.ndarray) -> np.ndarray:
    """An element that is off has none."""
    return np.where(weights != 0, np.angle(weights, deg=True), np.nan)


def _crosses(x: np.ndarray, y: np.ndarray | float) -> Mark:
    return marks.texts(x, y, ["✕"], palette.VIOLATION)


def _weight_discs(x: np.ndarray, y: ArrayLike, weights: np.ndarray, most_px: float) -> Mark:
    colors = _shaded((np.angle(weights) + np.pi) / (2 * np.pi), WHEEL)
    return marks.discs(x, y, np.maximum(most_px * _amplitudes(weights), 1), colors)


def line_plot(array: Array, weights: np.ndarray, failed: np.ndarray) -> Plot:
    """Antennas on their rail. The disc above each has the size and the colour of its weight."""
    x, live = array.x, ~failed
    pitch = max(array.size[0], 0.5) / max(array.count - 1, 1)
    outline_x = pitch * np.array([0, 0, -0.3, 0, 0.3])
    antennas = np.add.outer(x, outline_x), np.array([0, 0.22, 0.4, 0.22, 0.4])
    drawn = [
        marks.line([x[0] - pitch / 2, x[-1] + pitch / 2], 0, palette.MASK, width=2),
        marks.line(*antennas, palette.MASK, width=1.2),
        _weight_discs(x[live], 0.75, weights[live], np.clip(240 / array.count, 1.5, 10)),
        _crosses(x[failed], 0.75),
    ]
    across = marks.axis("Position (λ)", x[0] - pitch, x[-1] + pitch)
    title = "Array: size is amplitude, colour is phase"
    return marks.plot(title, across, marks.axis("", -0.08, 1.1), drawn, tip=TIP)


def plan_plot(array: Array, weights: np.ndarray, failed: np.ndarray | None = None) -> Plot:
    """A ring, an arc or any layout from above. A stroke shows the way that each element faces.

    Where `failed` is given, the plot invites a click on an element.
    """
    dead = np.zeros(array.count, bool) if failed is None else failed
    x, y, size = array.x, array.y, max(array.size[:2].max(), 0.5)
    drawn = []
    if isinstance(array.element, Turned):
        boresights = array.element.rotations[array.element.which, :, 2]
        tips = array.positions + 0.13 * size * boresights
        drawn.append(marks.line(np.c_[x, tips[:, 0]], np.c_[y, tips[:, 1]], palette.MASK, width=1))
    drawn += [
        marks.dots(x[~dead], y[~dead], palette.MASK, size=3),  # a weak element still has a place
        _weight_discs(x[~dead], y[~dead], weights[~dead], np.clip(260 / array.count, 2, 10)),
        _crosses(x[dead], y[dead]),
    ]
    middles = (array.positions - array.centred)[0, :2]
    across, up = (
        marks.axis(label, middle - 0.68 * size, middle + 0.68 * size)
        for label, middle in zip(("x (λ)", "y (λ)"), middles, strict=True)
    )
    title = "Size is amplitude, colour is phase"
    tip = "" if failed is None else "Click to fail"
    return marks.plot(title, across, up, drawn, square=True, tip=tip)


def amplitude_plot(weights: np.ndarray, steered: np.ndarray | None = None) -> Plot:
    number = np.arange(len(weights)) + 1
    x, y = marks.axis("Element", 0, len(weights) + 1, step=1), marks.axis("Relative", 0, 1.05)
    drawn = [marks.stems(number, _amplitudes(weights))]
    if steered is not None and not np.allclose(_amplitudes(steered), _amplitudes(weights)):
        drawn.append(marks.dots(number, _amplitudes(steered), palette.BEST, "what if", size=5))
    return marks.plot("Amplitude", x, y, drawn)


def phase_plot(weights: np.ndarray, steered: np.ndarray | None = None) -> Plot:
    number = np.arange(len(weights)) + 1
    drawn = [marks.dots(number, _phases_deg(weights), size=5)]
    if steered is not None:
        drawn.append(marks.dots(number, _phases_deg(steered), palette.BEST, "what if", size=5))
    x = marks.axis("Element", 0, len(weights) + 1, step=1)
    return marks.plot("Phase", x, marks.axis("Phase (°)", -195, 195, step=90), drawn)


class Face(NamedTuple):
    """An array from the front, upright, with its x axis pointing down. A cylinder is unrolled."""

    across: np.ndarray
    up: np.ndarray
    label: str
    """Of the way across."""
    gridded: bool
    """Whether the elements fill even rows and columns."""

    @staticmethod
    def of(study: Study) -> "Face":
        assert study.array
        layout = study.array.layout()
        if isinstance(study.array, ShapeTable) and study.array.shape == "cylinder":
            degrees = to_elevation_azimuth(layout.positions.T)[1].round(6)
            along = study.array.curve_radius() * np.radians(np.where(degrees == -180, 180, degrees))
            return Face(along, -layout.x, "Unrolled (λ)", True)
        return Face.flat(layout)

    @staticmethod
    def flat(array: Array) -> "Face":
        return Face(array.y, -array.x, "Across (λ)", isinstance(array, Lattice))

    def nearest(self, across: float, up: float) -> int:
        return int(np.hypot(self.across - across, self.up - up).argmin())

    def cells(self, values: np.ndarray) -> np.ndarray:
        """A value for each element of a grid, as [across, up]."""
        return values[np.lexsort([self.up, self.across])].reshape(len(set(self.across)), -1)

    def span(self, places: np.ndarray) -> tuple[float, float]:
        """Of `across` or of `up`, with a border."""
        if self.gridded:
            gaps = np.diff(np.unique(places))
            border = gaps[0] / 2 if len(gaps) else 0.25
        else:
            border = max(np.ptp(self.across), np.ptp(self.up), 0.5) / np.sqrt(len(places))
        return places.min() - border, places.max() + border


def panel_plots(face: Face, weights: np.ndarray, failed: np.ndarray) -> dict[str, Plot]:
    across, up, live = face.across, face.up, ~failed
    axes = marks.axis(face.label, *face.span(across)), marks.axis("Up (λ)", *face.span(up))

    def plot(
        title: str, values: np.ndarray, span: tuple[int, int], shades: Sequence[str], key: str
    ) -> Plot:
        if face.gridded:
            cells = face.cells(np.where(live, values, np.nan))
            drawn = [marks.image(cells, *span, key, shades=shades, smooth=False)]
        else:
            shares = (np.nan_to_num(values[live]) - span[0]) / (span[1] - span[0])
            radius = np.clip(60 / np.sqrt(len(weights)), 1.5, 9)
            drawn = [marks.discs(across[live], up[live], radius, _shaded(shares, shades))]
        return marks.plot(
            title, *axes, [*drawn, _crosses(across[failed], up[failed])], tip="Click to fail"
        )

    return {
        "amplitude": plot("Amplitude", _amplitudes(weights), (0, 1), palette.SHADES, "0…1"),
        "phase": plot("Phase", _phases_deg(weights), (-180, 180), WHEEL, "±180°"),
    }
