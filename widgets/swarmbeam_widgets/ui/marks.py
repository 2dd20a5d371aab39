"""What a live view can draw. Each function returns plain data for static/panel.js."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam_widgets.ui import palette

Mark = dict[str, Any]
Plot = dict[str, Any]

ANGLE_LABELS = {
    "broadside": "Angle from broadside (°)",
    "axis": "Angle from the array's axis (°)",
    "phi": "Angle φ from the x axis (°)",
}
MAP_LEVELS = 2**16 - 1


def axis(label: str, low: float, high: float, *, log: bool = False, step: float = 0) -> Mark:
    """Ticks fall on multiples of `step`, where one is given. With no label there are none."""
    high = high if high > low else low + 1
    return {"label": label, "low": float(low), "high": float(high), "log": log, "step": step}


def angle_axis(label: str, low: float, high: float, convention: str = "") -> Mark:
    """A pattern's directions, in degrees, which the reader may turn into a polar plot.

    Where `convention` is "broadside" or "axis", the reader may also see them by the other one.
    With "phi", the polar plot is as seen from above. The ends of a whole turn meet.
    """
    other = {"broadside": ANGLE_LABELS["axis"], "axis": ANGLE_LABELS["broadside"]}
    degrees = axis(label, low, high, step=15 if high - low <= 180 else 30)
    return degrees | {"angle": convention or "plain", "other": other.get(convention, "")}


def log_axis(label: str, values: ArrayLike, decades: int = 12) -> Mark:
    """Whole decades that hold the positive `values`, so that the axis seldom jumps."""
    numbers = np.asarray(values, dtype=float)
    powers = np.log10(numbers[np.isfinite(numbers) & (numbers > 0)])
    high = np.ceil(powers.max()) if len(powers) else 3.0
    low = max(np.floor(powers.min()), high - decades) if len(powers) else 0.0
    high = max(high, low + 1)
    return axis(label, 10**low, 10**high, log=True)


def span_axis(label: str, values: ArrayLike) -> Mark:
    """A logarithmic axis from the least of the positive `values` to the greatest."""
    numbers = np.asarray(values, dtype=float)
    low = numbers.min(initial=100.0)
    return axis(label, low, numbers.max(initial=10 * low), log=True)


def cost_axis(label: str, costs: np.ndarray) -> Mark:
    """Logarithmic, with zero on its floor, unless a cost is negative."""
    if (costs < 0).any():
        return axis(label, np.floor(costs.min()), np.ceil(np.percentile(costs, 80) + 1e-9))
    floor = costs[costs > 0].min(initial=1e300) / 10 if (costs == 0).any() and costs.any() else 0
    return log_axis(label, np.append(costs, floor), decades=14)


def plot(
    title: str,
    x: Mark,
    y: Mark,
    marks: Sequence[Mark],
    *,
    square: bool = False,
    tip: str = "",
    empty: str = "",
    readings: Sequence[Mark] = (),
    grips: Sequence[Mark] = (),
) -> Plot:
    """Later marks are drawn over earlier ones. A mark with a name appears in the legend.

    `tip` says what a click does; the clicks then go to the view's `on_click`, and place no marker.
    `empty`, whenever it is given, is shown in place of the axes and the marks.
    `readings` are lines or dots that are not drawn, but are read out under the pointer.
    """
    options = {"square": square, "tip": tip, "empty": empty, "readings": list(readings)}
    options |= {"grips": list(grips)} if grips else {}
    return {"title": title, "x": x, "y": y, "marks": list(marks), **options}


def to_scale(plot: Plot) -> Plot:
    """The plot with one scale on both axes, so that a circle is round. It need not be square."""
    width, height = (plot[name]["high"] - plot[name]["low"] for name in "xy")
    return plot | {"square": width / height}


def grip(name: str, x: float, y: float, color: str = palette.BEST) -> Mark:
    """A point to drag, for a plot's `grips`. `scene_controls.draggable` says what that does."""
    return {"name": name, "x": float(x), "y": float(y), "color": color}


def arrows(
    tails: ArrayLike, tips: ArrayLike, head: float, color: str = palette.PATTERN, name: str = ""
) -> Mark:
    """For a square plot. The ends are complex, x + jy, and `head` is a length on the axes."""
    tail, tip = np.broadcast_arrays(np.ravel(tails) + 0j, np.ravel(tips) + 0j)
    back = np.exp(1j * np.angle(tail - tip)) * np.minimum(head, np.abs(tip - tail) / 2)
    barb = np.exp(0.45j)
    points = np.column_stack([tail, tip, tip + back * barb, tip, tip + back / barb])
    return line(points.real, points.imag, color, name)


def line(
    x: ArrayLike,
    y: ArrayLike,
    color: str = palette.PATTERN,
    name: str = "",
    *,
    width: float = 2,
    dashed: bool = False,
    opacity: float = 1,
) -> Mark:
    """A curve; NaN leaves a gap. Each row of a two-dimensional `x` or `y` is a curve of its own."""
    rows = np.atleast_2d(*np.broadcast_arrays(x, y))
    xs, ys = (
        np.column_stack([np.clip(row, -1e38, 1e38), np.full(len(row), np.nan)]).astype("<f4")
        for row in rows
    )
    style = {"color": color, "name": name, "width": width, "dashed": dashed, "opacity": opacity}
    return {"kind": "line", "x": xs.tobytes(), "y": ys.tobytes(), **style}


def dots(
    x: ArrayLike,
    y: ArrayLike,
    color: str = palette.PATTERN,
    name: str = "",
    *,
    size: float = 6,
    opacity: float = 1,
) -> Mark:
    return line(x, y, color, name, width=size, opacity=opacity) | {"kind": "dots"}


def discs(x: ArrayLike, y: ArrayLike, radius_px: ArrayLike, colors: str | Sequence[str]) -> Mark:
    """A disc at each point, with a radius and a colour of its own."""
    x, y, radii, each = (np.ravel(a) for a in np.broadcast_arrays(x, y, radius_px, colors))
    distinct, picks = np.unique(each, return_inverse=True)
    return dots(x, y) | {
        "kind": "discs",
        "radii": radii.astype("<f4").tobytes(),
        "colors": distinct.tolist(),
        "picks": picks.astype("<f4").tobytes(),
    }


def ripples(x: ArrayLike, y: ArrayLike, weights: np.ndarray, moving: bool) -> Mark:
    """The crests of the summed waves of sources with these complex weights, all over the axes.

    Lengths are in wavelengths, and the waves do not weaken with distance. The page moves them by
    itself, with no more frames.
    """
    return dots(x, y) | {
        "kind": "ripples",
        "amplitudes": (np.abs(weights) / np.abs(weights).max()).astype("<f4").tobytes(),
        "phases": np.angle(weights).astype("<f4").tobytes(),
        "moving": moving,
    }


def texts(x: ArrayLike, y: ArrayLike, texts: Sequence[str], color: str = palette.MASK) -> Mark:
    """Words, each centred on its point."""
    x, y, words = (np.ravel(a) for a in np.broadcast_arrays(x, y, texts))
    return dots(x, y, color) | {"kind": "texts", "texts": words.astype(str).tolist()}


def stems(x: ArrayLike, y: ArrayLike, color: str = palette.PATTERN, name: str = "") -> Mark:
    """A bar from zero to each value."""
    width = float(np.clip(120 / np.size(x), 1, 8))
    bars = line(np.c_[x, x], np.outer(np.asarray(y), [0, 1]), color, name, width=width)
    return bars | {"stems": True}


def band(
    x: ArrayLike, low: ArrayLike, high: ArrayLike, color: str, name: str = "", opacity: float = 0.5
) -> Mark:
    """The area between two curves."""
    x, low, high = np.broadcast_arrays(x, low, high)
    outline = line(np.r_[x, x[::-1]], np.r_[low, high[::-1]], color, name, opacity=opacity)
    return outline | {"kind": "fill"}


def image(
    values: ArrayLike,
    low: float,
    high: float,
    name: str = "",
    *,
    shades: Sequence[str] = palette.SHADES,
    smooth: bool = True,
    violated: np.ndarray | None = None,
    quantity: str = "",
) -> Mark:
    """A map of `values` [x, y] that fills the axes. NaN is left blank; `violated` stands out.

    The pointer reads the values if `quantity` labels them, as an axis is, or `name` ends in dB.
    """
    rows = np.asarray(values, dtype=float).T[::-1]
    share = (rows - low) / (high - low)
    quantity = quantity or ("Level (dB)" if name.endswith("dB") else "")
    colours = np.array([list(bytes.fromhex(shade[1:])) for shade in shades])
    stops = np.linspace(0, 1, len(shades))
    channels = [np.interp(np.nan_to_num(share), stops, channel) for channel in colours.T]
    rgba = np.stack([*channels, 255 * ~np.isnan(share)], axis=-1).astype(np.uint8)
    if violated is not None:
        rgba[violated.T[::-1], :3] = list(bytes.fromhex(palette.VIOLATION[1:]))
    return {
        "kind": "image",
        "rgba": rgba.tobytes(),
        "rows": share.shape[0],
        "columns": share.shape[1],
        "smooth": smooth,
        "name": name,
        "color": f"linear-gradient(to right, {', '.join(shades)})",
        **(_readable(rows, axis(quantity, low, high)) if quantity else {}),
    }


def _readable(values: np.ndarray, scale: Mark) -> Mark:
    """A map's values in two bytes each, which halves what a frame must carry. Zero is a blank."""
    known = np.isfinite(values)
    least, most = (values[known].min(), values[known].max()) if known.any() else (0, 0)
    per_level = float(most - least) / (MAP_LEVELS - 1) or 1.0
    levels = np.where(known, 1 + np.rint((values - least) / per_level), 0).astype("<u2")
    coding = {"least": float(least), "per_level": per_level}
    return {"levels": levels.tobytes(), "scale": scale, **coding}
