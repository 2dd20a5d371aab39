"""The array itself, with its weights on it."""

from collections.abc import Sequence

import numpy as np

from swarmbeam.arrays.flat import Lattice
from swarmbeam.arrays.model import Array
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


def line_plot(array: Array, weights: np.ndarray, failed: np.ndarray) -> Plot:
    """Antennas on their rail. The disc above each has the size and the colour of its weight."""
    x, live = array.x, ~failed
    pitch = max(array.size[0], 0.5) / max(array.count - 1, 1)
    outline_x = pitch * np.array([0, 0, -0.3, 0, 0.3])
    antennas = np.add.outer(x, outline_x), np.array([0, 0.22, 0.4, 0.22, 0.4])
    radii = np.clip(240 / array.count, 1.5, 10) * _amplitudes(weights)
    colors = _shaded((np.angle(weights[live]) + np.pi) / (2 * np.pi), WHEEL)
    drawn = [
        marks.line([x[0] - pitch / 2, x[-1] + pitch / 2], 0, palette.MASK, width=2),
        marks.line(*antennas, palette.MASK, width=1.2),
        marks.discs(x[live], 0.75, np.maximum(radii[live], 1), colors),
        _crosses(x[failed], 0.75),
    ]
    across = marks.axis("Position (λ)", x[0] - pitch, x[-1] + pitch)
    title = "Array: size is amplitude, colour is phase"
    return marks.plot(title, across, marks.axis("", -0.08, 1.1), drawn, tip=TIP)


def amplitude_plot(weights: np.ndarray) -> Plot:
    number = np.arange(len(weights)) + 1
    x, y = marks.axis("Element", 0, len(weights) + 1, step=1), marks.axis("Relative", 0, 1.05)
    return marks.plot("Amplitude", x, y, [marks.stems(number, _amplitudes(weights))])


def phase_plot(weights: np.ndarray, steered: np.ndarray | None = None) -> Plot:
    number = np.arange(len(weights)) + 1
    drawn = [marks.dots(number, _phases_deg(weights), size=5)]
    if steered is not None:
        drawn.append(marks.dots(number, _phases_deg(steered), palette.BEST, "what if", size=5))
    x = marks.axis("Element", 0, len(weights) + 1, step=1)
    return marks.plot("Phase", x, marks.axis("Phase (°)", -195, 195, step=90), drawn)


def on_the_face(array: Array) -> np.ndarray:
    """Across and up, of a panel that stands upright with its x axis pointing down."""
    return np.array([array.y, -array.x])


def panel_plots(array: Array, weights: np.ndarray, failed: np.ndarray) -> dict[str, Plot]:
    places, live = on_the_face(array), ~failed
    across, up = places
    pitch = max(array.size[:2].max(), 0.5) / np.sqrt(array.count)
    borders = np.array(array.spacing[::-1]) / 2 if isinstance(array, Lattice) else [pitch] * 2
    low, high = places.min(axis=1) - borders, places.max(axis=1) + borders
    axes = marks.axis("Across (λ)", low[0], high[0]), marks.axis("Up (λ)", low[1], high[1])

    def face(
        title: str, values: np.ndarray, span: tuple[int, int], shades: Sequence[str], key: str
    ) -> Plot:
        if isinstance(array, Lattice):
            cells = np.where(live, values, np.nan).reshape(array.shape)[::-1].T
            drawn = [marks.image(cells, *span, key, shades=shades, smooth=False)]
        else:
            shares = (np.nan_to_num(values[live]) - span[0]) / (span[1] - span[0])
            radius = np.clip(60 / np.sqrt(array.count), 1.5, 9)
            drawn = [marks.discs(across[live], up[live], radius, _shaded(shares, shades))]
        return marks.plot(
            title, *axes, [*drawn, _crosses(across[failed], up[failed])], tip="Click to fail"
        )

    return {
        "amplitude": face("Amplitude", _amplitudes(weights), (0, 1), palette.SHADES, "0…1"),
        "phase": face("Phase", _phases_deg(weights), (-180, 180), WHEEL, "±180°"),
    }
