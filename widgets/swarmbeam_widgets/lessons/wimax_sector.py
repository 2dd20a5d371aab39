"""Lesson 10: why a base station's beam is cosecant squared, and what a gradient is worth."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from swarmbeam import Study, analyze, load_study
from swarmbeam.arrays.directions import from_elevation_azimuth
from swarmbeam.arrays.masks import TOLERANCE_DB, CutMask
from swarmbeam.arrays.surface_masks import SectorMask
from swarmbeam.arrays.units import to_db
from swarmbeam.runs.run import Run
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.code_exercise import marked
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
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.lessons.mast_scene import ROWS, Site, add_user
from swarmbeam_widgets.plots.elements import Face
from swarmbeam_widgets.plots.linear import level_plot, limit_marks
from swarmbeam_widgets.plots.planar import Sky
from swarmbeam_widgets.plots.run import progress_plot
from swarmbeam_widgets.ui import marks
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.method_menu import MethodMenu
from swarmbeam_widgets.ui.page import App, menu, slider, table

WIMAX = load_study("wimax-16x16")
RECORDED = recorded.FOLDER / "sector.json"
DESIGNS = {"first found": "sector-met", "most gain": "sector", "most EIRP": "sector-eirp"}
MOST_SPREAD_DB = 6
"""What the exercise on the mast allows."""


@cache
def sky(beam: str) -> Sky:
    if beam == "shaped":
        return Sky.of(recorded.result("sector"))
    return Sky.of(analyze(WIMAX.replace(design={"steer_deg": [6, 0]})))


@cache
def _cut(beam: str) -> tuple[np.ndarray, np.ndarray]:
    """Elevations in degrees, close enough together to find the nulls, and the levels there."""
    elevation = np.linspace(-90, 90, 3601)
    return elevation, sky(beam).level(from_elevation_azimuth(elevation, 0))


def site(beam: str, mast: float) -> Site:
    return Site(*_cut(beam), mast)


def _frame(mast: float, beam: str = "shaped") -> Frame:
    here = site(beam, mast)
    return Frame(here.plots() | {"cut": sky(beam).cut_plot("elevation")}, here.summary())


def _mast(value: int) -> Any:
    return slider("Mast (m)", "The panel's height above the users", value, 10, 80)


def coverage() -> App:
    def draw(beam: str, mast: int, user: int) -> Frame:
        frame = _frame(mast, beam)
        received = add_user(frame.plots, site(beam, mast), user)
        return Frame(frame.plots, f"{received} {frame.status}")

    beams = {"plain, tilted 6°": "plain", "shaped": "shaped"}
    controls = {
        "beam": menu("Beam", "Both from the same panel", beams),
        "mast": _mast(30),
        "user": slider("User (m)", "Your user's distance from the mast", 235, 20, 440),
    }
    scene = draggable(
        Explorer(draw, ROWS, controls),
        mast=lambda metres, height: {"mast": height},
        user=lambda metres, height: {"user": metres},
    )
    return App(linked("site", scene), Origin("sector"))


def limits_db(elevation: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mask's upper and lower limits at these elevations, in degrees."""
    mask = WIMAX.beams()[0].mask.build()
    assert isinstance(mask, SectorMask)
    return mask.elevation.limits(elevation)


def show(elevation: np.ndarray, field: Any, upper_db: Any, lower_db: Any, mast: float = 30) -> App:
    """A field at rising elevations, in degrees, against its limits and over the ground."""
    level_db = to_db(np.abs(field / np.abs(field).max()) ** 2)
    here, limits = Site(elevation, level_db, mast), (upper_db, lower_db)
    cut = level_plot(
        "Elevation cut",
        elevation,
        level_db,
        CutMask([[[0, np.min(upper_db)]]]),  # sets the depth of the plot
        limit_marks(elevation, *limits),
        draw_mask=False,
        label="Elevation (°)",
        limits=limits,
    )
    miss = max(np.max(level_db - upper_db), np.max(lower_db - level_db))
    met = miss <= TOLERANCE_DB
    verdict = "The cut is inside its limits." if met else f"The cut misses by {miss:.1f} dB."
    view = LiveView(ROWS)
    plots = here.plots() | {"cut": cut}
    view.show(Frame(plots, f"{verdict} {here.summary()}", "good" if met else "bad"))
    return App(view)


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
        swarm = {"particles": 256, "evaluations": 400_000}
        return WIMAX.replace(search={"method": method, "goal": "met"} | swarm)

    def draw(run: Run) -> dict[str, marks.Plot]:
        return Sky.at(run.problem, run.position).plots() | {"cost": progress_plot(run)}

    method = MethodMenu(
        "Method", "With or without a good start and a polish", ["tournament", "auto"]
    )
    rows = {"elevation azimuth": 220, "map cost": 230}
    return linked("search", Playground(study, draw, rows, {"method": method}))


def experiment() -> Experiment:
    return Experiment({"The sector": "wimax"})


def three_designs() -> App:
    """One mask and three goals."""

    @cache
    def draw(design: str) -> Frame:
        result = recorded.result(DESIGNS[design])
        face = Face.of(result.study)
        amplitudes = face.cells(np.abs(result.weights))
        load_db = 20 * np.log10(np.maximum(amplitudes / amplitudes.max(), 1e-6))
        loads = marks.plot(
            "Amplifiers",
            marks.axis(face.label, *face.span(face.across)),
            marks.axis("Up (λ)", *face.span(face.up)),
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
        linked("designs", Explorer(draw, {"cut loads": 290}, {"design": choice})),
        table(header, rows),
        Origin(*DESIGNS.values()),
    )


def _grade_mast(mast: float) -> Grade:
    spread = site("shaped", mast).spread_db()
    return spread <= MOST_SPREAD_DB, f"The power varies by {spread:.1f} dB."


def exercises() -> App:
    drop = float(20 * np.log10(np.sin(np.radians(30)) / np.sin(np.radians(10))))
    spreads = {mast: site("shaped", mast).spread_db() for mast in range(10, 81)}
    best = min(spreads, key=lambda mast: spreads[mast])
    passing = [mast for mast in spreads if spreads[mast] <= MOST_SPREAD_DB]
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
            Explorer(_frame, ROWS, {"mast": _mast(20)}),
            _grade_mast,
            solution={"mast": best},
            hint="The beam is shaped down to 30°. Put the nearest user there.",
            worked=f"From {passing[0]} m to {passing[-1]} m will do, and {best} m is best. Lower, "
            "and the far users are above the beam; higher, and the near ones fall off its edge.",
        ),
    )


def _measured_slope(paths: np.ndarray, w: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """By central differences, which are exact for a sum of squares."""

    def along(step: np.ndarray) -> float:
        ahead, behind = (np.sum(np.abs(paths @ at - wanted) ** 2) for at in (w + step, w - step))
        return (ahead - behind) / 2

    return np.array([along(step) + 1j * along(1j * step) for step in np.eye(len(w))])


def _grade_slope(slope: Callable[..., Any]) -> Grade:
    rng = np.random.default_rng(0)
    for directions, elements in ((9, 4), (6, 6), (30, 16)):
        paths = np.exp(2j * np.pi * rng.random((directions, elements)))
        w, wanted = (rng.normal(size=(n, 2)) @ [1, 1j] for n in (elements, directions))
        given = np.asarray(slope(paths.copy(), w.copy(), wanted.copy()))
        if given.shape != w.shape:
            return False, "It should return one complex number for each weight."
        measured = _measured_slope(paths, w, wanted)
        if np.allclose(given, measured):
            continue
        ratio = given / measured
        if np.allclose(ratio, ratio[0].real) and ratio[0].real < 0:
            return False, "That points downhill. The slope points the way that the cost rises."
        if np.allclose(ratio, ratio[0].real):
            return False, f"It is {ratio[0].real:.3g} times the slope that small steps measure."
        return False, (
            "Small steps measure a different slope. Carry the error, A @ w − wanted, back along "
            "each path with its phase undone: that takes a conjugate."
        )
    return True, "It agrees with finite differences, for two products in place of hundreds."


def mark_slope(slope: Callable[..., Any]) -> App:
    return marked(slope, _grade_slope)
