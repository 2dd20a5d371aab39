"""For lesson 13: the surface from the side and from above, and the marking of a swarm's memory."""

from collections.abc import Callable
from typing import Any

import numpy as np

from swarmbeam.problems.fullwave.models.ground_plane import owners
from swarmbeam.study.tables.fullwave import GroundPlaneTable
from swarmbeam_widgets.apps.code_exercise import marked
from swarmbeam_widgets.apps.exercise import Grade
from swarmbeam_widgets.plots.fullwave import METAL, SUBSTRATE
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.page import App

REPEATS = 3
VISITS = (
    ("011", "011"),
    ("011", "110", "101", "011", "110"),
    ("000", "111", "000", "001", "000", "111"),
)
"""The cells that a particle stands on, in each of the flights that a memory is tried on."""


def side_plot(table: GroundPlaneTable, bits: np.ndarray, height_mm: float) -> marks.Plot:
    """A cut through the middle of a few cells. The top of the slab is a grip."""
    metal = np.tile(bits[owners(table.pixels)][table.pixels // 2], REPEATS)
    pitch, end = table.period_mm / table.pixels, REPEATS * table.period_mm
    starts = pitch * np.flatnonzero(metal)
    drawn = [
        marks.band([0, end], 0, height_mm, palette.SWARM, "slab", opacity=0.3),
        marks.band([0, end], -0.6, 0, METAL, "metal", opacity=1),
        marks.line(np.c_[starts, starts + pitch], height_mm, METAL, width=4),
    ]
    x, z = marks.axis("x (mm)", 0, end + 2), marks.axis("z (mm)", -0.6, 7, step=2)
    grips = [marks.grip("top", end + 1, height_mm, palette.PATTERN)]
    return marks.plot("From the side", x, z, drawn, grips=grips)


def show_surface(metal: Any) -> App:
    """A cell of pixels, each true for metal, among its neighbours."""
    surface = np.tile(np.asarray(metal, bool), (REPEATS, REPEATS))
    rim = np.array([[1, 2, 2, 1, 1], [1, 1, 2, 2, 1]])
    drawn = [
        marks.image(surface, 0, 1, shades=(SUBSTRATE, METAL), smooth=False),
        marks.line(rim[0], rim[1], palette.PATTERN, "one cell", dashed=True),
    ]
    x, y = (marks.axis(f"{name} (cells)", 0, REPEATS, step=1) for name in "xy")
    view = LiveView({"surface": 320})
    view.show(Frame({"surface": marks.plot("The surface", x, y, drawn, square=True)}))
    return App(view)


def _flight_fault(look_up: Callable[..., Any], visits: tuple[str, ...]) -> str:
    """What goes wrong on one flight; empty if nothing does."""
    memory: dict[str, float] = {}
    simulated = []

    def simulate(bits: str) -> float:
        simulated.append(bits)
        return int(bits, 2)  # a stand-in, which gives each cell a cost of its own

    for bits in visits:
        given = look_up(bits, memory, simulate)
        if given != int(bits, 2):
            return f"For the cell {bits} it returns {given}, and the solver gives {int(bits, 2)}."
        if simulated.count(bits) > 1:
            cause = "it was in the memory" if bits in memory else "nothing stored it"
            return f"The cell {bits} was simulated a second time: {cause}."
    return ""


def _grade_memory(look_up: Callable[..., Any]) -> Grade:
    for visits in VISITS:
        if fault := _flight_fault(look_up, visits):
            return False, fault
    return True, "Each cell is simulated once, however often a particle comes back."


def mark_memory(look_up: Callable[..., Any]) -> App:
    return marked(look_up, _grade_memory)
