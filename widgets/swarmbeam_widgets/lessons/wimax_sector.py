"""Lesson 10: why a base station's beam is cosecant squared, and what a gradient is worth."""

from functools import cache
from typing import Any

import numpy as np

from swarmbeam import Study, analyze, load_study
from swarmbeam.arrays.directions import from_elevation_azimuth
from swarmbeam.arrays.sector import ground_power_db
from swarmbeam.runs.run import Run
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    design_exercise,
    number_exercise,
)
from swarmbeam_widgets.apps.experiment import Experiment
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.origin import Origin
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.plots.planar import Sky
from swarmbeam_widgets.plots.run import progress_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.method_menu import MethodMenu
from swarmbeam_widgets.ui.page import App, menu, slider, table

WIMAX = load_study("wimax-16x16")
RECORDED = recorded.FOLDER / "sector.json"
USERS = np.linspace(70, 400, 100)
"""Metres from the foot of the mast."""
DESIGNS = {"first found": "sector-met", "most gain": "sector", "most EIRP": "sector-eirp"}


@cache
def sky(beam: str) -> Sky:
    if beam == "shaped":
        return Sky.of(recorded.result("sector"))
    return Sky.of(analyze(WIMAX.replace(design={"steer_deg": [6, 0]})))


def along_the_ground(beam: str, mast: float, metres: np.ndarray) -> np.ndarray:
    """Received power in dB, relative to the beam's peak at a distance of 100 m."""
    elevation = np.degrees(np.arctan2(mast, metres))
    level = sky(beam).level(from_elevation_azimuth(elevation, 0))
    return ground_power_db(level, elevation) + 20 * np.log10(100 / mast)


def _ground_explorer(controls: dict[str, Any], beam: str = "shaped") -> Explorer:
    def draw(mast: float, beam: str = beam) -> Frame:
        metres = np.geomspace(20, 2000, 400)
        drawn = [
            marks.band(USERS[[0, -1]], -100, 100, palette.SWARM, "users", 0.15),
            marks.line(metres, along_the_ground(beam, mast, metres)),
        ]
        axes = (
            marks.span_axis("Distance from the mast (m)", metres),
            marks.axis("Power (dB)", -45, 5),
        )
        plots = {
            "cut": sky(beam).cut_plot("elevation"),
            "ground": marks.plot("Along the ground", *axes, drawn),
        }
        return Frame(
            plots, f"From 70 m to 400 m the power varies by {spread_db(beam, mast):.1f} dB."
        )

    return Explorer(draw, {"cut ground": 290}, controls)


def spread_db(beam: str, mast: float) -> float:
    return float(np.ptp(along_the_ground(beam, mast, USERS)))


def _mast(value: int) -> Any:
    return slider("Mast (m)", "The panel's height above the users", value, 10, 80)


def coverage() -> App:
    beam = menu(
        "Beam", "Both from the same panel", {"plain, tilted 6°": "plain", "shaped": "shaped"}
    )
    return App(_ground_explorer({"beam": beam, "mast": _mast(30)}), Origin("sector"))


def predict_swarm_alone() -> Exercise:
    return choice_exercise(
        "Predict: tournaments met the 8 × 8 mask in about 5,000 evaluations. This panel has four "
        "times the variables. How many will they need?",
        {
            "About 20,000": "The work grows much faster than the number of variables.",
            "About 100,000": "More still. Try it below.",
            "More than 400,000": "A shaped beam in 512 dimensions is a long, narrow valley.",
        },
        "More than 400,000",
        hint="What share of random steps go downhill, near the floor of a narrow valley?",
    )


def search() -> Playground:
    def study(method: str) -> Study:
        swarm = {"particles": 256, "evaluations": 400_000} if method != "auto" else {}
        return WIMAX.replace(search={"method": method, "goal": "met"} | swarm)

    def draw(run: Run) -> dict[str, marks.Plot]:
        return Sky.at(run.problem, run.position).plots() | {"cost": progress_plot(run)}

    method = MethodMenu(
        "Method", "With or without a good start and a polish", ["tournament", "auto"]
    )
    return Playground(study, draw, {"elevation azimuth": 220, "map cost": 230}, {"method": method})


def experiment() -> Experiment:
    return Experiment({"The sector": "wimax"})


def three_designs() -> App:
    """One mask and three goals."""

    @cache
    def draw(design: str) -> Frame:
        result = recorded.result(DESIGNS[design])
        amplitudes = np.abs(result.weights).reshape(16, 16)
        load_db = 20 * np.log10(np.maximum(amplitudes / amplitudes.max(), 1e-6))
        loads = marks.plot(
            "Amplifiers",
            marks.axis("Element along x", 0.5, 16.5, step=1),
            marks.axis("Element along y", 0.5, 16.5, step=1),
            [marks.image(load_db, -30, 0, "−30 to 0 dB", smooth=False)],
            square=True,
        )
        plots = {"cut": Sky.of(result).cut_plot("elevation"), "loads": loads}
        status = f"{np.mean(load_db < -20):.0%} of the amplifiers are more than 20 dB down."
        return Frame(plots, status)

    rows = []
    for design, name in DESIGNS.items():
        result = recorded.result(name)
        metrics, steps = result.beams[0].metrics, result.other_work["least_squares_steps"]
        levels = f"{metrics.efficiency_db:.1f}", f"{metrics.eirp_db:.1f}"
        rows.append([design, *levels, f"{result.evaluations:,}", f"{steps:,}"])
    header = ["Design", "Efficiency (dB)", "EIRP (dB)", "Evaluations", "Least-squares steps"]
    choice = menu("Design", "What the search asked for", list(DESIGNS))
    return App(
        Explorer(draw, {"cut loads": 290}, {"design": choice}),
        table(header, rows),
        Origin(*DESIGNS.values()),
    )


def _grade_mast(mast: float) -> Grade:
    spread = spread_db("shaped", mast)
    return spread <= 6, f"The power varies by {spread:.1f} dB."


def exercises() -> App:
    drop = float(20 * np.log10(np.sin(np.radians(30)) / np.sin(np.radians(10))))
    best = min(range(10, 81), key=lambda mast: spread_db("shaped", mast))
    return App(
        number_exercise(
            "1. A cosecant-squared beam is at 0 dB at an elevation of 10°. By how much has it "
            "fallen at 30°?",
            drop,
            0.2,
            "dB",
            hint="The field goes as 1/sin(elevation).",
            worked=f"20·log₁₀(sin 30° / sin 10°) = {drop:.1f} dB.",
        ),
        number_exercise(
            "2. A slope from finite differences takes one evaluation at the point, and one more "
            "for each variable. How many is that for a 16 × 16 panel with free amplitudes and "
            "phases?",
            513,
            0.1,
            "",
            hint="Each element has two variables.",
            worked="513. The array factor's exact slope costs about as much as two.",
        ),
        design_exercise(
            "3. Choose a mast for the shaped beam, so that the power varies by at most 6 dB "
            "between 70 m and 400 m.",
            _ground_explorer({"mast": _mast(20)}),
            _grade_mast,
            solution={"mast": best},
            hint="The beam is shaped down to 30°. Put the nearest user there.",
            worked=f"About {best} m. Lower, and the far users are above the beam; higher, and the "
            "near ones fall off its edge.",
        ),
    )
