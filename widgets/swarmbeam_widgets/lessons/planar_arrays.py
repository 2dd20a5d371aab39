"""Lesson 09: patterns over a half-space, and what subarrays save and cost."""

from functools import cache
from typing import Any

import numpy as np

from swarmbeam import Study, analyze, load_study
from swarmbeam.arrays.directions import from_elevation_azimuth, to_elevation_azimuth
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.scan import Scan
from swarmbeam.arrays.tapers import chebyshev
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.runs.run import Run
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    choice_exercise,
    design_exercise,
    grade_by_verdict,
    number_exercise,
)
from swarmbeam_widgets.apps.experiment import Experiment
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.plots.planar import Sky
from swarmbeam_widgets.plots.run import progress_plot
from swarmbeam_widgets.ui import marks
from swarmbeam_widgets.ui.live_view import Frame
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


def _explorer(controls: dict[str, Any], which: str = "panel", **fixed: Any) -> Explorer:
    def draw(**values: Any) -> Frame:
        sky = Sky(FarField(_scan(which), weights(**fixed, **values)))
        elevation, _ = to_elevation_azimuth(sky.through)
        azimuth = values.get("azimuth", 0)
        sky.through = from_elevation_azimuth(elevation, azimuth)
        status = f"The cut crosses the disc at an azimuth of {azimuth:z.0f}°."
        return Frame({"map": sky.map_plot(), "cut": sky.cut_plot("elevation")}, status)

    return Explorer(draw, {"map cut": 310}, controls)


def _elevation(value: int) -> Any:
    return slider("Elevation (°)", "Steers the beam along x", value, -50, 50)


def _sidelobes(value: int) -> Any:
    return slider("Taper (dB)", "Dolph's, along both sides", value, -40, -13)


def steering() -> Explorer:
    azimuth = slider("Azimuth (°)", "Steers the beam along y", 20, -50, 50)
    return _explorer(
        {"elevation": _elevation(10), "azimuth": azimuth, "sidelobes": _sidelobes(-20)}
    )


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
    return _explorer({"elevation": _elevation(0), "rows": rows})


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
    }
    return Playground(study, draw, {"map cut cost": 270}, controls)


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
