"""Lesson 09: patterns over a half-space, and what subarrays save and cost."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from swarmbeam import Study, analyze, load_study
from swarmbeam.arrays.directions import from_elevation_azimuth
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.scan import Scan
from swarmbeam.arrays.tapers import chebyshev
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.runs.run import Run
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.code_exercise import marked
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    design_exercise,
    grade_by_verdict,
    number_exercise,
)
from swarmbeam_widgets.apps.experiment import Experiment
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.lessons.panel_scene import (
    ARROW,
    add_beam,
    level_plots,
    panel_plot,
    steering_to,
)
from swarmbeam_widgets.plots.planar import Sky
from swarmbeam_widgets.plots.run import progress_plot
from swarmbeam_widgets.ui import marks
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.method_menu import MethodMenu
from swarmbeam_widgets.ui.methods import method_name
from swarmbeam_widgets.ui.page import App, menu, slider, table

PANEL = Study(array={"elements": [12, 12]}, element={"kind": "patch", "a": 0.25, "b": 0.32})
BRIEF = PANEL.replace(
    mask={
        "elevation": {
            "upper": [[[-90, -20], [-5, -20]], [[36, -20], [90, -20]]],
            "lower": [[15, -1]],
        },
        "azimuth": {"lower": [[0, 0]]},
    }
)
TABLE_3 = {
    "planar-free": ("64 free feeds", {"pso": (1.0, 22917), "tournament": (1.0, 12910)}),
    "planar-subarrays": ("2 × 2 subarrays", {"pso": (1.0, 10219), "tournament": (0.96, 11708)}),
}
"""As published: the success rate and the mean evaluations."""
ROWS = {"panel map cut": 310}


def weights(
    elevation: float, azimuth: float = 0, rows: int = 1, sidelobes: float = -25, inner: float = 0
) -> np.ndarray:
    """Groups of `rows` share an amplitude and a phase; `inner` is the phase step inside a group."""
    u = np.sin(np.radians(elevation))
    v = np.cos(np.radians(elevation)) * np.sin(np.radians(azimuth))
    groups = chebyshev(12 // rows, sidelobes) * np.exp(
        -1j * np.pi * rows * np.arange(12 // rows) * u
    )
    along_x = np.kron(groups, np.exp(1j * np.radians(inner) * np.arange(rows)))
    return np.kron(along_x, chebyshev(12, sidelobes) * np.exp(-1j * np.pi * np.arange(12) * v))


@cache
def _scan(which: str) -> Scan:
    return MaskProblem(PANEL if which == "panel" else BRIEF).scans[0]


def _frame(which: str, **values: Any) -> Frame:
    fed, azimuth = weights(**values), values.get("azimuth", 0)
    sky = Sky(FarField(_scan(which), fed))
    sky.through = from_elevation_azimuth(values["elevation"], azimuth)
    panel = panel_plot(fed.reshape(12, 12))
    plots = {"panel": panel, "map": sky.map_plot(), "cut": sky.cut_plot("elevation")}
    return Frame(plots, f"The cut crosses the disc at an azimuth of {azimuth:z.0f}°.")


def _explorer(controls: dict[str, Any], which: str = "panel", **fixed: Any) -> Explorer:
    return Explorer(lambda **values: _frame(which, **fixed, **values), ROWS, controls)


def _elevation(value: int) -> Any:
    return slider("Elevation (°)", "Steers the beam along x, which is down", value, -50, 50)


def _sidelobes(value: int) -> Any:
    return slider("Taper (dB)", "Dolph's, along both sides", value, -40, -13)


def steering() -> Explorer:
    def draw(elevation: int, azimuth: int, sidelobes: int) -> Frame:
        frame = _frame("panel", elevation=elevation, azimuth=azimuth, sidelobes=sidelobes)
        u, v, _ = beam = from_elevation_azimuth(elevation, azimuth)
        add_beam(frame.plots["panel"], frame.plots["map"], beam)
        aim = f"Steered to u = {u:z.2f}, v = {v:z.2f}."
        return Frame(frame.plots, f"{aim} {frame.status}".replace("-", "−"))

    azimuth = slider("Azimuth (°)", "Steers the beam along y, which is across", 20, -50, 50)
    controls = {"elevation": _elevation(10), "azimuth": azimuth, "sidelobes": _sidelobes(-20)}
    scene = draggable(
        Explorer(draw, ROWS, controls),
        beam=steering_to,
        arrow=lambda across, up: steering_to(across / ARROW, up / ARROW),
    )
    return linked("panel", scene)


def show(w: Any, level_db: Any) -> App:
    """A panel with weights [x, y], and levels [u, v] on even steps from −1 to 1."""
    view = LiveView(ROWS)
    view.show(Frame({"panel": panel_plot(np.asarray(w))} | level_plots(np.asarray(level_db))))
    return App(view)


def predict_subarrays() -> Exercise:
    return choice_exercise(
        "Predict: pairs of rows now share one phase shifter. The elements are still 0.5 λ apart. "
        "What happens when the beam is steered to 15°?",
        {
            "Nothing new, since the spacing is safe": "The elements' spacing is. What about the "
            "feeds'?",
            "A large lobe rises far from the beam": "The feeds are a whole wavelength apart. Try "
            "it.",
            "The beam stays at 0°": "The phases between the pairs still steer it.",
        },
        "A large lobe rises far from the beam",
        hint="Treat each pair as one element of a coarser array.",
    )


def subarrays() -> Explorer:
    rows = menu("Rows in a group", "How many share one feed", [1, 2, 3, 4], 2)
    return linked("groups", _explorer({"elevation": _elevation(0), "rows": rows}))


def search() -> Playground:
    def study(case: str, **search: Any) -> Study:
        particles = 20 if "subarrays" in case else 64
        return load_study(case).replace(
            search=search | {"particles": particles, "evaluations": 50_000}
        )

    def draw(run: Run) -> dict[str, marks.Plot]:
        sky = Sky.at(run.problem, run.position)
        return {"map": sky.map_plot(), "cut": sky.cut_plot("elevation"), "cost": progress_plot(run)}

    controls = {
        "case": menu(
            "Feeds",
            "Of the 64 patches",
            {"all free": "planar-8x8", "2 × 2 subarrays": "planar-8x8-subarrays"},
        ),
        "method": MethodMenu("Method", "The optimiser", ["tournament", "pso"]),
        "seed": slider("Seed", "Another seed is another start", 0, 0, 20),
    }
    return linked("search", Playground(study, draw, {"map cut cost": 270}, controls))


def table_3() -> App:
    rows = []
    for name, (title, published) in TABLE_3.items():
        for method, (rate, evaluations) in published.items():
            ours = recorded.comparison(name).methods[method].facts()
            rows.append(
                [
                    f"{title}, {method_name(method)}",
                    f"{rate:.0%}",
                    ours["Met"],
                    f"{evaluations:,}",
                    ours["Mean evaluations"],
                ]
            )
    return table(
        ["25 runs", "Met, paper", "Met, our mask", "Evaluations, paper", "Evaluations, our mask"],
        rows,
    )


def experiments() -> Experiment:
    return Experiment({title: name for name, (title, _) in TABLE_3.items()})


def exercises() -> App:
    lobe = float(np.degrees(np.arcsin(np.sin(np.radians(15)) - 1)))
    fixed: dict[str, Any] = {"elevation": 15, "rows": 2}
    inner = slider("Inner phase (°)", "From one row of a pair to the other", 0, -90, 90, 5)
    return App(
        number_exercise(
            "1. A 20 × 20 panel is built from 2 × 2 subarrays with one common inner feed. How many "
            "amplitudes and phases are there to find?",
            208,
            0.1,
            "",
            hint="Count the groups and the places inside one group. Each has two numbers.",
            worked="2 × (100 + 4) = 208, in place of 800.",
        ),
        number_exercise(
            "2. Groups stand 1 λ apart, and the beam is steered to 15°. At what elevation is their "
            "grating lobe?",
            lobe,
            1.5,
            "°",
            hint="u = sin 15° − 1/d.",
            worked=f"u = 0.259 − 1 = −0.741, which is {lobe:.1f}°.",
        ),
        design_exercise(
            "3. A panel with pairs of rows is steered to 15°. Set the fixed feed inside the pairs, "
            "and the taper, so that it meets the mask.",
            _explorer({"inner": inner, "sidelobes": _sidelobes(-15)}, "brief", **fixed),
            lambda **values: grade_by_verdict(analyze(BRIEF, weights(**fixed, **values))),
            solution={"inner": -45, "sidelobes": -24},
            hint="Steer the pair itself to 15°. Its null then falls on the grating lobe.",
            worked="−180° × sin 15° ≈ −45°, with a taper of −24 dB. It suits this one tilt only.",
        ),
    )


def _grade_steer(steer: Callable[..., Any]) -> Grade:
    x, y = 0.5 * np.arange(5), 0.6 * np.arange(3)
    # Each aim brings in one more thing that can be wrong.
    for elevation, azimuth, advice in (
        (0, 0, "Straight ahead, every element has the same phase."),
        (20, 0, "The phase along x should undo 2π·x·u, and NumPy's sine takes radians."),
        (0, -35, "The phase along y should undo 2π·y·v."),
        (40, 30, "Away from the horizon, v is cos(el)·sin(az)."),
    ):
        given = np.asarray(steer(x.copy(), y.copy(), elevation, azimuth))
        if given.shape != (len(x), len(y)):
            return False, "It should return a row for each x, and a column for each y."
        if not np.allclose(np.abs(given), 1):
            return False, "Every weight should have a size of 1: only the phases steer."
        u, v, _ = from_elevation_azimuth(elevation, azimuth)
        paths = np.exp(2j * np.pi * np.add.outer(x * u, y * v))
        if np.isclose(abs(np.sum(given * paths)), given.size):
            continue
        if np.isclose(abs(np.sum(given / paths)), given.size):
            return False, "The beam goes the opposite way. A weight must undo its path's phase."
        return False, f"It misses elevation {elevation}°, azimuth {azimuth}°. {advice}"
    return True, "Every element arrives in phase, wherever the beam is sent."


def mark_steer(steer: Callable[..., Any]) -> App:
    return marked(steer, _grade_steer)
