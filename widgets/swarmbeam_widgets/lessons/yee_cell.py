"""Yee's cell for lesson 12: a small metal box to step through, and the marking of a step."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from swarmbeam_widgets.apps.code_exercise import marked
from swarmbeam_widgets.apps.exercise import Grade
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.marks import Mark, Plot
from swarmbeam_widgets.ui.page import App, slider

CELLS, STEPS, COURANT = 10, 40, 0.5
START = 3, 5
UP, DOWN, MAGNETIC = palette.VIOLATION, palette.PATTERN, palette.OTHERS[0]


class Fields(NamedTuple):
    """Each is [x, y]. H is in the units of E, and lies halfway between two of its points."""

    ez: np.ndarray
    hx: np.ndarray
    hy: np.ndarray

    def curl(self) -> np.ndarray:
        """Of H, anticlockwise round each point of Ez. It is 0 on the rim, which is metal."""
        return np.pad(np.diff(self.hy, axis=0)[:, 1:-1] - np.diff(self.hx, axis=1)[1:-1], 1)

    def stepped(self, courant: float, permittivity: np.ndarray | float = 1.0) -> "Fields":
        hx = self.hx - courant * np.diff(self.ez, axis=1)
        hy = self.hy + courant * np.diff(self.ez, axis=0)
        return Fields(self.ez + courant * Fields(self.ez, hx, hy).curl() / permittivity, hx, hy)


@cache
def history() -> list[Fields]:
    """A hump of Ez at START, and what has become of it after each step."""
    x, y = np.indices((CELLS - 1, CELLS - 1)) + 1
    hump = np.pad(np.exp(-((x - START[0]) ** 2 + (y - START[1]) ** 2) / 3), 1)
    states = [Fields(hump, np.zeros((CELLS + 1, CELLS)), np.zeros((CELLS, CELLS + 1)))]
    for _ in range(STEPS):
        states.append(states[-1].stepped(COURANT))
    return states


def _square(centre: complex, side: float, color: str, width: float) -> Mark:
    corners = centre + side / 2 * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1 + 1j])
    return marks.line(corners.real, corners.imag, color, width=width)


def _discs(x: Any, y: Any, ez: Any, most_px: float) -> Mark:
    colors = np.where(np.ravel(ez) < 0, DOWN, UP).tolist()
    return marks.discs(x, y, 0.5 + most_px * np.sqrt(np.abs(np.ravel(ez))), colors)


def _box_plot(now: Fields, column: int, row: int) -> Plot:
    x, y = np.indices(now.ez.shape)
    points = np.asarray(x + 1j * y)
    drawn = [_square(CELLS / 2 * (1 + 1j), CELLS, palette.MASK, 3)]
    for middles, h in ((points[:, :-1] + 0.5j, now.hx), (points[:-1] + 0.5, 1j * now.hy)):
        arrows = marks.arrows(middles - 1.5 * h, middles + 1.5 * h, 0.2, MAGNETIC)
        drawn.append(arrows | {"width": 1})
    drawn.append(_discs(x.ravel(), y.ravel(), now.ez, 8))
    drawn.append(_square(column + 1j * row, 1, palette.BEST, 2))
    across, up = (marks.axis(f"{name} (cells)", -0.5, CELLS + 0.5) for name in "xy")
    grips = [marks.grip("cell", column, row)]
    return marks.plot("A metal box", across, up, drawn, square=True, grips=grips)


def _cell_plot(now: Fields, column: int, row: int) -> Plot:
    """One Ez, and the H to its right, above it, to its left and below it."""
    sides = 0.5 * np.array([1, 1j, -1, -1j])
    right, left = now.hy[column, row], now.hy[column - 1, row]
    above, below = now.hx[column, row], now.hx[column, row - 1]
    h, labels = np.array([1j * right, above, 1j * left, below]), 1.5 * sides
    drawn = [
        _square(0, 1, palette.BEST, 1),
        marks.arrows(sides - 1.5 * h, sides + 1.5 * h, 0.12, MAGNETIC, "H") | {"width": 3},
        _discs(0, 0, now.ez[column, row], 26),
        marks.texts(labels.real, labels.imag, [f"{v:z.2f}" for v in (right, above, left, below)]),
    ]
    x, y = (marks.axis(f"{name} (cells)", -1, 1, step=0.5) for name in "xy")
    return marks.plot("One cell", x, y, drawn, square=True)


def _frame(step: int, column: int, row: int) -> Frame:
    now, trace = history()[step], [each.ez[column, row] for each in history()]
    axes = marks.axis("Time step", 0, STEPS), marks.axis("Ez ÷ the hump's height", -0.6, 1.05)
    drawn = [marks.line(range(STEPS + 1), trace), marks.dots(range(STEPS + 1), trace, size=4)]
    plots = {
        "box": _box_plot(now, column, row),
        "cell": _cell_plot(now, column, row),
        "trace": marks.plot("Its Ez", *axes, drawn, grips=[marks.grip("time", step, trace[step])]),
    }
    curl = now.curl()[column, row]
    status = (
        f"H circles this cell by {abs(curl):.2f}, {'clockwise' if curl < 0 else 'anticlockwise'}. "
        f"So Ez {'falls' if curl < 0 else 'rises'} by {COURANT:g} times that, from "
        f"{trace[step - 1]:z.2f} to {trace[step]:z.2f}."
    )
    return Frame(plots, status)


def yee_cell() -> Explorer:
    controls = {
        "step": slider("Time step", "In each, a wave crosses half a cell", 3, 1, STEPS),
        "column": slider("Cell's x", "Which cell is enlarged", 6, 1, CELLS - 1),
        "row": slider("Cell's y", "Which cell is enlarged", 5, 1, CELLS - 1),
    }
    explorer = draggable(
        Explorer(_frame, {"box cell trace": 320}, controls),
        cell=lambda x, y: {"column": x, "row": y},
        time=lambda x, y: {"step": x},
    )
    return linked("yee", explorer)


def _fault(given: Fields, before: Fields, courant: float, permittivity: np.ndarray) -> str:
    """What is wrong with a learner's step; empty if nothing is."""
    right = before.stepped(courant, permittivity)
    if not (np.allclose(given.hx, right.hx) and np.allclose(given.hy, right.hy)):
        return "H is wrong. It should change first, by the differences of the old Ez."
    if np.allclose(given.ez, right.ez):
        return ""
    if np.allclose(given.ez[1:-1, 1:-1], right.ez[1:-1, 1:-1]):
        return "The rim is metal, so its Ez should stay 0."
    change = courant * right.curl()
    usual = {
        "Ez has not changed.": np.zeros_like(change),
        "The curl has the wrong sign. Where H circles anticlockwise, Ez rises.": -change,
        "It uses the old H, and Ez needs the new one.": courant * before.curl(),
        "It holds in air, but Ez should change less where the permittivity is higher.": (
            change * permittivity
        ),
    }
    for words, mistaken in usual.items():
        if np.allclose(given.ez, before.ez + mistaken / permittivity):
            return words
    return "Ez should change by courant times the curl of H, over the permittivity."


def _grade_step(yee_step: Callable[..., Any]) -> Grade:
    rng = np.random.default_rng(0)
    for nx, ny, courant, most in ((6, 4, 0.5, 1), (3, 7, 0.3, 1), (5, 5, 0.7, 4)):
        ez = np.pad(rng.normal(size=(nx - 1, ny - 1)), 1)
        before = Fields(ez, rng.normal(size=(nx + 1, ny)), rng.normal(size=(nx, ny + 1)))
        permittivity = rng.uniform(1, most, ez.shape)
        given = yee_step(*(each.copy() for each in before), courant, permittivity.copy())
        shapes = [np.shape(each) for each in given] if isinstance(given, tuple | list) else []
        if shapes != [each.shape for each in before]:
            return False, "It should return ez, hx and hy, each in the shape that it came in."
        if fault := _fault(Fields(*given), before, courant, permittivity):
            return False, fault
    return True, "That is Yee's step, in air and in a dielectric."


def mark_step(yee_step: Callable[..., Any]) -> App:
    return marked(yee_step, _grade_step)
