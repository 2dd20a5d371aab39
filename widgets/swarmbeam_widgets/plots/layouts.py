"""Pictures of the studies that seek low side lobes by a taper, by thinning or by position."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from swarmbeam import Result
from swarmbeam.arrays.directions import to_theta_phi
from swarmbeam.arrays.elements import CO
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.masks import CutMask
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.scan import SurfaceScan, scan_for
from swarmbeam.arrays.surface_masks import RoundMask
from swarmbeam.arrays.units import from_u, to_db, to_u
from swarmbeam.problems.masks.layouts.problem import LayoutProblem
from swarmbeam.study.tables.pencil import AperiodicTable, LayoutTable
from swarmbeam_widgets.plots import planar
from swarmbeam_widgets.plots.elements import Face
from swarmbeam_widgets.plots.linear import display_angles, level_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Mark, Plot

WIDTH_LABEL, LOBES_LABEL = "Null-to-null width (°)", "Side lobes (dB)"
THETA_LABEL = "Angle θ from broadside (°)"
RING_DEG = 10
"""Over the array's width in wavelengths, this is a ring's width: about a sixth of a lobe."""
EMPTY = "#E3E3E3"


def design_plot(problem: LayoutProblem, x: np.ndarray) -> Plot:
    return pattern_plot(problem, problem.far_field(*problem.layout(x)))


def pattern_plot(
    problem: LayoutProblem,
    far_field: FarField,
    others: Mapping[str, tuple[FarField, str]] | None = None,
    dragged: bool = False,
) -> Plot:
    """A line's cut, or a panel's highest level at each θ. `others` have names and colours.

    Where the mask is `dragged`, its editor draws it.
    """
    mask, title, behind = problem.mask, "Pattern", []
    if not isinstance(mask, CutMask):
        mask = mask.theta if isinstance(mask, RoundMask) else CutMask(angle="theta")
        title = "The highest level at each θ"
    if goal := problem.goals.sidelobe_db:
        behind.append(marks.line(mask.span, goal, palette.MASK, "goal", dashed=True))
    if problem.reach > 1:
        behind.append(_steered(problem, far_field, mask))
    for name, (other, color) in (others or {}).items():
        behind.append(marks.line(*_levels(other, mask), color, name, width=1.2))
    label = THETA_LABEL if mask.angle == "theta" else ""
    angles, level = _levels(far_field, mask)
    return level_plot(title, angles, level, mask, behind, draw_mask=not dragged, label=label)


def _steered(problem: LayoutProblem, far_field: FarField, mask: CutMask) -> Mark:
    array, aim = far_field.scan.array, problem.reach - 1
    if problem.on_a_line:
        steered = FarField(far_field.scan, far_field.weights * np.exp(-2j * np.pi * array.x * aim))
        name = f"steered to {from_u(aim):.0f}°"
        return marks.line(*_levels(steered, mask), palette.BEST, name, width=1)
    # By distance from the beam. What steering brings over the horizon is drawn at 90°.
    theta, level = _levels(problem.over_steering(array, np.abs(far_field.weights)), mask)
    theta = from_u(np.minimum(problem.reach * to_u(theta), 1))
    return marks.line(theta, level, palette.BEST, "worst when steered", width=1)


def _levels(far_field: FarField, mask: CutMask) -> tuple[np.ndarray, np.ndarray]:
    scan = far_field.scan
    if mask.angle != "theta":
        angles = display_angles(scan.array, mask)
        return angles, far_field.level_db(mask.at(angles))
    # The scan's samples, ring by ring. Of each ring the highest is kept, at its own θ.
    theta = to_theta_phi(scan.directions.vectors)[0]
    level = to_db(far_field.sampled[scan.side][CO]) - far_field.peak.power_db
    ring = np.rint(theta * max(scan.array.size.max(), 4) / RING_DEG)
    order = np.lexsort([-level, ring])
    highest = order[np.unique(ring[order], return_index=True)[1]]
    return theta[highest], level[highest]


def beam_plot(far_field: FarField) -> Plot:
    """A line's beam and its nearest side lobes, which a long array crowds into a few degrees."""
    mask, array = far_field.scan.mask, far_field.scan.array
    assert isinstance(mask, CutMask)
    middle = mask.angles(far_field.front_peak.direction)[0]
    half = from_u(min(6 / array.size[0], 1))
    angles = np.linspace(max(middle - half, mask.span[0]), min(middle + half, mask.span[1]), 301)
    plot = level_plot("The beam", angles, far_field.level_db(mask.at(angles)), mask)
    return plot | {"x": marks.axis(plot["x"]["label"], angles[0], angles[-1])}


def map_plot(far_field: FarField) -> Plot:
    if not isinstance(far_field.scan, SurfaceScan):  # a mask by φ looks at one plane alone
        far_field = FarField(scan_for(far_field.scan.array, RoundMask()), far_field.weights)
    return planar.Sky(far_field).map_plot()


def layout_plot(table: LayoutTable, array: Array, on: np.ndarray, tip: str = "") -> Plot:
    """Where the elements are. `on` is true at each place of `array` that has one."""
    moves = isinstance(table, AperiodicTable)
    title = f"{array.count} elements" if moves else f"{on.sum()} of {array.count} places on"
    if not table.on_a_panel:
        return _line_plot(title, array.x, on, max(table.size[0], array.size[0]), tip)
    face = Face.flat(array)
    if face.gridded:
        cells = marks.image(face.cells(on), 0, 1, shades=(EMPTY, palette.PATTERN), smooth=False)
        drawn, spans = [cells], (face.span(face.across), face.span(face.up))
    else:
        up, across = table.size / 2
        edge = marks.line(across * np.r_[-1, 1, 1, -1, -1], up * np.r_[-1, -1, 1, 1, -1], EMPTY)
        drawn = [edge, marks.dots(face.across, face.up, size=np.clip(70 / len(on) ** 0.5, 4, 10))]
        half = 1.08 * max(up, across, np.abs(array.positions).max())
        spans = (-half, half), (-half, half)
    axes = marks.axis(face.label, *spans[0]), marks.axis("Up (λ)", *spans[1])
    square = bool(np.isclose(*np.ptp(spans, axis=1)))
    return marks.plot(title, *axes, drawn, square=square, tip=tip)


def _line_plot(title: str, x: np.ndarray, on: np.ndarray, length: float, tip: str) -> Plot:
    """A bar for each element, and how densely they stand: the taper that the layout imitates."""
    along = np.linspace(x[0], x[-1], 101)
    near = np.exp(-0.5 * ((along[:, None] - x) / (length / 16)) ** 2)
    # Each place stands for the stretch of line that is nearest to it.
    density = near @ on / (near @ np.gradient(x))
    width = float(np.clip(400 / len(x), 0.3, 8))
    drawn = [
        marks.line(np.c_[x[~on], x[~on]], [0, 0.15], palette.MASK, width=width, opacity=0.4),
        marks.line(np.c_[x[on], x[on]], [0, 0.5], width=width),
        marks.line(along, density / density.max(), palette.BEST, "density"),
    ]
    across = marks.axis("Position (λ)", -0.52 * length, 0.52 * length)
    return marks.plot(title, across, marks.axis("", 0, 1.1), drawn, tip=tip)


def front_of(result: Result) -> np.ndarray:
    """The widths and the side-lobe levels of a result's front, as two rows."""
    keys = ("null_width_deg", "sidelobe_db")
    return np.array([[point.metrics[key] for point in result.front or []] for key in keys])


def result_figure(results: Mapping[str, Result]) -> Any:
    from swarmbeam_widgets.plots import pattern_figure
    from swarmbeam_widgets.ui.figure import blank_figure

    first = next(iter(results.values()))
    if first.study.layout and first.study.layout.on_a_panel:
        return planar.result_figure(results)
    if not first.front or not first.metrics:
        return pattern_figure.result_figure(results)
    figure = blank_figure(WIDTH_LABEL, LOBES_LABEL, showlegend=True)
    widths, levels = front_of(first)
    figure.add_scatter(
        x=widths, y=levels, mode="markers", name="front", marker_color=palette.PATTERN
    )
    x, y = [first.metrics["null_width_deg"]], [first.metrics["sidelobe_db"]]
    marker = {"color": palette.BEST, "size": 12}
    return figure.add_scatter(x=x, y=y, mode="markers", name="nearest the goals", marker=marker)
