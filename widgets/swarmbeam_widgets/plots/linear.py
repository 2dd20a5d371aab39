"""Live plots of a linear array: its pattern against its mask, and its weights."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from swarmbeam import Result
from swarmbeam.arrays.linear import LinearArray
from swarmbeam.arrays.masks import TOLERANCE_DB, Mask
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Mark, Plot

ANGLE_LABELS = {"broadside": "Angle from broadside (°)", "axis": "Angle from the array's axis (°)"}
LEVEL_LABEL = "Level (dB)"


def display_angles(array: LinearArray, mask: Mask) -> np.ndarray:
    """Enough angles for a smooth curve on a screen, with the mask's corners among them."""
    return mask.sample(np.linspace(*mask.span, int(np.clip(40 * array.length, 541, 4001))), 8)


def floor_db(mask: Mask) -> float:
    """The bottom of the plot: some way below the deepest limit."""
    deepest = min((piece[:, 1].min() for piece in mask.upper + mask.lower), default=0)
    return min(-50.0, 10 * np.floor(deepest / 10 - 1))


def mask_marks(mask: Mask) -> list[Mark]:
    """The mask as the editor draws it, for a plot on which it cannot be dragged."""
    drawn = []
    for limit, beyond in ((mask.upper, 1e3), (mask.lower, -1e3)):
        for angles, levels in (piece.T for piece in limit):
            drawn.append(marks.band(angles, levels, beyond, palette.MASK, opacity=0.15))
            drawn.append(marks.line(angles, levels, palette.MASK, width=1.5))
    return drawn


def limit_marks(angles: np.ndarray, upper: np.ndarray, lower: np.ndarray) -> list[Mark]:
    """Limits that are known only as levels, such as those along a cut of a planar mask."""
    held = np.where(np.isfinite(lower), lower, np.nan)
    return [
        marks.band(angles, upper, 10, palette.MASK, opacity=0.15),
        marks.line(angles, [upper, held], palette.MASK, width=1.5),
    ]


def level_plot(
    title: str,
    angles: np.ndarray,
    level_db: np.ndarray,
    mask: Mask,
    behind: Sequence[Mark] = (),
    *,
    draw_mask: bool = True,
    label: str = "",
    limits: tuple[np.ndarray, np.ndarray] | None = None,
) -> Plot:
    """A pattern over its mask, with the violations shaded. `limits` overrides the mask's."""
    upper, lower = limits or mask.limits(angles)
    drawn = [*(mask_marks(mask) if draw_mask else []), *behind]
    if mask.upper or mask.lower:
        broken = np.maximum(level_db - upper, lower - level_db) > TOLERANCE_DB
        allowed = np.where(broken, np.clip(level_db, lower, upper), level_db)
        drawn.append(marks.band(angles, level_db, allowed, palette.VIOLATION, "violation", 0.7))
    drawn.append(marks.line(angles, level_db, name="pattern" if behind else ""))
    x = marks.axis(label or ANGLE_LABELS[mask.angle], *mask.span, step=15)
    return marks.plot(title, x, marks.axis(LEVEL_LABEL, floor_db(mask), 3), drawn)


def pattern_plot(
    array: LinearArray,
    mask: Mask,
    weights: np.ndarray,
    behind: Sequence[Mark] = (),
    *,
    draw_mask: bool = True,
    title: str = "Pattern",
) -> Plot:
    angles = display_angles(array, mask)
    level = array.pattern(weights, angles, mask.angle)
    return level_plot(title, angles, level, mask, behind, draw_mask=draw_mask)


def weights_plot(weights: np.ndarray) -> Plot:
    number = np.arange(len(weights)) + 1
    drawn = [
        marks.stems(number, np.abs(weights) / np.abs(weights).max(), name="amplitude"),
        marks.dots(number, np.angle(weights) / np.pi, palette.BEST, "phase", size=5),
    ]
    x = marks.axis("Element", 0, len(weights) + 1, step=1)
    return marks.plot("Weights", x, marks.axis("Amplitude; phase ÷ 180°", -1.1, 1.1), drawn)


def result_plot(
    result: Result, mask: Mask | None = None, behind: Sequence[Mark] = (), beam: int = 0
) -> Plot:
    """A result's pattern against `mask`, or against its own."""
    mask, shown = mask or result.study.beams()[beam].mask.build(), result.beams[beam]
    title = shown.name.title() if result.study.beam else "Pattern"
    return pattern_plot(result.line(), mask, shown.weights, behind, title=title)


def facts_line(result: Result) -> str:
    shown = ("Directivity", "Beamwidth", "Side lobes")
    return " · ".join(f"{name}: {result.facts()[name]}" for name in shown)


def design_plot(problem: Any, x: np.ndarray) -> Plot:
    return pattern_plot(problem.array, problem.masks[-1], problem.weights(x)[-1])


def result_figure(results: Mapping[str, Result]) -> Any:
    from swarmbeam_widgets.plots.pattern_figure import pattern_figure

    first = next(iter(results.values()))
    masks = [beam.mask.build() for beam in first.study.beams()]
    designs = {
        f"{name}: {beam.name}" if len(result.beams) > 1 else name: (result.line(), beam.weights)
        for name, result in results.items()
        for beam in result.beams
    }
    return pattern_figure(masks, designs)
