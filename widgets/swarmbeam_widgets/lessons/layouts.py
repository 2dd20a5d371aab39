"""Lesson 20: thinning by rule, by the iterative FFT and by swarm, and elements that move."""

from collections.abc import Callable, Sequence
from typing import Any, cast

import numpy as np

from swarmbeam import Result, Study
from swarmbeam.arrays.masks import CutMask
from swarmbeam.arrays.metrics import sidelobe_db
from swarmbeam.problems.masks.layouts.problem import LayoutProblem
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
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.kept_design import given_result
from swarmbeam_widgets.apps.origin import Origin
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.plots import layouts
from swarmbeam_widgets.plots.linear import facts_line, result_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.marks import Plot
from swarmbeam_widgets.ui.method_menu import MethodMenu
from swarmbeam_widgets.ui.page import App, menu, slider

PLACES, BRIEF_DB = 100, -18.0
RULES = ("off at the ends", "off at even steps", "off at random", "sparser outwards")
ROWS = {"layout": 130, "pattern": 250}


def by_density(count: int, edge: float) -> np.ndarray:
    """Which places are on, if the density falls as a cosine squared to `edge` at the ends."""
    density = edge + (1 - edge) * np.cos(np.linspace(-np.pi / 2, np.pi / 2, PLACES)) ** 2
    for _ in range(PLACES):  # a place holds one element at most, so the middle may fill up
        density = np.minimum(density * count / density.sum(), 1)
    # An element goes wherever the running sum has grown by one more.
    return np.diff(np.round(np.cumsum(density)), prepend=0) > 0


def by_rule(rule: str, count: int, edge: float) -> np.ndarray:
    if rule == "off at the ends":
        return np.abs(np.arange(PLACES) - PLACES / 2 + 0.25) < count / 2
    if rule == "off at random":
        return np.random.default_rng(0).permutation(PLACES) < count
    return by_density(count, 1.0 if rule == "off at even steps" else edge)


def thinned(on: np.ndarray, goal_db: float | None = None) -> Result:
    table = {"elements": len(on), "symmetric": False, "sidelobe_db": goal_db}
    bits = "".join("1" if each else "0" for each in on)
    return given_result(Study(thinning=table, design={"bits": bits}))


def _frame(result: Result) -> Frame:
    table = result.study.layout
    assert table
    goal = [marks.line([-90, 90], table.sidelobe_db or np.nan, palette.MASK, dashed=True)]
    plots = {
        "layout": layouts.layout_plot(table, result.array(), result.weights != 0),
        "pattern": result_plot(result, CutMask(), goal),
    }
    return Frame(plots, facts_line(result))


def rules() -> Explorer:
    def draw(rule: str, count: int, edge: float) -> Frame:
        frame = _frame(thinned(by_rule(rule, count, edge)))
        if rule == "sparser outwards":
            frame.plots["layout"]["grips"] = [marks.grip("edge", (PLACES - 1) / 4, edge)]
        return frame

    controls = {
        "rule": menu("Switch", "Which of the places are left empty", RULES, RULES[-1]),
        "count": slider("Elements", f"How many of the {PLACES} places are on", 76, 40, PLACES),
        "edge": slider("At the ends", "How dense they are, if sparser outwards", 0.3, 0, 1, 0.05),
    }
    return linked("rules", draggable(Explorer(draw, ROWS, controls), edge=lambda x, y: {"edge": y}))


def show(on: Any) -> App:
    """The layout and the pattern of places half a wavelength apart, each true or false."""
    view = LiveView(ROWS)
    view.show(_frame(thinned(np.asarray(on, bool))))
    return App(view)


def predict_winner() -> Exercise:
    return choice_exercise(
        "Predict: on 200 places, lesson 06's swarms each judge 40,000 layouts. The iterative FFT "
        "gets 100 starts, or 3,000 rounds in all. Which ends with the lower side lobes?",
        {
            "The swarms, by far": "They learn one number from a layout. What does a round learn?",
            "They are about level": "A swarm never asks which element made a lobe.",
            "The iterative FFT": "Each round tells every place whether it helps or harms.",
        },
        "The iterative FFT",
        hint="Count what each method learns from one pattern.",
    )


def beside_the_swarms(levels_db: Sequence[float]) -> App:
    """The side lobes of many starts of a learner's method, and those of the recorded runs."""
    runs = recorded.comparison("layouts-200")
    assert runs.study.thinning
    goal_db = runs.study.thinning.sidelobe_db or 0
    rows = {
        name: np.array([goal_db + (run.cost or 0) for run in summary.runs])
        for name, summary in runs.methods.items()
    }
    rows["the cell above"] = np.asarray(levels_db, float)
    every = np.concatenate([*rows.values()])
    low, high = np.floor(every.min() - 0.2), np.ceil(every.max() + 0.2)
    drawn = []
    for row, (name, levels) in enumerate(rows.items()):
        color = palette.PATTERN if name in runs.methods else palette.BEST
        words = f"{name}: best {levels.min():.1f} dB".replace(" -", " −")
        drawn.append(marks.dots(levels, row, color, opacity=0.6))
        drawn.append(marks.texts(np.clip(np.median(levels), low + 1, high - 1), row + 0.4, [words]))
    axes = marks.axis(layouts.LOBES_LABEL, low, high), marks.axis("", -0.4, len(rows) - 0.2)
    view = LiveView({"levels": 300})
    view.show(Frame({"levels": marks.plot("A dot for each run", *axes, drawn)}))
    return App(view, Origin("layouts-200"))


def _live(run: Run) -> dict[str, Plot]:
    problem, table = cast(LayoutProblem, run.problem), run.study.layout
    assert table
    array, fed = problem.layout(run.position) if run.iteration else problem.given()
    pattern = layouts.pattern_plot(problem, problem.far_field(array, fed))
    if (level := sidelobe_db(problem.over_steering(array, fed))) is not None:
        pattern["title"] = f"Highest side lobe {round(level, 1) + 0:.1f} dB".replace("-", "−")
    return {"layout": layouts.layout_plot(table, array, fed > 0), "pattern": pattern}


def thinning_search() -> Playground:
    def study(method: str, seed: int) -> Study:
        search = {"method": method, "seed": seed, "evaluations": 10_000}
        return Study(thinning={"elements": PLACES, "symmetric": False}, search=search)

    controls = {
        "method": MethodMenu("Method", "auto, or a swarm alone", ["auto", "binary", "boolean-avm"]),
        "seed": slider("Seed", "Another seed is another start", 0, 0, 9),
    }
    return linked("search", Playground(study, _live, ROWS, controls))


def spread_out(steer_deg: float) -> Study:
    table = {"elements": 16, "aperture": 12, "steer_deg": steer_deg, "null_width_deg": 10}
    return Study(aperiodic=table, search={"evaluations": 2000})


def position_search() -> Playground:
    steer = slider("Steer to (°)", "The side lobes count with the beam this far out", 30, 0, 60, 5)
    return Playground(spread_out, _live, ROWS, {"steer_deg": steer})


def exercises() -> App:
    def tapered(count: int, edge: float) -> Result:
        return thinned(by_density(count, edge), BRIEF_DB)

    controls = {
        "count": slider("Elements", f"Of {PLACES} places", 50, 40, 90),
        "edge": slider("At the ends", "The density there, against the middle's", 0.9, 0, 1, 0.05),
    }
    return App(
        number_exercise(
            "1. Of 1,000 places, each is on with a chance of one half. How far below the beam is "
            "the mean level of the far side lobes?",
            30,
            0.3,
            "dB",
            hint="The mean power, against the beam's, is (1 − f)/(fN).",
            worked="0.5/500 is one thousandth, or 30 dB. The highest lobe is about 8 dB above it.",
        ),
        number_exercise(
            "2. A beam must steer to 45°. At what even spacing does a grating lobe just reach the "
            "horizon?",
            1 / (1 + np.sin(np.radians(45))),
            0.005,
            "λ",
            hint="The lobe is 1/d from the beam in u, and the far horizon is 1 + sin 45° from it.",
            worked="d = 1/(1 + sin 45°) = 0.586 wavelengths. No thinning of wider places helps.",
        ),
        design_exercise(
            f"3. Taper the density until the side lobes are {-BRIEF_DB:g} dB down.",
            Explorer(lambda **values: _frame(tapered(**values)), ROWS, controls),
            lambda **values: grade_by_verdict(tapered(**values)),
            solution={"count": 70, "edge": 0.1},
            hint="Gaps in the middle raise the far lobes, so have enough elements to fill it.",
            worked="70 elements, with 0.1 at the ends, will do.",
        ),
    )


def _grade_clip(clip: Callable[[np.ndarray, float], Any]) -> Grade:
    rng = np.random.default_rng(0)
    for limit in (1.0, 0.3, 2.0):
        field = rng.normal(size=40) + 1j * rng.normal(size=40)
        given, high = np.asarray(clip(field.copy(), limit)), np.abs(field) > limit
        if given.shape != field.shape or given.dtype.kind not in "fci":
            return False, "It should return one complex number for each direction."
        if not np.allclose(np.abs(given[~high]), np.abs(field[~high])):
            return False, "It changes a direction that was already below the limit."
        if not np.allclose(np.abs(given[high]), limit):
            return False, f"With a limit of {limit:g}, a high lobe should end with just that size."
        if not np.allclose(given / np.abs(given), field / np.abs(field)):
            return False, "The sizes are right, but the field has lost its phase."
    return True, "That is the least change that meets the limit."


def mark_clip(clip: Callable[[np.ndarray, float], Any]) -> App:
    return marked(clip, _grade_clip)
