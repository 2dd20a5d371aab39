"""Live plots of an array on one cut: its pattern against its mask, and its weights."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from swarmbeam import Result, Study
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.masks import TOLERANCE_DB, CutMask
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.scan import length_across, scan_for
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.problems.masks.what_if import band_edges
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Mark, Plot

ANGLE_LABELS = marks.ANGLE_LABELS
LEVEL_LABEL = "Level (dB)"
BAND_COLORS = (palette.OTHERS[4], palette.SWARM, palette.OTHERS[1])
"""For a band's lower edge, its upper edge, and the worst frequency between."""


def cut_mask(study: Study, beam: int = 0) -> CutMask:
    """The mask of one beam of a study that is on a cut."""
    mask = study.beams()[beam].mask.build()
    assert isinstance(mask, CutMask)
    return mask


_scan = lru_cache(maxsize=8)(scan_for)  # a live view draws one array again and again


def pattern_db(array: Array, mask: CutMask, weights: np.ndarray, degrees: np.ndarray) -> np.ndarray:
    return FarField(_scan(array, mask), weights).level_db(mask.at(degrees))


def display_angles(array: Array, mask: CutMask) -> np.ndarray:
    """Enough angles for a smooth curve on a screen, with the mask's corners among them."""
    half_turns = np.ptp(mask.span) / 180
    count = half_turns * np.clip(40 * length_across(array, mask), 541, 4001)
    return mask.sample(np.linspace(*mask.span, int(count)), 8)


def band_levels(band: Mapping[float, FarField], vectors: np.ndarray) -> dict[str, np.ndarray]:
    """The levels at other frequencies, by their names."""
    return {f"{ghz:.5g} GHz": far_field.level_db(vectors) for ghz, far_field in band.items()}


def floor_db(mask: CutMask) -> float:
    """The bottom of the plot: some way below the deepest limit."""
    deepest = min((piece[:, 1].min() for piece in mask.upper + mask.lower), default=0)
    return min(-50.0, 10 * np.floor(deepest / 10 - 1))


def mask_marks(mask: CutMask) -> list[Mark]:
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
    mask: CutMask,
    behind: Sequence[Mark] = (),
    *,
    draw_mask: bool = True,
    label: str = "",
    limits: tuple[np.ndarray, np.ndarray] | None = None,
    in_band: Mapping[str, np.ndarray] | None = None,
) -> Plot:
    """A pattern over its mask, with the violations shaded. `limits` overrides the mask's.

    `in_band` has the same pattern at other frequencies, where the mask must hold too.
    """
    upper, lower = limits or mask.limits(angles)
    drawn = [*(mask_marks(mask) if draw_mask else []), *behind]
    in_band = in_band or {}
    for (name, level), color in zip(in_band.items(), BAND_COLORS, strict=False):
        drawn.append(marks.line(angles, level, color, name, width=1.2, dashed=True))
    if mask.upper or mask.lower:
        for name, level in {"violation": level_db, **in_band}.items():
            broken = np.maximum(level - upper, lower - level) > TOLERANCE_DB
            allowed = np.where(broken, np.clip(level, lower, upper), level)
            key = name if broken.any() and name not in in_band else ""
            drawn.append(marks.band(angles, level, allowed, palette.VIOLATION, key, 0.7))
    drawn.append(marks.line(angles, level_db, name="pattern" if behind or in_band else ""))
    # A cut with a label of its own is a panel's, which has no axis to measure from.
    x = marks.angle_axis(label or ANGLE_LABELS[mask.angle], *mask.span, "" if label else mask.angle)
    y = marks.axis(LEVEL_LABEL, floor_db(mask), 3)
    held = np.where(np.isfinite(lower), lower, np.nan)
    readings = [
        marks.line(angles, upper, palette.MASK, "upper limit"),
        marks.line(angles, held, palette.MASK, "lower limit"),
    ]
    return marks.plot(title, x, y, drawn, readings=readings if mask.upper or mask.lower else [])


def pattern_plot(
    array: Array,
    mask: CutMask,
    weights: np.ndarray,
    behind: Sequence[Mark] = (),
    *,
    draw_mask: bool = True,
    title: str = "Pattern",
    band: Mapping[float, FarField] | None = None,
) -> Plot:
    angles = display_angles(array, mask)
    level = pattern_db(array, mask, weights, angles)
    in_band = band_levels(band or {}, mask.at(angles))
    return level_plot(title, angles, level, mask, behind, draw_mask=draw_mask, in_band=in_band)


def weights_plot(weights: np.ndarray) -> Plot:
    number = np.arange(len(weights)) + 1
    drawn = [
        marks.stems(number, np.abs(weights) / np.abs(weights).max(), name="amplitude"),
        marks.dots(number, np.angle(weights) / np.pi, palette.BEST, "phase", size=5),
    ]
    x = marks.axis("Element", 0, len(weights) + 1, step=1)
    return marks.plot("Weights", x, marks.axis("Amplitude; phase ÷ 180°", -1.1, 1.1), drawn)


def result_plot(
    result: Result, mask: CutMask | None = None, behind: Sequence[Mark] = (), beam: int = 0
) -> Plot:
    """A result's pattern against `mask`, or against its own."""
    mask, shown = mask or cut_mask(result.study, beam), result.beams[beam]
    title = shown.name.title() if result.study.beam else "Pattern"
    return pattern_plot(result.array(), mask, shown.weights, behind, title=title)


def facts_line(result: Result) -> str:
    shown = ("Directivity", "Beamwidth", "Side lobes")
    return " · ".join(f"{name}: {result.facts()[name]}" for name in shown)


def design_plot(problem: MaskProblem, x: np.ndarray) -> Plot:
    mask, weights = problem.masks[-1], problem.weights(x)
    assert isinstance(mask, CutMask)
    band = band_edges(problem.band, weights, -1)
    return pattern_plot(problem.array, mask, weights[-1], band=band)
