"""Lesson 01's pictures: a line of elements among its waves, and their phasors head to tail."""

import numpy as np

from swarmbeam import Result
from swarmbeam.arrays.masks import CutMask
from swarmbeam_widgets.plots.linear import result_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Mark, Plot

OBSERVER, EXTRA_PATH, AIM = palette.BEST, palette.VIOLATION, palette.OTHERS[0]


def towards(degrees: float) -> complex:
    """A unit step in the picture, as x + jy, at an angle from broadside, which is up."""
    return complex(np.sin(np.radians(degrees)), np.cos(np.radians(degrees)))


def bearing(x: float, y: float) -> float:
    """The angle from broadside of a point in the picture, in degrees."""
    return float(np.degrees(np.arctan2(x, y)))


def view_radius(x: np.ndarray) -> float:
    """How far from the array's middle the picture reaches, in wavelengths."""
    return max(6.0, 0.9 * float(np.ptp(x)))


def _segments(starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    points = np.column_stack([starts, ends])
    return points.real, points.imag


def waves_plot(x: np.ndarray, weights: np.ndarray, moving: bool = True) -> Plot:
    """Elements at `x` wavelengths from the picture's middle, and the crests that leave them."""
    radius = view_radius(x)
    sizes = 1.5 + 3 * np.abs(weights) / np.abs(weights).max()
    drawn = [marks.ripples(x, 0, weights, moving), marks.discs(x, 0, sizes, palette.PATTERN)]
    axes = marks.axis("Position (λ)", -radius, radius), marks.axis("", -0.12 * radius, radius)
    return marks.to_scale(marks.plot("Wave crests", *axes, drawn))


def extra_paths(x: np.ndarray, look: float) -> np.ndarray:
    """How much further each element is from a distant observer than the nearest, in wavelengths."""
    nearer = x * towards(look).real
    return nearer.max() - nearer


def observed_waves_plot(
    x: np.ndarray, weights: np.ndarray, look: float, steer: float, moving: bool
) -> Plot:
    """The waves with their paths to the observer, which are parallel because it is so far away."""
    plot, radius, ray = waves_plot(x, weights, moving), view_radius(x), towards(look)
    observer, aim = 0.9 * radius * ray, 0.6 * radius * towards(steer)
    abreast = x + extra_paths(x, look) * ray  # from here on, all the paths are equally long
    ends = abreast + (0.9 * radius - np.abs(x * ray.real).max()) * ray
    waves, elements = plot["marks"]
    plot["marks"] = [
        waves,
        marks.line(*_segments(abreast, ends), OBSERVER, "to the distant observer", width=1.5),
        marks.line(abreast.real, abreast.imag, palette.MASK, width=1, dashed=True),
        marks.line(*_segments(x, abreast), EXTRA_PATH, "extra path", width=3.5),
        marks.arrows(0.45 * aim, 0.94 * aim, 0.04 * radius, AIM, "steered to"),
        elements,
        _first_and_last(x - 0.06j * radius),
    ]
    plot["grips"] = [
        marks.grip("aim", aim.real, aim.imag, AIM),
        marks.grip("observer", observer.real, observer.imag, OBSERVER),
    ]
    return plot


def _first_and_last(places: np.ndarray) -> Mark:
    """The numbers by which an element can be matched with its phasor."""
    ends = places[[0, -1]]
    return marks.texts(ends.real, ends.imag, ["1", str(len(places))])


def share_in_step(phasors: np.ndarray) -> float:
    """The length of the sum, as a share of what it would be if all pointed one way."""
    return float(abs(phasors.sum()) / np.abs(phasors).sum())


def chain_plot(phasors: np.ndarray) -> Plot:
    """Head to tail, scaled so that a straight chain is 1 long."""
    steps = phasors / np.abs(phasors).sum()
    chain = np.append(0, np.cumsum(steps)) - steps.sum() / 2
    beside = (chain[:-1] + chain[1:]) / 2 + 0.05j * np.exp(1j * np.angle(steps))
    drawn = [
        marks.arrows(chain[0], chain[-1], 0.06, OBSERVER, "sum") | {"width": 4},
        marks.arrows(chain[:-1], chain[1:], 0.035, name="elements"),
        _first_and_last(beside),
    ]
    axes = marks.axis("Real part", -0.55, 0.55), marks.axis("Imaginary part", -0.55, 0.55)
    return marks.plot("Phasors", *axes, drawn, square=True)


def beam_plot(result: Result) -> Plot:
    """The pattern as a polar plot, which lies the same way up as the waves."""
    plot = result_plot(result, CutMask())
    return plot | {"title": "Beam", "x": plot["x"] | {"polar": True}}
